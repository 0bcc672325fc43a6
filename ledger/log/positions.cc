#include "ledger/log/positions.h"

#include <algorithm>

#include "accrete/v1/log.pb.h"
#include "ledger/log/stored_message.h"

namespace accrete {
namespace {

Key PartitionKey(std::string_view kind, const std::string& topic, int32_t partition) {
  return Key(Table::kPositions).Text(kind).Text(topic).Index(static_cast<uint32_t>(partition));
}

Key LetterKey(const DeadLetter& letter) {
  return PartitionKey("dead", letter.topic, letter.partition)
      .Number(static_cast<uint64_t>(letter.offset));
}

Key SharedKey(const BookId& book) {
  return Key(Table::kPositions).Text("shared").Text(book.text());
}

Key OutboxKey(const std::string& topic, const BookId& book) {
  return Key(Table::kPositions).Text("outbox").Text(topic).Text(book.text());
}

bool HasAny(const View& view, const Key& prefix) {
  bool found = false;
  view.Scan(prefix, "", [&](std::string_view, std::string_view) {
    found = true;
    return false;
  });
  return found;
}

Key PositionKey(const Partition& partition) {
  return PartitionKey("feed", partition.first, partition.second);
}

std::vector<v1::FeedPosition> StoredPositions(const View& view) {
  std::vector<v1::FeedPosition> positions;
  view.Scan(Key(Table::kPositions).Text("feed"), "", [&](std::string_view, std::string_view bytes) {
    positions.push_back(ParseStored<v1::FeedPosition>(bytes));
    return true;
  });
  return positions;
}

}  // namespace

std::optional<FeedPosition> PositionOf(const View& view, const Partition& partition) {
  const std::optional<std::string> bytes = view.Get(PositionKey(partition));
  if (!bytes) return std::nullopt;
  const auto stored = ParseStored<v1::FeedPosition>(*bytes);
  return FeedPosition{stored.offset(),
                      {stored.last().offset(), stored.last().digest()},
                      {stored.earlier().offset(), stored.earlier().digest()},
                      stored.stopped(),
                      stored.of_commits()};
}

void SetPosition(Overlay& store, const Partition& partition, const FeedPosition& position) {
  const auto fill = [](v1::FeedPosition::Mark& stored, const MessageMark& mark) {
    stored.set_offset(mark.offset);
    stored.set_digest(mark.digest);
  };
  v1::FeedPosition stored;
  stored.set_topic(partition.first);
  stored.set_partition(partition.second);
  stored.set_offset(position.next);
  fill(*stored.mutable_last(), position.last);
  fill(*stored.mutable_earlier(), position.earlier);
  stored.set_stopped(position.stopped);
  stored.set_of_commits(position.of_commits);
  store.Put(PositionKey(partition), stored.SerializeAsString());
}

std::vector<Resumed> ResumeInputs(Overlay& store,
                                  const std::function<bool(int32_t partition)>& wanted) {
  std::vector<Resumed> resumed;
  for (const v1::FeedPosition& position : StoredPositions(store)) {
    if (position.stopped().empty() || position.of_commits() || !wanted(position.partition()))
      continue;
    resumed.push_back({{position.topic(), position.partition()}, position.stopped()});
    store.Erase(PositionKey(resumed.back().partition));
  }
  return resumed;
}

// A node stops at the first partition that shows it, and a topic is replaced as a whole.
std::vector<Resumed> ResumeCommits(Overlay& store) {
  const std::vector<v1::FeedPosition> positions = StoredPositions(store);
  const auto stopped = std::ranges::find_if(positions, [](const v1::FeedPosition& position) {
    return position.of_commits() && !position.stopped().empty();
  });
  if (stopped == positions.end()) return {};
  std::vector<Resumed> resumed;
  for (const v1::FeedPosition& position : positions) {
    if (position.topic() != stopped->topic()) continue;
    resumed.push_back({{position.topic(), position.partition()}, stopped->stopped()});
    SetPosition(store, resumed.back().partition, {.of_commits = true});
  }
  for (const BookId& book : ListBooks(store)) SetLastShared(store, book, 0);
  return resumed;
}

EntryRef NextToPublish(const View& view, const std::string& topic, const BookId& book) {
  const auto stored =
      ParseStored<v1::OutboxPosition>(view.Get(OutboxKey(topic, book)).value_or(""));
  return {stored.commit(), stored.index()};
}

void SetNextToPublish(Overlay& store, const std::string& topic, const BookId& book, EntryRef next) {
  v1::OutboxPosition stored;
  stored.set_commit(next.commit);
  stored.set_index(next.index);
  store.Put(OutboxKey(topic, book), stored.SerializeAsString());
}

uint64_t LastShared(const View& view, const BookId& book) {
  const std::optional<std::string> bytes = view.Get(SharedKey(book));
  return bytes ? ParseStored<v1::OutboxPosition>(*bytes).commit() : 0;
}

void SetLastShared(Overlay& store, const BookId& book, uint64_t commit) {
  v1::OutboxPosition position;
  position.set_commit(commit);
  store.Put(SharedKey(book), position.SerializeAsString());
}

bool IsShared(const View& view) { return HasAny(view, Key(Table::kPositions).Text("shared")); }

void RequireNotShared(const View& view) {
  if (!IsShared(view)) return;
  throw BadInput(
      "the store belongs to a cluster, and writing to it alone would fork its books; "
      "go through the cluster, or use `accrete replay` for a copy that stands alone");
}

void RequireSharedOnlyOn(const View& view, const std::string& topic) {
  if (!IsShared(view) || HasAny(view, Key(Table::kPositions).Text("feed").Text(topic))) return;
  throw BadInput("the store belongs to a cluster whose commits are not in topic " + topic +
                 "; check --kafka-commits-topic, or use `accrete replay` for a copy that can start "
                 "a new cluster");
}

void AddDeadLetter(Overlay& store, const DeadLetter& letter) {
  v1::StoredDeadLetter stored;
  stored.set_topic(letter.topic);
  stored.set_partition(letter.partition);
  stored.set_offset(letter.offset);
  stored.set_key(letter.key);
  stored.set_value(letter.value);
  stored.set_reason(letter.reason);
  stored.set_tombstone(letter.tombstone);
  for (const auto& [name, value] : letter.headers) {
    v1::StoredDeadLetter::Header& header = *stored.add_headers();
    header.set_name(name);
    if (value) header.set_value(*value);
  }
  store.Put(LetterKey(letter), stored.SerializeAsString());
}

std::vector<DeadLetter> DeadLetters(const View& view, size_t limit,
                                    const std::function<bool(int32_t partition)>& wanted) {
  std::vector<DeadLetter> letters;
  const Key prefix = Key(Table::kPositions).Text("dead");
  view.Scan(prefix, prefix, [&](std::string_view, std::string_view bytes) {
    const auto stored = ParseStored<v1::StoredDeadLetter>(bytes);
    if (!wanted(stored.partition())) return true;
    letters.push_back({stored.topic(),
                       stored.partition(),
                       stored.offset(),
                       stored.key(),
                       stored.value(),
                       stored.reason(),
                       {},
                       stored.tombstone()});
    for (const v1::StoredDeadLetter::Header& header : stored.headers()) {
      letters.back().headers.emplace_back(
          header.name(), header.has_value() ? std::optional(header.value()) : std::nullopt);
    }
    return letters.size() < limit;
  });
  return letters;
}

void RemoveDeadLetter(Overlay& store, const DeadLetter& letter) { store.Erase(LetterKey(letter)); }

Overlay PositionsOf(const View& view, int32_t partition, const std::set<BookId>& books) {
  Overlay positions;
  for (const v1::FeedPosition& position : StoredPositions(view)) {
    if (position.partition() == partition)
      positions.Put(PositionKey({position.topic(), partition}), position.SerializeAsString());
  }
  view.Scan(Key(Table::kPositions).Text("outbox"), "",
            [&](std::string_view key, std::string_view bytes) {
              const std::string_view names = key.substr(0, key.size() - 1);
              if (books.contains(BookId(names.substr(names.rfind('\0') + 1))))
                positions.Put(key, std::string(bytes));
              return true;
            });
  for (const DeadLetter& letter :
       DeadLetters(view, SIZE_MAX, [&](int32_t own) { return own == partition; }))
    AddDeadLetter(positions, letter);
  return positions;
}

}  // namespace accrete
