// For libFuzzer: any bytes, as a table of the kind or with the options that the first byte picks.
#include "services/ingest/tables/event_fields.h"
#include "services/ingest/tables/event_table.h"
#include "services/ingest/tables/profiles.h"

namespace {

std::vector<accrete::TableOptions> AllOptions() {
  std::vector<accrete::TableOptions> all;
  for (const std::string& kind : accrete::EventKinds()) all.push_back({.kind = kind});
  for (const char* profile : {"ecb", "eiopa", "us-treasury", "bank-of-england"})
    all.push_back(accrete::WithProfile({.constants = {"curve=c"}, .profile = profile}));
  all.push_back({.kind = "benefit_paid",
                 .constants = {"id={accident_year}-{date}"},
                 .across = "date=amount",
                 .serial_dates = "1900",
                 .periods = "1={accident_year}",
                 .period_months = "12",
                 .exponents = true,
                 .cumulative = {"amount"}});
  return all;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  if (size == 0) return 0;
  static const auto options = AllOptions();
  accrete::InputFile file("", {reinterpret_cast<const char*>(data) + 1, size - 1});
  accrete::TableSetting setting;
  setting.book = "b";
  setting.currencies = {{"b", "EUR"}};
  accrete::ReadEventTable(file, options[data[0] % options.size()], setting,
                          {[](auto&, size_t) {}, [](size_t, const auto&) {}, [](const auto&) {}});
  return 0;
}
