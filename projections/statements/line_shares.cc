#include "projections/statements/line_shares.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "projections/statements/manual_cash.h"

namespace accrete {

LineShares::Sides LineShares::SidesOf(const Movements& movements, Filter filter, Date through) {
  filter.takes_account = Portfolio::Takes;
  const auto add = [&](Sides& sides, const BalanceKey& key, std::span<const Movement> days) {
    sides[Portfolio::Of(key.account.text(), key.dimensions.portfolio).value()] +=
        SumOf(days, Date::Min(), through);
  };
  Sides all;
  for (const Sides& part : movements.SumInParts(filter, Sides(), add)) {
    for (const auto& [portfolio, balance] : part) all[portfolio] += balance;
  }
  return all;
}

LineShares::Weights LineShares::WeightsOf(const BalanceKey& key) {
  const SubjectKind kind =
      ifrs18_ != nullptr ? ifrs18_->kinds.Of(key.dimensions) : SubjectKind::kNone;
  const auto [known, is_new] =
      known_.try_emplace({key.account, key.step, kind, key.dimensions.portfolio});
  if (!is_new) return known->second;
  const std::optional<Portfolio> portfolio =
      Portfolio::Of(key.account.text(), key.dimensions.portfolio);
  const auto balance = portfolio ? sides_->find(*portfolio) : sides_->end();
  const int side = balance == sides_->end()
                       ? 0
                       : static_cast<int>(std::clamp<int64_t>(balance->second.minor(), -1, 1));
  return known->second = probed_->Get({key.account, key.step, kind, side},
                                      [&] { return Probe(key, kind, side); });
}

// The postings lie on the side of their portfolio, so that this stays the portfolio's side. The one
// in the period is so much larger that the two weights can be told apart.
LineShares::Weights LineShares::Probe(const BalanceKey& key, SubjectKind kind, int side) const {
  constexpr int64_t kDuring = 1'000;
  const std::array ends = {Date(2000, 1, 2)};
  const int64_t sign = side < 0 ? -1 : 1;
  const std::array days = {Movement{ends[0].PlusDays(-1), Money(sign)},
                           Movement{ends[0], Money(sign * kDuring)}};
  Sums sums(ends[0], ends);
  if (key.step == steps::kManualReceipt || key.step == steps::kManualPayment) {
    sums.AddManualCash(key, days);
  } else {
    sums.AddToAccount(key, kind, days);
    if (side != 0) sums.AddToPortfolio(key, days);
  }
  const std::vector<Statement> drawn = StatementsOf(sums, ifrs18_);
  const std::vector<Statement::Line>& lines =
      std::ranges::find(drawn, statement_, &Statement::key)->lines;
  const int64_t both =
      sign * std::ranges::find(lines, line_, &Statement::Line::key)->amounts.front().minor();
  const int64_t during = std::llround(static_cast<double>(both) / kDuring);
  return {both - during * kDuring, during};
}

}  // namespace accrete
