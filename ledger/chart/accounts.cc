#include "ledger/chart/accounts.h"

#include <array>

#include "ledger/base/name.h"

namespace accrete::chart {
namespace {

struct Counterpart {
  std::string_view issued;
  std::string_view held;
};

constexpr std::array<Counterpart, 5> kCounterparts = {{
    {kLiabilities, kReinsurance},
    {kRevenue, kReinsurancePremiums},
    {kServiceExpense, kReinsuranceRecoveries},
    {kFinance, kReinsuranceFinance},
    {kOciInsurance, kOciReinsurance},
}};

}  // namespace

std::span<const AccountInfo> AllAccounts() {
  static constexpr std::array kAll = {
#define ACCRETE_ACCOUNT(constant, path, holds) AccountInfo{path, holds},
#include "ledger/chart/accounts.inc"
#undef ACCRETE_ACCOUNT
  };
  return kAll;
}

std::string HeldAccount(std::string_view account) {
  for (const auto& [issued, held] : kCounterparts) {
    if (IsWithin(account, issued)) return std::string(held).append(account.substr(issued.size()));
  }
  return std::string(account);
}

std::optional<std::string> IssuedAccount(std::string_view account) {
  for (const auto& [issued, held] : kCounterparts) {
    if (IsWithin(account, held)) return std::string(issued).append(account.substr(held.size()));
  }
  return std::nullopt;
}

}  // namespace accrete::chart
