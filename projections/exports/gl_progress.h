// What the general ledger has been sent: every entry up to a commit, and of later commits those
// that are booked up to a day. It is written as "5", "7@2024-04-30" or "5,7@2024-04-30".
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "ledger/date.h"

namespace accrete {

class GlProgress {
 public:
  // The entries up to a commit that are booked up to a day.
  struct Mark {
    uint64_t commit = 0;
    Date through = Date::Max();
  };

  explicit GlProgress(uint64_t commit = 0) : marks_{{commit}} {}
  // Throws BadInput.
  static GlProgress Parse(std::string_view text);

  // It drops those that the new one covers.
  void Add(Mark mark);

  // The commits rise and the days fall. The first has no last day.
  [[nodiscard]] const std::vector<Mark>& marks() const { return marks_; }
  [[nodiscard]] uint64_t last_commit() const { return marks_.back().commit; }
  [[nodiscard]] std::string ToString() const;

 private:
  std::vector<Mark> marks_;
};

}  // namespace accrete
