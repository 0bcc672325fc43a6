// The published curves, exchange rates and indices, as the calculators see them.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "calculators/math/curve.h"
#include "calculators/math/day_count.h"
#include "ledger/base/cache.h"
#include "ledger/entry.h"

namespace accrete {

struct Publication {
  EventRef event;
  std::vector<SpotRate> rates;
  std::vector<Curve::Knot> knots = Curve::KnotsOf(rates);
};

// Minor units of the book's currency for one minor unit of another.
struct ExchangeRate {
  Date date;
  EventRef event;
  double rate = 0;
  std::optional<double> average;
};

struct IndexLevel {
  Date date;
  EventRef event;
  double level = 0;
};

// Why an event must wait if it is not in the currency of its lot or group.
std::string OtherCurrency(const std::string& expected);

// Any number of threads may ask it.
class Market {
 public:
  explicit Market(DayCount day_count) : day_count_(day_count) {}
  virtual ~Market() = default;

  // The latest publication on or before `date`, or null. It lives as long as the market.
  [[nodiscard]] virtual const Publication* Latest(const CurveId& curve, Date date) const = 0;
  [[nodiscard]] virtual std::optional<Date> NextPublication(const CurveId& curve,
                                                            Date after) const = 0;

  // The latest on or before `date`.
  [[nodiscard]] virtual std::optional<ExchangeRate> LatestRate(const std::string& currency,
                                                               Date date) const = 0;

  [[nodiscard]] virtual std::optional<IndexLevel> LatestLevel(const IndexId& index,
                                                              Date date) const = 0;

  // These three throw BadInput if there is none. A level holds for 31 days.
  [[nodiscard]] ExchangeRate RateOn(const std::string& currency, Date date) const;
  [[nodiscard]] IndexLevel LevelOn(const IndexId& index, Date date) const;
  [[nodiscard]] const Publication& PublicationOn(const CurveId& curve, Date date) const;
  [[nodiscard]] double Time(Date date) const { return Years(day_count_, date); }
  // The last day whose time is not after this one.
  [[nodiscard]] Date LastDayAt(double time) const;
  // As EveryMonths. Long grids that start on a month's first or last day are shared by all groups.
  // Any other is made in `otherwise`.
  [[nodiscard]] std::span<const Flow> Grid(Date start, int step_months, size_t count,
                                           Flows& otherwise) const;
  // The curve in force, its terms counted from `date`. Throws BadInput if there is none.
  [[nodiscard]] Curve CurveOn(const CurveId& curve, Date date) const;

 private:
  DayCount day_count_;
  // Every month of every year, on its first day and on its last.
  Cache<bool, Flows> months_;
};

}  // namespace accrete
