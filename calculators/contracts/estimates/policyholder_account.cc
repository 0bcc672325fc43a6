#include "calculators/contracts/estimates/policyholder_account.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "calculators/math/elementary.h"

namespace accrete {
namespace {

constexpr int kMonths = 12;

// The share that stays for a month, at an annual rate of leaving.
double Staying(double annual_rate) {
  return annual_rate < 1 ? Exp(Log(1 - annual_rate) / kMonths) : 0;
}

}  // namespace

// Takes the account forward, day by day on which anything happens to it.
class PolicyholderAccount::Roll {
 public:
  Roll(const PolicyholderAccount& account, const RatePath& rates)
      : account_(account),
        terms_(account.group_.terms),
        life_(terms_.account->universal_life ? &*terms_.account->universal_life : nullptr),
        rates_(rates),
        time_(Time(terms_.date)),
        balance_(terms_.transition ? terms_.transition->account_balance : 0),
        decrements_(life_ != nullptr ? &life_->decrements : nullptr),
        sum_assured_(life_ != nullptr ? life_->decrements.sum_assured : 0),
        updates_(account.expectation_.decrements()) {}

  // Returns the balance at the end of that day.
  double To(Date date) {
    for (; life_ != nullptr && MonthEnd() <= std::min(date, terms_.coverage_end); ++month_) {
      TakeCashThrough(MonthEnd());
      EndMonth();
    }
    TakeCashThrough(date);
    return balance_;
  }
  void SetBalance(double balance) { balance_ = balance; }
  [[nodiscard]] double Payout() {
    return To(terms_.coverage_end) * (1 + (life_ != nullptr ? life_->maturity_bonus : 0));
  }

  // Of those who are expected to die or to lapse: their accounts, and the cover beyond those.
  Flows exits;
  Flows death_claims;

 private:
  [[nodiscard]] double Time(Date date) const { return account_.group_.market.Time(date); }
  [[nodiscard]] Date MonthEnd() const {
    const Date next = terms_.date.PlusMonths(month_ + 1);
    return terms_.date == terms_.date.EndOfMonth() ? next : next.PlusDays(-1);
  }

  void GrowTo(double time) {
    balance_ *= rates_.Growth(time_, time);
    time_ = time;
  }

  void TakeCashThrough(Date date) {
    const double kept = 1 - (life_ != nullptr ? life_->premium_charge : 0);
    for (const DayCash& day :
         DatedIn(account_.group_.cash, through_, std::min(date, account_.actual_through_))) {
      const Money withdrawn = day.date < terms_.coverage_end ? day.investment_components : Money();
      GrowTo(Time(day.date));
      balance_ += kept * day.premiums.value() - withdrawn.value();
      // A surrender is paid in whole minor units, and what that leaves is not owed.
      if (withdrawn > Money() && std::abs(balance_) < 1) balance_ = 0;
    }
    GrowTo(Time(date));
    const Date after = std::max(through_, account_.actual_through_);
    const ExpectedCashFlows& expected = account_.expectation_;
    balance_ += kept * rates_.discount().Value(
                           time_, Between(expected.Of(FlowKind::kPremium), after, date)) -
                rates_.discount().Value(time_, expected.Withdrawals(after, date));
    through_ = date;
  }

  [[nodiscard]] double AtRisk() const {
    return life_->increasing_benefit ? sum_assured_
                                     : std::clamp(sum_assured_ - balance_, 0.0, sum_assured_);
  }

  // New decrements are those at the end of their day.
  void UpdateDecrements(Date through) {
    for (; !updates_.empty() && updates_.front().date <= through; updates_ = updates_.subspan(1)) {
      decrements_ = updates_.front().decrements;
      if (sum_assured_ > 0) in_force_ *= decrements_->sum_assured / sum_assured_;
      sum_assured_ = decrements_->sum_assured;
    }
  }

  void EndMonth() {
    UpdateDecrements(through_.PlusDays(-1));
    const auto year = static_cast<size_t>((MonthsBeforeFirstDay(terms_) + month_) / kMonths);
    const double charges = (life_->annual_charge * balance_ + life_->annual_fee * in_force_ +
                            InYear(life_->cost_of_insurance, year) * AtRisk()) /
                           kMonths;
    if (balance_ > 0) balance_ -= std::min(charges, balance_);

    const double surviving = Staying(InYear(decrements_->mortality, year));
    const double staying = surviving * Staying(InYear(decrements_->lapses, year));
    if (through_ > account_.actual_through_) {
      death_claims.push_back({through_, time_, (1 - surviving) * AtRisk()});
      exits.push_back({through_, time_, (1 - staying) * balance_});
      balance_ *= staying;
    }
    sum_assured_ *= staying;
    in_force_ *= staying;
  }

  const PolicyholderAccount& account_;
  const Dated<Recognition>& terms_;
  const UniversalLife* life_;
  const RatePath& rates_;
  Date through_ = Date::Min();
  double time_;
  double balance_;

  int month_ = 0;
  const Decrements* decrements_;
  double sum_assured_;
  // The share of the first contracts that is left.
  double in_force_ = 1;
  std::span<const DatedDecrements> updates_;
};

double PolicyholderAccount::Balance(Date date, const RatePath& rates) const {
  return Roll(*this, rates).To(date);
}

void PolicyholderAccount::Pay(Roll& roll, const Crediting::Weighted& path,
                              Payments& payments) const {
  const Dated<Recognition>& terms = group_.terms;
  const std::optional<double>& guarantee = terms.account->guarantee;
  const bool dependent = !guarantee || path.rates.HighestFrom(group_.market.Time(actual_through_)) >
                                           *guarantee + 1e-12;
  const double payout = roll.Payout() * (dependent ? path.tilt : 1);
  payments.payout += path.probability * payout;
  roll.exits.push_back({terms.coverage_end, group_.market.Time(terms.coverage_end), payout});

  const auto add = [&](FlowKind kind, const Flows& flows) {
    if (flows.empty()) return;
    auto set = std::ranges::find_if(payments.flow_sets, [&](const FlowSet& other) {
      return other.kind == kind && other.asset_dependent == dependent;
    });
    if (set == payments.flow_sets.end()) set = payments.flow_sets.insert(set, {kind, dependent});
    for (const Flow& flow : flows)
      set->flows.push_back({flow.date, flow.time, path.probability * flow.amount});
    set->flows = Merged(std::move(set->flows));
  };
  add(FlowKind::kInvestmentComponent, roll.exits);
  add(FlowKind::kClaim, roll.death_claims);
}

PolicyholderAccount::Payments PolicyholderAccount::Expected(const Crediting& crediting) const {
  Payments payments;
  for (const Crediting::Weighted& path : crediting.scenarios) {
    Roll roll(*this, path.rates);
    Pay(roll, path, payments);
  }
  return payments;
}

PolicyholderAccount::Payments PolicyholderAccount::ExpectedFrom(double balance,
                                                                const RatePath& rates) const {
  Roll roll(*this, rates);
  roll.To(actual_through_);
  roll.SetBalance(balance);
  Payments payments;
  Pay(roll, {1, 1, rates}, payments);
  return payments;
}

double ExpectAccount(const Group& group, const Crediting& crediting, Date actual_through,
                     ExpectedCashFlows& expectation) {
  PolicyholderAccount::Payments payments =
      PolicyholderAccount(group, expectation, actual_through).Expected(crediting);
  expectation.SetAccount(std::move(payments.flow_sets));
  return payments.payout;
}

}  // namespace accrete
