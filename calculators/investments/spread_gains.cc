#include "calculators/investments/spread_gains.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace accrete {
namespace {

constexpr double kUsualLimit = 1.0 / 3;

// The cost of the lots that are held, from each day after `after` on which it changes.
Flows CostsOf(const Lots& lots, Date after, double cost) {
  Flows costs;
  for (const auto& lot : lots) {
    const Dated<Purchase>& purchase = lot->purchase();
    const double unit_cost = purchase.cost.value() / lot->QuantityBeforeSales(purchase.date);
    double left = purchase.cost.value();
    costs.push_back({purchase.date, 0, left});
    for (const Lot::Disposal& disposal : lot->disposals()) {
      const double kept = disposal.after * unit_cost;
      costs.push_back({disposal.sale.date, 0, kept - std::exchange(left, kept)});
    }
    costs.push_back({lot->end(), 0, -left});
  }
  std::erase_if(costs, [&](const Flow& day) { return day.date <= after; });
  costs = Merged(std::move(costs));
  for (Flow& day : costs) day.amount = cost += day.amount;
  return costs;
}

}  // namespace

double ShareOfGainsKept(double gains, double size, double taken_out) {
  gains = std::abs(gains);
  size = std::max(0.0, size);
  if (taken_out <= 0 || gains <= kUsualLimit * size) return 1;
  return std::max(kUsualLimit * size / gains, size / (size + taken_out));
}

SpreadGains::SpreadGains(const Lots& lots, Date after, Date through, const Forward& forward,
                         const Market& market)
    : after_(after),
      forward_(forward),
      market_(market),
      costs_(CostsOf(lots, after, forward.cost)) {
  for (const auto& lot : lots) {
    for (const Lot::Disposal& disposal : lot->disposals()) {
      const Date date = disposal.sale.date;
      if (!lot->IsBond() || date <= after || date > through) continue;
      Sold& sold = sales_.emplace_back(
          Sold{date, std::get<BondTerms>(lot->purchase().instrument).maturity, disposal.sold()});
      try {
        sold.gain = SpreadGain::Of(*lot, disposal, market);
      } catch (const BadInput&) {
        sold.error = std::current_exception();
      }
    }
  }
  std::ranges::stable_sort(sales_, {}, &Sold::date);
}

// The size goes by cost, so that no lot is valued.
void SpreadGains::Limit(std::span<const Flow> taken_out, std::span<const double> idle) {
  std::vector<double> values = ValuesBroughtForward(taken_out);
  std::span<const Sold> sales = sales_;
  for (size_t i = 0; i < taken_out.size(); ++i) {
    const Date date = taken_out[i].date;
    const std::span<double> left = std::span(values).subspan(i);
    AddThrough(date, sales, taken_out.subspan(i), left);
    const double kept = ShareOfGainsKept(values[i], CostOn(date) + idle[i], -taken_out[i].amount);
    if (kept == 1) continue;
    releases_.push_back({date, kept, (kept - 1) * values[i]});
    for (double& value : left) value *= kept;
  }
}

std::vector<double> SpreadGains::ValuesOn(Date known, std::span<const Flow> days) const {
  for (const Sold& sold : sales_) {
    if (sold.error && sold.date <= known && known < sold.maturity)
      std::rethrow_exception(sold.error);
  }
  std::vector<double> values = ValuesBroughtForward(days);
  std::span<const Sold> sales = sales_;
  for (const Release& release : releases_) {
    if (release.date > known) break;
    AddThrough(release.date, sales, days, values);
    for (double& value : values) value *= release.kept;
  }
  AddThrough(known, sales, days, values);
  return values;
}

SpreadGains::Forward SpreadGains::BroughtTo(Date date) const {
  Date end = after_.PlusDays(static_cast<int>(forward_.values.size()));
  for (const Sold& sold : sales_) {
    if (sold.gain && sold.date <= date) end = std::max(end, sold.gain->kept.flows().back().date);
  }
  Flows days;
  for (Date day = date; day < end; day = day.PlusDays(1)) days.push_back({day, market_.Time(day)});
  return {CostOn(date), ValuesOn(date, days)};
}

std::vector<double> SpreadGains::ValuesBroughtForward(std::span<const Flow> days) const {
  std::vector<double> values(days.size());
  for (size_t i = 0; i < days.size(); ++i) {
    const auto index = static_cast<size_t>(days[i].date.days() - after_.days());
    if (index < forward_.values.size()) values[i] = forward_.values[index];
  }
  return values;
}

void SpreadGains::AddThrough(Date date, std::span<const Sold>& sales, std::span<const Flow> days,
                             std::span<double> sums) {
  for (; !sales.empty() && sales.front().date <= date; sales = sales.subspan(1)) {
    const Sold& sold = sales.front();
    if (sold.gain) sold.gain->AddValuesOn(days, sold.quantity, sums);
  }
}

double SpreadGains::CostOn(Date date) const {
  const Flow* last = LatestOn(costs_, date);
  return last != nullptr ? last->amount : forward_.cost;
}

}  // namespace accrete
