#include "services/events/json.h"

#include <absl/container/inlined_vector.h>
#include <fmt/format.h>
#include <google/protobuf/descriptor.h>
#include <google/protobuf/message.h>
#include <google/protobuf/util/json_util.h>
#include <google/protobuf/util/type_resolver_util.h>
#include <simdjson.h>

#include <bit>
#include <bitset>
#include <charconv>
#include <cmath>
#include <limits>
#include <set>

#include "ledger/base/error.h"
#include "ledger/base/typed_text.h"
#include "services/events/content.h"
#include "services/events/delimited.h"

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
  std::vector<std::string> known;
  known.reserve(static_cast<size_t>(type.field_count()));
  for (int i = 0; i < type.field_count(); ++i) known.push_back(type.field(i)->name());
  throw BadInput(fmt::format("unknown field \"{:.80}\"{}; remove it{}{}", path.ToString(),
                             DidYouMean(path.name, known),
                             known.empty() ? "" : ", or use one of: ", fmt::join(known, ", ")));
}

const FieldDescriptor* FindField(const Descriptor& type, std::string_view name) {
  for (int i = 0; i < type.field_count(); ++i) {
    if (type.field(i)->name() == name) return type.field(i);
  }
  for (int i = 0; i < type.field_count(); ++i) {
    if (type.field(i)->json_name() == name) return type.field(i);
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
  std::vector<std::string> known;
  for (int i = 0; i < type.value_count(); ++i) {
    if (named ? type.value(i)->name() == name : type.value(i)->number() == number) {
      return type.value(i)->number();
    }
    if (i > 0) known.push_back(type.value(i)->name());
  }
  Refuse(path, value,
         fmt::format("use one of: {}{}", fmt::join(known, ", "), DidYouMean(name, known)));
}

template <typename T>
T Read(element value, const Path& path, std::string_view mend) {
  T result{};
  if (value.get(result) != simdjson::SUCCESS) Refuse(path, value, mend);
  return result;
}

// Writes protobuf's wire format, which its own parser reads far quicker than reflection sets
// fields.
class Transcoder {
 public:
  explicit Transcoder(std::string& wire) : wire_(wire) {}

  // Returns the number of the field that was given for the last oneof, or 0.
  int Object(simdjson::dom::object object, const Path* path, const Descriptor& type) {
    // No message has this many fields.
    std::bitset<256> seen;
    absl::InlinedVector<const FieldDescriptor*, 2> chosen;
    for (const auto [name, value] : object) {
      const Path here{path, name};
      const FieldDescriptor* field = FindField(type, name);
      if (field == nullptr) RefuseUnknown(here, type);
      const auto index = static_cast<size_t>(field->index());
      if (seen.test(index)) throw BadInput(here.ToString() + " is given twice; remove one");
      seen.set(index);
      if (value.is_null()) continue;
      if (const auto* oneof = field->real_containing_oneof()) {
        for (const FieldDescriptor* other : chosen) {
          if (other->real_containing_oneof() == oneof)
            throw BadInput(
                fmt::format("{} cannot go with {}; keep one", here.ToString(), other->name()));
        }
        chosen.push_back(field);
      }
      Field(value, here, *field);
    }
    return chosen.empty() ? 0 : chosen.back()->number();
  }

 private:
  enum WireType : uint64_t { kVarint = 0, kEightBytes = 1, kDelimited = 2 };

  void Field(element value, const Path& path, const FieldDescriptor& field) {
    if (!field.is_repeated()) return Value(value, path, field);
    if (field.is_map()) {
      return Map(Read<simdjson::dom::object>(value, path, "write names and values, in braces"),
                 path, field);
    }
    List(Read<simdjson::dom::array>(value, path, "write a list, in brackets"), path, field);
  }

  // From text to text, as all of ours are.
  void Map(simdjson::dom::object items, const Path& path, const FieldDescriptor& field) {
    std::set<std::string_view> seen;
    for (const auto [name, value] : items) {
      const Path here{&path, name};
      if (!seen.insert(name).second)
        throw BadInput(here.ToString() + " is given twice; remove one");
      std::string entry;
      AppendVarint(entry, 1U << 3U | kDelimited);
      AppendDelimited(entry, name);
      AppendVarint(entry, 2U << 3U | kDelimited);
      AppendDelimited(entry, Read<std::string_view>(value, here, "write it as text, in quotes"));
      AppendVarint(wire_, static_cast<uint64_t>(field.number()) << 3U | kDelimited);
      AppendDelimited(wire_, entry);
    }
  }

  // Numbers go packed, which the parser copies in one piece.
  void List(simdjson::dom::array items, Path path, const FieldDescriptor& field) {
    const bool packed = field.type() == FieldDescriptor::TYPE_DOUBLE;
    std::vector<double> numbers;
    for (const element item : items) {
      ++path.index;
      if (packed) {
        numbers.push_back(ReadDouble(item, path));
      } else {
        Value(item, path, field);
      }
    }
    if (numbers.empty()) return;
    AppendVarint(wire_, static_cast<uint64_t>(field.number()) << 3U | kDelimited);
    AppendDelimited(
        wire_, {reinterpret_cast<const char*>(numbers.data()), numbers.size() * sizeof(double)});
  }

  void Value(element value, const Path& path, const FieldDescriptor& field) {
    const auto start = [&](WireType type) {
      AppendVarint(wire_, static_cast<uint64_t>(field.number()) << 3U | type);
    };
    const auto number = [&](uint64_t whole) {
      start(kVarint);
      AppendVarint(wire_, whole);
    };
    switch (field.type()) {
      case FieldDescriptor::TYPE_STRING:
        start(kDelimited);
        return AppendDelimited(wire_,
                               Read<std::string_view>(value, path, "write it as text, in quotes"));
      case FieldDescriptor::TYPE_DOUBLE: {
        static_assert(std::endian::native == std::endian::little);
        const auto bytes = std::bit_cast<std::array<char, sizeof(double)>>(ReadDouble(value, path));
        start(kEightBytes);
        wire_.append(bytes.data(), bytes.size());
        return;
      }
      case FieldDescriptor::TYPE_BOOL:
        return number(Read<bool>(value, path, "write true or false") ? 1 : 0);
      case FieldDescriptor::TYPE_UINT32:
        return number(ReadCount(value, path, UINT32_MAX));
      case FieldDescriptor::TYPE_UINT64:
        return number(ReadCount(value, path, UINT64_MAX));
      case FieldDescriptor::TYPE_ENUM:
        return number(static_cast<uint64_t>(ReadEnum(value, path, *field.enum_type())));
      case FieldDescriptor::TYPE_MESSAGE: {
        start(kDelimited);
        // Most messages are short, and their size fits this one byte.
        wire_.push_back(0);
        const size_t first = wire_.size();
        Object(Read<simdjson::dom::object>(value, path, "write an object, in braces"), &path,
               *field.message_type());
        std::string size;
        AppendVarint(size, wire_.size() - first);
        wire_[first - 1] = size.front();
        if (size.size() > 1) wire_.insert(first, size, 1);
        return;
      }
      default:
        throw std::logic_error("JsonReader does not read the type of " + field.full_name());
    }
  }

  std::string& wire_;
};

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

JsonReader::JsonReader(size_t max_bytes)
    : max_bytes_(max_bytes), parser_(std::make_unique<Parser>()) {
  if (parser_->json.allocate(4096, kMaxDepth + 1) != simdjson::SUCCESS) throw std::bad_alloc();
}

JsonReader::~JsonReader() = default;

void JsonReader::Read(std::string_view json, Message& message) {
  wire_.clear();
  Transcode(json, *message.GetDescriptor(), wire_);
  if (!message.ParseFromString(wire_)) throw std::logic_error("transcoded JSON is not protobuf");
}

int JsonReader::Transcode(std::string_view json, const Descriptor& type, std::string& wire) {
  if (json.size() > max_bytes_) {
    throw BadInput(fmt::format("the JSON is longer than {} bytes; split the event", max_bytes_));
  }
  element root;
  if (const auto error = parser_->json.parse(json.data(), json.size()).get(root)) {
    throw BadInput(Explain(error, json));
  }
  return Transcoder(wire).Object(accrete::Read<simdjson::dom::object>(
                                     root, {.name = "the JSON"}, "write one object, in braces"),
                                 nullptr, type);
}

std::string ToJson(const Message& message, JsonStyle style) {
  google::protobuf::util::JsonPrintOptions options;
  options.preserve_proto_field_names = true;
  options.add_whitespace = options.always_print_primitive_fields = style == JsonStyle::kDocument;
  std::string json;
  // MessageToJsonString would give labels in another order each time.
  static auto* const types = google::protobuf::util::NewTypeResolverForDescriptorPool(
      "type.googleapis.com", google::protobuf::DescriptorPool::generated_pool());
  const auto status = google::protobuf::util::BinaryToJsonString(
      types, "type.googleapis.com/" + message.GetTypeName(), Serialised(message), &json, options);
  if (!status.ok()) throw Failure("cannot write JSON: " + status.ToString());
  return json;
}

}  // namespace accrete
