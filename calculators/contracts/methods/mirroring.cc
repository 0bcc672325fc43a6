// MIRRORING and MIRRORING_FASB: the policyholders' share in the underlying items is measured and
// presented as those items are. Appendix A of the IASB staff's 2012 paper.
#include "calculators/contracts/methods/method.h"

namespace accrete {
namespace {

Mirroring SharesOf(const Recognition& terms) {
  if (terms.mirroring) return *terms.mirroring;
  const double participation = terms.account.value().participation.value();
  return {participation, participation};
}

Matched Mirror(const Underlying& items, double share, bool at_book_value) {
  if (!items.covered || items.date >= items.terms.coverage_end) return {};
  const Pool::Unrealised gains = items.pool.UnrealisedOn(items.date);
  items.note.Number("Share that is mirrored", share);
  items.note.Amount("The pool's gains in OCI", gains.in_oci.value());
  items.note.Amount("Its gains that are not recognised", gains.unrecognised.value());
  return {share * gains.in_oci.value(), at_book_value ? -share * gains.unrecognised.value() : 0};
}

Matched MatchIasb(const Underlying& items) {
  return Mirror(items, SharesOf(items.terms).expected_share, true);
}

// A right to the fair value of an item at cost is no timing difference, so it stays in the
// liability.
Matched MatchFasb(const Underlying& items) {
  const Mirroring shares = SharesOf(items.terms);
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
                                         .choose = ChooseCurrent,
                                         .match = MatchIasb,
                                         .why_not = WhyNotMirroring};
extern const FinanceMethod kMirroringFasb = {.name = "MIRRORING_FASB",
                                             .uses_pool = true,
                                             .follows_current = true,
                                             .choose = ChooseCurrent,
                                             .match = MatchFasb,
                                             .why_not = WhyNotMirroring};

}  // namespace accrete
