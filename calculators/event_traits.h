// What each kind of event states about itself, so that the engine needs no list of kinds.
#pragma once

#include <cstdint>
#include <tuple>
#include <utility>
#include <variant>
#include <vector>

#include "ledger/base/name.h"
#include "ledger/money.h"
#include "ledger/subject.h"

namespace accrete {

enum class Amounts {
  kNone,
  kInBookCurrency,
  // In that of its lot or group, which may be foreign.
  kInOwnCurrency,
};

// Whether it can change the return of its subject's pool, and so the other groups in that pool.
enum class PoolEffect { kNone, kMovesPool };

// What an event states that later ones may state again. Once they have restated every part, it no
// longer counts. One without parts always does.
struct Restatable {
  int topic = 0;
  // A bit for each.
  uint32_t parts = 0;
  // Within its day it counts by this, and then by arrival.
  uint32_t order = UINT32_MAX;

  static auto Fields(auto& self) { return std::tie(self.topic, self.parts, self.order); }
};

struct EventTraits {
  // For an event of the book as a whole, or of a market. It has no foreign amounts.
  explicit EventTraits(Subject of) : subject(std::move(of)) {}
  EventTraits(const GroupId& group, Amounts in, PoolEffect effect)
      : subject{Subject::Kind::kGroup, group.text()}, amounts(in), pool_effect(effect) {}
  EventTraits(const LotId& lot, Amounts in, PoolEffect effect)
      : subject{Subject::Kind::kLot, lot.text()}, amounts(in), pool_effect(effect) {}
  EventTraits(const PoolId& pool, Amounts in)
      : subject{Subject::Kind::kPool, pool.text()},
        amounts(in),
        pool_effect(PoolEffect::kMovesPool) {}

  // An empty name is left out.
  EventTraits& Uses(const CurveId& curve) {
    if (!curve.empty()) markets.push_back({Subject::Kind::kCurve, curve.text()});
    return *this;
  }
  EventTraits& Uses(const IndexId& index) {
    if (!index.empty()) markets.push_back({Subject::Kind::kIndex, index.text()});
    return *this;
  }
  EventTraits& Counts(Money amount) {
    counted = amount;
    return *this;
  }
  EventTraits& States(Restatable what) {
    states = what;
    return *this;
  }
  EventTraits& Passes() {
    passes = true;
    return *this;
  }
  // For an event that reaches several lots.
  EventTraits& InOwnCurrency() {
    amounts = Amounts::kInOwnCurrency;
    return *this;
  }
  // The subject is the event itself, and takes its identity as its name.
  EventTraits& NamedByIdentity() {
    named_by_identity = true;
    return *this;
  }

  Subject subject;
  bool named_by_identity = false;
  Amounts amounts = Amounts::kInBookCurrency;
  PoolEffect pool_effect = PoolEffect::kNone;
  // The curves and indices that it brings into play.
  std::vector<Subject> markets;
  // What control totals add up: its amount, cost or proceeds.
  Money counted;
  Restatable states;
  // It counts only in the periods of its date and of its due date.
  bool passes = false;
};

// Every kind has a member `traits`. A variant has those of the kind that it holds.
template <typename Kind>
requires requires(const Kind& event) { event.traits(); }
EventTraits TraitsOf(const Kind& event) { return event.traits(); }

template <typename... Kinds>
EventTraits TraitsOf(const std::variant<Kinds...>& event) {
  return std::visit([](const auto& kind) { return TraitsOf(kind); }, event);
}

}  // namespace accrete
