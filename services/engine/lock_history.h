// Which commit locked each day. What a query shows of a locked day is what was known then.
#pragma once

#include <vector>

#include "services/engine/event_source.h"
#include "services/engine/subject_index.h"

namespace accrete {

class LockHistory {
 public:
  // The days after those of the span before, and the commit since which they have stayed locked.
  struct Span {
    Date through;
    uint64_t commit = 0;
  };

  // As known at a commit. `events` must outlive it.
  LockHistory(const EventSource& events, uint64_t known);

  // By date.
  [[nodiscard]] const std::vector<Span>& spans() const { return spans_; }
  // The commits that locked any day, also one that was reopened later.
  [[nodiscard]] const std::vector<uint64_t>& locking_commits() const { return locking_commits_; }
  // The one that locked a day. For an open day, that at which it is known.
  [[nodiscard]] uint64_t CommitFor(Date day) const;
  // The days that have a close, each as that commit knew it.
  [[nodiscard]] std::vector<Date> ClosedDays() const;

 private:
  const EventSource& events_;
  uint64_t known_;
  std::vector<Span> spans_;
  std::vector<uint64_t> locking_commits_;
};

}  // namespace accrete
