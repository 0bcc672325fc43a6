// For libFuzzer: any text, read as an event in JSON, against protobuf's own parser.
#include <google/protobuf/stubs/logging.h>
#include <google/protobuf/util/json_util.h>
#include <google/protobuf/util/message_differencer.h>

#include <optional>

#include "accrete/v1/events.pb.h"
#include "ledger/base/error.h"
#include "require.h"
#include "services/events/json.h"

namespace accrete::fuzz {
namespace {

std::optional<v1::Event> ByOurs(std::string_view json) {
  static JsonReader reader;
  try {
    v1::Event event;
    reader.Read(json, event);
    return event;
  } catch (const BadInput&) {
    return std::nullopt;
  }
}

// Each parser takes some text that the other refuses, but neither may read another event.
void CompareJson(const std::string& json) {
  using google::protobuf::util::MessageDifferencer;
  const std::optional<v1::Event> ours = ByOurs(json);
  if (!ours) return;
  if (v1::Event theirs; google::protobuf::util::JsonStringToMessage(json, &theirs).ok())
    Require(MessageDifferencer::Equals(*ours, theirs), "both read the same event");
  const std::optional<v1::Event> again = ByOurs(ToJson(*ours));
  Require(again && MessageDifferencer::Equals(*ours, *again),
          "ours reads back what protobuf writes");
}

}  // namespace
}  // namespace accrete::fuzz

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const google::protobuf::LogSilencer silence;
  accrete::fuzz::CompareJson({reinterpret_cast<const char*>(data), size});
  return 0;
}
