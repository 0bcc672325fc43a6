// The names of a measurement's figures and totals, and the words of its other fields. The
// calculators write them, the disclosures read them, and the log stores them.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>

namespace accrete {

namespace models {
inline constexpr std::string_view kGeneral = "GENERAL";
inline constexpr std::string_view kVariableFee = "VARIABLE_FEE";
inline constexpr std::string_view kPremiumAllocation = "PREMIUM_ALLOCATION";
}  // namespace models

namespace approaches {
inline constexpr std::string_view kFullRetrospective = "FULL_RETROSPECTIVE";
inline constexpr std::string_view kModifiedRetrospective = "MODIFIED_RETROSPECTIVE";
inline constexpr std::string_view kFairValue = "FAIR_VALUE";
}  // namespace approaches

namespace figures {

// Totals of finance expense: interest at current rates, and what those add to changes in estimates.
inline constexpr std::string_view kAccretion = "finance:accretion";
inline constexpr std::string_view kLockedDifference = "finance:locked_difference";

// Totals over the changes of finance method.
inline constexpr std::string_view kCarryingAmountAtChange = "method_change:carrying_amount";
inline constexpr std::string_view kFrozenOci = "method_change:frozen_oci";

// The total that risk mitigation has kept out of the CSM (IFRS 17.112).
inline constexpr std::string_view kMitigated = "mitigated";

// What a group has borne and expects to bear for other groups' policyholders, at face value.
inline constexpr std::string_view kShared = "shared";

// At fair value: the part of its pool that a group's cash has bought, and what the stated shares
// leave of that pool.
inline constexpr std::string_view kAssetShare = "pool:asset_share";
inline constexpr std::string_view kUnstatedPool = "pool:unstated";

// Among a measurement's policies that are outside IFRS 17. The EU's version of it allows this one.
inline constexpr std::string_view kCohortExemption = "annual_cohort_exemption";

// A total over the contracts that were recognised (IFRS 17.107-108).
struct NewBusiness {
  enum class Part { kAcquisition, kOutflows, kInflows, kRiskAdjustment, kCsm };

  Part part = Part::kAcquisition;
  bool acquired = false;
  bool onerous = false;

  [[nodiscard]] std::string Name() const;
  static bool Names(std::string_view total);
};

// A total of what one cause has added to the entries that all causes share. The analysis of change
// shows it in a row of its own, and the rest of those entries as experience, or as rates.
struct Change {
  enum class Cause { kExpectedCash, kEstimates, kCrediting, kTransfers, kRates };
  // Liabilities and income are positive.
  enum class Column { kCashFlows, kRiskAdjustment, kCsm, kLossComponent, kProfit, kOci };
  static constexpr size_t kColumns = 6;

  Cause cause = Cause::kEstimates;
  // As an update gave it.
  std::string reason;
  // Otherwise it is a part of the changes for future service.
  bool financial = false;
  Column column = Column::kCashFlows;

  [[nodiscard]] std::string Name() const;
  // Nothing for the name of any other total.
  static std::optional<Change> Named(std::string_view name);
};

// The CSM that will be released within each of these years, beyond the one before (IFRS 17.109).
inline constexpr std::array kCsmReleaseYears = {1, 2, 3, 4, 5, 10};
std::string CsmRelease(int years);
inline constexpr std::string_view kCsmReleaseLater = "csm_release:later";

// The net payments expected in each of five years, undiscounted, and then in all later ones (IFRS
// 17.132(b)). Under rules version 2 every measurement has the last, even if it is zero.
inline constexpr std::array<std::string_view, 6> kMaturities = {
    "maturity:1", "maturity:2", "maturity:3", "maturity:4", "maturity:5", "maturity:later"};

// A figure of the claims of an accident year (IFRS 17.130).
struct Claims {
  enum class Part { kPaid, kOutstanding, kDiscounted, kRiskAdjustment };

  int year = 0;
  Part part = Part::kPaid;

  [[nodiscard]] std::string Name() const;
  // Nothing for the name of any other figure.
  static std::optional<Claims> Named(std::string_view name);
};

// Of the figures and totals that change no balance, whether the first rules lacked it.
bool IsNewInRules2(std::string_view name);

}  // namespace figures
}  // namespace accrete
