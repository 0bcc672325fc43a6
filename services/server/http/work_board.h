// How far the requests under way have come, for a caller that asks meanwhile.
#pragma once

#include <list>
#include <mutex>
#include <string>
#include <utility>

#include "accrete/v1/http.pb.h"
#include "ledger/base/progress.h"

namespace accrete {

// Any thread may use it.
class WorkBoard {
 public:
  // The caller's name, and its own name for the work.
  using Ticket = std::pair<std::string, std::string>;

  // The work is on the board for as long as the result lives.
  [[nodiscard]] Progress Post(const Ticket& ticket) {
    const std::lock_guard lock(mutex_);
    const auto place = works_.insert(works_.end(), {ticket, {}});
    const std::shared_ptr<v1::WorkProgress> work(&place->second, [this, place](auto*) {
      const std::lock_guard ending(mutex_);
      works_.erase(place);
    });
    return [this, work](std::string_view task, uint64_t done, uint64_t total) {
      const std::lock_guard telling(mutex_);
      work->set_task(std::string(task));
      work->set_done(done);
      work->set_total(total);
    };
  }

  [[nodiscard]] v1::WorkProgress Find(const Ticket& ticket) const {
    const std::lock_guard lock(mutex_);
    for (const auto& [own, work] : works_) {
      if (own == ticket) return work;
    }
    return {};
  }

 private:
  mutable std::mutex mutex_;
  std::list<std::pair<Ticket, v1::WorkProgress>> works_;
};

}  // namespace accrete
