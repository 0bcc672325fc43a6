#include "services/ingest/tables/flow_series.h"

#include <absl/strings/numbers.h>
#include <absl/strings/str_split.h>
#include <fmt/core.h>

#include <cmath>

#include "ledger/base/error.h"

namespace accrete {
namespace {

constexpr int kLongestStep = 1200;

}  // namespace

std::optional<PaymentPattern> PatternIn(std::string text) {
  // A comma between digits is a decimal mark, and any other separates.
  for (size_t at = 0; (at = text.find(',', at)) != std::string::npos; ++at)
    text[at] =
        text.find_first_of(" ;", at) == at + 1 || (at > 0 && text[at - 1] == '%') ? ' ' : '.';
  PaymentPattern pattern;
  for (const absl::string_view part :
       absl::StrSplit(text, absl::ByAnyChar(" ;"), absl::SkipEmpty())) {
    const std::pair<std::string, std::string> lag =
        absl::StrSplit(part, absl::MaxSplits(absl::ByAnyChar("=:"), 1));
    const std::string& written = lag.second;
    const std::string number =
        written.ends_with('%') ? written.substr(0, written.size() - 1) + "e-2" : written;
    uint32_t months = 0;
    double share = 0;
    if (!absl::SimpleAtoi(lag.first, &months) || !absl::SimpleAtod(number, &share) ||
        !std::isfinite(share) || !pattern.emplace(months, share).second)
      return std::nullopt;
  }
  return pattern.empty() ? std::nullopt : std::optional(pattern);
}

void FlowSeries::Add(const Sort& sort, Date date, double amount) {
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
      for (const auto& [months, share] : sort.pattern) {
        v1::Estimate::Lag& lag = *series.add_payment_pattern();
        lag.set_months(months);
        lag.set_share(share);
      }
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
