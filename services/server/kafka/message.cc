#include "services/server/kafka/message.h"

#include "ledger/base/error.h"
#include "services/events/delimited.h"

namespace accrete {
namespace {

// A zero byte, and the schema's id.
constexpr size_t kFrameBytes = 5;

[[noreturn]] void RefuseFraming() {
  throw BadInput("the Schema Registry framing is cut short; check the producer's serialiser");
}

uint64_t TakeZigzag(std::string_view& bytes) {
  const std::optional<uint64_t> value = TakeVarint(bytes);
  if (!value) RefuseFraming();
  return *value >> 1U;
}

// Protobuf has the message's indexes within its file next. JSON has nothing more.
std::string_view Unframed(std::string_view value) {
  if (value.size() <= kFrameBytes) RefuseFraming();
  value.remove_prefix(kFrameBytes);
  if (value.starts_with('{')) return value;
  for (uint64_t indexes = TakeZigzag(value); indexes > 0; --indexes) TakeZigzag(value);
  return value;
}

}  // namespace

WireEvent DecodeMessage(std::string_view value, JsonReader& json, std::string& transcoded) {
  if (value.empty()) throw BadInput("the message is empty; send an event as protobuf or as JSON");
  if (value.front() == '\0') value = Unframed(value);
  if (value.starts_with("\xEF\xBB\xBF")) value.remove_prefix(3);
  // Protobuf can start with a line feed and a brace too, so it is tried first unless JSON is sure.
  if (!value.starts_with('{')) {
    try {
      return WireEvent::Checked(value);
    } catch (const BadInput&) {
      const size_t first = value.find_first_not_of(" \t\r\n");
      if (first == std::string_view::npos || value[first] != '{') throw;
    }
  }
  json.Transcode(value, *v1::Event::descriptor(), transcoded);
  return WireEvent(transcoded);
}

}  // namespace accrete
