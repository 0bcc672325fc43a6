// The accounts that Accrete posts to and reports on. accounts.inc lists them.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace accrete::chart {

#define ACCRETE_ACCOUNT(constant, path, holds) inline constexpr std::string_view constant = path;
#include "ledger/chart/accounts.inc"
#undef ACCRETE_ACCOUNT

struct AccountInfo {
  std::string_view path;
  std::string_view holds;
};

// Each parent comes before the accounts below it.
std::span<const AccountInfo> AllAccounts();

// Where reinsurance held books what contracts issued book to `account`. Cash stays cash.
std::string HeldAccount(std::string_view account);
// The other way round. Nothing unless it is an account of reinsurance held.
std::optional<std::string> IssuedAccount(std::string_view account);

// In words, as in "Liabilities: remaining coverage: CSM".
std::string NameOf(std::string_view account);

}  // namespace accrete::chart
