// How many events each source has in force, and for how much, by day.
#pragma once

#include <absl/container/flat_hash_map.h>

#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "services/engine/event_source.h"

namespace accrete {

// What one commit adds.
class FeedTally {
 public:
  void Count(Date date, std::string_view source, Money amount, bool in_force);
  void Write(Overlay& store, const BookId& book, uint64_t commit) const;

 private:
  // The count and the amount, by source and by day.
  std::map<std::string, absl::flat_hash_map<int32_t, std::pair<int64_t, Money>>, std::less<>>
      changes_;
};

// The date of the latest event in force at a commit, up to a day, or Date::Min().
Date HorizonAt(const View& view, const BookId& book, uint64_t commit, Date through = Date::Max());

// The commits, up to one, that changed the events dated from `from` to `through`.
std::set<uint64_t> CommitsDated(const View& view, const BookId& book, uint64_t commit, Date from,
                                Date through);

// What a source said that it sent, beside what is in force.
struct FeedCheck {
  std::string source;
  ControlTotals stated;
  Date through;
  EventRef statement;
  uint64_t count = 0;
  Money amount;

  [[nodiscard]] bool Agrees() const {
    return stated.count.value_or(count) == count && stated.amount.value_or(amount) == amount;
  }
  // Both sides, and the mend.
  [[nodiscard]] std::string Disagreement(const Currency& currency) const;
};

// A later statement for the same source and period replaces an earlier one.
std::vector<FeedCheck> CheckFeeds(const EventSource& events, const Currency& currency,
                                  uint64_t commit);

}  // namespace accrete
