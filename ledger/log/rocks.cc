#include "ledger/log/rocks.h"

#include <rocksdb/cache.h>
#include <rocksdb/filter_policy.h>
#include <rocksdb/table.h>

#include <algorithm>
#include <map>
#include <mutex>
#include <thread>

#include "ledger/base/parallel.h"
#include "ledger/log/compression.h"
#include "ledger/log/key.h"
#include "ledger/log/pages.h"
#include "ledger/log/store_files.h"

namespace accrete {
namespace {

// Compacting caches never rewrites the log. What every close adds is kept from the other caches,
// so that those lie in few files and are quick to scan.
enum Family : size_t { kLog, kCache, kHistory };

Family FamilyOf(std::string_view key) {
  if (!IsCacheKey(key)) return kLog;
  const auto table = static_cast<Table>(key.front());
  return table == Table::kPeriods || table == Table::kMeasurements || table == Table::kBalances ||
                 table == Table::kKeptPools
             ? kHistory
             : kCache;
}

bool IsSeldomErased(std::string_view key) {
  const auto table = static_cast<Table>(key.front());
  return table == Table::kSubjectEvents || table == Table::kInputs || table == Table::kCashTotals ||
         table == Table::kPeriods;
}

// The first key beyond all that start with `prefix`.
std::string After(std::string_view prefix) {
  std::string end(prefix);
  while (end.back() == '\xff') end.pop_back();
  end.back() = static_cast<char>(static_cast<unsigned char>(end.back()) + 1);
  return end;
}

// A seek costs about as much as this many steps.
constexpr int kStepsBeforeSeek = 6;

// Returns whether the iterator has come to the first key from `start` on, or to the end.
bool StepTo(rocksdb::Iterator& it, std::string_view start, int most_steps) {
  for (; it.Valid() && it.key().ToStringView() < start; it.Next()) {
    if (most_steps-- == 0) return false;
  }
  return true;
}

// The blocks of the others are seldom read twice. Readers of pages keep those that they will need.
bool IsWorthCaching(std::string_view key) {
  const auto table = static_cast<Table>(key.front());
  return table == Table::kHeaders ||
         (IsCacheKey(key) && table != Table::kPeriods && table != Table::kDependencies);
}

class RocksView final : public View {
 public:
  RocksView(rocksdb::DB& db, const Families& families, const rocksdb::Snapshot* snapshot)
      : db_(db), families_(families) {
    options_.snapshot = snapshot;
  }
  ~RocksView() override {
    idle_.clear();
    if (options_.snapshot != nullptr) db_.ReleaseSnapshot(options_.snapshot);
  }
  RocksView(const RocksView&) = delete;
  RocksView& operator=(const RocksView&) = delete;

  [[nodiscard]] std::optional<std::string> Get(std::string_view key) const override {
    rocksdb::PinnableSlice stored;
    const rocksdb::Status status = db_.Get(options_, families_[FamilyOf(key)], key, &stored);
    if (status.IsNotFound()) return std::nullopt;
    if (!status.ok()) Check(status, "read");
    std::string value;
    if (const std::string_view plain = Expanded(stored.ToStringView(), value); value.empty())
      value = plain;
    return value;
  }

  void Scan(std::string_view prefix, std::string_view from, const Visitor& visit) const override {
    std::unique_ptr<Cursor> cursor = CursorFor(prefix);
    rocksdb::Iterator& it = *cursor->iterator;
    // The bound keeps an iterator from walking over erased keys beyond the prefix. In a table that
    // has few, it runs on instead, and so often stands where the next scan starts.
    const bool runs_on = IsSeldomErased(prefix);
    const std::string_view start = std::max(prefix, from);
    const bool ahead = !cursor->passed.empty() && start >= cursor->passed;
    cursor->bound = cursor->end = After(runs_on ? prefix.substr(0, 1) : prefix);
    if (!ahead || !StepTo(it, start, IsCacheKey(prefix) ? kStepsBeforeSeek : 0)) it.Seek(start);
    bool stopped = false;
    for (; it.Valid() && it.key().starts_with(prefix); it.Next()) {
      stopped = !visit(it.key().ToStringView(), Expanded(it.value().ToStringView(), cursor->value));
      if (stopped) break;
    }
    if (!it.status().ok()) Check(it.status(), "read");
    cursor->passed = runs_on && !stopped && start.starts_with(prefix) ? After(prefix) : "";
    const std::lock_guard lock(mutex_);
    idle_[{std::this_thread::get_id(), prefix.front()}] = std::move(cursor);
  }

 private:
  struct Cursor {
    std::string end;
    rocksdb::Slice bound;
    std::unique_ptr<rocksdb::Iterator> iterator;
    std::string value;
    // No key lies from here up to where the iterator stands. Empty if that is not known.
    std::string passed;
  };

  // An iterator is slow to make, and quick to move a little way. So each thread keeps one a table.
  std::unique_ptr<Cursor> CursorFor(std::string_view prefix) const {
    {
      const std::lock_guard lock(mutex_);
      if (auto& idle = idle_[{std::this_thread::get_id(), prefix.front()}]) return std::move(idle);
    }
    auto cursor = std::make_unique<Cursor>();
    rocksdb::ReadOptions options = options_;
    options.iterate_upper_bound = &cursor->bound;
    options.fill_cache = IsWorthCaching(prefix);
    cursor->iterator.reset(db_.NewIterator(options, families_[FamilyOf(prefix)]));
    return cursor;
  }

  rocksdb::DB& db_;
  Families families_;
  rocksdb::ReadOptions options_;
  mutable std::mutex mutex_;
  mutable std::map<std::pair<std::thread::id, char>, std::unique_ptr<Cursor>> idle_;
};

}  // namespace

std::vector<rocksdb::ColumnFamilyDescriptor> DescribeFamilies() {
  rocksdb::BlockBasedTableOptions table;
  table.block_cache = rocksdb::NewLRUCache(size_t{64} << 20U);
  table.checksum = rocksdb::kXXH3;
  // Later versions of RocksDB would write what earlier ones cannot read.
  table.format_version = 5;
  // A seek then reads a block only in the files that may have the key.
  table.index_type = rocksdb::BlockBasedTableOptions::kBinarySearchWithFirstKey;
  table.index_shortening = rocksdb::BlockBasedTableOptions::IndexShorteningMode::kNoShortening;
  // Files of like size are merged, so a record is rewritten a few times in all. Levels would
  // rewrite the whole store every few closes.
  rocksdb::ColumnFamilyOptions cache;
  cache.compaction_style = rocksdb::kCompactionStyleUniversal;
  cache.compaction_options_universal.min_merge_width = 3;
  cache.level0_file_num_compaction_trigger = 6;
  cache.level0_slowdown_writes_trigger = 48;
  cache.level0_stop_writes_trigger = 64;
  cache.compression = rocksdb::kLZ4Compression;

  // Little of these two is ever replaced, and they stay quick to read in many files.
  rocksdb::ColumnFamilyOptions history = cache;
  history.level0_file_num_compaction_trigger = 12;
  history.compaction_options_universal.max_size_amplification_percent = 100'000;
  rocksdb::ColumnFamilyOptions log = history;
  // Its pages are compressed already, where that pays.
  log.compression = rocksdb::kNoCompression;

  log.table_factory.reset(rocksdb::NewBlockBasedTableFactory(table));
  table.filter_policy.reset(rocksdb::NewBloomFilterPolicy(10));
  cache.table_factory.reset(rocksdb::NewBlockBasedTableFactory(table));
  history.table_factory = cache.table_factory;
  return {{rocksdb::kDefaultColumnFamilyName, log}, {"cache", cache}, {"history", history}};
}

std::unique_ptr<View> ViewOf(rocksdb::DB& db, const Families& families,
                             const rocksdb::Snapshot* snapshot) {
  return std::make_unique<RocksView>(db, families, snapshot);
}

rocksdb::WriteBatch BatchOf(const Overlay& overlay, const Families& families) {
  std::vector<const Overlay::Changes::value_type*> large;
  size_t bytes = 0;
  for (const auto& change : overlay.changes()) {
    const auto& [key, value] = change;
    constexpr size_t kRecordOverhead = 12;
    const bool compress = value && value->size() >= kLeastCompressedBytes;
    if (compress) large.push_back(&change);
    bytes += kRecordOverhead + key.size() + (value && !compress ? value->size() : 0);
  }
  std::vector<std::string> compressed(large.size());
  InParallel(large.size(), [&](size_t i) {
    // A page of one event holds estimates. Every close reads those, so they stay as they are.
    const auto& [key, value] = *large[i];
    if (key.front() == static_cast<char>(Table::kEventPages) && HoldsOneEvent(*value)) {
      AsItIs(*value, compressed[i]);
    } else {
      compressed[i] = Compressed(*value);
    }
  });
  for (const std::string& value : compressed) bytes += value.size();

  rocksdb::WriteBatch batch(bytes);
  auto next = compressed.begin();
  std::string plain;
  for (const auto& [key, value] : overlay.changes()) {
    rocksdb::ColumnFamilyHandle* family = families[FamilyOf(key)];
    const rocksdb::Status status =
        !value
            ? batch.Delete(family, key)
            : batch.Put(family, key,
                        value->size() >= kLeastCompressedBytes ? *next++ : AsItIs(*value, plain));
    if (!status.ok()) Check(status, "prepare a write");
  }
  return batch;
}

}  // namespace accrete
