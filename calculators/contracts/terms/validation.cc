#include "calculators/contracts/terms/validation.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "calculators/contracts/cash.h"
#include "calculators/contracts/methods/method.h"
#include "ledger/base/error.h"

namespace accrete {
namespace {

using Terms = Dated<Recognition>;

// Each check throws BadInput with the reason why the event is pending.
void Require(bool holds, std::string_view why) {
  if (!holds) throw BadInput(fmt::format("{}; reverse this event", why));
}

void RequireMarkets(const Terms& terms, const Market& market) {
  for (const CurveId* curve : {&terms.curve, &terms.csm_curve, &terms.asset_dependent_curve}) {
    if (!curve->empty()) static_cast<void>(market.PublicationOn(*curve, terms.date));
  }
  if (!terms.currency.empty()) static_cast<void>(market.RateOn(terms.currency, terms.date));
}

void Check(const Dated<Declaration>& /*declaration*/, const Terms& terms) {
  Require(terms.account.has_value(), "the group has no account to credit");
}

void Check(const Dated<ScenarioUpdate>& /*update*/, const Terms& terms) {
  Require(terms.account && terms.account->participation,
          "only an account with a participation has scenarios");
}

void Check(const Dated<TermsChange>& change, const Terms& terms) {
  Require(terms.account.has_value(), "the group has no account");
  Require(terms.account->participation || !(change.participation || change.spread || change.cap),
          "the account has no formula, so only its guarantee can change");
  size_t year = 0;
  while (Anniversary(terms, year) < std::min(change.date, terms.coverage_end)) ++year;
  Require(Anniversary(terms, year) < terms.coverage_end,
          "no year of cover begins on or after that day");
}

void Check(const Dated<MethodChange>& /*change*/, const Terms& /*terms*/) {}

void Check(const Dated<ShareChange>& /*change*/, const Terms& /*terms*/) {}

void CheckKinds(std::span<const Series> estimates, const Terms& terms) {
  Require((terms.cessions && terms.model != Model::kPremiumAllocation) ||
              !Names(estimates, FlowKind::kNonPerformance),
          "only reinsurance held under the general model has NON_PERFORMANCE");
  Require(!terms.cessions || !Names(estimates, FlowKind::kAcquisition),
          "reinsurance held has no ACQUISITION");
  Require((!terms.cessions && terms.model != Model::kPremiumAllocation) ||
              !Names(estimates, FlowKind::kShared),
          "neither reinsurance held nor the premium allocation approach has SHARED");
  Require(terms.life() != nullptr || !AnyBeforeDecrements(estimates),
          "only universal life has estimates before_decrements");
}

void CheckChange(const Tranche& tranche, Date date, const Terms& terms) {
  CheckKinds(tranche.estimates, terms);
  Require(!terms.account || tranche.coverage_end == terms.coverage_end,
          "contracts that join an account have its coverage_end, and their earlier maturities are "
          "INVESTMENT_COMPONENT estimates");
  Require(tranche.sum_assured.has_value() == (terms.life() != nullptr),
          "a tranche must have a sum_assured if its group is universal life, and only then");
  Require(terms.life() == nullptr || tranche.coverage_start == date,
          "universal life has no coverage_start");
  Require(terms.policy.annual_cohort_exemption ||
              date <= (terms.transition ? terms.transition->issued_on : terms.date).PlusMonths(12),
          "contracts more than a year apart belong in separate groups (IFRS 17.22)");
  const bool units = Names(terms.estimates, FlowKind::kCoverageUnits);
  Require(terms.model == Model::kPremiumAllocation || terms.account || units,
          "contracts can only join a group that was recognised with COVERAGE_UNITS");
  Require(Names(tranche.estimates, FlowKind::kCoverageUnits) == units,
          "a tranche must have COVERAGE_UNITS if its group has, and only then");
}

void CheckChange(const EstimateUpdate& update, Date /*date*/, const Terms& terms) {
  Require(!update.decrements || terms.life() != nullptr,
          "only a universal life account has decrements");
  CheckKinds(update.estimates, terms);
  Require(terms.model != Model::kPremiumAllocation || !update.time_value,
          "the premium allocation approach has no time value");
}

void CheckChange(const Derecognition& /*removal*/, Date /*date*/, const Terms& /*terms*/) {}

void Check(const Dated<Reestimate>& change, const Terms& terms) {
  std::visit([&](const auto& kind) { CheckChange(kind, change.date, terms); },
             static_cast<const Reestimate&>(change));
}

void Check(const Dated<ClaimsEstimate>& estimate, const Terms& terms) {
  Require(terms.cessions || !Names(estimate.payments, FlowKind::kNonPerformance),
          "only reinsurance held has NON_PERFORMANCE");
}

void Check(const Dated<UnderlyingChange>& /*change*/, const Terms& terms) {
  Require(terms.model == Model::kVariableFee, "only a variable fee group has underlying items");
}

void Check(const Dated<Prepayment>& item, const Terms& terms) {
  Require(!terms.transition,
          "the group came in at the transition, so its past acquisition costs belong in "
          "transition.past");
  Require(item.date <= terms.date,
          "the group is already recognised, so its acquisition costs are expense_paid");
  Require(!terms.cessions && !terms.policy.expense_acquisition_costs,
          "only an issued group that defers its acquisition costs can have them prepaid");
}

// Takes each list of a group in turn, the recognitions first, and leaves in it what can apply.
class Validator {
 public:
  Validator(ValidGroup& group, const Market& market, std::optional<Date> transition_date)
      : group_(group), market_(market), transition_date_(transition_date) {}

  void operator()(std::vector<Terms>& recognitions) const {
    bool recognised = false;
    Keep(recognitions, [&](const Terms& terms) {
      if (terms.transition) {
        Require(transition_date_.has_value(), "the book was opened without a transition_date");
        Require(terms.date == *transition_date_,
                "a group with a transition must be dated on the book's transition date, " +
                    transition_date_->ToString());
      }
      RequireMarkets(terms, market_);
      if (std::exchange(recognised, true))
        throw BadInput("the group has an earlier recognition; reverse one of the two");
    });
  }

  void operator()(std::vector<Dated<MethodChange>>& changes) const {
    std::vector<Amendment>& made = group_.amendments;
    KeepFitting(changes);
    Keep(changes, [&](const Dated<MethodChange>& change) {
      Amendment next = Amend(made.empty() ? *group_.terms() : made.back().terms, change);
      Require(next.required || std::ranges::none_of(made, &Amendment::required),
              "a change of policy cannot restate the periods before the underlying items were "
              "bought or sold");
      made.push_back(std::move(next));
    });
  }

  void operator()(std::vector<Dated<ShareChange>>& changes) const {
    KeepFitting(changes);
    Keep(changes, [&](const Dated<ShareChange>& change) {
      const Terms& terms = group_.TermsOn(change.date);
      Require(!terms.asset_share, "the group's share is worked out, as its asset_share");
      Require(terms.pool_share || terms.policy.finance_method->mirrors,
              "the group has no pool_share to replace, and does not follow a mirroring method");
    });
  }

  void operator()(std::vector<Dated<Reestimate>>& changes) const {
    KeepFitting(changes);
    std::ranges::stable_sort(changes, {}, [](const Dated<Reestimate>& item) {
      const auto* update = std::get_if<EstimateUpdate>(&item);
      return std::tuple(item.date, item.index(), update != nullptr ? update->order : 0);
    });
  }

  void operator()(std::vector<Dated<GroupRelabelling>>& relabellings) const {
    Keep(relabellings, [&](const Dated<GroupRelabelling>& /*item*/) {
      if (group_.terms() == nullptr)
        throw BadInput("the group is not recognised; send group_recognised");
    });
  }

  void operator()(std::vector<Dated<Prepayment>>& prepayments) const {
    std::ranges::stable_sort(prepayments, {},
                             [](const auto& item) { return std::pair(item.date, item.impairs); });
    Money paid;
    Money impaired;
    // Until the group is recognised, the first that applies sets the currency.
    std::optional<std::string> currency;
    if (const Terms* terms = group_.terms()) currency = terms->currency;
    Keep(prepayments, [&](const Dated<Prepayment>& item) {
      if (const Terms* terms = group_.terms()) Check(item, *terms);
      if (currency && item.currency != *currency) throw BadInput(OtherCurrency(*currency));
      if (!item.currency.empty()) static_cast<void>(market_.RateOn(item.currency, item.date));
      const Money all_paid = paid + (item.impairs ? Money() : item.amount);
      const Money all_impaired = impaired + (item.impairs ? item.amount : Money());
      Require(all_impaired >= Money() && all_impaired <= all_paid,
              "the impairments must stay between zero and the costs that were prepaid");
      paid = all_paid;
      impaired = all_impaired;
      currency = item.currency;
    });
  }

  void operator()(std::vector<Dated<Cash>>& foreign_cash) const {
    std::optional<CashTerms> cash_terms;
    if (const Terms* terms = group_.terms()) cash_terms = CashTerms::Of(*terms);
    Keep(foreign_cash, [&](const Dated<Cash>& cash) {
      if (const std::optional<std::string> why = WhyPending(cash, cash_terms)) throw BadInput(*why);
      static_cast<void>(market_.RateOn(cash.currency, cash.date));
    });
  }

  // Any other kind needs a Check.
  template <typename T>
  void operator()(std::vector<Dated<T>>& list) const {
    KeepFitting(list);
  }

 private:
  template <typename T>
  void Keep(std::vector<Dated<T>>& list, auto check) const {
    std::vector<Dated<T>> kept;
    for (Dated<T>& item : list) {
      try {
        check(item);
        kept.push_back(std::move(item));
      } catch (const BadInput& why) {
        group_.pending.push_back({item.event, item.date, group_.subject(), why.what()});
      }
    }
    list = std::move(kept);
  }

  template <typename T>
  void KeepFitting(std::vector<Dated<T>>& list) const {
    const Terms* terms = group_.terms();
    Keep(list, [&](const Dated<T>& item) {
      if (terms == nullptr || item.date < terms->date) throw BadInput(NotRecognisedOn(item.date));
      // Incurred claims are part of the opening balances.
      if (item.date < FirstDay(*terms) && !std::is_same_v<T, ClaimsEstimate>)
        throw BadInput(kBeforeTransition);
      if (item.currency != terms->currency && TraitsOf(item).amounts == Amounts::kInOwnCurrency)
        throw BadInput(OtherCurrency(terms->currency));
      Check(item, *terms);
    });
  }

  ValidGroup& group_;
  const Market& market_;
  std::optional<Date> transition_date_;
};

}  // namespace

const Dated<Recognition>& ValidGroup::TermsOn(Date date) const {
  const Terms* latest = terms();
  for (const Amendment& amendment : amendments)
    latest = amendment.when.date <= date ? &amendment.terms : latest;
  return *latest;
}

bool ValidGroup::DependsOnPool() const {
  return terms()->DependsOnPool() ||
         std::ranges::any_of(amendments, &Terms::DependsOnPool, &Amendment::terms);
}

std::vector<DayCash> CountedCash(const ValidGroup& group, std::vector<DayCash> totals) {
  if (!group.terms()->currency.empty()) {
    totals.clear();
    for (const Dated<Cash>& cash : group.events.foreign_cash) totals.push_back(TotalsOf(cash));
    std::ranges::stable_sort(totals, {}, &DayCash::date);
  }
  return Counted(std::move(totals), CashTerms::Of(*group.terms()));
}

ValidGroup Validate(GroupEvents events, const Market& market, std::optional<Date> transition_date) {
  ValidGroup group{.events = std::move(events)};
  GroupEvents::ForEachList(group.events, Validator(group, market, transition_date));
  return group;
}

}  // namespace accrete
