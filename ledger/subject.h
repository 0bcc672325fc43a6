// What an event is about.
#pragma once

#include <cstdint>
#include <string>
#include <tuple>

namespace accrete {

struct Subject {
  // Subjects are recalculated in this order. The numbers are in cache keys, so add at the end.
  enum class Kind : uint8_t {
    // Every book_opened, and the one among them that is in force.
    kOpenings,
    kTerms,
    kCurve,
    kExchangeRate,
    kIndex,
    kLot,
    // A group's events, but for its cash in the book's currency.
    kGroup,
    // These two are named by the identity of the proposal, or of the event to undo.
    kManualEntry,
    kReversals,
    // Named by the identity of the event.
    kOldBalances,
    kCloses,
    kLocks,
    kControlTotals,
    // Its own events, which post nothing.
    kPool,
    kAcknowledgements,
    kControls,
    // Named by the identity of the event to approve.
    kApprovals,
    // These two are named by the security.
    kSecurityPrices,
    kSecuritySales,
    kSharedExpenses,
    // What the notes are told. It posts nothing.
    kFacts,
  };

  Kind kind = Kind::kOpenings;
  std::string name;

  friend auto operator<=>(const Subject&, const Subject&) = default;
  static auto Fields(auto& self) { return std::tie(self.kind, self.name); }
};

}  // namespace accrete
