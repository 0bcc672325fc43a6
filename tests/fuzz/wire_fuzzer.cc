// For libFuzzer: any bytes, read in place as an event, against protobuf's own parser.
#include <google/protobuf/stubs/logging.h>

#include "ledger/base/error.h"
#include "require.h"
#include "services/events/content.h"
#include "services/events/wire_event.h"

namespace accrete::fuzz {
namespace {

bool Takes(const auto& parse) {
  try {
    parse();
    return true;
  } catch (const BadInput&) {
    return false;
  }
}

void CompareWire(std::string_view bytes) {
  v1::Event message;
  WireEvent event;
  const bool decoded = Takes([&] { DecodeEvent(bytes, message); });
  Require(Takes([&] { event = WireEvent::Checked(bytes); }) == decoded, "both take the same bytes");
  if (!decoded) return;
  Require(event.id == message.id() && event.source == message.source() &&
              event.book == message.book() && event.date == message.date() &&
              event.Is(message.payload_case()),
          "both read the same fields");

  const Currency euro("EUR", 2);
  ParsedEvent parsed;
  const bool well_formed = Takes([&] { parsed = ParseEvent(message, euro); });
  const std::optional<Dated<Cash>> quick = event.AsPlainCash(euro);
  if (!quick) return;
  const Cash* cash = well_formed ? parsed.AsHomeCash() : nullptr;
  Require(cash != nullptr, "plain cash is well-formed cash");
  const auto members = [](const Cash& of) {
    const auto& [group, kind, amount, investment_component, due, accident_year, ceded, loan, charge,
                 cover] = of;
    return std::tie(group, kind, amount, investment_component, due, accident_year, ceded, loan,
                    charge, cover);
  };
  Require(quick->date == parsed.date && members(*quick) == members(*cash),
          "both read the same cash");
}

}  // namespace
}  // namespace accrete::fuzz

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const google::protobuf::LogSilencer silence;
  accrete::fuzz::CompareWire({reinterpret_cast<const char*>(data), size});
  return 0;
}
