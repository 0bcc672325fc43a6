// The standard proto3 JSON form of messages.
#pragma once

#include <memory>
#include <string>
#include <string_view>

namespace google::protobuf {
class Descriptor;
class Message;
}  // namespace google::protobuf

namespace accrete {

// Reads with simdjson, which is several times quicker than protobuf's own parser. It is stricter
// too: a field given twice, or a null among amounts, is refused. It serves one thread.
class JsonReader {
 public:
  static constexpr size_t kMaxBytes = size_t{8} << 20U;
  static constexpr size_t kMaxDepth = 16;

  explicit JsonReader(size_t max_bytes = kMaxBytes);
  ~JsonReader();

  // Replaces the content of `message`. Throws BadInput.
  void Read(std::string_view json, google::protobuf::Message& message);
  // Appends the message's wire format. Returns the number of the field that its oneof has, or 0.
  int Transcode(std::string_view json, const google::protobuf::Descriptor& type, std::string& wire);

 private:
  size_t max_bytes_;
  std::string wire_;
  struct Parser;
  std::unique_ptr<Parser> parser_;
};

enum class JsonStyle {
  // One line, without the fields that are not set. JsonReader gives the same message back.
  kLine,
  // Indented, with empty lists and strings written out.
  kDocument,
};

std::string ToJson(const google::protobuf::Message& message, JsonStyle style = JsonStyle::kLine);

}  // namespace accrete
