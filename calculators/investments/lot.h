// A holding of one bond, and what it is worth on any day.
#pragma once

#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "calculators/investments/events.h"

namespace accrete {

// Flows on a curve, with the value of what remains at any time.
class Runoff {
 public:
  Runoff() = default;
  Runoff(Flows flows, Curve curve);

  [[nodiscard]] const Flows& flows() const { return flows_; }
  [[nodiscard]] const Curve& curve() const { return curve_; }
  // The value at `time` of the last `remaining` flows.
  [[nodiscard]] double Value(size_t remaining, double time) const;

 private:
  Flows flows_;
  Curve curve_;
  // At the curve's origin, by the number of flows that remain.
  std::vector<double> values_;
};

// A lot's values follow from its few events alone, so it keeps no state between runs.
// Values and holdings "on" a date are those at the end of that day.
class Lot {
 public:
  struct Disposal {
    Dated<Sale> sale;
    Money face_before;
    Money face_after;
  };

  // Events that cannot apply become waits. `market` must outlive the lot.
  Lot(const LotEvents& events, const Market& market);

  [[nodiscard]] const std::vector<Wait>& waits() const { return waits_; }
  // Whether a purchase applied. Nothing below may be called otherwise.
  [[nodiscard]] bool bought() const { return bought_; }

  [[nodiscard]] const Dated<Purchase>& purchase() const { return purchase_; }
  [[nodiscard]] const std::vector<Disposal>& disposals() const { return disposals_; }
  [[nodiscard]] bool Is(Classification kind) const { return purchase_.classification == kind; }
  // The day on which the last of it is sold or repaid.
  [[nodiscard]] Date end() const;
  [[nodiscard]] Money FaceOn(Date date) const;
  // Continuously compounded.
  [[nodiscard]] double effective_rate() const { return effective_rate_; }

  // The rest are for one unit of face.
  [[nodiscard]] const Runoff& at_amortised_cost() const { return at_amortised_cost_; }
  [[nodiscard]] Runoff AtFairValue(Date date) const;
  [[nodiscard]] std::span<const Flow> FlowsAfter(Date date) const;
  [[nodiscard]] double AmortisedCost(Date date) const;
  [[nodiscard]] double FairValue(Date date) const;

  // Shows how both values are reached.
  void Explain(Date date, const Recorder& recorder) const;

 private:
  struct Spread {
    Date date;
    EventRef event;
    double value;
  };

  void Buy(const Dated<Purchase>& purchase);
  void Sell(const Dated<Sale>& sale);
  void Reprice(const Dated<Price>& price);
  void RequireHeld(Date date, Money face) const;
  void ImplySpread(Date date, EventRef event, double unit_value);
  [[nodiscard]] const Spread& SpreadOn(Date date) const;
  [[nodiscard]] Curve FairCurve(Date date) const;

  const Market* market_;
  std::vector<Wait> waits_;
  bool bought_ = false;
  Dated<Purchase> purchase_;
  double effective_rate_ = 0;
  Runoff at_amortised_cost_;
  std::vector<Spread> spreads_;
  std::vector<Disposal> disposals_;
};

}  // namespace accrete
