// Discount curves, and the dated amounts that they value.
#pragma once

#include <span>
#include <tuple>
#include <vector>

#include "ledger/date.h"

namespace accrete {

// An expected amount, in minor units.
struct Flow {
  Date date;
  double time = 0;
  double amount = 0;

  static auto Fields(auto& self) { return std::tie(self.date, self.time, self.amount); }
};

// By date.
using Flows = std::vector<Flow>;

// The flows dated after `after`, up to and including `through`.
std::span<const Flow> Between(std::span<const Flow> flows, Date after, Date through = Date::Max());
double Sum(std::span<const Flow> flows);
// Adds to each of `sums` the flows up to its end and after the one before, times `sign`.
void AddByPeriod(std::span<const Flow> flows, std::span<const Date> ends, double sign,
                 std::span<double> sums);
inline void DropZeros(Flows& flows) {
  std::erase_if(flows, [](const Flow& flow) { return flow.amount == 0; });
}
// Sorts by date, and adds up the amounts of each day in the order given.
Flows Merged(Flows flows);
// The same for `sum` followed by `more` times `sign`, where both are merged already.
void MergeInto(Flows& sum, std::span<const Flow> more, double sign = 1);
// The sum of each amount times its factor.
double Dot(std::span<const Flow> flows, std::span<const double> factors);

// An annually compounded rate for a term in years.
struct SpotRate {
  double years = 0;
  double rate = 0;

  friend bool operator==(const SpotRate&, const SpotRate&) = default;
};

// Log-linear in the discount factor, with the last forward rate continued. Times are instants, so a
// curve that is kept earns its forward rates.
class Curve {
 public:
  struct Knot {
    // From the origin, and above zero.
    double term = 0;
    double log_factor = 0;

    friend bool operator==(const Knot&, const Knot&) = default;
    static auto Fields(auto& self) { return std::tie(self.term, self.log_factor); }
  };

  // A rate of zero.
  Curve() = default;
  Curve(double origin, std::vector<Knot> knots) : origin_(origin), knots_(std::move(knots)) {}
  static std::vector<Knot> KnotsOf(std::span<const SpotRate> rates);
  static Curve FromSpotRates(double origin, std::span<const SpotRate> rates) {
    return {origin, KnotsOf(rates)};
  }

  // The log of the discount factor from the origin to `time`.
  [[nodiscard]] double LogFactor(double time) const;
  // What one unit at `time` is worth at `now`.
  [[nodiscard]] double Factor(double now, double time) const;
  // The same for each flow, to the bit.
  [[nodiscard]] std::vector<double> LogFactors(std::span<const Flow> flows) const;
  [[nodiscard]] std::vector<double> Factors(double now, std::span<const Flow> flows) const;
  [[nodiscard]] double Value(double now, std::span<const Flow> flows) const;
  // This curve with a continuously compounded spread on top.
  [[nodiscard]] Curve Plus(double spread) const;
  // A weighted sum of the two curves' forward rates. The other may start later, and is then taken
  // back at its first forward rate.
  [[nodiscard]] Curve Mixed(double own_weight, const Curve& other, double weight) const;
  // The annually compounded forward rate between two times.
  [[nodiscard]] double Rate(double from, double to) const;

  friend bool operator==(const Curve&, const Curve&) = default;
  static auto Fields(auto& self) {
    auto& [origin, knots] = self;
    return std::tie(origin, knots);
  }

 private:
  double origin_ = 0;
  std::vector<Knot> knots_;
};

}  // namespace accrete
