#include "services/queries/outlook/group_forecast.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "calculators/contracts/prospects.h"
#include "services/engine/cash_totals.h"

namespace accrete {
namespace {

// Calls `pay` with whole amounts, whose running total stays within half a unit of theirs.
void InWholeAmounts(const Flows& flows, const std::function<void(Date, Money)>& pay) {
  RunningBalance paid;
  for (const Flow& flow : flows) {
    if (const Money amount = paid.MoveBy(flow.amount); !amount.zero()) pay(flow.date, amount);
  }
}

Flows Less(Flows flows, Money had) {
  UseUp(flows, had.value());
  return flows;
}

// Writes one group's cash events.
class Cashier {
 public:
  Cashier(const Standing& standing, const Group& group, GroupForecast& into)
      : terms_(group.terms),
        market_(group.market),
        make_(standing.MakerIn(terms_.currency, into.events)),
        into_(into) {}

  void Bill(v1::AmountDue::Kind kind, Date date, Money amount,
            const std::function<void(v1::AmountDue&)>& more = {}) const {
    v1::AmountDue& due = *make_.Add(date).mutable_amount_due();
    Fill(due, amount);
    due.set_kind(kind);
    if (more) more(due);
  }

  void Premium(Date date, Money amount) const {
    v1::Event& event = Cash(date, amount);
    Fill(terms_.cessions ? *event.mutable_reinsurance_premium_paid()
                         : *event.mutable_premium_received(),
         amount);
  }

  // NOLINTNEXTLINE(modernize-use-nodiscard): the caller may add to it.
  v1::BenefitPaid& Benefit(Date date, Money amount) const {
    v1::Event& event = Cash(date, -amount);
    return Fill(
        terms_.cessions ? *event.mutable_recovery_received() : *event.mutable_benefit_paid(),
        amount);
  }

  [[nodiscard]] v1::BenefitPaid& Salvage(Date date, Money amount) const {
    v1::Event& event = Cash(date, amount);
    return Fill(terms_.cessions ? *event.mutable_reinsurance_salvage_paid()
                                : *event.mutable_salvage_received(),
                amount);
  }

  // What a treaty expects as expenses, it recovers.
  void Expense(v1::ExpensePaid::Kind kind, Date date, Money amount) const {
    if (terms_.cessions) {
      Benefit(date, amount);
    } else {
      Fill(*Cash(date, -amount).mutable_expense_paid(), amount).set_kind(kind);
    }
  }

  // Billed and paid, if the group bills. With no `charge` it ends no cover.
  void InvestmentComponent(Date date, Money amount,
                           std::optional<Money> charge = std::nullopt) const {
    const auto detail = [&](auto& event) {
      if (charge && !charge->zero()) event.set_surrender_charge(make_.Amount(*charge));
      if (!charge && terms_.life() != nullptr && date < terms_.coverage_end)
        event.set_sum_assured("0");
    };
    const bool billed = terms_.policy.investment_components_billed;
    if (billed) Bill(v1::AmountDue::INVESTMENT_COMPONENT, date, amount, detail);
    v1::BenefitPaid& paid = PayInvestmentComponent(date, amount);
    if (!billed) detail(paid);
  }

  // NOLINTNEXTLINE(modernize-use-nodiscard): the caller may add to it.
  v1::BenefitPaid& PayInvestmentComponent(Date date, Money amount) const {
    v1::BenefitPaid& paid = Benefit(date, amount);
    paid.set_investment_component(paid.amount());
    return paid;
  }

  [[nodiscard]] const EventMaker& make() const { return make_; }

 private:
  // `received` is as the issuer has it.
  [[nodiscard]] v1::Event& Cash(Date date, Money received) const {
    into_.paid_in.push_back(
        {date, market_.Time(date), (terms_.cessions ? -received : received).value()});
    return make_.Add(date);
  }

  template <typename Payload>
  Payload& Fill(Payload& payload, Money amount) const {
    payload.set_group(terms_.group.text());
    payload.set_amount(make_.Amount(amount));
    return payload;
  }

  const Dated<Recognition>& terms_;
  const Market& market_;
  EventMaker make_;
  GroupForecast& into_;
};

// A group's cash as it was sent, before any of it is left out of its measurement.
struct CashSoFar {
  CashSoFar(const Standing& standing, const Group& group, Date after) {
    const AccountingPolicy& policy = group.terms.policy;
    // Arrears go back to the start.
    const Date since =
        policy.premiums_billed || policy.investment_components_billed ? Date::Min() : after;
    std::vector<DayCash> days;
    if (group.terms.currency.empty()) {
      days = CashOf(standing.known(), group.terms.group, since).days;
    } else {
      const auto loaded = LoadGroup(standing.known(), group.terms.group, {after, since});
      for (const Dated<Cash>& cash : loaded->valid.events.foreign_cash)
        days.push_back(TotalsOf(cash));
    }
    for (DayCash& day : days) {
      if (day.date > standing.through() || day.loan) continue;
      if (day.accident_year != 0) day.claims = day.salvage = {};
      const bool late = day.date > after;
      if (day.billing) (late ? billed : billed_before) += day;
      if (!day.billing) (late ? paid : paid_before) += day;
    }
  }

  DayCash billed_before;
  DayCash paid_before;
  // In the period.
  DayCash billed;
  DayCash paid;
};

class GroupForecaster {
 public:
  GroupForecaster(const Standing& standing, const Group& group, const GroupState& state,
                  Date known_to, GroupForecast& into)
      : group_(group),
        state_(state),
        after_(std::max(standing.today(), state.past_through)),
        through_(standing.through()),
        pays_arrears_(through_ >= known_to),
        cashier_(standing, group, into),
        had_(standing, group, after_),
        expected_(CashExpected(group, state, after_, through_)) {}

  void Run() {
    ReceivePremiums();
    const auto pay = [&](v1::ExpensePaid::Kind kind, const Flows& flows, Money had) {
      InWholeAmounts(Less(flows, had), std::bind_front(&Cashier::Expense, &cashier_, kind));
    };
    if (group_.terms.cessions) MergeInto(expected_.claims, std::exchange(expected_.expenses, {}));
    pay(v1::ExpensePaid::ACQUISITION, expected_.acquisition_costs, had_.paid.acquisition_costs);
    pay(v1::ExpensePaid::MAINTENANCE, expected_.expenses, had_.paid.maintenance);
    InWholeAmounts(Less(expected_.claims, had_.paid.claims - had_.paid.salvage),
                   std::bind_front(&Cashier::Benefit, &cashier_));
    PayInvestmentComponents();
    std::map<int, Outstanding> years = ClaimsOutstanding(group_, state_, through_);
    for (const auto& [year, incurred] : expected_.incurred) years.try_emplace(year);
    for (const auto& [year, left] : years) PayClaims(year, left);
  }

 private:
  [[nodiscard]] Date first_day() const { return after_.PlusDays(1); }

  void ReceivePremiums() const {
    const auto receive = std::bind_front(&Cashier::Premium, &cashier_);
    if (!group_.terms.policy.premiums_billed)
      return InWholeAmounts(Less(expected_.premiums, had_.paid.premiums), receive);
    Flows owed = Arrears(&DayCash::premiums);
    InWholeAmounts(Less(expected_.premiums, had_.billed.premiums), [&](Date date, Money amount) {
      cashier_.Bill(v1::AmountDue::PREMIUM, date, amount);
      owed.push_back({date, 0, amount.value()});
    });
    InWholeAmounts(Less(std::move(owed), Prepaid(&DayCash::premiums)), receive);
  }

  // Of what is billed: that which is unpaid, as due on the first day, and that which is paid ahead.
  [[nodiscard]] Money Prepaid(Money DayCash::*kind) const {
    return had_.paid_before.*kind + had_.paid.*kind - had_.billed_before.*kind - had_.billed.*kind;
  }
  [[nodiscard]] Flows Arrears(Money DayCash::*kind) const {
    return pays_arrears_ && Prepaid(kind) < Money()
               ? Flows{{first_day(), 0, -Prepaid(kind).value()}}
               : Flows();
  }

  void PayInvestmentComponents() const {
    const bool billed = group_.terms.policy.investment_components_billed;
    if (billed) {
      InWholeAmounts(Arrears(&DayCash::investment_components),
                     std::bind_front(&Cashier::PayInvestmentComponent, &cashier_));
    }
    Flows withdrawals = expected_.withdrawals;
    if (pays_arrears_) MergeInto(withdrawals, Flows{{first_day(), 0, state_.unpaid().value()}});
    const Money had = (billed ? had_.billed : had_.paid).investment_components;
    const Money beyond = had - Money::Round(Sum(withdrawals));
    InWholeAmounts(Less(withdrawals, had),
                   [&](Date date, Money amount) { cashier_.InvestmentComponent(date, amount); });
    InWholeAmounts(Less(expected_.exits, beyond), [&](Date date, Money amount) {
      cashier_.InvestmentComponent(
          date, amount,
          Money::Round(Sum(Between(expected_.surrender_charges, date.PlusDays(-1), date))));
    });
  }

  // A risk adjustment runs off with the claims that it was estimated for, and new claims get none.
  void PayClaims(int year, Outstanding left) const {
    const double estimated = Sum(left.claims) + Sum(left.salvage);
    const double later = Sum(Between(left.claims, through_)) + Sum(Between(left.salvage, through_));
    const auto incurred = expected_.incurred.find(year);
    if (incurred != expected_.incurred.end()) {
      MergeInto(left.claims, incurred->second.claims);
      MergeInto(left.defaults, incurred->second.defaults);
    }
    const auto take_due = [&](Flows& flows) {
      const std::span<const Flow> due = Between(flows, Date::Min(), through_);
      Flows taken(due.begin(), due.end());
      flows.erase(flows.begin(), flows.begin() + std::ssize(taken));
      for (Flow& flow : taken) flow.date = std::max(flow.date, first_day());
      return Merged(std::move(taken));
    };
    Flows net = take_due(left.claims);
    MergeInto(net, take_due(left.defaults));
    // Defaults cannot outlast the recoveries that they are a part of.
    if (const double beyond = -Sum(left.defaults) - Sum(left.claims); beyond > 0) {
      UseUp(left.defaults, beyond);
      if (!net.empty()) net.back().amount -= beyond;
    }
    const auto of_year = static_cast<uint32_t>(year);
    InWholeAmounts(net, [&](Date date, Money amount) {
      cashier_.Benefit(date, amount).set_accident_year(of_year);
    });
    InWholeAmounts(take_due(left.salvage), [&](Date date, Money amount) {
      cashier_.Salvage(date, amount).set_accident_year(of_year);
    });
    // Once nothing is left, an estimate says so, whatever rounding has left of the last.
    const bool ends = later == 0 && (estimated > 0 || left.risk_adjustment != 0);
    if (!ends && incurred == expected_.incurred.end()) return;
    left.risk_adjustment *= later > 0 ? later / estimated : 0;
    cashier_.make().EstimateClaims(group_.terms.group, year, left, through_);
  }

  const Group& group_;
  const GroupState& state_;
  Date after_;
  Date through_;
  bool pays_arrears_;
  Cashier cashier_;
  CashSoFar had_;
  ExpectedCash expected_;
};

// For a variable fee group that holds no items. They are taken to be worth its liability.
void StateReturn(const Standing& standing, const ForwardMarkets& markets, const Group& group,
                 const GroupState& state, GroupForecast& into) {
  const Date end = std::min(standing.through(), group.AsOf(standing.through()).last_day_of_cover());
  if (state.past_through >= end) return;
  const auto* stated = LatestOn(group.events.underlying_changes, standing.through());
  const Date from = std::max(
      {standing.today(), group.terms.date, stated != nullptr ? stated->date : Date::Min()});
  Flows held = into.paid_in;
  held.push_back({from, 0,
                  (state.cash_flows.booked + state.cash_flows_oci + state.risk_adjustment.booked +
                   state.risk_adjustment_oci + state.time_value.booked + state.csm.booked)
                      .value()});
  for (const DayCash& day : DatedIn(group.cash, state.past_through, end))
    held.push_back({day.date, 0, day.paid_in.value()});
  double gain = 0;
  for (const Flow& flow : held)
    gain += flow.amount * (markets.Growth(into.curve, std::max(flow.date, from), end) - 1);
  const EventMaker make = standing.MakerIn(group.terms.currency, into.events);
  v1::UnderlyingItemsChanged& change =
      *make.Add(standing.through()).mutable_underlying_items_changed();
  change.set_group(group.terms.group.text());
  change.set_fair_value_change(make.Amount(Money::Round(gain)));
  into.remarks.emplace_back(
      "Underlying items that are not held are taken to be worth the liability, and to earn the "
      "forward rates");
}

}  // namespace

GroupForecast ForecastGroup(const Standing& standing, const ForwardMarkets& markets,
                            const Group& group, const GroupState& state, Date known_to) {
  const Dated<Recognition>& terms = group.terms;
  const std::optional<AccountTerms>& account = terms.account;
  const bool at_fair_value =
      account && account->basis == PoolBasis::kFairValue && !terms.asset_dependent_curve.empty();
  GroupForecast forecast{.matures = account && state.past_through < terms.coverage_end &&
                                    terms.coverage_end <= standing.through(),
                         .curve = at_fair_value ? terms.asset_dependent_curve : terms.curve,
                         .index = account ? account->index : IndexId(),
                         .prices_units = account && account->accrual == Accrual::kActual};
  GroupForecaster(standing, group, state, known_to, forecast).Run();
  forecast.paid_in = Merged(std::move(forecast.paid_in));
  if (group.Is(Model::kVariableFee) && !terms.HoldsItems())
    StateReturn(standing, markets, group, state, forecast);
  if (group.Is(Model::kPremiumAllocation) && state.past_through < terms.coverage_end &&
      !Names(EstimatesStanding(group, state).series, FlowKind::kClaim) &&
      state.share_allocated < 1) {
    forecast.remarks.emplace_back(
        "No claims are forecast for the remaining coverage, as none are estimated; add them with "
        "--with");
  }
  return forecast;
}

MadeEvents SettlePayout(const Standing& standing, const Group& group, const GroupState& state) {
  GroupForecast settling;
  if (const Money rest = state.payout - state.paid_out;
      !rest.zero() && state.past_through >= group.terms.coverage_end)
    Cashier(standing, group, settling).InvestmentComponent(group.terms.coverage_end, rest);
  return std::move(settling.events);
}

}  // namespace accrete
