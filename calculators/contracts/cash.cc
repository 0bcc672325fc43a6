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
                  .Debit(group.investment_components_billed && !cash.loan ? chart::kPayable
                                                                          : chart::kCashFlows,
                         cash.investment_component)
                  .Debit(cash.accident_year != 0 ? chart::kClaimsCashFlows : chart::kClaims,
                         cash.amount - cash.investment_component)
                  .Credit(chart::kCash, cash.amount)};
    case kSalvage:
      return {steps::kSalvage,
              received(cash.accident_year != 0 ? chart::kClaimsCashFlows : chart::kClaims)};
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

// Why a group cannot take such events. Empty if it can.
std::string_view Misfit(const DayCash& like, const CashTerms& group) {
  if (!like.billing && like.ceded != group.reinsurance) {
    return like.ceded ? "the group is not reinsurance held; reverse this event"
                      : "the group is reinsurance held; reverse this, and send "
                        "reinsurance_premium_paid, recovery_received or reinsurance_salvage_paid";
  }
  if (like.loan && !group.lends)
    return "the group has no account with a loan_rate; reverse this event";
  if (like.charged && !group.account_end)
    return "the group has no account to bear a surrender_charge; reverse this, and leave that out";
  if (like.charged && like.date > *group.account_end)
    return "the account has ended, and bears no surrender_charge; reverse this, and leave that out";
  if (like.states_cover && !group.universal_life)
    return "only universal life has a sum_assured; reverse this, and leave that out";
  if ((like.charged || like.states_cover) && !like.billing && group.investment_components_billed) {
    return "the group bills its investment components; reverse this, and give surrender_charge and "
           "sum_assured on amount_due";
  }
  return "";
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
          terms.transition.has_value(),
          terms.account ? std::optional(terms.coverage_end) : std::nullopt,
          terms.life() != nullptr,
          terms.account && terms.account->loan_rate};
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
  if ((cash.kind == kPremiumDue && !group->premiums_billed) ||
      (cash.kind == kInvestmentComponentDue && !group->investment_components_billed))
    return "the group's policy is not to bill this kind; reverse this event";
  const std::string_view why = Misfit(TotalsOf(cash), *group);
  return why.empty() ? std::nullopt : std::optional<std::string>(why);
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
  const Money paid_in = amount_if(kPremium) + amount_if(kPastServicePremium) + amount_if(kSalvage) -
                        amount_if(kBenefit) - amount_if(kAcquisition) - amount_if(kMaintenance) -
                        amount_if(kNonAttributable);
  return {
      .date = cash.due.value_or(cash.date),
      .paid_on = cash.date,
      .accident_year = cash.accident_year,
      .ceded = cash.ceded,
      .billing = cash.kind == kPremiumDue || cash.kind == kInvestmentComponentDue,
      .loan = cash.loan,
      .charged = !cash.surrender_charge.zero(),
      .states_cover = cash.sum_assured.has_value(),
      .premiums = amount_if(kPremium) + amount_if(kPremiumDue),
      .acquisition_costs = amount_if(kAcquisition),
      .investment_components = cash.investment_component + amount_if(kInvestmentComponentDue),
      .claims = amount_if(kBenefit) - cash.investment_component,
      .salvage = amount_if(kSalvage),
      .maintenance = amount_if(kMaintenance),
      .surrender_charges = cash.surrender_charge,
      .cover_ended = cash.sum_assured.value_or(Money()),
      .paid_in = cash.ceded ? -paid_in : paid_in,
      .settled = amount_if(kPremium) - amount_if(kAcquisition) - cash.investment_component,
  };
}

std::vector<DayCash> Counted(std::vector<DayCash> totals, const CashTerms& group) {
  std::erase_if(totals, [&](const DayCash& day) {
    return day.date < group.recognised_on || !Misfit(day, group).empty();
  });
  for (DayCash& day : totals) {
    if (day.billing != group.premiums_billed) day.premiums = {};
    if (day.billing != group.investment_components_billed && !day.loan)
      day.investment_components = day.surrender_charges = day.cover_ended = {};
    if (group.expense_acquisition_costs) day.settled += std::exchange(day.acquisition_costs, {});
  }
  return totals;
}

}  // namespace accrete
