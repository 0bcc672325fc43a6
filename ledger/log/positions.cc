#include "ledger/log/positions.h"

#include "accrete/v1/log.pb.h"

namespace accrete {
namespace {

Key PartitionKey(std::string_view kind, const std::string& topic, int32_t partition) {
  return Key(Table::kPositions).Text(kind).Text(topic).Index(static_cast<uint32_t>(partition));
}

Key LetterKey(const DeadLetter& letter) {
  return PartitionKey("dead", letter.topic, letter.partition)
      .Number(static_cast<uint64_t>(letter.offset));
}

Key OutboxKey(const std::string& topic, const BookId& book) {
  return Key(Table::kPositions).Text("outbox").Text(topic).Text(book.text());
}

template <typename Message>
Message Parse(std::string_view bytes) {
  Message message;
  if (!message.ParseFromArray(bytes.data(), static_cast<int>(bytes.size()))) {
    throw Damage("a stored Kafka position cannot be read");
  }
  return message;
}

}  // namespace

std::optional<int64_t> NextOffset(const View& view, const std::string& topic, int32_t partition) {
  const std::optional<std::string> bytes = view.Get(PartitionKey("feed", topic, partition));
  return bytes ? std::optional(Parse<v1::FeedOffset>(*bytes).offset()) : std::nullopt;
}

void SetNextOffset(Overlay& store, const FeedOffset& offset) {
  v1::FeedOffset stored;
  stored.set_topic(offset.topic);
  stored.set_partition(offset.partition);
  stored.set_offset(offset.next);
  store.Put(PartitionKey("feed", offset.topic, offset.partition), stored.SerializeAsString());
}

EntryRef NextToPublish(const View& view, const std::string& topic, const BookId& book) {
  const auto stored = Parse<v1::OutboxPosition>(view.Get(OutboxKey(topic, book)).value_or(""));
  return {stored.commit(), stored.index()};
}

void SetNextToPublish(Overlay& store, const std::string& topic, const BookId& book, EntryRef next) {
  v1::OutboxPosition stored;
  stored.set_commit(next.commit);
  stored.set_index(next.index);
  store.Put(OutboxKey(topic, book), stored.SerializeAsString());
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

std::vector<DeadLetter> DeadLetters(const View& view, size_t limit) {
  std::vector<DeadLetter> letters;
  const Key prefix = Key(Table::kPositions).Text("dead");
  view.Scan(prefix, prefix, [&](std::string_view, std::string_view bytes) {
    const auto stored = Parse<v1::StoredDeadLetter>(bytes);
    letters.push_back({stored.topic(), stored.partition(), stored.offset(), stored.key(),
                       stored.value(), stored.reason()});
    return letters.size() < limit;
  });
  return letters;
}

void RemoveDeadLetter(Overlay& store, const DeadLetter& letter) { store.Erase(LetterKey(letter)); }

}  // namespace accrete
