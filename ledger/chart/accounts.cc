#include "ledger/chart/accounts.h"

#include <algorithm>
#include <array>
#include <map>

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

std::string NameOf(std::string_view account) {
  static const std::map<std::string_view, std::string_view> kWords = {
      {"asset", "Assets"},
      {"liability", "Liabilities"},
      {"equity", "Equity"},
      {"pnl", "Profit or loss"},
      {"oci", "OCI"},
      {"lrc", "remaining coverage"},
      {"lic", "incurred claims"},
      {"csm", "CSM"},
      {"csm_release", "CSM release"},
      {"fvoci", "fair value through OCI"},
      {"fvpl", "fair value through profit or loss"}};
  std::string name;
  while (!account.empty()) {
    const std::string_view part = account.substr(0, account.find(':'));
    account.remove_prefix(std::min(account.size(), part.size() + 1));
    const auto word = kWords.find(part);
    name.append(name.empty() ? "" : ": ").append(word != kWords.end() ? word->second : part);
  }
  std::ranges::replace(name, '_', ' ');
  return name;
}

}  // namespace accrete::chart
