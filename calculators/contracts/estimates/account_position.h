// A policyholders' account at the end of a day: all that its later days take from the earlier ones.
#pragma once

#include <tuple>
#include <vector>

#include "calculators/contracts/terms/terms.h"

namespace accrete {

// The universal life contracts that are in force.
class InForce {
 public:
  InForce() = default;
  explicit InForce(double sum_assured) : sum_assured_(sum_assured) {}

  [[nodiscard]] double sum_assured() const { return sum_assured_; }
  // Of those at recognition, for which the fee is stated.
  [[nodiscard]] double size() const { return size_; }
  // Of those that were in force when an event was marked: the share that is left, or that still
  // pays premiums.
  [[nodiscard]] double LeftSince(EventRef event, bool paying) const;

  void Mark(EventRef event) { marks_.push_back({event, left_, paying_}); }
  // Each takes the share that stays. The estimates allow for a derecognition themselves.
  void Exit(double staying);
  void StopPaying(double staying);
  void Derecognise(double staying);
  // Sets the sum assured, and the size in proportion. `first` is the sum assured at recognition.
  void Restate(double sum_assured, double first);

  static auto Fields(auto& self) {
    auto& [sum_assured, size, left, paying, marks] = self;
    return std::tie(sum_assured, size, left, paying, marks);
  }

 private:
  // `left_` and `paying_` as they were. Zero once none of those contracts is left.
  struct Marked {
    EventRef event;
    double left = 1;
    double paying = 1;

    static auto Fields(auto& self) { return std::tie(self.event, self.left, self.paying); }
  };

  void Shrink(double& running, double Marked::*marked, double staying);

  double sum_assured_ = 0;
  double size_ = 1;
  double left_ = 1;
  double paying_ = 1;
  std::vector<Marked> marks_;
};

struct AccountPosition {
  Date through;
  double balance = 0;
  // Policy loans, with their interest.
  double debt = 0;
  // The months and the years of cover that have ended.
  int months = 0;
  size_t years = 0;
  InForce contracts;

  // Before the group's first day.
  static AccountPosition AtStart(const Dated<Recognition>& terms);
  // An account without a balance or any cover, at the end of a later day.
  static AccountPosition EmptyOn(const Dated<Recognition>& terms, Date date);

  static auto Fields(auto& self) {
    return std::tie(self.through, self.balance, self.debt, self.months, self.years, self.contracts);
  }
};

}  // namespace accrete
