// What several checks look for within events.
#pragma once

#include <optional>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include "services/engine/checks/check.h"

namespace accrete {

// Each list of estimates that an event has.
std::vector<std::span<const Series>> EstimatesIn(const ParsedEvent& event);
// Null for any other kind of event.
const EstimateUpdate* UpdateIn(const ParsedEvent& event);
// Null unless there is a purchase, and it is of a bond.
const BondTerms* BondIn(const Purchase* purchase);
// Whether a later event of the same day replaces what an update or a claims estimate says of a
// kind.
bool IsReplaced(const Inspection& in, const ParsedEvent& event, EventRef ref, FlowKind kind);
// As events write it.
std::string_view NameOf(FlowKind kind);

// Whether a negative amount in that kind of event is money that goes back.
bool CanBeRefund(int payload);

// Among events of one kind that came together.
struct Refunds {
  uint64_t all = 0;
  uint64_t negative = 0;

  void Add(Money amount) {
    ++all;
    negative += amount < Money() ? 1U : 0U;
  }
  [[nodiscard]] bool AreTheRule() const { return negative >= 2 && 3 * negative >= 2 * all; }
};

// What is held of a lot, as its events are taken in turn. Those that cannot apply are passed over.
class Holding {
 public:
  void Take(const ParsedEvent& event);

  // Null until it is bought.
  [[nodiscard]] const Purchase* purchase() const { return purchase_ ? &*purchase_ : nullptr; }
  [[nodiscard]] const BondTerms* bond() const;
  // Of what was bought: what is not sold, and what a sale takes.
  [[nodiscard]] double share() const { return share_; }
  [[nodiscard]] double ShareIn(const Sale& sale) const;
  [[nodiscard]] bool IsHeldOn(Date date) const;
  [[nodiscard]] bool defaulted() const { return defaulted_; }

 private:
  std::optional<Purchase> purchase_;
  double quantity_ = 0;
  double share_ = 0;
  bool defaulted_ = false;
};

// A lot's events up to a day, and its parts of its security's sales, in the order in which the
// calculators take them.
std::vector<std::pair<ParsedEvent, EventRef>> HistoryOf(const Inspection& in, const Subject& lot,
                                                        Date through);

}  // namespace accrete
