// The encodings in which an event may come from a topic.
#pragma once

#include <string_view>

#include "services/events/json.h"
#include "services/events/wire_event.h"

namespace accrete {

// Protobuf or JSON, bare or with Schema Registry framing. The registry is not asked: the schema is
// accrete.v1.Event, and any field beyond it is refused. Throws BadInput.
// The event lies within `value` or `transcoded`.
WireEvent DecodeMessage(std::string_view value, JsonReader& json, std::string& transcoded);

}  // namespace accrete
