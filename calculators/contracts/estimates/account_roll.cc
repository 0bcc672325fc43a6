#include "calculators/contracts/estimates/account_roll.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "calculators/math/elementary.h"

namespace accrete {
namespace {

constexpr int kMonths = 12;

// The share that stays for a month, at an annual rate of leaving.
double Staying(double annual_rate) {
  if (annual_rate == 0) return 1;
  return annual_rate < 1 ? Exp(Log(1 - annual_rate) / kMonths) : 0;
}

// The part of a payment that a balance covers. Payments are in whole minor units, so what one
// leaves of a minor unit is not owed.
double CoveredBy(double balance, double payment) {
  return payment > 0 && payment > balance - 1 ? std::max(0.0, balance) : payment;
}

// The share of a whole that a part leaves.
double LeftBy(double part, double whole) {
  if (part == 0) return 1;
  if (part > 0 && part > whole - 1) return 0;
  return whole > 0 ? 1 - part / whole : 1;
}

// The day after which a change applies.
Date Eve(const Dated<Reestimate>& change) {
  return change.date.PlusDays(std::holds_alternative<Tranche>(change) ? -1 : 0);
}

}  // namespace

AccountRoll::AccountRoll(const Group& group, const ExpectedCashFlows& expectation,
                         const RatePath& rates, Date actual_through, AccountPosition from,
                         std::span<const Covered> fixed)
    : group_(group),
      terms_(group.terms),
      account_(*terms_.account),
      life_(terms_.life()),
      expectation_(expectation),
      rates_(rates),
      actual_through_(actual_through),
      fixed_(fixed),
      shares_profit_(account_.claims_participation != 0 || account_.expense_participation != 0),
      at_(std::move(from)),
      time_(group.market.Time(at_.through)),
      log_growth_(rates.LogGrowthTo(at_.through, time_)),
      changes_(expectation.changes()),
      decrements_(life_ != nullptr ? &life_->decrements : nullptr) {
  for (; !changes_.empty() && changes_.front()->date <= at_.through;
       changes_ = changes_.subspan(1)) {
    const auto* update = std::get_if<EstimateUpdate>(changes_.front());
    if (update != nullptr && update->decrements) decrements_ = &*update->decrements;
  }
  record_.scaled.resize(expectation.unscaled().size());
}

AccountRoll::Record AccountRoll::TakeRecord() {
  return std::exchange(record_, {.scaled = std::vector<Flows>(record_.scaled.size())});
}

const AccountPosition& AccountRoll::To(Date date) {
  date = std::min(date, terms_.coverage_end);
  const auto apply_through = [&](Date last) {
    for (; !changes_.empty() && Eve(*changes_.front()) <= at_.through &&
           changes_.front()->date <= last;
         changes_ = changes_.subspan(1))
      Apply(*changes_.front());
  };
  while (at_.through < date) {
    apply_through(date);
    const Date stop = NextStop(date);
    if (stop <= actual_through_) {
      if (shares_profit_) CountProfit(stop);
      TakeActualCash(stop);
    } else {
      TakeExpectedCash(stop);
    }
    at_.through = stop;
    if (life_ != nullptr && stop == MonthEnd(terms_, at_.months)) EndMonth();
    if (stop <= actual_through_ && stop == Anniversary(terms_, at_.years + 1)) EndYear();
    apply_through(stop);
  }
  return at_;
}

Date AccountRoll::NextStop(Date date) const {
  if (!changes_.empty() && changes_.front()->date <= date)
    date = std::min(date, Eve(*changes_.front()));
  if (life_ != nullptr) date = std::min(date, MonthEnd(terms_, at_.months));
  if (at_.through >= actual_through_) return date;
  // An actual exit changes what a series before decrements expects of the days after it.
  if (const auto cash = DatedIn(group_.cash, at_.through, date);
      shares_profit_ && life_ != nullptr && !cash.empty())
    date = cash.front().date;
  return std::min({date, actual_through_, Anniversary(terms_, at_.years + 1)});
}

double AccountRoll::Payout() {
  const double gross =
      To(terms_.coverage_end).balance * (1 + (life_ != nullptr ? life_->maturity_bonus : 0));
  if (at_.debt > 0 && at_.debt >= gross + 1) record_.overdrawn = true;
  return gross - std::min(at_.debt, std::max(0.0, gross));
}

void AccountRoll::GrowTo(Date date) {
  const double time = group_.market.Time(date);
  const double log_growth = rates_.LogGrowthTo(date, time);
  at_.balance *= Exp(log_growth - std::exchange(log_growth_, log_growth));
  if (at_.debt != 0) at_.debt *= Exp((time - time_) * Log(1 + account_.loan_rate.value()));
  time_ = time;
}

void AccountRoll::Move(double amount) {
  at_.balance += amount;
  record_.movements += amount;
}

void AccountRoll::TakeActualCash(Date through) {
  for (std::span<const DayCash> left = DatedIn(group_.cash, at_.through, through); !left.empty();) {
    const std::span<const DayCash> day = DatedIn(left, Date::Min(), left.front().date);
    GrowTo(day.front().date);
    TakeDay(day);
    left = left.subspan(day.size());
  }
  GrowTo(through);
}

void AccountRoll::TakeDay(std::span<const DayCash> day) {
  const Date date = day.front().date;
  Money premiums;
  Money lent;
  Money cover_ended;
  // By whether they state the cover that ends.
  Money stated;
  Money unstated;
  for (const DayCash& cash : day) {
    premiums += cash.premiums;
    const Money paid = date < terms_.coverage_end ? cash.investment_components : Money();
    if (cash.loan) {
      lent += paid;
    } else {
      (cash.states_cover ? stated : unstated) += paid + cash.surrender_charges;
    }
    cover_ended += cash.cover_ended;
  }

  const double net = (1 - (life_ != nullptr ? life_->premium_charge : 0)) * premiums.value();
  Move(std::max(0.0, net));
  const double paid = (stated + unstated).value() + std::max(0.0, -net);
  if (paid != 0 || !cover_ended.zero()) {
    Covered covered{date, CoveredBy(at_.balance, paid),
                    LeftBy(cover_ended.value(), at_.contracts.sum_assured()) *
                        LeftBy(unstated.value(), at_.balance - stated.value())};
    if (const auto fixed = DatedIn(fixed_, date.PlusDays(-1), date); !fixed.empty())
      covered = fixed.front();
    record_.overdrawn |= paid >= covered.from_balance + 1;
    Move(-covered.from_balance);
    if (life_ != nullptr) at_.contracts.Exit(covered.staying);
    record_.covered.push_back(covered);
  }

  const double repaid = CoveredBy(at_.debt, -lent.value());
  record_.overdrawn |= -lent.value() >= repaid + 1;
  at_.debt -= repaid;
  record_.lent -= repaid;
}

Flows AccountRoll::Scaled(const BeforeDecrements& series, Date through) const {
  const std::span<const Flow> due = Between(series.set.flows, at_.through, through);
  Flows flows(due.begin(), due.end());
  if (flows.empty()) return flows;
  const double left = at_.contracts.LeftSince(series.source, series.set.kind == FlowKind::kPremium);
  for (Flow& flow : flows) flow.amount *= left;
  return flows;
}

// Each amount is taken with its interest up to `through`.
void AccountRoll::TakeExpectedCash(Date through) {
  const std::span<const Flow> stated =
      Between(expectation_.Of(FlowKind::kPremium), at_.through, through);
  Flows premiums(stated.begin(), stated.end());
  Flows payments = expectation_.Withdrawals(at_.through, through);
  for (size_t i = 0; const BeforeDecrements& series : expectation_.unscaled()) {
    const Flows scaled = Scaled(series, through);
    std::ranges::copy(scaled, std::back_inserter(record_.scaled[i++]));
    if (series.set.kind == FlowKind::kPremium) MergeInto(premiums, scaled);
    if (series.set.kind == FlowKind::kInvestmentComponent) MergeInto(payments, scaled);
  }
  GrowTo(through);
  const double kept = 1 - (life_ != nullptr ? life_->premium_charge : 0);
  // Only the sum of a day matters, since its premiums come first.
  Flows net = std::move(payments);
  MergeInto(net, premiums, -kept);
  const std::vector<double> growth = rates_.discount().Factors(time_, net);
  for (size_t i = 0; i < net.size(); ++i) {
    const double wanted = net[i].amount * growth[i];
    const double taken = std::min(wanted, std::max(0.0, at_.balance));
    at_.balance -= taken;
    record_.movements -= taken == wanted ? net[i].amount : taken / growth[i];
    record_.overdrawn |= wanted >= taken + 1;
  }
}

double AccountRoll::AtRisk() const {
  const double sum_assured = at_.contracts.sum_assured();
  return life_->increasing_benefit ? sum_assured
                                   : std::clamp(sum_assured - at_.balance, 0.0, sum_assured);
}

void AccountRoll::EndMonth() {
  const auto year = static_cast<size_t>((MonthsBeforeFirstDay(terms_) + at_.months++) / kMonths);
  const double charges =
      (life_->annual_charge * at_.balance + life_->annual_fee * at_.contracts.size() +
       InYear(life_->cost_of_insurance, year) * AtRisk()) /
      kMonths;
  if (at_.balance > 0) Move(-std::min(charges, at_.balance));

  // Up to a close only actual exits end cover.
  const double surviving = Staying(InYear(decrements_->mortality, year));
  const double claims = (1 - surviving) * AtRisk();
  if (at_.through <= actual_through_) {
    claims_profit_ += claims;
    return;
  }
  const double staying = surviving * Staying(InYear(decrements_->lapses, year));
  const double charge = (surviving - staying) * InYear(life_->surrender_charges, year);
  const double repaid = (1 - staying) * at_.debt;
  const double due = (1 - staying - charge) * at_.balance;
  record_.death_claims.push_back({at_.through, time_, claims});
  record_.exits.push_back({at_.through, time_, due - std::min(repaid, std::max(0.0, due))});
  if (charge != 0) record_.surrender_charges.push_back({at_.through, time_, charge * at_.balance});
  Move(-(1 - staying) * at_.balance);
  at_.debt -= repaid;
  record_.lent -= repaid;
  at_.contracts.Exit(staying);
  at_.contracts.StopPaying(Staying(InYear(decrements_->paid_up, year)));
}

// A year is held to the estimates at its start, with the contracts that join and leave in it. So
// its profit does not depend on when the book closes.
void AccountRoll::CountProfit(Date through) {
  if (!benchmark_) {
    const Date start = Anniversary(terms_, at_.years);
    const Date end = Anniversary(terms_, at_.years + 1);
    benchmark_ = group_.Expecting(ChangesOfContracts(group_.reestimates(), end, start));
  }
  const auto expected = [&](FlowKind kind) {
    double sum = benchmark_->Paid(kind, at_.through, through);
    for (const BeforeDecrements& series : benchmark_->unscaled())
      sum += series.set.kind == kind ? Sum(Scaled(series, through)) : 0;
    return sum;
  };
  claims_profit_ += expected(FlowKind::kClaim);
  expense_profit_ += expected(FlowKind::kExpense);
  for (const DayCash& day : DatedIn(group_.cash, at_.through, through)) {
    claims_profit_ -= (day.claims - day.salvage).value();
    expense_profit_ -= day.maintenance.value();
  }
}

void AccountRoll::EndYear() {
  Move(account_.claims_participation * std::max(0.0, std::exchange(claims_profit_, 0)) +
       account_.expense_participation * std::max(0.0, std::exchange(expense_profit_, 0)));
  benchmark_.reset();
  ++at_.years;
}

void AccountRoll::Apply(const Dated<Reestimate>& change) {
  if (const auto* removal = std::get_if<Derecognition>(&change)) {
    if (change.date >= terms_.coverage_end) return;
    at_.balance *= 1 - removal->share;
    at_.debt *= 1 - removal->share;
    at_.contracts.Derecognise(1 - removal->share);
    return;
  }
  if (life_ == nullptr) return;
  const double first = life_->decrements.sum_assured;
  if (const auto* tranche = std::get_if<Tranche>(&change)) {
    at_.contracts.Restate(at_.contracts.sum_assured() + tranche->sum_assured.value(), first);
    if (AnyBeforeDecrements(tranche->estimates)) at_.contracts.Mark(change.event);
    return;
  }
  const auto& update = std::get<EstimateUpdate>(change);
  if (update.decrements) {
    decrements_ = &*update.decrements;
    at_.contracts.Restate(decrements_->sum_assured, first);
  }
  if (AnyBeforeDecrements(update.estimates)) at_.contracts.Mark(change.event);
}

}  // namespace accrete
