// Portfolios that are assets stand apart from those that are liabilities (IFRS 17.78-79).
#pragma once

#include <array>
#include <optional>
#include <string_view>

#include "ledger/chart/accounts.h"
#include "ledger/entry.h"

namespace accrete {

// Prepaid acquisition costs count with their portfolio.
inline constexpr std::array kIssuedAccounts = {chart::kLrc, chart::kLic,
                                               chart::kPrepaidAcquisition};
inline constexpr std::array kHeldAccounts = {chart::kReinsurance};

// What nets on the balance sheet: a portfolio's contracts issued, or its reinsurance held.
struct Portfolio {
  bool held = false;
  PortfolioId name;

  // Nothing if the account is not one of the contracts'.
  static std::optional<Portfolio> Of(std::string_view account, const PortfolioId& name);
  static bool Takes(std::string_view account) { return Of(account, {}).has_value(); }
  // The key of its line, with this debit balance.
  [[nodiscard]] std::string_view LineAt(Money balance) const;

  friend bool operator<(const Portfolio& one, const Portfolio& other) {
    return std::tie(one.held, one.name) < std::tie(other.held, other.name);
  }
};

}  // namespace accrete
