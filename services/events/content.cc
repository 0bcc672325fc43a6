#include "services/events/content.h"

#include <fmt/core.h>
#include <google/protobuf/io/coded_stream.h>
#include <google/protobuf/io/zero_copy_stream_impl_lite.h>
#include <google/protobuf/text_format.h>

#include <algorithm>
#include <array>
#include <map>
#include <vector>

#include "ledger/base/error.h"
#include "ledger/base/printable.h"
#include "services/events/parsed_event.h"
#include "services/events/unparsable.h"

namespace accrete {
namespace {

using google::protobuf::FieldDescriptor;
using google::protobuf::Message;

// `index` is -1 for a single value.
std::string ValueOf(const Message& message, const FieldDescriptor& field, int index) {
  if (index < 0 && !message.GetReflection()->HasField(message, &field)) return "absent";
  if (field.message_type() != nullptr) return "present";
  google::protobuf::TextFormat::Printer printer;
  printer.SetUseUtf8StringEscaping(true);
  std::string text;
  printer.PrintFieldValueToString(message, &field, index, &text);
  return text;
}

std::string WithoutTrailingZeros(std::string quoted) {
  if (quoted.find('.') == std::string::npos) return quoted;
  quoted.erase(quoted.find_last_not_of("0\"") + 1);
  if (quoted.ends_with('.')) quoted.pop_back();
  return quoted + '"';
}

const Message& Inner(const Message& message, const FieldDescriptor& field, int index) {
  return index < 0 ? message.GetReflection()->GetMessage(message, &field)
                   : message.GetReflection()->GetRepeatedMessage(message, &field, index);
}

struct Mismatch {
  std::string field;
  // With both values.
  std::string how;
};

std::optional<Mismatch> FirstDifference(const Message& known, const Message& sent,
                                        const std::string& path);

std::optional<Mismatch> ValueDifference(const Message& known, const Message& sent,
                                        const FieldDescriptor& field, int index,
                                        const std::string& path) {
  const std::string was = ValueOf(known, field, index);
  const std::string now = ValueOf(sent, field, index);
  if (was != now && !(IsAmount(field) && WithoutTrailingZeros(was) == WithoutTrailingZeros(now))) {
    return Mismatch{path, fmt::format("is {} here and was {}", now, was)};
  }
  if (was != "present") return std::nullopt;
  return FirstDifference(Inner(known, field, index), Inner(sent, field, index), path + ".");
}

// A map has no order.
std::optional<Mismatch> MapDifference(const Message& known, const Message& sent,
                                      const FieldDescriptor& field, const std::string& path) {
  std::map<std::string, std::array<std::string, 2>> values;
  for (size_t side = 0; const Message* message : {&known, &sent}) {
    for (int i = 0; i < message->GetReflection()->FieldSize(*message, &field); ++i) {
      const Message& entry = Inner(*message, field, i);
      const std::string name =
          entry.GetReflection()->GetString(entry, field.message_type()->map_key());
      values.try_emplace(name, std::array<std::string, 2>{"absent", "absent"}).first->second[side] =
          ValueOf(entry, *field.message_type()->map_value(), -1);
    }
    ++side;
  }
  for (const auto& [name, both] : values) {
    if (both[0] != both[1])
      return Mismatch{fmt::format("{}.{}", path, name),
                      fmt::format("is {} here and was {}", both[1], both[0])};
  }
  return std::nullopt;
}

std::optional<Mismatch> FirstDifference(const Message& known, const Message& sent,
                                        const std::string& path) {
  for (int i = 0; i < known.GetDescriptor()->field_count(); ++i) {
    const FieldDescriptor& field = *known.GetDescriptor()->field(i);
    const std::string name = path + field.name();
    if (!field.is_repeated() || field.is_map()) {
      auto difference = field.is_map() ? MapDifference(known, sent, field, name)
                                       : ValueDifference(known, sent, field, -1, name);
      if (difference) return difference;
      continue;
    }
    const int count = known.GetReflection()->FieldSize(known, &field);
    if (const int now = sent.GetReflection()->FieldSize(sent, &field); now != count) {
      return Mismatch{name, fmt::format("has {} values here and had {}", now, count)};
    }
    for (int index = 0; index < count; ++index) {
      const std::string item = fmt::format("{}[{}]", name, index);
      if (auto difference = ValueDifference(known, sent, field, index, item)) return difference;
    }
  }
  return std::nullopt;
}

void RefuseControlsIn(const Message& message, const std::string& path) {
  const auto& reflection = *message.GetReflection();
  std::vector<const FieldDescriptor*> fields;
  reflection.ListFields(message, &fields);
  for (const FieldDescriptor* field : fields) {
    if (field->message_type() == nullptr && field->type() != FieldDescriptor::TYPE_STRING) continue;
    const int count = field->is_repeated() ? reflection.FieldSize(message, field) : 0;
    for (int i = field->is_repeated() ? 0 : -1; i < count; ++i) {
      const std::string name = path + field->name() + (i < 0 ? "" : fmt::format("[{}]", i));
      if (field->message_type() != nullptr) {
        RefuseControlsIn(Inner(message, *field, i), name + ".");
      } else if (const auto code =
                     FindHiddenControl(i < 0 ? reflection.GetString(message, field)
                                             : reflection.GetRepeatedString(message, field, i))) {
        throw BadInput(fmt::format("{} holds the control character U+{:04X}; remove it", name,
                                   static_cast<uint32_t>(*code)));
      }
    }
  }
}

}  // namespace

void RefuseHiddenControls(std::string_view event) {
  v1::Event message;
  // The bytes of a number may look like one.
  if (!FindHiddenControl(event) ||
      !message.ParseFromArray(event.data(), static_cast<int>(event.size())))
    return;
  // Whatever its id, a stored event can be reversed.
  message.clear_event_reversed();
  RefuseControlsIn(message, "");
}

std::string Serialised(const Message& message) {
  std::string bytes(message.ByteSizeLong(), '\0');
  google::protobuf::io::ArrayOutputStream sink(bytes.data(), static_cast<int>(bytes.size()));
  google::protobuf::io::CodedOutputStream stream(&sink);
  stream.SetSerializationDeterministic(true);
  message.SerializeWithCachedSizes(&stream);
  stream.Trim();
  return bytes;
}

std::string_view TextIn(const v1::Event& event, const std::string& field) {
  const FieldDescriptor* kind = v1::Event::descriptor()->FindFieldByNumber(event.payload_case());
  const FieldDescriptor* named =
      kind != nullptr ? kind->message_type()->FindFieldByName(field) : nullptr;
  if (named == nullptr || named->type() != FieldDescriptor::TYPE_STRING) return "";
  const Message& payload = Inner(event, *kind, -1);
  // Only a field of another type of string would use it.
  std::string scratch;
  return payload.GetReflection()->GetStringReference(payload, named, &scratch);
}

bool IsAmount(const FieldDescriptor& field) {
  constexpr std::array kNames = {"amount",
                                 "cost",
                                 "credit",
                                 "debit",
                                 "face",
                                 "investment_component",
                                 "proceeds",
                                 "consideration",
                                 "fair_value_change",
                                 "mitigated",
                                 "value",
                                 "interest",
                                 "principal",
                                 "residual_value",
                                 "net_profit",
                                 "allowance",
                                 "balance",
                                 "surrender_charge",
                                 "sum_assured",
                                 "transaction_costs",
                                 "payable_on_demand",
                                 "premiums_receivable",
                                 "underlying_value"};
  return field.type() == FieldDescriptor::TYPE_STRING &&
         std::ranges::find(kNames, field.name()) != kNames.end();
}

void RefuseUnknownFields(const Message& message) {
  const auto& reflection = *message.GetReflection();
  if (const auto& unknown = reflection.GetUnknownFields(message); !unknown.empty()) {
    throw BadInput(fmt::format("{} has the unknown field {}; remove it, or use a newer accrete",
                               message.GetTypeName(), unknown.field(0).number()));
  }
  const auto descend = [&](const FieldDescriptor* field) {
    if (field == nullptr || field->message_type() == nullptr) return;
    if (!field->is_repeated()) {
      if (reflection.HasField(message, field)) RefuseUnknownFields(Inner(message, *field, -1));
      return;
    }
    for (int i = 0; i < reflection.FieldSize(message, field); ++i)
      RefuseUnknownFields(Inner(message, *field, i));
  };
  const google::protobuf::Descriptor& type = *message.GetDescriptor();
  for (int i = 0; i < type.real_oneof_decl_count(); ++i)
    descend(reflection.GetOneofFieldDescriptor(message, type.oneof_decl(i)));
  for (int i = 0; i < type.field_count(); ++i) {
    if (type.field(i)->real_containing_oneof() == nullptr) descend(type.field(i));
  }
}

void DecodeEvent(std::string_view bytes, v1::Event& event) {
  if (!event.ParseFromArray(bytes.data(), static_cast<int>(bytes.size()))) {
    throw BadInput(
        FieldThatFailsToParse(bytes, *v1::Event::descriptor())
            .value_or("the bytes are not an accrete.v1.Event; send one as protobuf or as JSON"));
  }
  RefuseUnknownFields(event);
}

std::optional<std::string> Conflict(const v1::Event& known, const v1::Event& sent,
                                    bool quotes_known) {
  if (known.SerializeAsString() == sent.SerializeAsString()) return std::nullopt;
  const std::optional<Mismatch> difference = FirstDifference(known, sent, "");
  if (!difference) return std::nullopt;
  return fmt::format(
      "id {} is known with other content: {} {}; use a new id, and reverse the first event if it "
      "was "
      "wrong",
      Identity{sent.source(), sent.id()}.Quoted(), difference->field,
      quotes_known ? difference->how : "differs");
}

const std::string& KindOf(const v1::Event& event) { return KindOf(event.payload_case()); }

const std::string& KindOf(int payload) {
  return v1::Event::descriptor()->FindFieldByNumber(payload)->name();
}

}  // namespace accrete
