#include "services/events/json.h"

#include <fmt/core.h>
#include <google/protobuf/descriptor.h>
#include <google/protobuf/message.h>
#include <google/protobuf/util/json_util.h>
#include <simdjson.h>

#include <charconv>
#include <cmath>
#include <limits>

#include "ledger/error.h"

namespace accrete {
namespace {

using google::protobuf::Descriptor;
using google::protobuf::FieldDescriptor;
using google::protobuf::Message;
using simdjson::dom::element;

// Where a value lies, for errors.
struct Path {
  const Path* parent = nullptr;
  std::string_view name;
  int index = -1;

  [[nodiscard]] std::string ToString() const {
    const std::string above = parent != nullptr ? parent->ToString() + "." : "";
    return index < 0 ? above + std::string(name) : fmt::format("{}{}[{}]", above, name, index);
  }
};

[[noreturn]] void Refuse(const Path& path, element value, std::string_view mend) {
  throw BadInput(fmt::format("{} is {:.60}; {}", path.ToString(), simdjson::minify(value), mend));
}

[[noreturn]] void RefuseUnknown(const Path& path, const Descriptor& type) {
  std::string known;
  for (int i = 0; i < type.field_count(); ++i) known += (i > 0 ? ", " : "") + type.field(i)->name();
  throw BadInput(fmt::format("unknown field \"{:.80}\"; {}", path.ToString(),
                             known.empty() ? "remove it" : "remove it, or use one of: " + known));
}

const FieldDescriptor* FindField(const Descriptor& type, std::string_view name) {
  for (int i = 0; i < type.field_count(); ++i) {
    if (type.field(i)->name() == name || type.field(i)->json_name() == name) return type.field(i);
  }
  return nullptr;
}

// The standard lets any number come as a string.
template <typename T>
bool ParseQuoted(element value, T& number) {
  std::string_view text;
  if (value.get(text) != simdjson::SUCCESS) return false;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
  return error == std::errc() && end == text.end();
}

double ReadDouble(element value, const Path& path) {
  double number = 0;
  if ((value.get(number) != simdjson::SUCCESS && !ParseQuoted(value, number)) ||
      !std::isfinite(number)) {
    Refuse(path, value, "write a number, as in 0.045");
  }
  return number;
}

uint64_t ReadCount(element value, const Path& path, uint64_t most) {
  uint64_t count = 0;
  double number = 0;
  bool read = value.get(count) == simdjson::SUCCESS || ParseQuoted(value, count);
  if (!read && value.get(number) == simdjson::SUCCESS && number >= 0 && number < 1e15) {
    count = static_cast<uint64_t>(number);
    read = static_cast<double>(count) == number;
  }
  if (!read || count > most)
    Refuse(path, value, fmt::format("write a whole number up to {}", most));
  return count;
}

int ReadEnum(element value, const Path& path, const google::protobuf::EnumDescriptor& type) {
  std::string_view name;
  int64_t number = -1;
  const bool named = value.get(name) == simdjson::SUCCESS;
  if (!named && value.get(number) != simdjson::SUCCESS) number = -1;
  std::string known;
  for (int i = 0; i < type.value_count(); ++i) {
    if (named ? type.value(i)->name() == name : type.value(i)->number() == number) {
      return type.value(i)->number();
    }
    if (i > 0) known += (i > 1 ? ", " : "") + type.value(i)->name();
  }
  Refuse(path, value, "use one of: " + known);
}

template <typename T>
T Read(element value, const Path& path, std::string_view mend) {
  T result{};
  if (value.get(result) != simdjson::SUCCESS) Refuse(path, value, mend);
  return result;
}

void ReadObject(simdjson::dom::object object, const Path* path, Message& message);

void ReadValue(element value, const Path& path, const FieldDescriptor* field, Message& message) {
  using Reflection = google::protobuf::Reflection;
  const Reflection& reflection = *message.GetReflection();
  const auto store = [&](auto set, auto add, auto parsed) {
    (reflection.*(field->is_repeated() ? add : set))(&message, field, std::move(parsed));
  };
  switch (field->cpp_type()) {
    case FieldDescriptor::CPPTYPE_STRING:
      return store(&Reflection::SetString, &Reflection::AddString,
                   std::string(Read<std::string_view>(value, path, "write it as text, in quotes")));
    case FieldDescriptor::CPPTYPE_DOUBLE:
      return store(&Reflection::SetDouble, &Reflection::AddDouble, ReadDouble(value, path));
    case FieldDescriptor::CPPTYPE_BOOL:
      return store(&Reflection::SetBool, &Reflection::AddBool,
                   Read<bool>(value, path, "write true or false"));
    case FieldDescriptor::CPPTYPE_UINT32:
      return store(&Reflection::SetUInt32, &Reflection::AddUInt32,
                   static_cast<uint32_t>(ReadCount(value, path, UINT32_MAX)));
    case FieldDescriptor::CPPTYPE_UINT64:
      return store(&Reflection::SetUInt64, &Reflection::AddUInt64,
                   ReadCount(value, path, UINT64_MAX));
    case FieldDescriptor::CPPTYPE_ENUM:
      return store(&Reflection::SetEnumValue, &Reflection::AddEnumValue,
                   ReadEnum(value, path, *field->enum_type()));
    case FieldDescriptor::CPPTYPE_MESSAGE:
      return ReadObject(Read<simdjson::dom::object>(value, path, "write an object, in braces"),
                        &path,
                        field->is_repeated() ? *reflection.AddMessage(&message, field)
                                             : *reflection.MutableMessage(&message, field));
    default:
      throw std::logic_error("JsonReader does not read the type of " + field->full_name());
  }
}

void ReadObject(simdjson::dom::object object, const Path* path, Message& message) {
  const Descriptor& type = *message.GetDescriptor();
  std::vector<bool> seen(static_cast<size_t>(type.field_count()));
  for (const auto [name, value] : object) {
    const Path here{path, name};
    const FieldDescriptor* field = FindField(type, name);
    if (field == nullptr) RefuseUnknown(here, type);
    if (seen[static_cast<size_t>(field->index())]) {
      throw BadInput(here.ToString() + " is given twice; remove one");
    }
    seen[static_cast<size_t>(field->index())] = true;
    if (value.is_null()) continue;
    if (const auto* oneof = field->real_containing_oneof()) {
      if (const auto* other = message.GetReflection()->GetOneofFieldDescriptor(message, oneof)) {
        throw BadInput(
            fmt::format("{} cannot go with {}; keep one", here.ToString(), other->name()));
      }
    }
    if (!field->is_repeated()) {
      ReadValue(value, here, field, message);
      continue;
    }
    int index = 0;
    for (const element item :
         Read<simdjson::dom::array>(value, here, "write a list, in brackets")) {
      ReadValue(item, {path, name, index++}, field, message);
    }
  }
}

std::string Explain(simdjson::error_code error, std::string_view json) {
  switch (error) {
    case simdjson::DEPTH_ERROR:
      return fmt::format("the JSON is nested more than {} deep; an event needs far less",
                         JsonReader::kMaxDepth);
    case simdjson::UTF8_ERROR:
      return "the text is not UTF-8; save it as UTF-8";
    case simdjson::NUMBER_ERROR:
    case simdjson::NUMBER_OUT_OF_RANGE:
      return fmt::format("a number in {:.60}... is malformed or too large; mend it", json);
    default:
      return fmt::format(
          "{:.60}{} is not valid JSON; check its quotes, commas and brackets, and keep each event "
          "on one line",
          json, json.size() > 60 ? "..." : "");
  }
}

}  // namespace

struct JsonReader::Parser {
  simdjson::dom::parser json;
};

JsonReader::JsonReader() : parser_(std::make_unique<Parser>()) {
  if (parser_->json.allocate(4096, kMaxDepth + 1) != simdjson::SUCCESS) throw std::bad_alloc();
}

JsonReader::~JsonReader() = default;

void JsonReader::Read(std::string_view json, Message& message) {
  if (json.size() > kMaxBytes) {
    throw BadInput(fmt::format("the JSON is longer than {} bytes; split the event", kMaxBytes));
  }
  element root;
  if (const auto error = parser_->json.parse(json.data(), json.size()).get(root)) {
    throw BadInput(Explain(error, json));
  }
  message.Clear();
  ReadObject(accrete::Read<simdjson::dom::object>(root, {.name = "the JSON"},
                                                  "write one object, in braces"),
             nullptr, message);
}

std::string ToJson(const Message& message, JsonStyle style) {
  google::protobuf::util::JsonPrintOptions options;
  options.preserve_proto_field_names = true;
  options.add_whitespace = options.always_print_primitive_fields = style == JsonStyle::kDocument;
  std::string json;
  const auto status = google::protobuf::util::MessageToJsonString(message, &json, options);
  if (!status.ok()) throw Failure("cannot write JSON: " + status.ToString());
  return json;
}

}  // namespace accrete
