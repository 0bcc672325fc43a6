// A group's share of its pool: as it is stated, or as its own cash buys it (IFRS 17.B101(a)).
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "calculators/contracts/group.h"

namespace accrete {

// At the end of a day. A mirrored group with neither a share nor an account has the whole pool.
std::optional<double> StatedShareOn(const Recognition& terms, const GroupEvents& events, Date date);

// What a group has posted to cash, by day. What precedes its recognition counts on that day.
Flows CashPaidIn(const Dated<Recognition>& terms, const GroupEvents& events,
                 std::span<const DayCash> cash, const Market& market);

// A group's part of its pool between two measurements.
class HeldItems {
 public:
  // `asset_share` is the fair value of the part at the end of `after`, if its own cash buys it.
  HeldItems(const Group& group, double asset_share, Date after, Date through);
  static HeldItems AtRecognition(const Group& group);

  // At the end. Nothing if the group has no share.
  [[nodiscard]] std::optional<double> share() const { return share_; }
  [[nodiscard]] double asset_share() const { return asset_share_; }

  [[nodiscard]] double FairValueReturn() const { return PartOf(&Pool::FairValueReturn); }
  [[nodiscard]] double IncomeInProfit() const { return PartOf(&Pool::IncomeInProfit); }

 private:
  // The share holds from the end of one day to the end of another.
  struct Stretch {
    Date after;
    Date through;
    double share;
  };

  void FollowStatedShares(const Group& group, Date after, Date through);
  void FollowOwnCash(const Group& group, Date after, Date through);
  [[nodiscard]] double PartOf(Money (Pool::*of)(Date, Date) const) const;

  const PoolSource* pool_;
  std::vector<Stretch> stretches_;
  std::optional<double> share_;
  double asset_share_;
};

}  // namespace accrete
