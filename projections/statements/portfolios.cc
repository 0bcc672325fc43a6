#include "projections/statements/portfolios.h"

#include <algorithm>

namespace accrete {

std::optional<Portfolio> Portfolio::Of(std::string_view account, const PortfolioId& name) {
  const auto within = [&](std::string_view parent) { return IsWithin(account, parent); };
  if (std::ranges::any_of(kHeldAccounts, within)) return Portfolio{true, name};
  if (std::ranges::any_of(kIssuedAccounts, within)) return Portfolio{false, name};
  return std::nullopt;
}

std::string_view Portfolio::LineAt(Money balance) const {
  if (balance > Money()) return held ? "reinsurance_assets" : "insurance_assets";
  return held ? "reinsurance_liabilities" : "insurance_liabilities";
}

}  // namespace accrete
