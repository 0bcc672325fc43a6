// The curves on which a group's flows are valued.
#pragma once

#include <memory>
#include <optional>
#include <tuple>
#include <utility>

#include "calculators/contracts/terms/events.h"
#include "calculators/investments/book_yield.h"
#include "calculators/math/shared_factors.h"

namespace accrete {

// Flows that vary with the returns on assets may have a curve of their own (IFRS 17.B74).
struct Curves {
  Curve plain;
  std::optional<Curve> dependent;

  [[nodiscard]] const Curve& For(bool asset_dependent) const {
    return asset_dependent && dependent ? *dependent : plain;
  }
  static auto Fields(auto& self) { return std::tie(self.plain, self.dependent); }
};

// The curves that profit or loss follows, as a finance method chose them.
struct Presentation {
  Curves curves;
  // In their place: the pool's book yield, as projected when it was chosen.
  bool book_yield = false;
  // Under a yield method: the log of the annual yield, or of its margin over the crediting rates.
  std::optional<double> solved;

  static auto Fields(auto& self) { return std::tie(self.curves, self.book_yield, self.solved); }
};

// Refers to curves or a pool that must outlive it.
class Discounting {
 public:
  explicit Discounting(const Curves& curves) : curves_(&curves) {}
  explicit Discounting(BookYield book_yield) : book_yield_(std::move(book_yield)) {}

  // Null for a book yield, which is the same for all flows.
  [[nodiscard]] const Curve* CurveFor(bool asset_dependent) const {
    return book_yield_ ? nullptr : &curves_->For(asset_dependent);
  }
  [[nodiscard]] double LogFactor(bool asset_dependent, double time) const {
    const Curve* curve = CurveFor(asset_dependent);
    return curve != nullptr ? curve->LogFactor(time) : -book_yield_->LogGrowth(time);
  }
  // There may be more of them than of the flows.
  [[nodiscard]] std::shared_ptr<const std::vector<double>> Factors(
      const Curve* curve, double now, std::span<const Flow> flows) const {
    if (curve != nullptr) return SharedFactors(*curve, now, flows);
    return std::make_shared<const std::vector<double>>(book_yield_->Factors(now, flows));
  }

 private:
  const Curves* curves_ = nullptr;
  std::optional<BookYield> book_yield_;
};

}  // namespace accrete
