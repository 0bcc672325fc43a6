// What the calculators themselves doubted when they last measured a group.
#include "services/engine/checks/check.h"
#include "services/engine/warnings.h"

namespace accrete {
namespace {

void CheckMeasurements(const Inspection& in, Findings& findings) {
  if (in.groups().empty()) return;
  Date last = Date::Min();
  for (const Measurement& group : in.groups()) {
    last = std::max(last, group.date);
    if (group.warning.empty()) continue;
    findings.push_back({Named({Subject::Kind::kGroup, group.dimensions.group.text()}), group.date,
                        std::nullopt, group.warning});
  }
  for (std::string& warning : WarningsOfSharing(in.groups(), in.terms.currency))
    findings.push_back({"book", last, std::nullopt, std::move(warning)});
}

}  // namespace

const Check checks::kMeasurement{.name = "measurement",
                                 .blocking = false,
                                 .of_book = CheckMeasurements,
                                 .told = Check::Told::kNever,
                                 .noted = true};

}  // namespace accrete
