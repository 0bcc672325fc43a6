// A period in which the CSM or profit moved far more than in any of those before it.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "ledger/chart/accounts.h"
#include "ledger/chart/steps.h"
#include "projections/balances.h"
#include "projections/statements/statements.h"
#include "services/engine/checks/check.h"

namespace accrete {
namespace {

struct Watched {
  std::string_view name;
  std::string_view account;
  // How many times the largest earlier movement is too much.
  double factor = 0;
};

// New business is no movement of what was there.
bool IsMovement(const Watched& watched, const Step& step) {
  const bool joins =
      step == steps::kRecognition || step == steps::kJoining || step == steps::kCombination;
  return !Restates(step) && !(joins && watched.account != chart::kProfitOrLoss);
}

// The lot or group with the largest part in a movement.
std::string LargestPart(const Inspection& in, const Watched& watched, DaySpan days) {
  std::map<std::string, Money> parts;
  Movements(in.view(), in.book(), in.commit)
      .Scan({Account(watched.account)}, true,
            [&](const BalanceKey& key, std::span<const Movement> all) {
              const Dimensions& of = key.dimensions;
              if (!IsMovement(watched, key.step) || (of.group.empty() && of.lot.empty())) return;
              parts[of.lot.empty() ? "group " + of.group.text() : "lot " + of.lot.text()] +=
                  SumOf(all, days.from, days.through);
            });
  const auto largest = std::ranges::max_element(
      parts, {}, [](const auto& part) { return std::abs(part.second.value()); });
  return largest == parts.end() ? "" : ", most of all in " + largest->first;
}

// `ends` has the day before the first period, and then the last day of each.
void CompareMovements(const Inspection& in, const Watched& watched, std::span<const Date> ends,
                      Findings& findings) {
  std::vector<Money> moved(ends.size() - 1);
  Money balance;
  Movements(in.view(), in.book(), in.commit)
      .Scan({Account(watched.account)}, false,
            [&](const BalanceKey& key, std::span<const Movement> all) {
              balance -= SumOf(all, Date::Min(), ends[moved.size() - 1]);
              for (size_t i = 0; i < moved.size() && IsMovement(watched, key.step); ++i)
                moved[i] -= SumOf(all, ends[i].PlusDays(1), ends[i + 1]);
            });
  const size_t last = moved.size() - 1;
  double largest = 0;
  for (size_t i = 0; i < last; ++i) largest = std::max(largest, std::abs(moved[i].value()));
  const auto days = [&](size_t i) {
    return static_cast<double>(ends[i + 1].days() - ends[i].days());
  };
  const double size = std::abs(moved[last].value()) / std::max(1.0, days(last) / days(last - 1));
  const bool material =
      watched.account == chart::kProfitOrLoss || 10 * size > std::abs(balance.value());
  if (largest == 0 || size <= watched.factor * largest || !material) return;
  const Currency& currency = in.terms.currency;
  findings.push_back(
      {std::string(watched.name), ends.back(), std::nullopt,
       fmt::format(
           "it moved by {} in the period to {}{}, and by {} at most in the {} periods "
           "before. An estimate or a price may be wrong. `accrete journal` shows the entries",
           currency.Format(moved[last]), ends.back().ToString(),
           LargestPart(in, watched, {ends[last].PlusDays(1), ends.back()}),
           currency.Format(Money::Round(largest)), last)});
}

void CheckMovements(const Inspection& in, Findings& findings) {
  constexpr size_t kFewestBefore = 3;
  constexpr size_t kMostBefore = 12;
  if (!in.period_end) return;
  const std::span<const Date> closes = in.ClosesThrough(*in.period_end);
  std::vector<Date> ends(closes.begin(), closes.end());
  if (!in.terms.transition_date) ends.insert(ends.begin(), Date::Min());
  if (ends.size() < kFewestBefore + 2) return;
  const auto compared = std::span(ends).last(std::min(ends.size(), kMostBefore + 2));
  CompareMovements(in, {"csm", chart::kCsm, 5}, compared, findings);
  CompareMovements(in, {"profit", chart::kProfitOrLoss, 10}, compared, findings);
}

}  // namespace

const Check checks::kUnusualMovement{.name = "unusual_movement",
                                     .blocking = false,
                                     .of_book = CheckMovements,
                                     .told = Check::Told::kNever};

}  // namespace accrete
