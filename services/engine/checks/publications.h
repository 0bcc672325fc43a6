// Holds each publication of a curve, a rate or an index against those before it.
#pragma once

#include <functional>
#include <optional>

#include "services/engine/checks/check.h"

namespace accrete {

// A publication, with one number for its size.
struct Published {
  DatedRef at;
  double level = 0;
};

struct PublicationRule {
  std::function<double(const v1::Event&)> level_of;
  std::function<bool(const Published& earlier, const Published& later)> agree;
  // With the publication that it is at odds with, or with nothing for the first of all.
  std::function<void(const Published&, const std::optional<Published>& usual)> doubt;
};

// Doubts the first publication, and each that disagrees with the one before it. Where that one was
// itself a jump, the middle one of the last five stands in. So the right value after a wrong one
// stays quiet, and so does a new level once it is the habit. One that its own day replaces does not
// count.
void ComparePublications(const Inspection& in, const Subject& market, DaySpan days,
                         const PublicationRule& rule);

}  // namespace accrete
