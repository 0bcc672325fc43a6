#include "services/engine/warnings.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <utility>

#include "ledger/chart/figures.h"
#include "ledger/log/key.h"
#include "services/events/content.h"

namespace accrete {

namespace {

std::optional<Money> FigureOf(const Measurement& group, std::string_view name) {
  const auto found = std::ranges::find(group.figures, name, &Figure::name);
  return found == group.figures.end() ? std::nullopt : std::optional(found->amount);
}

// A sum of amounts that were each rounded.
struct RoundedSum {
  Money amount;
  Money rounding;

  void Add(Money more) {
    amount += more;
    rounding += Money(1);
  }
};

}  // namespace

std::string WarningOf(const Measurement& measurement) {
  return fmt::format("group {} on {}: {}", measurement.dimensions.group.text(),
                     measurement.date.ToString(), measurement.warning);
}

bool TakesPartInSharing(const Measurement& measurement) {
  return FigureOf(measurement, figures::kShared) || FigureOf(measurement, figures::kAssetShare);
}

std::vector<std::string> WarningsOfSharing(std::span<const Measurement> groups,
                                           const Currency& currency) {
  std::map<PortfolioId, RoundedSum> received;
  // A group whose close is pending was last measured on another day.
  std::map<std::pair<PoolId, Date>, RoundedSum> beyond;
  for (const Measurement& group : groups) {
    if (const std::optional<Money> borne = FigureOf(group, figures::kShared))
      received[group.dimensions.portfolio].Add(-*borne);
    if (const std::optional<Money> part = FigureOf(group, figures::kAssetShare)) {
      const auto [pool, first] = beyond.try_emplace({group.dimensions.pool, group.date});
      if (first) pool->second.Add(-FigureOf(group, figures::kUnstatedPool).value());
      pool->second.Add(*part);
    }
  }
  std::vector<std::string> warnings;
  for (const auto& [portfolio, sum] : received) {
    if (sum.amount <= sum.rounding) continue;
    warnings.push_back(
        fmt::format("the groups {} expect to receive {} more from one another than they bear; send "
                    "estimates_updated for their SHARED estimates",
                    portfolio.empty() ? "without a portfolio" : "of portfolio " + portfolio.text(),
                    currency.Format(sum.amount)));
  }
  for (const auto& [pool, sum] : beyond) {
    // Each day's return is rounded too.
    if (sum.amount <= sum.rounding + Money(100)) continue;
    warnings.push_back(
        fmt::format("the asset shares of pool {} on {} are {} more than it holds for them, and "
                    "earn a return on "
                    "that too; check pool_cash_moved, or state the shares",
                    pool.first.text(), pool.second.ToString(), currency.Format(sum.amount)));
  }
  return warnings;
}

std::string WarningOfMadePending(const EventSource& events, const Pending& first) {
  const v1::Event event = events.Get(first.event);
  return fmt::format("{}; the first is {} {} of {}, for {}: {}", kMadePending, KindOf(event),
                     IdentityOf(event).Quoted(), event.date(), first.subject, first.reason);
}

std::optional<std::string> WarningOfUnknownPool(const EventSource& events, const WireEvent& event) {
  const bool moves = event.Is(v1::Event::kPoolCashMoved);
  if (!moves && !event.Is(v1::Event::kPoolStrategySet)) return std::nullopt;
  const v1::Event decoded = event.Decoded();
  const std::string& pool =
      moves ? decoded.pool_cash_moved().pool() : decoded.pool_strategy_set().pool();
  bool named = false;
  events.view().Scan(Key(Table::kPoolMembers, events.book()).Text(pool), "",
                     [&](std::string_view, std::string_view) { return !(named = true); });
  if (named) return std::nullopt;
  return fmt::format("event {} is for pool {}, which no lot or group has named yet; check the name",
                     IdentityOf(decoded).Quoted(), pool);
}

}  // namespace accrete
