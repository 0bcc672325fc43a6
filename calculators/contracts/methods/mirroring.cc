// MIRRORING and MIRRORING_FASB: the policyholders' share in the underlying items is measured and
// presented as those items are. Appendix A of the IASB staff's 2012 paper.
#include "calculators/contracts/methods/method.h"

namespace accrete {
namespace {

Mirroring SharesOf(const Underlying& items) {
  const Group& group = items.group;
  if (group.terms.mirroring) return *group.terms.mirroring;
  const double participation =
      YearTerms::From(items.date, group.terms.account.value(), group.events.terms_changes)
          .participation.value();
  return {participation, participation};
}

// Only those that the liability holds. An account that is credited on book values gains as the
// bonds' yields exceed the current rates during its cover, and only between its guarantee and its
// cap.
Pool::Unrealised GainsHeld(const Underlying& items) {
  const Group& group = items.group;
  const Dated<Recognition>& terms = group.terms;
  if (!terms.account || terms.account->basis == PoolBasis::kFairValue)
    return group.pool().UnrealisedOn(items.date);
  if (!items.estimates.rates()->LeavesBoundsAfter(items.date)) return {};
  const Pool::Unrealised now =
      group.pool().UnrealisedFromRates(items.date, items.date, terms.account->basis);
  const Pool::Unrealised left =
      group.pool().UnrealisedFromRates(items.date, terms.coverage_end, terms.account->basis);
  const double factor =
      group.CurvesOn(items.date)
          .For(true)
          .Factor(group.market.Time(items.date), group.market.Time(terms.coverage_end));
  return {now.in_oci - factor * left.in_oci, now.unrecognised - factor * left.unrecognised};
}

// Without a share of its own, it is what the account's balance makes up of the pool.
double PartOfPool(const Underlying& items, const Pool::Unrealised& gains) {
  if (const std::optional<double> share = items.held.share()) return *share;
  const Group& group = items.group;
  const PoolBasis basis = group.terms.account.value().basis;
  double value = group.pool().history().ValueOn(items.date, basis);
  if (basis == PoolBasis::kFairValue)
    value -= (1 - SharesOf(items).expected_share) * (gains.in_oci + gains.unrecognised);
  return value < kLeastValue ? 0 : items.estimates.Roll(group).To(items.date).balance / value;
}

Matched Mirror(const Underlying& items, double share, bool at_book_value) {
  if (!items.covered || items.date >= items.group.terms.coverage_end) return {};
  const Pool::Unrealised gains = GainsHeld(items);
  const double part = PartOfPool(items, gains);
  items.note.Number("Share that is mirrored", share);
  items.note.Number("The group's part of the pool", part);
  items.note.Amount("The pool's gains in OCI that the liability holds", gains.in_oci);
  items.note.Amount("Those that are not recognised", gains.unrecognised);
  return {share * part * gains.in_oci, at_book_value ? -share * part * gains.unrecognised : 0};
}

Matched MatchIasb(const Underlying& items) {
  return Mirror(items, SharesOf(items).expected_share, true);
}

// A right to the fair value of an item at cost is no timing difference, so it stays in the
// liability.
Matched MatchFasb(const Underlying& items) {
  const Mirroring shares = SharesOf(items);
  return Mirror(items, shares.contractual_share, !shares.pays_fair_value);
}

std::string_view WhyNotMirroring(const Recognition& terms) {
  if (terms.cessions) return "reinsurance held does not share in a pool";
  const bool shares = terms.mirroring || (terms.account && terms.account->participation);
  return shares ? ""
                : "the policyholders' share is not known; give mirroring, or an account with a "
                  "participation";
}

}  // namespace

extern const FinanceMethod kMirroring = {.name = "MIRRORING",
                                         .uses_pool = true,
                                         .follows_current = true,
                                         .mirrors = true,
                                         .choose = ChooseCurrent,
                                         .match = MatchIasb,
                                         .why_not = WhyNotMirroring};
extern const FinanceMethod kMirroringFasb = {.name = "MIRRORING_FASB",
                                             .uses_pool = true,
                                             .follows_current = true,
                                             .mirrors = true,
                                             .choose = ChooseCurrent,
                                             .match = MatchFasb,
                                             .why_not = WhyNotMirroring};

}  // namespace accrete
