// Limits how many calls do one thing at once.
#pragma once

#include <atomic>
#include <string>

#include "services/server/runtime/writer.h"

namespace accrete {

struct Places {
  const int limit;
  // As in "64 streams".
  const char* const what;
  std::atomic<int> taken = 0;
};

// Holds one of them. Throws Busy.
class Place {
 public:
  explicit Place(Places& places) : places_(places) {
    if (places_.taken++ < places_.limit) return;
    --places_.taken;
    throw Busy("the server is at its limit of " + std::to_string(places_.limit) + " " +
               places_.what + "; try again shortly");
  }
  ~Place() { --places_.taken; }
  Place(const Place&) = delete;
  Place& operator=(const Place&) = delete;

 private:
  Places& places_;
};

}  // namespace accrete
