// Makes one receipt for each book out of those of several batches.
#pragma once

#include <functional>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "services/ingest/event_files.h"

namespace accrete {

class ReceiptSum {
 public:
  void Add(const v1::Receipt& receipt);
  [[nodiscard]] v1::AppendResponse Total() const;

 private:
  std::map<std::string, v1::Receipt> books_;
};

// A later batch can release the pending events of an earlier one. So if any were pending, this asks
// about them all again, through `resend`. They are duplicates by then, and nothing is stored.
v1::AppendResponse RecountPending(
    v1::AppendResponse total, EventFiles& files,
    const std::function<std::vector<v1::Receipt>(std::span<const WireEvent>)>& resend);

// A later batch can also mend what an earlier one was warned of, as when a close precedes its
// feeds.
void KeepOpenFindings(v1::Receipt& receipt, const std::vector<v1::Finding>& open);

}  // namespace accrete
