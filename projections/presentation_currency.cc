#include "projections/presentation_currency.h"

#include "ledger/chart/accounts.h"

namespace accrete {
namespace {

RatesByDate::const_iterator RateOn(const RatesByDate& rates, Date date) {
  const auto next = rates.upper_bound(date);
  if (next == rates.begin()) throw BadInput("there is no rate on or before " + date.ToString());
  return std::prev(next);
}

}  // namespace

std::map<BalanceKey, Money> Translated(const Movements& movements, const Filter& filter, Date as_of,
                                       const RatesByDate& rates) {
  // Amounts are added up exactly for each rate, so the result does not depend on the commits.
  std::map<Account, std::map<Date, Money>> by_day;
  movements.Scan(filter, false, [&](const BalanceKey& key, std::span<const Movement> days) {
    const bool at_closing = IsWithin(key.account.text(), chart::kAssets) ||
                            IsWithin(key.account.text(), chart::kLiabilities);
    for (const auto& [date, amount] : days) {
      if (date <= as_of) by_day[key.account][at_closing ? as_of : date] += amount;
    }
  });
  std::map<BalanceKey, Money> balances;
  Money total;
  for (const auto& [account, days] : by_day) {
    std::map<Date, Money> by_rate;
    for (const auto& [date, amount] : days) {
      if (!amount.zero()) by_rate[RateOn(rates, date)->first] += amount;
    }
    double value = 0;
    for (const auto& [date, amount] : by_rate) value += amount.value() * rates.at(date);
    total += balances[{.account = account}] = Money::Round(value);
  }
  balances[{.account = Account(chart::kOciTranslation)}] -= total;
  return balances;
}

}  // namespace accrete
