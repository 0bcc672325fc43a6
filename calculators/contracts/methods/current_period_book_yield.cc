// CURRENT_PERIOD_BOOK_YIELD: finance expense in profit or loss equals the income that the
// underlying items have there (IFRS 17.89(b), B134).
#include "calculators/contracts/methods/method.h"

namespace accrete {
namespace {

Matched MatchIncome(const Underlying& items) {
  if (!items.covered) return {.oci = items.oci};
  // IFRS 17.C18(b)(ii), C19(b)(iv) and C24(c).
  if (items.group.terms.transition && items.since == items.date) {
    const Pool& pool = items.group.pool();
    pool.RequireLots(items.date);
    return {.oci = items.held.share().value() * pool.UnrealisedOn(items.date).in_oci};
  }
  const double whole = items.held.FairValueReturn();
  const double income = items.held.IncomeInProfit();
  items.note.Amount("Return on the underlying items", whole);
  items.note.Amount("Their income in profit or loss", income);
  return {.oci = items.oci + whole - income};
}

std::string_view WhyNotBookYieldOfPeriod(const Recognition& terms) {
  return terms.HoldsItems() ? "" : "the underlying items must be held; give pool_share";
}

}  // namespace

extern const FinanceMethod kCurrentPeriodBookYield = {.name = "CURRENT_PERIOD_BOOK_YIELD",
                                                      .in_ifrs17 = true,
                                                      .general = false,
                                                      .variable_fee = true,
                                                      .uses_pool = true,
                                                      .follows_current = true,
                                                      .choose = ChooseCurrent,
                                                      .match = MatchIncome,
                                                      .why_not = WhyNotBookYieldOfPeriod};

}  // namespace accrete
