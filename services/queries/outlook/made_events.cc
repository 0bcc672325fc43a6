#include "services/queries/outlook/made_events.h"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <map>

namespace accrete {
namespace {

// As few as their dates allow.
std::vector<Series> AsSeries(FlowKind kind, const Flows& flows) {
  std::vector<Series> all;
  for (const Flow& flow : flows) {
    if (!all.empty()) {
      Series& last = all.back();
      const int step =
          last.amounts.size() == 1 ? MonthsBetween(last.start, flow.date) : last.step_months;
      if (step > 0 && step <= 120 &&
          last.start.PlusMonths(step * static_cast<int>(last.amounts.size())) == flow.date) {
        last.step_months = step;
        last.amounts.push_back(flow.amount);
        continue;
      }
    }
    all.push_back({kind, flow.date, 0, {flow.amount}});
  }
  return all;
}

}  // namespace

EventMaker::EventMaker(const Currency& home, const std::string& currency, MadeEvents& into)
    : currency_(currency.empty() ? home : Currency::FromCode(currency)),
      foreign_(!currency.empty()),
      into_(into) {}

v1::Event& EventMaker::Add(Date date) const {
  v1::Event& event = into_.emplace_back();
  event.set_date(date.ToString());
  if (foreign_) event.set_currency(currency_.code());
  return event;
}

void EventMaker::Describe(const Series& series, v1::Estimate& estimate) const {
  // The two enums have one order, and events count from 1.
  estimate.set_kind(static_cast<v1::Estimate::Kind>(static_cast<int>(series.kind) + 1));
  estimate.set_start(series.start.ToString());
  if (series.amounts.size() > 1)
    estimate.set_step_months(static_cast<uint32_t>(series.step_months));
  for (const double amount : series.amounts) estimate.add_amounts(Major(amount));
  estimate.set_asset_dependent(series.asset_dependent);
  estimate.set_before_decrements(series.before_decrements);
  for (const auto& [months, share] : series.pattern) {
    v1::Estimate::Lag& lag = *estimate.add_payment_pattern();
    lag.set_months(static_cast<uint32_t>(months));
    lag.set_share(share);
  }
}

void EventMaker::EstimateClaims(const GroupId& group, int accident_year, const Outstanding& left,
                                Date date, double factor) const {
  using enum FlowKind;
  std::map<FlowKind, Flows> kinds;
  const auto add = [&](const Flows& flows, FlowKind kind, FlowKind if_negative, double times) {
    for (const Flow& flow : flows) {
      const double amount = times * flow.amount;
      kinds[amount < 0 ? if_negative : kind].push_back({flow.date, 0, std::abs(amount)});
    }
  };
  add(left.claims, kClaim, kSalvage, factor);
  add(left.defaults, kClaim, kNonPerformance, factor);
  add(left.salvage, kSalvage, kClaim, 1);
  v1::ClaimsEstimated& estimate = *Add(date).mutable_claims_estimated();
  estimate.set_group(group.text());
  estimate.set_accident_year(static_cast<uint32_t>(accident_year));
  estimate.set_risk_adjustment(Major(left.risk_adjustment));
  for (const auto& [kind, flows] : kinds) {
    for (const Series& series : AsSeries(kind, Merged(flows)))
      Describe(series, *estimate.add_payments());
  }
}

void EventMaker::Price(const LotId& lot, Date date, double value) const {
  v1::AssetPriced& price = *Add(date).mutable_asset_priced();
  price.set_lot(lot.text());
  price.set_value(Amount(Money::Round(value)));
}

void EventMaker::PublishCurve(const CurveId& curve, Date date,
                              std::span<const SpotRate> rates) const {
  v1::CurvePublished& published = *Add(date).mutable_curve_published();
  published.set_curve(curve.text());
  for (const auto& [years, rate] : rates) {
    v1::CurvePublished::Point& point = *published.add_points();
    point.set_years(years);
    point.set_rate(rate);
  }
}

void EventMaker::PublishIndex(const IndexId& index, Date date, double level) const {
  v1::IndexPublished& published = *Add(date).mutable_index_published();
  published.set_index(index.text());
  published.set_level(level);
}

void Append(MadeEvents more, MadeEvents& to) { std::ranges::move(more, std::back_inserter(to)); }

}  // namespace accrete
