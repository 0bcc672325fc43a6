#include "services/kafka/message.h"

#include "ledger/error.h"
#include "services/events/content.h"

namespace accrete {
namespace {

// A zero byte, and the schema's id.
constexpr size_t kFrameBytes = 5;

[[noreturn]] void RefuseFraming() {
  throw BadInput("the Schema Registry framing is cut short; check the producer's serialiser");
}

uint64_t TakeZigzag(std::string_view& bytes) {
  uint64_t value = 0;
  for (unsigned shift = 0; shift < 64 && !bytes.empty(); shift += 7) {
    const auto byte = static_cast<uint8_t>(bytes.front());
    bytes.remove_prefix(1);
    value |= uint64_t{byte & 0x7FU} << shift;
    if (byte < 0x80) return value >> 1U;
  }
  RefuseFraming();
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

v1::Event DecodeMessage(std::string_view value, JsonReader& json) {
  if (value.empty()) throw BadInput("the message is empty; send an event as protobuf or as JSON");
  if (value.front() == '\0') value = Unframed(value);
  if (value.starts_with("\xEF\xBB\xBF")) value.remove_prefix(3);
  // Protobuf can start with a line feed and a brace too, so it is tried first unless JSON is sure.
  if (!value.starts_with('{')) {
    try {
      return DecodeEvent(value);
    } catch (const BadInput&) {
      const size_t first = value.find_first_not_of(" \t\r\n");
      if (first == std::string_view::npos || value[first] != '{') throw;
    }
  }
  v1::Event event;
  json.Read(value, event);
  return event;
}

}  // namespace accrete
