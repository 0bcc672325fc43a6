// A pool that is mostly cash, which earns nothing and so lowers what its groups are credited.
#include <fmt/core.h>

#include <map>

#include "ledger/chart/accounts.h"
#include "projections/balances.h"
#include "services/engine/checks/check.h"

namespace accrete {
namespace {

struct PoolAssets {
  Money cash;
  Money invested;
};

// Nothing if any of it is foreign, since it then has no amount in the book's currency.
std::optional<Money> MovedInto(const Inspection& in, const PoolId& pool) {
  Money moved;
  for (const auto& [date, ref] : in.Under({Subject::Kind::kPool, pool.text()})) {
    const ParsedEvent event = in.Parse(ref);
    const auto* move = event.As<CashMove>();
    if (move == nullptr || date > in.period_end) continue;
    if (!event.currency.empty()) return std::nullopt;
    moved += move->amount;
  }
  return moved;
}

void CheckPools(const Inspection& in, Findings& findings) {
  if (!in.period_end) return;
  using Assets = std::map<PoolId, PoolAssets>;
  Assets pools;
  for (const Measurement& group : in.groups()) {
    // A group that has run off is credited nothing.
    if (!group.dimensions.pool.empty() && !group.future_cash_flows.zero())
      pools[group.dimensions.pool];
  }
  if (pools.empty()) return;
  const auto add = [&](Assets& some, const BalanceKey& key, std::span<const Movement> days) {
    const auto pool = some.find(key.dimensions.pool);
    if (pool == some.end()) return;
    (IsWithin(key.account.text(), chart::kCash) ? pool->second.cash : pool->second.invested) +=
        SumOf(days, Date::Min(), *in.period_end);
  };
  const auto is_held = [](std::string_view account) {
    return IsWithin(account, chart::kCash) || IsWithin(account, chart::kInvestments);
  };
  for (const Assets& some : Movements(in.view(), in.book(), in.commit)
                                .SumInParts({.takes_account = is_held}, pools, add)) {
    for (const auto& [pool, assets] : some) {
      pools[pool].cash += assets.cash;
      pools[pool].invested += assets.invested;
    }
  }
  for (const auto& [pool, assets] : pools) {
    const std::optional<Money> moved = MovedInto(in, pool);
    if (!moved || assets.cash + *moved <= std::max(assets.invested, Money())) continue;
    findings.push_back(
        {Named({Subject::Kind::kPool, pool.text()}), *in.period_end, std::nullopt,
         fmt::format("it has {} of idle cash beside {} of investments, and cash earns nothing. "
                     "Purchases may be missing. Send them, or send pool_cash_moved for what was "
                     "taken out",
                     in.terms.currency.Format(assets.cash + *moved),
                     in.terms.currency.Format(assets.invested))});
  }
}

}  // namespace

const Check checks::kIdleCash{
    .name = "idle_cash", .blocking = false, .of_book = CheckPools, .told = Check::Told::kNever};

}  // namespace accrete
