#include "services/server/cluster/sharing.h"

#include <fmt/core.h>

#include <algorithm>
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

int64_t NextIn(const View& store, const Partition& partition) {
  return PositionOf(store, partition).value_or(FeedPosition()).next;
}

// By book, those of the events that were replayed.
using IdentityHashes = std::map<BookId, std::vector<uint64_t>>;

void Restore(Overlay& store, const Partition& partition, const SharedWrite& write,
             IdentityHashes& hashes) {
  std::vector<std::pair<BookId, uint64_t>> unknown;
  for (const auto& [book, numbers] : CommitsIn(write.changes)) {
    const CommitLog own(store, book);
    const uint64_t head = own.HeadNumber();
    if (head > 0) RequireCurrentCaches(store, book);
    for (const uint64_t number : numbers) {
      if (number > head) {
        unknown.emplace_back(book, number);
      } else if (own.Header(number).hash != CommitLog(write.changes, book).Header(number).hash) {
        throw Damage(
            fmt::format("book {}, commit {}: this store has another than the cluster; move the "
                        "store away, and start with an empty one",
                        book.text(), number));
      }
    }
  }
  Overlay changes = write.changes;
  MarkShared(changes, partition, write.after);
  store.Absorb(std::move(changes));
  for (const auto& [book, number] : unknown)
    std::ranges::copy(ReplayNext(store, book, number), std::back_inserter(hashes[book]));
}

// The standby may have come to the write first.
void PublishAndNote(CommitsPartition& topic, const Overlay& changes, Writer& writer) {
  const Partition& partition = topic.partition();
  const FeedPosition after = topic.Publish(changes, NextIn(*writer.Snapshot(), partition));
  const auto note = [&](Overlay& store) {
    if (NextIn(store, partition) >= after.next) return;
    for (const auto& [book, numbers] : CommitsIn(changes))
      SetLastShared(store, book, *numbers.rbegin());
    SetPosition(store, partition, after);
  };
  writer.Run({.change = note, .shard = Writer::kRestoring});
}

std::vector<BookId> BooksOfShard(const View& view, int32_t shard, const Ownership& ownership) {
  std::vector<BookId> books = ListBooks(view);
  std::erase_if(books, [&](const BookId& book) { return ownership.ShardOf(book.text()) != shard; });
  return books;
}

}  // namespace

void MarkShared(Overlay& changes, const Partition& partition, const FeedPosition& position) {
  for (const auto& [book, numbers] : CommitsIn(changes))
    SetLastShared(changes, book, *numbers.rbegin());
  SetPosition(changes, partition, position);
}

// This node's own last write as the owner may be stored meanwhile, and the work is then done again.
void StoreWrites(const Partition& partition, const std::vector<SharedWrite>& writes,
                 Writer& writer) {
  for (bool stored = false; !stored;) {
    const std::unique_ptr<View> before = writer.Snapshot();
    const int64_t next = NextIn(*before, partition);
    Overlay replayed(before.get());
    IdentityHashes hashes;
    for (const SharedWrite& write : writes) {
      if (write.after.next > next) Restore(replayed, partition, write, hashes);
    }
    if (replayed.changes().empty()) return;
    const auto store_all = [&](Overlay& store) {
      stored = NextIn(store, partition) == next;
      if (!stored) return;
      for (const auto& [book, added] : hashes) {
        IdentityFilter& filter = writer.filters()[book];
        filter.Cover(store, book, CommitLog(store, book).Head(), added.size());
        filter.Extend(added, CommitLog(replayed, book).Head());
      }
      store.Absorb(std::move(replayed));
    };
    writer.Run({.change = store_all, .shard = Writer::kRestoring});
  }
}

void PrepareToWrite(int32_t shard, Writer& writer) {
  for (const BookId& book : BooksOfShard(*writer.Snapshot(), shard, writer.ownership())) {
    const auto cover = [&](Overlay& store) {
      if (HasCurrentCaches(store, book))
        writer.filters()[book].Cover(store, book, CommitLog(store, book).Head(), 0);
    };
    writer.Run({.change = cover, .shard = Writer::kRestoring});
  }
}

void PublishBacklog(CommitsPartition& topic, Writer& writer) {
  const int32_t shard = topic.partition().second;
  const std::unique_ptr<View> view = writer.Snapshot();
  std::set<BookId> behind;
  for (const BookId& book : BooksOfShard(*view, shard, writer.ownership())) {
    const uint64_t head = CommitLog(*view, book).HeadNumber();
    for (uint64_t number = LastShared(*view, book); number < head;) {
      constexpr size_t kKeysPerWrite = 200;
      Overlay commits;
      while (number < head && commits.changes().size() < kKeysPerWrite)
        CopyCommit(*view, book, ++number, commits);
      PublishAndNote(topic, commits, writer);
      behind.insert(book);
    }
  }
  // They come last, so that no offset is on the topic before the events that it covers.
  if (!behind.empty()) PublishAndNote(topic, PositionsOf(*view, shard, behind), writer);
}

}  // namespace accrete
