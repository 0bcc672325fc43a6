// Looks at an event's content, whatever encoding it came in.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "accrete/v1/events.pb.h"

namespace accrete {

// Whether a field is a booked amount, written as a decimal string.
bool IsAmount(const google::protobuf::FieldDescriptor& field);

// Binary protobuf keeps unknown fields in silence, and one might move money. Throws BadInput.
void RefuseUnknownFields(const google::protobuf::Message& message);

// Reads a serialised event, and refuses unknown fields. Throws BadInput.
void DecodeEvent(std::string_view bytes, v1::Event& event);

// Nothing if the two say the same. Otherwise why `sent` is refused, naming a field that differs.
// Amounts that differ only in trailing zeros are the same.
std::optional<std::string> Conflict(const v1::Event& known, const v1::Event& sent,
                                    bool quotes_known = true);

// Throws BadInput if any text of a serialised event has a control character beyond ASCII. That is
// only for events that arrive, since stored ones may have some.
void RefuseHiddenControls(std::string_view event);

// The name of the payload, such as "premium_received".
const std::string& KindOf(const v1::Event& event);
// The same by the number of its field.
const std::string& KindOf(int payload);

// The same bytes each time, which SerializeAsString does not give for labels.
std::string Serialised(const google::protobuf::Message& message);

// A field of an event's payload, such as its group. Empty if that kind has none.
std::string_view TextIn(const v1::Event& event, const std::string& field);

}  // namespace accrete
