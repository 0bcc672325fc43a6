#include "services/server/kafka/intake.h"

#include <algorithm>

#include "services/engine/checks/open_checks.h"
#include "services/engine/submit.h"
#include "services/engine/warnings.h"
#include "services/server/kafka/message.h"
#include "services/server/runtime/log.h"

namespace accrete {
namespace {

std::vector<FeedOffset> OffsetsAfter(std::span<Received* const> messages) {
  std::map<Partition, int64_t> next;
  for (const Received* received : messages)
    next[received->partition()] = received->message.offset + 1;
  std::vector<FeedOffset> offsets;
  offsets.reserve(next.size());
  for (const auto& [partition, offset] : next) {
    offsets.push_back({partition.first, partition.second, offset});
  }
  return offsets;
}

// What is refused is set aside, and the rest is tried again.
std::vector<v1::Receipt> SubmitWhatFits(Overlay& store, std::span<Received* const> messages,
                                        Writer& writer) {
  while (true) {
    std::vector<Received*> sent;
    std::vector<WireEvent> events;
    for (Received* received : messages) {
      if (received->refused()) continue;
      sent.push_back(received);
      events.push_back(received->event);
    }
    try {
      return SubmitInParts(store, {.events = events,
                                   .sender = "kafka",
                                   .time_micros = NowMicros(),
                                   .offsets = OffsetsAfter(messages),
                                   .filters = &writer.filters(),
                                   .work_limit = writer.work_limit()});
    } catch (const Refused& refused) {
      for (const Refusal& refusal : refused.refusals()) {
        sent[refusal.index]->message.reason = refusal.reason;
      }
    }
  }
}

}  // namespace

void Received::Decode(JsonReader& json, const Ownership& ownership) {
  try {
    event = DecodeMessage(message.value, json, transcoded);
    const int32_t shard = ownership.ShardOf(event.book);
    if (!event.book.empty() && shard != ownership.ShardOfPartition(message.partition)) {
      throw BadInput("its book belongs on partition " + std::to_string(shard) +
                     "; key messages by book, with Java's partitioner (murmur2)");
    }
    if (event.Is(v1::Event::kManualEntryApproved) || event.Is(v1::Event::kEventApproved)) {
      throw BadInput(
          "an approval needs an authenticated caller, and a message has none; send it "
          "by gRPC or with `accrete ingest`");
    }
  } catch (const BadInput& bad) {
    message.reason = bad.what();
  }
}

std::vector<v1::Receipt> StoreMessages(Overlay& store, std::span<Received* const> messages,
                                       const std::map<Partition, FeedPosition>& positions,
                                       Writer& writer) {
  std::vector<v1::Receipt> receipts;
  // A lock ends its commit, so that it binds every later message however they were batched.
  for (std::span rest = messages; !rest.empty();) {
    const auto lock = std::ranges::find_if(rest, [](const Received* received) {
      return received->event.Is(v1::Event::kPeriodLocked);
    });
    const size_t count = std::min(static_cast<size_t>(lock - rest.begin()) + 1, rest.size());
    std::ranges::move(SubmitWhatFits(store, rest.first(count), writer),
                      std::back_inserter(receipts));
    rest = rest.subspan(count);
  }
  for (const Received* received : messages) {
    if (received->refused()) AddDeadLetter(store, received->message);
  }
  for (const auto& [partition, position] : positions) SetPosition(store, partition, position);
  return receipts;
}

void LogWarnings(const v1::Receipt& receipt, Metrics& metrics) {
  const std::string& book = receipt.basis().book();
  const std::string commit = std::to_string(receipt.basis().commit());
  for (const std::string& warning : receipt.warnings()) {
    const v1::Finding* finding = FindingBehind(receipt, warning);
    const std::string check = finding != nullptr ? finding->check() : "other";
    metrics.CountWarning(book, check);
    if (warning.starts_with(kMadePending)) continue;
    LogLine(Level::kWarning, warning, {{"book", book}, {"commit", commit}, {"check", check}});
  }
  if (receipt.made_pending().empty()) return;
  const v1::PendingEvent& first = receipt.made_pending(0);
  LogLine(Level::kWarning, kMadePending,
          {{"book", book},
           {"commit", commit},
           {"events", std::to_string(receipt.made_pending_count())},
           {"first", first.event().id()},
           {"subject", first.subject()},
           {"reason", first.reason()}});
}

}  // namespace accrete
