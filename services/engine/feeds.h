// How many events each source has in force, and for how much, by day.
#pragma once

#include <absl/container/flat_hash_map.h>

#include <map>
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

// The date of the latest event in force at a commit, or Date::Min().
Date HorizonAt(const View& view, const BookId& book, uint64_t commit);

// What a source said that it sent, beside what is in force.
struct FeedCheck {
  std::string source;
  ControlTotals stated;
  Date through;
  uint64_t count = 0;
  Money amount;

  [[nodiscard]] bool Agrees() const {
    return stated.count.value_or(count) == count && stated.amount.value_or(amount) == amount;
  }
};

// A later statement for the same source and period replaces an earlier one.
std::vector<FeedCheck> CheckFeeds(const EventSource& events, const Currency& currency,
                                  uint64_t commit);

}  // namespace accrete
