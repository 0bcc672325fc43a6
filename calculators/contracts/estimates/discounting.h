// The curves on which a group's flows are valued.
#pragma once

#include <optional>
#include <tuple>

#include "calculators/contracts/terms/events.h"
#include "calculators/investments/pool_outlook.h"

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
  enum class Kind {
    kCurve,
    // `curves` for outflows. Premiums stay on the locked curve.
    kSolvedYield,
    // The pool's book yield as projected when it was chosen. `curves` are not used.
    kBookYield,
  };

  Kind kind = Kind::kCurve;
  Curves curves;

  static auto Fields(auto& self) { return std::tie(self.kind, self.curves); }
};

// Refers to curves and outlooks that must outlive it.
class Discounting {
 public:
  explicit Discounting(const Curves& curves) : outflows_(&curves), premiums_(&curves.plain) {}
  Discounting(const Curves& outflows, const Curve& premiums)
      : outflows_(&outflows), premiums_(&premiums) {}
  explicit Discounting(const PoolOutlook& book_yield) : book_yield_(&book_yield) {}

  // Null for a book yield, which is the same for all flows.
  [[nodiscard]] const Curve* CurveFor(FlowKind kind, bool asset_dependent) const {
    if (book_yield_ != nullptr) return nullptr;
    return kind == FlowKind::kPremium ? premiums_ : &outflows_->For(asset_dependent);
  }
  [[nodiscard]] double LogFactor(FlowKind kind, bool asset_dependent, double time) const {
    const Curve* curve = CurveFor(kind, asset_dependent);
    return curve != nullptr ? curve->LogFactor(time) : -book_yield_->LogGrowth(time);
  }
  [[nodiscard]] std::vector<double> Factors(const Curve* curve, double now,
                                            std::span<const Flow> flows) const {
    return curve != nullptr ? curve->Factors(now, flows) : book_yield_->Factors(now, flows);
  }

 private:
  const Curves* outflows_ = nullptr;
  const Curve* premiums_ = nullptr;
  const PoolOutlook* book_yield_ = nullptr;
};

}  // namespace accrete
