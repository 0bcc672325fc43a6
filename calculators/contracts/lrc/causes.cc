#include "calculators/contracts/lrc/causes.h"

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

namespace accrete {
namespace {

using figures::Change;

// In the order of Change::Column.
struct Effect {
  Money cash_flows;
  Money risk_adjustment;
  Money csm;
  Money loss_component;
  Money profit;
  Money oci;
};

void CountEffect(GroupClose& close, Change change, const Effect& effect) {
  const std::array amounts = {effect.cash_flows,     effect.risk_adjustment, effect.csm,
                              effect.loss_component, effect.profit,          effect.oci};
  for (size_t i = 0; i < amounts.size(); ++i) {
    change.column = static_cast<Change::Column>(i);
    if (!amounts[i].zero()) FigureNamed(close.state.totals, change.Name()) += amounts[i];
  }
}

// A rise in the fulfilment cash flows.
struct Rise {
  Change change;
  double cash_flows = 0;
  double risk_adjustment = 0;

  [[nodiscard]] double total() const { return cash_flows + risk_adjustment; }
  [[nodiscard]] Effect Rounded() const {
    return {Money::Round(cash_flows), Money::Round(risk_adjustment)};
  }
};

// The margin before the first of them, given that after the last.
double MarginBefore(const std::vector<Rise>& rises, double margin) {
  for (const Rise& rise : rises) margin += rise.total();
  return margin;
}

void CountAgainstMargin(GroupClose& close, const std::vector<Rise>& rises) {
  const Recognition& terms = close.group.terms;
  double margin = MarginBefore(rises, close.state.csm.value - close.loss());
  for (const Rise& rise : rises) {
    Effect effect = rise.Rounded();
    const Money total = effect.cash_flows + effect.risk_adjustment;
    const double before = std::exchange(margin, margin - rise.total());
    if (!terms.cessions) {
      effect.loss_component = std::max(before, margin) <= 0
                                  ? total
                                  : Money::Round(std::min(0.0, before) - std::min(0.0, margin));
    }
    effect.profit = terms.retroactive ? -total : -effect.loss_component;
    effect.csm = -total - effect.profit;
    CountEffect(close, rise.change, effect);
  }
}

FlowTotals ChangeOn(const GroupClose& close, const Contribution& of, const Discounting& on) {
  if (!of.flows) return {};
  return of.flows->second.PresentValues(close.when.date, close.now, on) -
         of.flows->first.PresentValues(close.when.date, close.now, on);
}

}  // namespace

void CountServiceCauses(GroupClose& close, const ServiceChanges& changes) {
  CountEffect(close, {Change::Cause::kExpectedCash}, {Money::Round(changes.cash_variance)});
  std::vector<Rise> rises;
  for (const Contribution& of : close.revision.contributions) {
    rises.push_back({{of.cause, of.reason}, of.cash_flows, of.risk_adjustment});
    const Money defaults = Money::Round(of.non_performance);
    CountEffect(close, rises.back().change, {.cash_flows = defaults, .profit = -defaults});
  }
  rises.push_back({{Change::Cause::kTransfers}, -changes.left, -close.forgone.risk_adjustment});
  CountAgainstMargin(close, rises);
}

void CountFinancialCauses(GroupClose& close) {
  const bool takes_fee = close.group.Is(Model::kVariableFee) && close.Covers();
  // A risk adjustment that is not discounted has no financial part.
  const double risk_share = close.policy().discount_risk_adjustment ? 1 : 0;
  std::vector<Rise> in_fee;
  for (const Contribution& of : close.revision.contributions) {
    const double at_once = of.payout + (close.Ended() ? 0 : of.time_value);
    const FlowTotals current = ChangeOn(close, of, Discounting(close.current));
    const Rise rise{{of.cause, of.reason, true},
                    current.net_outflows() + at_once,
                    risk_share * current.risk_adjustment};
    if (takes_fee) {
      in_fee.push_back(rise);
      continue;
    }
    // A solved yield spreads it over the rest of the cover.
    const FlowTotals presented = of.flows && !close.state.presentation.solved
                                     ? ChangeOn(close, of, close.NewPresentation())
                                     : FlowTotals();
    Effect effect = rise.Rounded();
    const Money total = effect.cash_flows + effect.risk_adjustment;
    effect.oci = -Money::Round(rise.total() - at_once - presented.net_outflows() -
                               risk_share * presented.risk_adjustment);
    effect.profit = -total - effect.oci;
    CountEffect(close, rise.change, effect);
  }
  CountAgainstMargin(close, in_fee);
}

void CountLossFromFee(GroupClose& close, double loss) {
  const Money rise = Money::Round(loss);
  CountEffect(close, {Change::Cause::kRates},
              {.cash_flows = rise, .loss_component = rise, .profit = -rise});
}

void CountCausesOfLoss(GroupClose& close, double margin, const Curves& curves) {
  std::vector<Rise> rises;
  for (const Contribution& of : close.revision.contributions) {
    FlowTotals change = ChangeOn(close, of, Discounting(curves));
    if (close.policy().expense_acquisition_costs) change.acquisition_costs = 0;
    rises.push_back({{of.cause, of.reason}, change.total()});
  }
  margin = MarginBefore(rises, margin);
  for (const Rise& rise : rises) {
    const double before = std::exchange(margin, margin - rise.total());
    const Money loss = Money::Round(std::min(0.0, before) - std::min(0.0, margin));
    CountEffect(close, rise.change, {.cash_flows = loss, .loss_component = loss, .profit = -loss});
  }
}

}  // namespace accrete
