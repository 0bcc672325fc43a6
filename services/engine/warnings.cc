#include "services/engine/warnings.h"

#include <fmt/core.h>

#include <map>

#include "ledger/chart/figures.h"
#include "ledger/log/key.h"

namespace accrete {

std::string WarningOf(const Measurement& measurement) {
  return fmt::format("group {} on {}: {}", measurement.dimensions.group.text(),
                     measurement.date.ToString(), measurement.warning);
}

std::vector<std::string> WarningsOfSharing(std::span<const Measurement> groups,
                                           const Currency& currency) {
  struct Borne {
    Money amount;
    // Each group's amount is rounded.
    Money rounding;
  };
  std::map<PortfolioId, Borne> portfolios;
  for (const Measurement& group : groups) {
    for (const auto& [name, amount] : group.figures) {
      if (name != figures::kShared) continue;
      Borne& borne = portfolios[group.dimensions.portfolio];
      borne = {borne.amount + amount, borne.rounding + Money(1)};
    }
  }
  std::vector<std::string> warnings;
  for (const auto& [portfolio, borne] : portfolios) {
    if (borne.amount + borne.rounding >= Money()) continue;
    warnings.push_back(
        fmt::format("the groups {} expect to receive {} more from one another than they bear; send "
                    "estimates_updated for their SHARED estimates",
                    portfolio.empty() ? "without a portfolio" : "of portfolio " + portfolio.text(),
                    currency.Format(-borne.amount)));
  }
  return warnings;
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
