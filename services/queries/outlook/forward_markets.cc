#include "services/queries/outlook/forward_markets.h"

#include <algorithm>

namespace accrete {
namespace {

// Its knots stay where they are, so that every forward rate does.
std::vector<SpotRate> RolledForward(const Curve& curve, double origin, const Publication& published,
                                    double now) {
  constexpr double kShortestTerm = 1e-6;
  std::vector<SpotRate> rates;
  for (const Curve::Knot& knot : published.knots) {
    const double end = origin + knot.term;
    if (end - now > kShortestTerm) rates.push_back({end - now, curve.Rate(now, end)});
  }
  if (rates.empty()) rates.push_back({1, curve.Rate(now, now + 1)});
  return rates;
}

}  // namespace

ForwardMarkets::ForwardMarkets(const Standing& standing) : standing_(standing) {
  const Date today = standing.today();
  for (Date day = today.PlusDays(1).EndOfMonth(); day < standing.through(); day = day.PlusMonths(1))
    days_.push_back(day);
  days_.push_back(standing.through());
  for (const std::string& name : standing.Names(Subject::Kind::kCurve))
    published_[CurveId(name)] =
        standing.known().Under({Subject::Kind::kCurve, name}, today, standing.through());
}

Date ForwardMarkets::OriginOf(const CurveId& curve, Date day) const {
  const DatedRef* latest = LatestOn(published_.at(curve), day);
  return latest != nullptr ? latest->date : standing_.today();
}

Curve ForwardMarkets::On(const CurveId& curve, Date day) const {
  const Market& market = standing_.market();
  if (!published_.contains(curve) || market.Latest(curve, day) == nullptr) return {};
  return market.CurveOn(curve, OriginOf(curve, day));
}

double ForwardMarkets::Growth(const CurveId& curve, Date from, Date to) const {
  const Market& market = standing_.market();
  return to <= from ? 1 : On(curve, from).Factor(market.Time(to), market.Time(from));
}

CurveId ForwardMarkets::FirstCurve() const {
  return published_.empty() ? CurveId() : published_.begin()->first;
}

void ForwardMarkets::Publish(const std::map<IndexId, CurveId>& indices, MadeEvents& events) const {
  const Market& market = standing_.market();
  const EventMaker make = standing_.MakerIn("", events);
  for (const Date day : days_) {
    for (const auto& [curve, own] : published_) {
      const Publication* latest = market.Latest(curve, day);
      const Date origin = OriginOf(curve, day);
      // A flat curve is its own forward curve.
      if (latest == nullptr || latest->rates.size() == 1 || origin == day) continue;
      make.PublishCurve(
          curve, day,
          RolledForward(On(curve, day), market.Time(origin), *latest, market.Time(day)));
    }
    for (const auto& [index, curve] : indices) {
      const std::optional<IndexLevel> level = market.LatestLevel(index, day);
      if (level && level->date < day)
        make.PublishIndex(
            index, day,
            level->level * Growth(curve, std::max(level->date, standing_.today()), day));
    }
  }
}

}  // namespace accrete
