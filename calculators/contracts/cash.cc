#include "calculators/contracts/cash.h"

#include <fmt/core.h>

#include <utility>

#include "calculators/contracts/reinsurance/reinsurance.h"
#include "calculators/opening.h"
#include "ledger/chart/accounts.h"

namespace accrete {
namespace {

std::pair<const StepInfo&, Lines> Booking(const Cash& cash, const CashTerms& group) {
  using enum Cash::Kind;
  const auto paid = [&](std::string_view account) {
    return Lines().Debit(account, cash.amount).Credit(chart::kCash, cash.amount);
  };
  const auto received = [&](std::string_view account) {
    return Lines().Debit(chart::kCash, cash.amount).Credit(account, cash.amount);
  };
  switch (cash.kind) {
    case kPremium:
      return {steps::kPremium, received(chart::kCashFlows)};
    case kPastServicePremium:
      return {steps::kPastServicePremium, received(chart::kRevenueExperience)};
    case kBenefit:
      return {steps::kBenefit,
              Lines()
                  .Debit(group.investment_components_billed ? chart::kPayable : chart::kCashFlows,
                         cash.investment_component)
                  .Debit(cash.accident_year != 0 ? chart::kClaimsCashFlows : chart::kClaims,
                         cash.amount - cash.investment_component)
                  .Credit(chart::kCash, cash.amount)};
    case kAcquisition:
      return {steps::kExpense, paid(group.expense_acquisition_costs ? chart::kAcquisitionExpense
                                                                    : chart::kCashFlows)};
    case kMaintenance:
      return {steps::kExpense, paid(chart::kMaintenance)};
    case kNonAttributable:
      return {steps::kExpense, paid(chart::kOtherExpense)};
    case kInvestmentComponentDue:
      return {steps::kAmountDue,
              Lines().Debit(chart::kCashFlows, cash.amount).Credit(chart::kPayable, cash.amount)};
    case kPremiumDue:
      break;
  }
  // Premiums in arrears stay inside the liability, so billing one moves no account.
  return {steps::kAmountDue, {}};
}

}  // namespace

CashTerms CashTerms::Of(const Dated<Recognition>& terms) {
  return {FirstDay(terms),
          terms.dimensions(),
          terms.currency,
          terms.cessions.has_value(),
          terms.policy.premiums_billed,
          terms.policy.investment_components_billed,
          terms.policy.expense_acquisition_costs,
          terms.transition.has_value()};
}

std::string NotRecognisedOn(Date date) {
  return fmt::format("the group is not recognised on or before {}; send group_recognised",
                     date.ToString());
}

std::optional<std::string> WhyPending(const Dated<Cash>& cash,
                                      const std::optional<CashTerms>& group) {
  using enum Cash::Kind;
  const Date date = cash.due.value_or(cash.date);
  if (group && group->without_history && date < group->recognised_on) return kBeforeTransition;
  if (!group || date < group->recognised_on) return NotRecognisedOn(date);
  if (cash.currency != group->currency) return OtherCurrency(group->currency);
  if (cash.kind == kPremiumDue || cash.kind == kInvestmentComponentDue) {
    if (cash.kind == kPremiumDue ? group->premiums_billed : group->investment_components_billed)
      return std::nullopt;
    return "the group's policy is not to bill this kind; reverse this event";
  }
  if (cash.ceded == group->reinsurance) return std::nullopt;
  return cash.ceded ? "the group is not reinsurance held; reverse this event"
                    : "the group is reinsurance held; reverse this, and send "
                      "reinsurance_premium_paid or recovery_received";
}

void PostCash(const Dated<Cash>& cash, const CashTerms& group, Outcome& outcome) {
  auto [step, lines] = Booking(cash, group);
  Entry entry(step.On(cash.date, cash.event, group.dimensions), std::move(lines));
  if (entry.postings().empty()) return;
  outcome.entries.push_back(group.reinsurance ? AsReinsuranceHeld(entry) : std::move(entry));
}

void BookCash(const Dated<Cash>& cash, const std::optional<CashTerms>& group,
              std::optional<Date> transition_date, Outcome& outcome) {
  if (std::optional<std::string> why = WhyPending(cash, group)) {
    outcome.pending.push_back(
        {cash.event, cash.date, "group " + cash.group.text(), std::move(*why)});
  } else if (cash.date > transition_date) {
    PostCash(cash, *group, outcome);
  } else {
    Outcome history;
    PostCash(cash, *group, history);
    for (const Entry& entry : history.entries)
      outcome.Post(AsOpening(entry, {*transition_date, cash.event}));
  }
}

DayCash TotalsOf(const Dated<Cash>& cash) {
  using enum Cash::Kind;
  const auto amount_if = [&](Cash::Kind kind) { return cash.kind == kind ? cash.amount : Money(); };
  return {
      .date = cash.due.value_or(cash.date),
      .accident_year = cash.accident_year,
      .ceded = cash.ceded,
      .premiums = amount_if(kPremium),
      .acquisition_costs = amount_if(kAcquisition),
      .investment_components = cash.investment_component,
      .claims = cash.accident_year != 0 ? cash.amount - cash.investment_component : Money(),
      .premiums_due = amount_if(kPremiumDue),
      .investment_components_due = amount_if(kInvestmentComponentDue),
  };
}

std::vector<DayCash> Counted(std::vector<DayCash> totals, const CashTerms& group) {
  std::erase_if(totals, [&](const DayCash& day) { return day.date < group.recognised_on; });
  for (DayCash& day : totals) {
    if (day.ceded != group.reinsurance) {
      day.premiums = day.acquisition_costs = day.investment_components = day.claims = {};
    }
    if (group.premiums_billed) day.premiums = day.premiums_due;
    if (group.investment_components_billed)
      day.investment_components = day.investment_components_due;
    if (group.expense_acquisition_costs) day.acquisition_costs = {};
  }
  return totals;
}

}  // namespace accrete
