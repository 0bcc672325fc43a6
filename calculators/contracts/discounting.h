// The curves on which a group's flows are valued.
#pragma once

#include <tuple>

#include "calculators/contracts/events.h"
#include "calculators/investments/pool_outlook.h"

namespace accrete {

// The curve that profit or loss follows, as a finance method chose it.
struct Presentation {
  enum class Kind {
    kCurve,
    // `curve` for outflows. Premiums stay on the locked curve.
    kSolvedYield,
    // The pool's book yield as projected when it was chosen. `curve` is not used.
    kBookYield,
  };

  Kind kind = Kind::kCurve;
  Curve curve;

  static auto Fields(auto& self) { return std::tie(self.kind, self.curve); }
};

// Refers to curves and outlooks that must outlive it.
class Discounting {
 public:
  explicit Discounting(const Curve& curve) : outflows_(&curve), premiums_(&curve) {}
  Discounting(const Curve& outflows, const Curve& premiums)
      : outflows_(&outflows), premiums_(&premiums) {}
  explicit Discounting(const PoolOutlook& book_yield) : book_yield_(&book_yield) {}

  [[nodiscard]] double LogFactor(FlowKind kind, double time) const {
    if (book_yield_ != nullptr) return -book_yield_->LogGrowth(time);
    return (kind == FlowKind::kPremium ? premiums_ : outflows_)->LogFactor(time);
  }

 private:
  const Curve* outflows_ = nullptr;
  const Curve* premiums_ = nullptr;
  const PoolOutlook* book_yield_ = nullptr;
};

}  // namespace accrete
