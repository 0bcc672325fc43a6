// Publishes what the store holds for Kafka. A transaction there cannot cover the store, so a
// message is sent first and marked afterwards: after a crash it may come twice, with the same id.
#pragma once

#include <string>

#include "services/server/kafka/producer.h"
#include "services/server/runtime/writer.h"

namespace accrete {

// Each runs until a shutdown is requested, and tries again for as long as sending fails.

// The journal of every book, in order, keyed by book.
void RunEntryOutbox(const KafkaSettings& settings, const std::string& topic, Encoding encoding,
                    Writer& writer, Metrics& metrics, const Shutdown& shutdown);

// Refused messages as they came, with their reason and origin in headers.
void RunDeadLetterOutbox(const KafkaSettings& settings, const std::string& topic, Writer& writer,
                         Metrics& metrics, const Shutdown& shutdown);

}  // namespace accrete
