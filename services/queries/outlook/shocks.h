// Shocks, and the events that apply them on the day of a close.
#pragma once

#include <array>
#include <map>
#include <string>
#include <vector>

#include "accrete/v1/outlook.pb.h"
#include "projections/filter.h"
#include "services/queries/outlook/standing.h"

namespace accrete {

struct Shock {
  enum class Kind {
    kRates,
    kSpreads,
    kEquities,
    kProperty,
    kCurrency,
    kClaims,
    kExpenses,
    kLapses,
    kStated
  };

  std::string name;
  Kind kind = Kind::kStated;
  // As a fraction: what is added to a rate or a spread, or by how much anything else rises.
  double size = 0;
  std::string currency;
  // For a stated one. They belong to the request.
  const EventList* events = nullptr;

  [[nodiscard]] bool IsOnEstimates() const {
    return kind >= Kind::kClaims && kind <= Kind::kLapses;
  }
};

// Each throws BadInput. The second also holds a request to the limits.
Shock ShockNamed(const std::string& name);
std::vector<Shock> ShocksIn(const google::protobuf::RepeatedPtrField<v1::Shock>& stated,
                            const v1::Knowledge& knowledge);

// Of the groups that a shock bears on.
struct Reach {
  // Of contracts issued, and of reinsurance held: whether it reaches any, and misses any.
  std::array<bool, 2> any{};
  std::array<bool, 2> missed{};
  // The groups, by the reason.
  std::map<std::string, std::vector<std::string>> misses;

  [[nodiscard]] std::vector<std::string> Notes(const Shock& shock) const;
};

struct ShockEffect {
  MadeEvents events;
  Reach reach;
};

// On the standing's day, which has a close. The reach counts the groups that the filter lets
// through.
ShockEffect EffectOf(const Shock& shock, Standing& standing, const Filter& filter);

// Sends the effect's events, or those that the shock states, and appends them to any `shown`.
// Throws BadInput if the book's own events up to `today` would override the shock's estimates.
void Apply(const Shock& shock, MadeEvents events, Date today, SupposedBook& book, EventList* shown);

// What one group makes of a shock.
struct GroupEffect {
  MadeEvents events;
  bool reached = false;
  // Empty if it is reached in full, or the shock has no bearing on it.
  std::string missed;
};

// These are for EffectOf.
GroupEffect ShockEstimates(const Shock& shock, const Standing& standing, const Group& group,
                           const GroupState& state);
MadeEvents ShockMarkets(const Shock& shock, Standing& standing);
GroupEffect ReachOfMarkets(const Shock& shock, const Group& group, const GroupState& state);

}  // namespace accrete
