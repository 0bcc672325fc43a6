// Stores a batch of Kafka messages: the events, the dead letters and the offsets, in one write.
#pragma once

#include <map>
#include <span>
#include <string>
#include <vector>

#include "accrete/v1/append.pb.h"
#include "accrete/v1/events.pb.h"
#include "ledger/log/positions.h"
#include "services/events/json.h"
#include "services/server/runtime/metrics.h"
#include "services/server/runtime/writer.h"

namespace accrete {

struct Received {
  // It is a dead letter only once it has a reason.
  DeadLetter message;
  // In milliseconds.
  int64_t timestamp = 0;
  // It points into the other two, so none of this may move once it is decoded.
  WireEvent event;
  std::string transcoded;

  [[nodiscard]] Partition partition() const { return {message.topic, message.partition}; }
  [[nodiscard]] bool refused() const { return !message.reason.empty(); }
  // Fills in the event, or else the reason.
  void Decode(JsonReader& json, const Ownership& ownership);
};

// Gives the messages that the ledger refuses their reasons. `positions` is how far each partition
// is read once these are stored, which may lie beyond them.
std::vector<v1::Receipt> StoreMessages(Overlay& store, std::span<Received* const> messages,
                                       const std::map<Partition, FeedPosition>& positions,
                                       Writer& writer);

// No sender waits for a feed's receipts, so their warnings are logged and counted.
void LogWarnings(const v1::Receipt& receipt, Metrics& metrics);

}  // namespace accrete
