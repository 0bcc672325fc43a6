// What each group and lot is, where that decides the line of its postings under IFRS 18.
#pragma once

#include <absl/container/flat_hash_map.h>

#include <functional>
#include <span>

#include "ledger/chart/measurement.h"
#include "projections/balances.h"

namespace accrete {

// As in the protos, which describe them.
enum class SubjectKind {
  kNone,
  kGroup,
  kMatchedGroup,
  kTreaty,
  kLot,
  kAmortised,
  kEquityMethod,
  kProperty
};

// A bit for each kind.
using Kinds = unsigned;
inline constexpr Kinds kAllKinds = 0xFF;
constexpr Kinds Only(auto... kinds) { return ((1U << static_cast<unsigned>(kinds)) | ...); }
constexpr Kinds AllBut(auto... kinds) { return kAllKinds & ~Only(kinds...); }
inline constexpr Kinds kAnyLot = Only(SubjectKind::kLot, SubjectKind::kAmortised,
                                      SubjectKind::kEquityMethod, SubjectKind::kProperty);

struct SubjectKinds {
  // From the postings up to a day, and the groups as measured then. `is_property` is asked about
  // the lots at fair value through profit or loss whose postings leave that open, with their first
  // day.
  SubjectKinds(const Movements& movements, Filter filter, Date through,
               std::span<const Measurement> measured,
               const std::function<bool(const LotId&, Date)>& is_property);

  [[nodiscard]] SubjectKind Of(const Dimensions& dimensions) const;

  // Without those of kGroup and kLot.
  absl::flat_hash_map<GroupId, SubjectKind> groups;
  absl::flat_hash_map<LotId, SubjectKind> lots;
};

}  // namespace accrete
