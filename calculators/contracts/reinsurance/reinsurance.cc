#include "calculators/contracts/reinsurance/reinsurance.h"

#include <utility>

#include "ledger/chart/accounts.h"

namespace accrete {

Entry AsReinsuranceHeld(const Entry& entry) {
  Lines lines;
  for (const auto& [account, amount] : entry.postings())
    lines.Credit(chart::HeldAccount(account.text()), amount);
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
