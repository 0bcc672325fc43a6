// The encodings in which an event may come from a topic.
#pragma once

#include <string_view>

#include "accrete/v1/events.pb.h"
#include "services/events/json.h"

namespace accrete {

// Protobuf or JSON, bare or with Schema Registry framing. The registry is not asked: the schema is
// accrete.v1.Event, and any field beyond it is refused. Throws BadInput.
v1::Event DecodeMessage(std::string_view value, JsonReader& json);

}  // namespace accrete
