#include "calculators/contracts/reinsurance/reinsurance.h"

#include <array>
#include <utility>

namespace accrete {
namespace {

constexpr std::array<std::pair<std::string_view, std::string_view>, 6> kAccounts = {{
    {"liability:lrc", "asset:reinsurance:lrc"},
    {"liability:lic", "asset:reinsurance:lic"},
    {"pnl:revenue", "pnl:reinsurance:premiums"},
    {"pnl:service_expense", "pnl:reinsurance:recoveries"},
    {"pnl:finance", "pnl:finance:reinsurance"},
    {"oci:insurance", "oci:insurance:reinsurance"},
}};

std::string HeldAccount(const std::string& account) {
  for (const auto& [issued, held] : kAccounts) {
    if (IsWithin(account, issued)) return std::string(held) + account.substr(issued.size());
  }
  return account;
}

}  // namespace

Entry AsReinsuranceHeld(const Entry& entry) {
  Lines lines;
  for (const auto& [account, amount] : entry.postings())
    lines.Credit(HeldAccount(account.text()), amount);
  return {entry.header(), std::move(lines)};
}

void AsReinsuranceHeld(Outcome& outcome) {
  for (Entry& entry : outcome.entries) entry = AsReinsuranceHeld(entry);
  for (Measurement& group : outcome.measurements) {
    for (Money* amount : {&group.future_cash_flows, &group.risk_adjustment, &group.csm,
                          &group.loss_component, &group.accumulated_oci}) {
      *amount = -*amount;
    }
    for (Figure& figure : group.figures) figure.amount = -figure.amount;
    for (Figure& total : group.totals) total.amount = -total.amount;
  }
}

}  // namespace accrete
