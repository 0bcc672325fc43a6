// The service's one writing thread. Whatever is waiting when it comes round shares one sync.
#pragma once

#include <condition_variable>
#include <deque>
#include <exception>
#include <functional>
#include <mutex>
#include <stdexcept>
#include <thread>

#include "ledger/log/store.h"
#include "services/engine/identities.h"
#include "services/engine/work_limit.h"
#include "services/server/runtime/metrics.h"
#include "services/server/runtime/ownership.h"
#include "services/server/runtime/shutdown.h"

namespace accrete {

// A stated limit is reached. Trying again later may work.
class Busy : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// The caller has given up.
class Abandoned : public std::runtime_error {
 public:
  Abandoned() : std::runtime_error("the call was given up") {}
};

class Writer {
 public:
  static constexpr size_t kMaxQueuedJobs = 128;
  static constexpr size_t kMaxQueuedBytes = size_t{64} << 20U;

  // In place of a shard: what is safe elsewhere already, and is only stored.
  static constexpr int32_t kRestoring = -1;

  struct Job {
    // Runs on the writing thread. If it throws, its own changes are dropped and no others.
    std::function<void(Overlay&)> change;
    size_t bytes = 0;
    // Otherwise a full queue throws Busy.
    bool waits_for_room = true;
    std::function<bool()> given_up = [] { return false; };
    // The one that it changes. The job throws NotOwner unless that is ours, in this term if one is
    // given.
    int32_t shard = 0;
    uint64_t term = 0;
  };

  // A write that fails asks for a shutdown.
  Writer(Store& store, Metrics& metrics, Shutdown& shutdown,
         Ownership& ownership = Ownership::Alone(), uint64_t work_limit = kUsualWorkLimit);
  // No call of Run may be under way.
  ~Writer();
  Writer(const Writer&) = delete;
  Writer& operator=(const Writer&) = delete;

  // Returns once the job's changes are durable, or throws what kept them from it.
  void Run(const Job& job);

  [[nodiscard]] const Ownership& ownership() const { return ownership_; }
  [[nodiscard]] uint64_t work_limit() const { return work_limit_; }
  // Only for the changes of jobs.
  [[nodiscard]] IdentityFilters& filters() { return filters_; }

  // Holds only what is durable.
  [[nodiscard]] std::unique_ptr<View> Snapshot() const { return store_.Snapshot(); }
  void CopyFiles(const Store::FileVisitor& visit) const { store_.CopyFiles(visit); }
  [[nodiscard]] bool IsTimeClaimed(int64_t micros) const { return store_.IsTimeClaimed(micros); }
  // Rises with every write.
  [[nodiscard]] uint64_t generation() const;
  // Returns when the generation has passed `seen`, or after a moment.
  void AwaitWrite(uint64_t seen) const;

 private:
  struct Ticket {
    const Job& job;
    bool done = false;
    std::exception_ptr error;
  };

  void Loop();
  void WatchStore();
  void Write(const std::deque<Ticket*>& tickets);
  void Apply(int32_t shard, const std::vector<Ticket*>& tickets, Overlay& all);

  Store& store_;
  IdentityFilters filters_;
  Metrics& metrics_;
  Shutdown& shutdown_;
  Ownership& ownership_;
  const uint64_t work_limit_;
  mutable std::mutex mutex_;
  std::condition_variable work_;
  mutable std::condition_variable progress_;
  std::deque<Ticket*> queue_;
  size_t queued_bytes_ = 0;
  uint64_t generation_ = 0;
  bool closing_ = false;
  std::thread thread_;
};

}  // namespace accrete
