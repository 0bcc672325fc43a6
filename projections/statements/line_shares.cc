#include "projections/statements/line_shares.h"

#include <algorithm>
#include <array>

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
  const auto [probed, is_first] = probed_.try_emplace({key.account, key.step, kind, side});
  if (is_first) probed->second = {Probe(key, kind, side, false), Probe(key, kind, side, true)};
  return known->second = probed->second;
}

// The posting lies on the side of its portfolio, so that this stays the portfolio's side.
int64_t LineShares::Probe(const BalanceKey& key, SubjectKind kind, int side, bool during) const {
  const std::array ends = {Date(2000, 1, 2)};
  const int sign = side < 0 ? -1 : 1;
  const std::array days = {Movement{ends[0].PlusDays(during ? 0 : -1), Money(sign)}};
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
  return sign * std::ranges::find(lines, line_, &Statement::Line::key)->amounts.front().minor();
}

}  // namespace accrete
