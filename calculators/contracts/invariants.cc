#include "calculators/contracts/invariants.h"

#include <fmt/format.h>

#include <span>
#include <stdexcept>

namespace accrete {
namespace {

// As the journal should have them.
std::array<Posting, 4> CheckedBalances(const GroupState& state) {
  static const Account csm(chart::kCsm);
  static const Account risk_adjustment(chart::kRiskAdjustment);
  static const Account loss_component(chart::kLossComponent);
  static const Account oci(chart::kOciInsurance);
  Money in_oci = state.oci();
  for (const ClaimsYear& claims : state.claims) in_oci += claims.oci;
  return {{{csm, -state.csm.booked},
           {risk_adjustment, -state.risk_adjustment.booked - state.risk_adjustment_oci},
           {loss_component, -state.loss_component.booked},
           {oci, in_oci}}};
}

[[noreturn]] void Broken(const GroupJournal& journal, const std::string& what) {
  throw std::logic_error(
      fmt::format("group {} on {}: {}; this is a fault in accrete, so please report it",
                  journal.group.terms.group.text(), journal.when.date.ToString(), what));
}

}  // namespace

Invariants::Invariants(const GroupJournal& journal)
    : journal_(journal),
      first_entry_(journal.outcome.entries.size()),
      opening_(CheckedBalances(journal.state)) {}

void Invariants::Check() const {
  const GroupState& state = journal_.state;
  const std::array<Posting, 4> closing = CheckedBalances(state);
  for (size_t i = 0; i < closing.size(); ++i) {
    const auto& [account, measured] = closing[i];
    Money posted = opening_[i].amount;
    for (const Entry& entry : std::span(journal_.outcome.entries).subspan(first_entry_)) {
      for (const Posting& posting : entry.postings()) {
        if (posting.account == account) posted += posting.amount;
      }
    }
    if (posted != measured)
      Broken(journal_, fmt::format("{} is measured at {} minor units, and its entries come to {}",
                                   account.text(), measured.minor(), posted.minor()));
  }
  if (!journal_.group.terms.cessions && !state.csm.booked.zero() &&
      !state.loss_component.booked.zero())
    Broken(journal_, "it has both a CSM and a loss component");
}

}  // namespace accrete
