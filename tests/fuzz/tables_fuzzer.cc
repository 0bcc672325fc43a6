// For libFuzzer: any bytes, as a table of the kind that the first byte picks.
#include "services/ingest/tables/event_fields.h"
#include "services/ingest/tables/event_table.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  if (size == 0) return 0;
  static const auto kinds = accrete::EventKinds();
  accrete::InputFile file("", {reinterpret_cast<const char*>(data) + 1, size - 1});
  accrete::TableSetting setting;
  setting.book = "b";
  setting.currencies = {{"b", "EUR"}};
  accrete::ReadEventTable(file, {.kind = kinds[data[0] % kinds.size()]}, setting,
                          {[](auto&, size_t) {}, [](size_t, const auto&) {}, [](const auto&) {}});
  return 0;
}
