#include "services/ingest/tables/flow_series.h"

#include <fmt/core.h>

#include "ledger/base/error.h"

namespace accrete {
namespace {

constexpr int kLongestStep = 1200;

int MonthsBetween(Date from, Date to) {
  return 12 * (to.civil().year - from.civil().year) + to.civil().month - from.civil().month;
}

}  // namespace

void FlowSeries::Add(Sort sort, Date date, double amount) {
  if (flows_[sort].emplace(date, amount).second) return;
  throw BadInput(fmt::format("the event already has {} on {}; add the two up, or remove one",
                             v1::Estimate::Kind_Name(sort.kind), date.ToString()));
}

std::vector<v1::Estimate> FlowSeries::Estimates() const {
  std::vector<v1::Estimate> estimates;
  for (const auto& [sort, flows] : flows_) {
    for (auto flow = flows.begin(); flow != flows.end();) {
      v1::Estimate& series = estimates.emplace_back();
      series.set_kind(sort.kind);
      series.set_asset_dependent(sort.asset_dependent);
      series.set_before_decrements(sort.before_decrements);
      const Date start = flow->first;
      series.set_start(start.ToString());
      series.add_amounts(flow++->second);
      const int step = flow != flows.end() ? MonthsBetween(start, flow->first) : 0;
      while (step > 0 && step <= kLongestStep && flow != flows.end() &&
             flow->first == start.PlusMonths(step * series.amounts_size())) {
        series.set_step_months(static_cast<uint32_t>(step));
        series.add_amounts(flow++->second);
      }
    }
  }
  return estimates;
}

}  // namespace accrete
