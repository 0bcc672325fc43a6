#include "ledger/log/positions.h"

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

bool IsShared(const View& view) { return HasAny(view, Key(Table::kPositions).Text("shared")); }

}  // namespace

std::optional<int64_t> NextOffset(const View& view, const std::string& topic, int32_t partition) {
  const std::optional<std::string> bytes = view.Get(PartitionKey("feed", topic, partition));
  return bytes ? std::optional(ParseStored<v1::FeedOffset>(*bytes).offset()) : std::nullopt;
}

void SetNextOffset(Overlay& store, const FeedOffset& offset) {
  v1::FeedOffset stored;
  stored.set_topic(offset.topic);
  stored.set_partition(offset.partition);
  stored.set_offset(offset.next);
  store.Put(PartitionKey("feed", offset.topic, offset.partition), stored.SerializeAsString());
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
  store.Put(LetterKey(letter), stored.SerializeAsString());
}

std::vector<DeadLetter> DeadLetters(const View& view, size_t limit,
                                    const std::function<bool(int32_t partition)>& wanted) {
  std::vector<DeadLetter> letters;
  const Key prefix = Key(Table::kPositions).Text("dead");
  view.Scan(prefix, prefix, [&](std::string_view, std::string_view bytes) {
    const auto stored = ParseStored<v1::StoredDeadLetter>(bytes);
    if (!wanted(stored.partition())) return true;
    letters.push_back({stored.topic(), stored.partition(), stored.offset(), stored.key(),
                       stored.value(), stored.reason()});
    return letters.size() < limit;
  });
  return letters;
}

void RemoveDeadLetter(Overlay& store, const DeadLetter& letter) { store.Erase(LetterKey(letter)); }

Overlay PositionsOf(const View& view, int32_t partition, const std::set<BookId>& books) {
  Overlay positions;
  view.Scan(Key(Table::kPositions).Text("feed"), "",
            [&](std::string_view key, std::string_view bytes) {
              if (ParseStored<v1::FeedOffset>(bytes).partition() == partition)
                positions.Put(key, std::string(bytes));
              return true;
            });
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
