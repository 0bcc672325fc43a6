// Says where bytes fail to be a message. Protobuf itself says only that they do.
#pragma once

#include <google/protobuf/descriptor.h>

#include <optional>
#include <string>
#include <string_view>

namespace accrete {

// As in `events[1].premium_received.policy is not UTF-8; ...`. Nothing if no field is to blame.
std::optional<std::string> FieldThatFailsToParse(std::string_view bytes,
                                                 const google::protobuf::Descriptor& type);

}  // namespace accrete
