// Decoded events in a temporary file, so that input of any size can be read more than once.
#pragma once

#include <cstdint>
#include <cstdio>
#include <memory>
#include <string>

#include "accrete/v1/events.pb.h"

namespace accrete {

// Where an event came from.
struct Origin {
  uint64_t file = 0;
  uint64_t line = 0;

  friend auto operator<=>(const Origin&, const Origin&) = default;
};

// All events are added before any is read. Throws Failure.
class Spool {
 public:
  Spool();

  void Add(const v1::Event& event, Origin origin);
  // The offset after the last event. The first is at 0.
  [[nodiscard]] uint64_t end() const { return end_; }
  // Reads the event at `offset`, and moves that on to the next.
  Origin Read(uint64_t& offset, v1::Event& event);

 private:
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
  uint64_t end_ = 0;
  uint64_t position_ = 0;
  std::string bytes_;
};

}  // namespace accrete
