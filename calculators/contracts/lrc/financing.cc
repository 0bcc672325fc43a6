#include "calculators/contracts/lrc/financing.h"

#include <algorithm>

#include "ledger/chart/figures.h"

namespace accrete {
namespace {

// One part of the liability: the premiums less investment components, or the acquisition costs.
struct Part {
  Financed& financed;
  // The period's, and the total since recognition.
  Flows cash;
  Money paid;
  // Its share of any expected amounts.
  double (*of)(const FlowTotals&);
};

class Financing {
 public:
  Financing(const GroupClose& close, double share)
      : close_(close),
        locked_(close.group.locked),
        share_(share),
        end_(std::clamp(close.group.market.Time(close.group.last_day_of_cover()), close.then,
                        close.now)),
        to_come_(close.revised().PresentValues(close.when.date, close.now, locked_)) {}

  // Returns what has reached profit or loss so far.
  [[nodiscard]] double Advance(const Part& part, const Recorder& note) const {
    Financed& financed = part.financed;
    financed.interest.MoveBy(Grown(financed.deferred, part.cash, end_) - financed.deferred -
                             Sum(part.cash) - part.of(UnwoundAfterCover()));
    financed.compounded = Grown(financed.compounded, part.cash, close_.now);
    const double value = financed.compounded + part.of(to_come_);
    note.Amount("Value of all of them, paid and to come, on the locked curve", value);
    financed.deferred = value * (1 - share_) - part.of(to_come_);
    return (part.paid + financed.interest.booked).value() - financed.deferred;
  }

 private:
  // An opening amount and the period's cash, with their interest up to a time.
  [[nodiscard]] double Grown(double opening, const Flows& cash, double until) const {
    const Curve& curve = close_.group.locked.plain;
    double value = opening * curve.Factor(until, close_.then);
    for (const Flow& flow : cash)
      value += flow.amount * curve.Factor(until, std::min(until, flow.time));
    return value;
  }

  // Once the cover has ended, all that is left to earn interest is what is still expected.
  [[nodiscard]] FlowTotals UnwoundAfterCover() const {
    if (end_ >= close_.now) return {};
    const ExpectedCashFlows& expected = close_.served;
    const Date after = std::max(close_.opening.past_through, close_.group.last_day_of_cover());
    return expected.PresentValues(close_.when.date, close_.now, locked_) +
           expected.Due(after, close_.when.date) - expected.PresentValues(after, end_, locked_);
  }

  const GroupClose& close_;
  Discounting locked_;
  double share_;
  // The end of the period, or of the cover within it.
  double end_;
  FlowTotals to_come_;
};

}  // namespace

Allocated AccreteAndAllocate(GroupClose& close, double share) {
  const Group& group = close.group;
  GroupState& state = close.state;
  Part premiums{state.financed_premiums, {}, state.to_allocate, [](const FlowTotals& all) {
                  return all.premiums - all.investment_components;
                }};
  Part costs{state.financed_costs, {}, state.acquisition_paid, [](const FlowTotals& all) {
               return all.acquisition_costs;
             }};
  const auto add = [&](Part& part, Date date, Money amount) {
    if (!amount.zero()) part.cash.push_back({date, group.market.Time(date), amount.value()});
  };
  for (const DayCash& day : DatedIn(group.cash, close.opening.past_through, close.when.date)) {
    add(premiums, day.date, day.premiums - day.investment_components);
    add(costs, day.date, day.acquisition_costs);
  }
  for (const auto& change :
       DatedIn(group.reestimates(), close.opening.past_through, close.when.date)) {
    if (const auto* removal = std::get_if<Derecognition>(&change))
      add(premiums, change.date, -removal->consideration);
  }

  const Financing financing(close, share);
  Allocated so_far{financing.Advance(premiums, close.recorder.For(steps::kAllocation))};
  if (!close.policy().expense_acquisition_costs)
    so_far.costs = financing.Advance(costs, close.recorder.For(steps::kAmortisation));

  const GroupState& opening = close.opening;
  const Money interest =
      state.financed_premiums.interest.booked - opening.financed_premiums.interest.booked -
      (state.financed_costs.interest.booked - opening.financed_costs.interest.booked);
  const Recorder note = close.recorder.For(steps::kFinancing);
  note.Amount("Opening liability",
              opening.financed_premiums.deferred - opening.financed_costs.deferred);
  note.Amount("Net cash of the period, which earns from its dates",
              Sum(premiums.cash) - Sum(costs.cash));
  note.Number("Growth on the locked curve", group.locked.plain.Factor(close.now, close.then));
  close.Post(steps::kFinancing, chart::kAccretion, chart::kCashFlows, interest);
  state.cash_flows.AddPosted(interest);
  state.Count(figures::kAccretion, interest.value());
  return so_far;
}

}  // namespace accrete
