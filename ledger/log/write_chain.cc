#include "ledger/log/write_chain.h"

#include <fmt/core.h>

#include <memory>
#include <vector>

#include "ledger/base/error.h"
#include "ledger/log/key.h"
#include "ledger/log/store_files.h"

namespace accrete {
namespace {

// It lies below every table, so no copy of a store takes these keys along.
constexpr std::string_view kChainPrefix = "#";
constexpr size_t kIdBytes = kChainPrefix.size() + sizeof(uint64_t);
constexpr std::string_view kMixedMend =
    "a copy over an existing store does that; restore a backup into an empty directory";

void ForEachKey(rocksdb::DB& db, char table, const auto& visit) {
  const char next = static_cast<char>(table + 1);
  const rocksdb::Slice bound(&next, 1);
  rocksdb::ReadOptions options;
  options.iterate_upper_bound = &bound;
  options.fill_cache = false;
  const std::unique_ptr<rocksdb::Iterator> it(db.NewIterator(options));
  for (it->Seek({&table, 1}); it->Valid(); it->Next()) visit(it->key().ToStringView());
  Check(it->status(), "read");
}

// A book's headers come latest first.
void RequireNoGaps(rocksdb::DB& db) {
  BookId book;
  uint64_t expected = 0;
  const auto require = [&](bool holds) {
    if (holds) return;
    throw Damage(
        fmt::format("book {}, commit {}: it is missing; {}", book.text(), expected, kMixedMend));
  };
  ForEachKey(db, static_cast<char>(Table::kHeaders), [&](std::string_view key) {
    const uint64_t number = ~TrailingNumber(key);
    require(BookOf(key) == book ? number == expected : expected == 0);
    book = BookOf(key);
    expected = number - 1;
  });
  require(expected == 0);
}

}  // namespace

void WriteChain::Read(rocksdb::DB& db, const std::string& directory) {
  std::vector<std::string> keys;
  ForEachKey(db, kChainPrefix.front(), [&](std::string_view key) { keys.emplace_back(key); });
  if (keys.empty()) return RequireNoGaps(db);
  if (keys.size() != 2 || keys[0].size() != kIdBytes || !keys[1].starts_with(keys[0])) {
    throw Damage(
        fmt::format("{} is damaged: its files are of two stores, or of two times, so commits may "
                    "be missing; {}",
                    directory, kMixedMend));
  }
  mark_ = keys[1];
}

void WriteChain::Extend(rocksdb::WriteBatch& batch) {
  if (started()) {
    Check(batch.SingleDelete(mark_), "prepare a write");
  } else {
    mark_ = std::string(kChainPrefix) + RandomBytes();
    Check(batch.Put(mark_, ""), "prepare a write");
  }
  mark_ = mark_.substr(0, kIdBytes) + RandomBytes();
  Check(batch.Put(mark_, ""), "prepare a write");
}

std::string WriteChain::RandomBytes() {
  return std::string(std::string_view(Key(Table::kHeaders).Number(random_())).substr(1));
}

}  // namespace accrete
