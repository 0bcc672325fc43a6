// The published curves and exchange rates, as the calculators see them.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "calculators/math/curve.h"
#include "calculators/math/day_count.h"
#include "ledger/entry.h"

namespace accrete {

struct Publication {
  EventRef event;
  std::vector<SpotRate> rates;
};

// Minor units of the book's currency for one minor unit of another.
struct ExchangeRate {
  Date date;
  EventRef event;
  double rate = 0;
  std::optional<double> average;
};

// Why an event must wait if it is not in the currency of its lot or group.
std::string OtherCurrency(const std::string& expected);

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

  // Throws BadInput if there is none.
  [[nodiscard]] ExchangeRate RateOn(const std::string& currency, Date date) const;
  [[nodiscard]] double Time(Date date) const { return Years(day_count_, date); }
  // The curve in force, its terms counted from `date`. Throws BadInput if there is none.
  [[nodiscard]] Curve CurveOn(const CurveId& curve, Date date) const;

 private:
  DayCount day_count_;
};

}  // namespace accrete
