// Narrows a query. An empty field lets everything through.
#pragma once

#include <algorithm>

#include "ledger/entry.h"

namespace accrete {

struct Filter {
  // This account and those below it.
  Account account;
  Dimensions dimensions;
  Step step;

  [[nodiscard]] bool Admits(const Dimensions& other) const {
    const auto fits = [](const auto& wanted, const auto& got) {
      return wanted.empty() || wanted == got;
    };
    return fits(dimensions.group, other.group) && fits(dimensions.portfolio, other.portfolio) &&
           fits(dimensions.lot, other.lot) && fits(dimensions.pool, other.pool);
  }
  [[nodiscard]] bool Admits(const Account& other) const {
    return IsWithin(other.text(), account.text());
  }
  [[nodiscard]] bool Admits(const Step& other) const { return step.empty() || step == other; }
  [[nodiscard]] bool Admits(const Entry& entry) const {
    return Admits(entry.header().dimensions) && Admits(entry.header().step) &&
           std::ranges::any_of(entry.postings(),
                               [&](const Posting& posting) { return Admits(posting.account); });
  }
};

}  // namespace accrete
