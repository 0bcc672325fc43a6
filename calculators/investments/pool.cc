// A pool's projections, and what it requires. pool_gains.cc has its income and gains.
#include "calculators/investments/pool.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace accrete {
namespace {

Flows CashPaidIn(Flows by_groups, const PoolEvents& events, const std::string& currency,
                 const Market& market) {
  for (const Dated<CashMove>& move : events.cash_moves) {
    if (move.currency == currency)
      by_groups.push_back({move.date, market.Time(move.date), move.amount.value()});
  }
  return Merged(std::move(by_groups));
}

}  // namespace

Pool::Pool(std::string currency, Lots lots, PoolEvents events, Members members, Forward forward,
           Date through, const Market& market)
    : currency_(std::move(currency)),
      lots_(std::move(lots)),
      events_(std::move(events)),
      members_(std::move(members)),
      market_(market),
      forward_(std::move(forward)),
      history_(lots_, CashPaidIn(members_.cash, events_, currency_, market), forward_.history,
               through, market) {
  for (const auto& lot : lots_) {
    const Dated<Purchase>& purchase = lot->purchase();
    FirstLot& first = purchase.currency == currency_ ? forward_.first : forward_.first_foreign;
    if (purchase.date < first.bought) first = {purchase.date, purchase.lot};
    if (!lot->WhyNoBookYield().empty()) without_book_yield_.push_back(lot.get());
  }
  std::map<GroupId, double> shares;
  double total = 0;
  for (const auto& [date, group, share] : members_.shares)
    total_shares_[date] = total += share - std::exchange(shares[group], share);
}

Pool::Forward Pool::BroughtTo(Date date) const {
  const auto by_then = [&](const FirstLot& first) {
    return first.bought <= date ? first : FirstLot();
  };
  return {history_.BroughtTo(date), members_.unsettled(date), by_then(forward_.first),
          by_then(forward_.first_foreign)};
}

const PoolOutlook& Pool::Outlook(Valuation valuation, const CurveId& curve, PoolBasis basis,
                                 bool gains_are_return) const {
  history_.RequireKnown(valuation.date, valuation.date);
  return outlooks_.Get({valuation, curve, basis, gains_are_return}, [&] {
    return PoolOutlook(
        lots_, history_,
        {.date = valuation.date,
         .basis = basis,
         .gains_are_return = gains_are_return,
         .forwards = market_.CurveOn(curve, valuation.date),
         .strategy = StrategyOn(valuation.date),
         .net_flows = net_flows_.Get(valuation, [&] { return members_.expected(valuation); })},
        market_);
  });
}

const PoolOutlook& Pool::Outlook(Valuation valuation, const CurveId& curve, PoolBasis basis) const {
  return Outlook(valuation, curve, basis, true);
}

const PoolOutlook& Pool::BookYield(Valuation valuation, const CurveId& curve) const {
  for (const Lot* lot : without_book_yield_) {
    if (lot->QuantityOn(valuation.date) == 0) continue;
    throw BadInput("its pool has no book yield: " + lot->WhyNoBookYield() + " (" + lot->subject() +
                   "); send finance_method_changed, or hold the lot at FVPL");
  }
  return Outlook(valuation, curve, PoolBasis::kBookValue, false);
}

void Pool::Explain(Date date, PoolBasis basis, const Recorder& recorder) const {
  if (!recorder.wanted()) return;
  recorder.Amount("The pool's value on its basis", history_.ValueOn(date, basis));
  recorder.Amount("Of that, idle cash", history_.IdleCashOn(date));
  if (const auto* move = LatestOn(events_.cash_moves, date)) recorder.Uses(move->event);
  if (const auto* strategy = LatestOn(events_.strategies, date)) recorder.Uses(strategy->event);
}

double Pool::StatedSharesOn(Date date) const {
  const auto next = total_shares_.upper_bound(date);
  return next == total_shares_.begin() ? 0 : std::prev(next)->second;
}

void Pool::RequireLots(Date through, const std::string& other_mend) const {
  if (HasHadLotsBy(through)) return;
  throw BadInput("it has a pool_share, but its pool has had no lots by " + through.ToString() +
                 "; check the pool's name, or send asset_bought" + other_mend);
}

void Pool::RequireOneCurrency(Date through) const {
  if (forward_.first_foreign.bought <= through) {
    throw BadInput("lot " + forward_.first_foreign.lot.text() +
                   " of its pool is in another currency; give each currency a pool of its own");
  }
  for (const Dated<CashMove>& move : events_.cash_moves) {
    if (move.currency == currency_ || move.date > through) continue;
    throw BadInput("its pool's pool_cash_moved of " + move.date.ToString() +
                   " is in another currency; reverse that, and send it in the group's");
  }
}

void Pool::RequireSharesWithinWhole(Date after, Date through) const {
  constexpr double kWhole = 1 + 1e-6;
  auto total = total_shares_.upper_bound(after.PlusDays(1));
  if (total != total_shares_.begin()) --total;
  for (; after < through && total != total_shares_.end() && total->first <= through; ++total) {
    if (total->second <= kWhole) continue;
    std::map<std::string, double> shares;
    for (const auto& [date, group, share] : members_.shares) {
      if (date <= total->first) shares[group.text()] = share;
    }
    std::vector<std::string> listed;
    for (const auto& [group, share] : shares) {
      if (share > 0) listed.push_back(fmt::format("{} {:.6g}", group, share));
    }
    throw BadInput(fmt::format(
        "the shares of its pool add up to {:.6g} on {} ({:.300}); send pool_share_changed for that "
        "day, to bring them to 1 at most",
        total->second, total->first.ToString(), fmt::format("{}", fmt::join(listed, ", "))));
  }
}

}  // namespace accrete
