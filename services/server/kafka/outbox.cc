#include "services/server/kafka/outbox.h"

#include <fmt/core.h>

#include <map>
#include <optional>

#include "ledger/log/positions.h"
#include "services/engine/messages.h"
#include "services/events/json.h"
#include "services/server/runtime/log.h"

namespace accrete {
namespace {

constexpr size_t kEntriesPerRound = 20'000;
constexpr size_t kLettersPerRound = 100;
// With these, a dead letter and its headers fit a broker's usual limit of 1 MB.
constexpr size_t kMaxLetterBytes = 900'000;
constexpr size_t kMaxKeyBytes = 10'000;
constexpr size_t kMaxHeaderBytes = 50'000;

// `round` sends some of what is waiting, and returns whether there was any.
void Drain(const KafkaSettings& settings, const std::string& topic, const Writer& writer,
           Metrics& metrics, const Shutdown& shutdown,
           const std::function<bool(Producer&)>& round) {
  std::optional<Producer> producer;
  std::optional<uint64_t> drained_at;
  metrics.NotePublished(topic);
  while (!shutdown.requested()) {
    const uint64_t generation = writer.generation();
    if (generation == drained_at) {
      metrics.NotePublished(topic);
      writer.AwaitWrite(generation);
      continue;
    }
    try {
      if (!producer) producer.emplace(settings, [&] { return shutdown.requested(); });
      if (!round(*producer)) drained_at = generation;
      metrics.NotePublished(topic);
    } catch (const Damage&) {
      throw;
    } catch (const Failure& failure) {
      if (shutdown.requested()) return;
      LogLine(Level::kError, "cannot publish; trying again", {{"error", failure.what()}});
      producer.reset();
      shutdown.Sleep(std::chrono::seconds(1));
    }
  }
}

// Returns where to go on from, if anything was sent.
std::optional<EntryRef> SendEntries(const EventSource& events, const std::string& topic,
                                    Encoding encoding, Producer& producer, size_t& sent) {
  std::optional<EntryRef> next;
  CommitHeader header;
  size_t count = 0;
  const auto send = [&](EntryRef ref, const Entry& entry) {
    if (header.number != ref.commit) header = events.log().Header(ref.commit);
    const v1::JournalEntry message = JournalEntryOf(events, header, ref, entry);
    producer.Send(topic, message.book(),
                  encoding == Encoding::kJson ? ToJson(message) : message.SerializeAsString(),
                  {{"accrete.entry-id", message.id()}});
    next = {ref.commit, ref.index + 1};
    return ++count < kEntriesPerRound;
  };
  events.log().ScanEntries(NextToPublish(events.view(), topic, events.book()), UINT64_MAX, send);
  sent += count;
  return next;
}

void Send(const DeadLetter& letter, const std::string& topic, Producer& producer) {
  MessageHeaders headers;
  size_t bytes = 0;
  for (const auto& [name, value] : letter.headers) {
    // A letter that was fed in again has those of its last refusal.
    if (name.starts_with("accrete.")) continue;
    constexpr size_t kFramingBytes = 10;
    bytes += kFramingBytes + name.size() + (value ? value->size() : 0);
    if (bytes <= kMaxHeaderBytes) headers.emplace_back(name, value);
  }
  headers.insert(headers.end(), {{"accrete.reason", letter.reason},
                                 {"accrete.topic", letter.topic},
                                 {"accrete.partition", std::to_string(letter.partition)},
                                 {"accrete.offset", std::to_string(letter.offset)}});
  if (letter.value.size() > kMaxLetterBytes || letter.key.size() > kMaxKeyBytes ||
      bytes > kMaxHeaderBytes) {
    headers.emplace_back("accrete.truncated-from", std::to_string(letter.value.size()));
  }
  producer.Send(
      topic, letter.key.substr(0, kMaxKeyBytes),
      letter.tombstone ? std::nullopt : std::optional(letter.value.substr(0, kMaxLetterBytes)),
      headers);
}

}  // namespace

void RunEntryOutbox(const KafkaSettings& settings, const std::string& topic, Encoding encoding,
                    Writer& writer, Metrics& metrics, const Shutdown& shutdown) {
  Drain(settings, topic, writer, metrics, shutdown, [&](Producer& producer) {
    std::map<int32_t, std::map<BookId, EntryRef>> shards;
    size_t sent = 0;
    const std::unique_ptr<View> view = writer.Snapshot();
    for (const BookId& book : ListBooks(*view)) {
      if (!writer.ownership().Owns(book.text())) continue;
      if (const auto next =
              SendEntries(EventSource(*view, book), topic, encoding, producer, sent)) {
        shards[writer.ownership().ShardOf(book.text())][book] = *next;
      }
    }
    if (sent == 0) return false;
    producer.Flush();
    for (const auto& shard : shards) {
      const auto mark = [&](Overlay& store) {
        for (const auto& [book, next] : shard.second) SetNextToPublish(store, topic, book, next);
      };
      writer.Run({.change = mark, .shard = shard.first});
    }
    metrics.CountPublished(sent);
    return true;
  });
}

void RunDeadLetterOutbox(const KafkaSettings& settings, const std::string& topic, Writer& writer,
                         Metrics& metrics, const Shutdown& shutdown) {
  Drain(settings, topic, writer, metrics, shutdown, [&](Producer& producer) {
    // A round takes the letters of one shard.
    const Ownership& ownership = writer.ownership();
    std::optional<int32_t> shard;
    const auto letters = DeadLetters(*writer.Snapshot(), kLettersPerRound, [&](int32_t partition) {
      const int32_t own = ownership.ShardOfPartition(partition);
      if (!shard && ownership.TermOf(own) != 0) shard = own;
      return shard == own;
    });
    if (letters.empty()) return false;
    for (const DeadLetter& letter : letters) Send(letter, topic, producer);
    producer.Flush();
    const auto remove = [&](Overlay& store) {
      for (const DeadLetter& letter : letters) RemoveDeadLetter(store, letter);
    };
    writer.Run({.change = remove, .shard = *shard});
    return true;
  });
}

}  // namespace accrete
