#include "calculators/investments/reinvestment.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "calculators/investments/runoff.h"
#include "calculators/math/elementary.h"

namespace accrete {
namespace {

// It earns the forward rates.
class InCash final : public Reinvestment {
 public:
  InCash(Curve forwards, double now, Flows receipts)
      : forwards_(std::move(forwards)), now_(now), time_(now), received_(std::move(receipts)) {
    const std::vector<double> factors = forwards_.Factors(now_, received_);
    double so_far = 0;
    for (size_t i = 0; i < factors.size(); ++i)
      received_[i].amount = so_far += received_[i].amount * factors[i];
  }

  double AdvanceTo(double time) override { return ValueAt(time_ = time); }

  void Move(double amount, double share) override {
    const double value = std::max(0.0, ValueAt(time_) + amount);
    stretches_.push_back(
        {time_, share, value * forwards_.Factor(now_, time_) - share * Received(time_)});
  }

  [[nodiscard]] double ValueAt(double time) const override {
    const Stretch& stretch = *(std::ranges::upper_bound(stretches_.begin() + 1, stretches_.end(),
                                                        time, {}, &Stretch::start) -
                               1);
    return (stretch.rest + stretch.share * Received(time)) / forwards_.Factor(now_, time);
  }

 private:
  // From one move to the next.
  struct Stretch {
    double start = 0;
    double share = 1;
    // At the valuation date: the value, less that share of all receipts so far.
    double rest = 0;
  };

  [[nodiscard]] double Received(double time) const {
    const size_t count = received_.size() - CountAfter(received_, time);
    return count == 0 ? 0 : received_[count - 1].amount;
  }

  Curve forwards_;
  double now_;
  double time_;
  // Each amount is the sum so far of the receipts' values at the valuation date.
  Flows received_;
  std::vector<Stretch> stretches_ = std::vector<Stretch>(1);
};

// An instant's receipts, maturities and moves are netted. What is left buys a bond, and a shortfall
// sells a part of each.
class InZeroCouponBonds final : public Reinvestment {
 public:
  InZeroCouponBonds(const Strategy& strategy, Curve forwards, double now, Flows receipts)
      : term_(strategy.term_years),
        spread_(strategy.spread),
        forwards_(std::move(forwards)),
        time_(now),
        receipts_(std::move(receipts)) {}

  double AdvanceTo(double time) override {
    for (Collect(); time_ < time; Collect()) {
      Buy();
      time_ = NextDue() < time - kInstant ? NextDue() : time;
    }
    return loose_ + ValueAt(time);
  }

  void Move(double amount, double share) override {
    share_ = share;
    loose_ += amount;
    if (loose_ < 0) {
      const double held = ValueAt(time_);
      const double scale = held > -loose_ ? kept_.back().scale * (held + loose_) / held : 0;
      constexpr double kSoldOut = 1e-100;
      if (scale < kSoldOut) matured_ = bonds_.size();
      kept_.push_back(scale < kSoldOut ? Kept{time_, 1, matured_}
                                       : Kept{time_, scale, kept_.back().first});
    }
    Buy();
  }

  [[nodiscard]] double ValueAt(double time) const override {
    const Kept& kept =
        *(std::ranges::upper_bound(kept_.begin() + 1, kept_.end(), time, {}, &Kept::from) - 1);
    const std::span<const Zero> unsold = std::span(bonds_).subspan(kept.first);
    double value = 0;
    for (auto bond = std::ranges::upper_bound(unsold, time + kInstant - term_, {}, &Zero::start);
         bond != unsold.end() && bond->start <= time + kInstant; ++bond)
      value += bond->ValueAt(time);
    return kept.scale * value;
  }

 private:
  // Maturities are sums of times, so those within a few seconds are one instant.
  static constexpr double kInstant = 1e-7;

  struct Zero {
    double start;
    // Over the scale at its purchase.
    double cost;
    double log_yield;

    [[nodiscard]] double ValueAt(double time) const {
      return cost * Exp(log_yield * (time - start));
    }
  };
  // From a sale on: the scale of the bonds, and the first that is not sold out.
  struct Kept {
    double from = 0;
    double scale = 1;
    size_t first = 0;
  };

  [[nodiscard]] double NextDue() const {
    return std::min(received_ < receipts_.size() ? receipts_[received_].time : HUGE_VAL,
                    matured_ < bonds_.size() ? bonds_[matured_].start + term_ : HUGE_VAL);
  }

  void Collect() {
    for (; received_ < receipts_.size() && receipts_[received_].time <= time_ + kInstant;
         ++received_)
      loose_ += share_ * receipts_[received_].amount;
    for (; matured_ < bonds_.size() && bonds_[matured_].start + term_ <= time_ + kInstant;
         ++matured_)
      loose_ += kept_.back().scale * bonds_[matured_].ValueAt(time_);
  }

  void Buy() {
    const double amount = std::exchange(loose_, 0);
    if (amount <= 0) return;
    const double yield = std::max(-0.99, forwards_.Rate(time_, time_ + term_) + spread_);
    bonds_.push_back({time_, amount / kept_.back().scale, Log(1 + yield)});
  }

  double term_;
  double spread_;
  Curve forwards_;
  double time_;
  Flows receipts_;
  size_t received_ = 0;
  double share_ = 1;
  // What this instant has brought in, and has not yet been invested.
  double loose_ = 0;
  // By purchase, and so by maturity.
  std::vector<Zero> bonds_;
  size_t matured_ = 0;
  std::vector<Kept> kept_ = std::vector<Kept>(1);
};

}  // namespace

std::unique_ptr<Reinvestment> Reinvestment::Of(const Strategy* strategy, const Curve& forwards,
                                               double now, Flows receipts) {
  if (strategy == nullptr) return std::make_unique<InCash>(forwards, now, std::move(receipts));
  return std::make_unique<InZeroCouponBonds>(*strategy, forwards, now, std::move(receipts));
}

}  // namespace accrete
