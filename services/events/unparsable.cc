#include "services/events/unparsable.h"

#include <fmt/core.h>
#include <google/protobuf/unknown_field_set.h>
#include <simdjson.h>

#include <map>

namespace accrete {

// No message of ours holds itself, so the depth is that of the schema.
std::optional<std::string> FieldThatFailsToParse(std::string_view bytes,
                                                 const google::protobuf::Descriptor& type) {
  using google::protobuf::FieldDescriptor;
  using google::protobuf::UnknownField;
  google::protobuf::UnknownFieldSet fields;
  if (!fields.ParseFromArray(bytes.data(), static_cast<int>(bytes.size()))) return std::nullopt;
  std::map<int, int> seen;
  for (int i = 0; i < fields.field_count(); ++i) {
    const FieldDescriptor* known = type.FindFieldByNumber(fields.field(i).number());
    if (known == nullptr || fields.field(i).type() != UnknownField::TYPE_LENGTH_DELIMITED) continue;
    const std::string_view content = fields.field(i).length_delimited();
    const int index = seen[known->number()]++;
    const auto blame = [&](std::string_view rest) {
      return known->is_repeated() ? fmt::format("{}[{}]{}", known->name(), index, rest)
                                  : fmt::format("{}{}", known->name(), rest);
    };
    if (known->type() == FieldDescriptor::TYPE_STRING && !simdjson::validate_utf8(content))
      return blame(" is not UTF-8; convert the text before it is sent");
    if (known->type() != FieldDescriptor::TYPE_MESSAGE) continue;
    if (const auto inner = FieldThatFailsToParse(content, *known->message_type()))
      return blame("." + *inner);
    if (!google::protobuf::UnknownFieldSet().ParseFromArray(content.data(),
                                                            static_cast<int>(content.size())))
      return blame(fmt::format(" is not an {}; check the sender's serialiser",
                               known->message_type()->full_name()));
  }
  return std::nullopt;
}

}  // namespace accrete
