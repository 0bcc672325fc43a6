// Sorts a group's events into those that fit its terms and those that must wait.
#pragma once

#include <vector>

#include "calculators/contracts/events.h"

namespace accrete {

struct SiftedGroup {
  // At most one recognition is left: the earliest whose curves and exchange rate are published.
  // Without one, only prepayments are.
  GroupEvents events;
  std::vector<Wait> waits;

  [[nodiscard]] const Dated<Recognition>* terms() const {
    return events.recognitions.empty() ? nullptr : &events.recognitions.front();
  }
  [[nodiscard]] std::string subject() const { return "group " + events.group.text(); }
};

SiftedGroup Sift(GroupEvents events, const Market& market);

}  // namespace accrete
