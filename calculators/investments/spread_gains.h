// All the gains that a pool is spreading, and what money that leaves takes with it.
#pragma once

#include <exception>
#include <span>
#include <tuple>
#include <vector>

#include "calculators/investments/spread_gain.h"

namespace accrete {

// The share of the spread gains that a pool keeps when money leaves. `size` is what is left of it
// without them. They may come to a third of that, or to the part that they were before. Without
// this limit a pool that has paid a gain out would be worth next to nothing, and still earn that
// gain.
double ShareOfGainsKept(double gains, double size, double taken_out);

// They are added up in the order of their sales. So those up to one day can be brought forward as
// their sum on each later day, and give the same bits. Any thread may ask.
class SpreadGains {
 public:
  // At the end of a day.
  struct Forward {
    // Of the lots that are held.
    double cost = 0;
    // On that day and on each that follows, until all have run off.
    std::vector<double> values;

    static auto Fields(auto& self) { return std::tie(self.cost, self.values); }
  };
  // On a day, the pool kept only a share of them.
  struct Release {
    Date date;
    double kept = 1;
    // What that added to its value.
    double amount = 0;
  };

  // For the days from the end of `after` to `through`. `forward` and the market must outlive it.
  SpreadGains(const Lots& lots, Date after, Date through, const Forward& forward,
              const Market& market);
  // Finds the releases, from the days on which money left, and the idle cash at the end of each.
  void Limit(std::span<const Flow> taken_out, std::span<const double> idle);

  [[nodiscard]] const std::vector<Release>& releases() const { return releases_; }
  // What those that stood at the end of `known` are worth on that day or later ones. These two
  // throw BadInput if a sale's gain cannot be worked out.
  [[nodiscard]] std::vector<double> ValuesOn(Date known, std::span<const Flow> days) const;
  [[nodiscard]] Forward BroughtTo(Date date) const;

 private:
  struct Sold {
    Date date;
    Date maturity;
    double quantity = 0;
    std::optional<SpreadGain> gain;
    std::exception_ptr error;
  };

  [[nodiscard]] std::vector<double> ValuesBroughtForward(std::span<const Flow> days) const;
  // Adds the first of `sales` as far as they are dated up to a day, and takes them off.
  static void AddThrough(Date date, std::span<const Sold>& sales, std::span<const Flow> days,
                         std::span<double> sums);
  [[nodiscard]] double CostOn(Date date) const;

  Date after_;
  const Forward& forward_;
  const Market& market_;
  // By date.
  std::vector<Sold> sales_;
  Flows costs_;
  std::vector<Release> releases_;
};

}  // namespace accrete
