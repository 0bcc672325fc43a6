#include "services/audit/maintenance.h"

#include <utility>

#include "calculators/run.h"
#include "services/engine/calculate.h"
#include "services/engine/locks.h"
#include "services/support/scratch.h"

namespace accrete {
namespace {

// Changes a store in writes of bounded size.
class Bulk {
 public:
  explicit Bulk(Store& store) : store_(store) {}

  void Put(std::string_view key, std::string_view value) {
    changes_.Put(key, std::string(value));
    Count(key.size() + value.size());
  }
  void Erase(std::string_view key) {
    changes_.Erase(key);
    Count(key.size());
  }
  void Flush() {
    store_.Write(std::exchange(changes_, {}));
    bytes_ = 0;
  }

 private:
  void Count(size_t bytes) {
    constexpr size_t kBytesPerWrite = size_t{8} << 20U;
    bytes_ += bytes;
    if (bytes_ > kBytesPerWrite) Flush();
  }

  Store& store_;
  Overlay changes_;
  size_t bytes_ = 0;
};

// "It exists" alone would tempt an operator to move a live store out of the way.
void RequireNoWriter(const std::filesystem::path& destination) {
  if (!Store::HasWriter(destination)) return;
  throw BadInput(destination.string() +
                 " exists, and a server or a command is writing to it; stop that before you move "
                 "it away, or name a new or empty directory");
}

// The version is the first key to go and the last to come, so an interrupted rebuild shows.
void ReplaceCaches(Store& store, const View& rebuilt, const BookId& book) {
  const Key version(Table::kCacheVersion, book);
  const std::unique_ptr<View> old = store.Snapshot();
  Bulk bulk(store);
  bulk.Erase(version);
  bulk.Flush();
  for (const Table table : CacheTables()) {
    if (table == Table::kCacheVersion) continue;
    old->Scan(Key(table, book), "", [&](std::string_view key, std::string_view) {
      bulk.Erase(key);
      return true;
    });
    rebuilt.Scan(Key(table, book), "", [&](std::string_view key, std::string_view value) {
      bulk.Put(key, value);
      return true;
    });
  }
  bulk.Put(version, Pack(kCacheVersion));
  bulk.Flush();
}

}  // namespace

std::vector<Verified> CopyStore(const View& source, const std::filesystem::path& destination,
                                const Progress& progress) {
  RequireNoWriter(destination);
  ScratchDirectory scratch(destination);
  {
    Store copy(scratch.path(), Store::Mode::kBulk);
    Bulk bulk(copy);
    uint64_t keys = 0;
    for (char table = 'A'; table <= kLastTable; ++table) {
      source.Scan({&table, 1}, "", [&](std::string_view key, std::string_view value) {
        bulk.Put(key, value);
        if (++keys % 1024 == 0) progress("copying", keys, 0);
        return true;
      });
    }
    bulk.Flush();
    copy.Close();
  }
  std::vector<Verified> verified;
  {
    const Store copy(scratch.path(), Store::Mode::kRead);
    verified = Verify(*copy.Snapshot(), {}, {}, progress);
  }
  scratch.Keep("FORMAT");
  return verified;
}

void ReplayInto(const View& source, const std::map<BookId, uint64_t>& books,
                const std::filesystem::path& destination, const Progress& progress) {
  RequireNoWriter(destination);
  ScratchDirectory scratch(destination);
  Store target(scratch.path(), Store::Mode::kBulk);
  for (const auto& [book, last] : books)
    Replay(CommitLog(source, book), last, target, Replaying::kWithCopyOfLog, progress);
  target.Close();
  scratch.Keep("FORMAT");
}

Outcome DriftOf(const View& view, const BookId& book, const Progress& progress) {
  const ScratchDirectory scratch;
  Store rebuilt(scratch.path(), Store::Mode::kBulk);
  const CommitLog log(view, book);
  return Replay(log, log.HeadNumber(), rebuilt, Replaying::kCachesOnly, progress).outcome;
}

Outcome Rebuild(Store& store, const BookId& book, const Progress& progress, const ShowDrift& show) {
  const ScratchDirectory scratch;
  Store rebuilt(scratch.path(), Store::Mode::kBulk);
  const std::unique_ptr<View> view = store.Snapshot();
  const CommitLog log(*view, book);
  Outcome drift = Replay(log, log.HeadNumber(), rebuilt, Replaying::kCachesOnly, progress).outcome;
  if (show) show(drift);
  ReplaceCaches(store, *rebuilt.Snapshot(), book);
  return drift;
}

Commit Upgrade(Store& store, const BookId& book, const std::string& sender, int64_t time_micros,
               const Progress& progress, const ShowDrift& show) {
  Outcome drift = Rebuild(store, book, progress, show);
  const std::unique_ptr<View> view = store.Snapshot();
  Overlay overlay(view.get());
  Commit commit = AppendUpgrade(overlay, book, std::move(drift), sender, time_micros);
  store.Write(overlay);
  return commit;
}

Commit AppendUpgrade(Overlay& store, const BookId& book, Outcome drift, const std::string& sender,
                     int64_t time_micros) {
  Commit commit{.outcome = std::move(drift)};
  const CommitHeader head = CommitLog(store, book).Head();
  commit.header = {.kind = CommitHeader::Kind::kRulesUpgrade,
                   .time_micros = time_micros,
                   .sender = sender,
                   .rules_version = kRulesVersion,
                   .summary = head.summary};
  commit.header.summary.pending_events = PendingCount(store, book);
  Defer(commit.outcome, head.summary.locked_through);
  AddTurnover(commit.outcome, head.number + 1, commit.header.summary);
  AppendCommit(store, book, head, commit);
  Project(store, book, commit);
  return commit;
}

}  // namespace accrete
