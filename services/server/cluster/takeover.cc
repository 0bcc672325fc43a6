#include "services/server/cluster/takeover.h"

#include <fmt/core.h>

#include <map>
#include <set>
#include <utility>

#include "ledger/log/positions.h"
#include "services/audit/replay.h"
#include "services/engine/calculate.h"

namespace accrete {
namespace {

// The numbers of the commits among some changes, by book.
std::map<BookId, std::set<uint64_t>> CommitsIn(const Overlay& changes) {
  std::map<BookId, std::set<uint64_t>> commits;
  const std::string_view headers = "H";
  static_assert(static_cast<char>(Table::kHeaders) == 'H');
  for (auto at = changes.changes().lower_bound(headers);
       at != changes.changes().end() && at->first.starts_with(headers); ++at)
    commits[BookOf(at->first)].insert(~TrailingNumber(at->first));
  return commits;
}

int64_t PositionIn(const View& store, const CommitsPartition& partition) {
  return NextOffset(store, partition.topic(), partition.partition()).value_or(0);
}

void Restore(Overlay& store, const CommitsPartition& partition, Overlay changes, int64_t next) {
  // This node's last write as the owner may have been stored since the reading began.
  if (next <= PositionIn(store, partition)) return;
  std::vector<std::pair<BookId, uint64_t>> unknown;
  for (const auto& [book, numbers] : CommitsIn(changes)) {
    const CommitLog own(store, book);
    const uint64_t head = own.HeadNumber();
    if (head > 0) RequireCurrentCaches(store, book);
    for (const uint64_t number : numbers) {
      if (number > head) {
        unknown.emplace_back(book, number);
      } else if (own.Header(number).hash != CommitLog(changes, book).Header(number).hash) {
        throw Damage(
            fmt::format("book {}, commit {}: this store has another than the cluster; move the "
                        "store away, and start with an empty one",
                        book.text(), number));
      }
    }
  }
  MarkShared(changes, partition, next);
  store.Absorb(std::move(changes));
  for (const auto& [book, number] : unknown) ReplayNext(store, book, number);
}

// Gathers small writes, so that they share a sync.
class Restorer {
 public:
  Restorer(const CommitsPartition& partition, Writer& writer)
      : partition_(partition), writer_(writer) {}

  void Take(Overlay changes, int64_t next) {
    constexpr size_t kBytesPerWrite = size_t{2} << 20U;
    for (const auto& [key, value] : changes.changes())
      bytes_ += key.size() + (value ? value->size() : 0);
    writes_.emplace_back(std::move(changes), next);
    if (bytes_ >= kBytesPerWrite) Flush();
  }

  void Flush() {
    const auto restore = [&](Overlay& store) {
      for (auto& [changes, next] : writes_) Restore(store, partition_, std::move(changes), next);
    };
    writer_.Run({.change = restore, .shard = Writer::kRestoring});
    writes_.clear();
    bytes_ = 0;
  }

 private:
  const CommitsPartition& partition_;
  Writer& writer_;
  std::vector<std::pair<Overlay, int64_t>> writes_;
  size_t bytes_ = 0;
};

void PublishBacklog(CommitsPartition& partition, Writer& writer) {
  const std::unique_ptr<View> view = writer.Snapshot();
  std::set<BookId> behind;
  for (const BookId& book : ListBooks(*view)) {
    if (writer.ownership().ShardOf(book.text()) != partition.partition()) continue;
    const uint64_t head = CommitLog(*view, book).HeadNumber();
    if (LastShared(*view, book) < head) behind.insert(book);
    for (uint64_t number = LastShared(*view, book); number < head;) {
      constexpr size_t kKeysPerWrite = 200;
      Overlay commits;
      while (number < head && commits.changes().size() < kKeysPerWrite)
        CopyCommit(*view, book, ++number, commits);
      const int64_t next = partition.Publish(commits);
      const auto mark = [&](Overlay& store) {
        SetLastShared(store, book, number);
        SetNextOffset(store, {partition.topic(), partition.partition(), next});
      };
      writer.Run({.change = mark, .shard = Writer::kRestoring});
    }
  }
  // They come last, so that no offset is on the topic before the events that it covers.
  if (!behind.empty()) partition.Publish(PositionsOf(*view, partition.partition(), behind));
}

}  // namespace

void MarkShared(Overlay& changes, const CommitsPartition& partition, int64_t next) {
  for (const auto& [book, numbers] : CommitsIn(changes))
    SetLastShared(changes, book, *numbers.rbegin());
  SetNextOffset(changes, {partition.topic(), partition.partition(), next});
}

void CatchUp(CommitsPartition& partition, Writer& writer, const std::function<bool()>& wanted) {
  // No earlier owner can write after this mark, so all that they wrote lies before it.
  const int64_t end = partition.Publish(Overlay());
  Restorer restorer(partition, writer);
  partition.Read(PositionIn(*writer.Snapshot(), partition), end, wanted,
                 [&](Overlay changes, int64_t next) { restorer.Take(std::move(changes), next); });
  restorer.Flush();
  PublishBacklog(partition, writer);
}

}  // namespace accrete
