// The curves on which the groups were last measured (IFRS 17.120).
#include <fmt/core.h>

#include <algorithm>

#include "ledger/chart/figures.h"
#include "services/queries/notes/note_period.h"

namespace accrete {

v1::Statement DiscountCurves(const NotePeriod& period) {
  constexpr std::array kTerms = {1, 3, 5, 10, 20, 30};
  // By whether its flows vary with assets, its currency and its name.
  std::map<std::tuple<bool, std::string, CurveId>, Date> used;
  for (const GroupPosition& group : period.groups()) {
    const GroupTerms* terms = period.TermsOf(group);
    if (terms == nullptr ||
        (group.Is(models::kPremiumAllocation) && terms->policy.undiscounted_claims &&
         !terms->policy.financing_component))
      continue;
    for (const bool varies : {false, true}) {
      const CurveId& curve = varies ? terms->asset_dependent_curve : terms->curve;
      if (curve.empty()) continue;
      Date& day = used.try_emplace({varies, period.CodeOf(terms->currency), curve}, Date::Min())
                      .first->second;
      day = std::max(day, group.measured->date);
    }
  }
  std::vector<std::string> columns(kTerms.size());
  std::ranges::transform(kTerms, columns.begin(), [](int years) {
    return fmt::format("{} year{}", years, years == 1 ? "" : "s");
  });
  columns.emplace_back("Published");
  NoteTable table = period.Begin("discount_curves",
                                 "Discount curves, as annual spot rates (IFRS 17.120)", columns);
  const Market& market = period.runner().known().market;
  for (const auto& [name, day] : used) {
    const auto& [varies, code, id] = name;
    const Publication* published = market.Latest(id, day);
    if (published == nullptr) continue;
    const Curve curve(0, published->knots);
    NoteTable::Cells cells(kTerms.size());
    std::ranges::transform(kTerms, cells.begin(), [&](int years) { return curve.Rate(0, years); });
    cells.emplace_back(period.scope.events.Get(published->event).date());
    table
        .Section(varies ? "For flows that vary with the returns on assets"
                        : "For flows that do not vary with the returns on assets")
        .Item(fmt::format("{}{}{}:{}", period.prefix, varies ? "asset_dependent:" : "", code,
                          id.text()),
              fmt::format("{}{}, in {}", period.prefix, id.text(), code), cells);
  }
  return table.Done();
}

}  // namespace accrete
