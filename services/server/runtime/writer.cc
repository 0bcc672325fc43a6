#include "services/server/runtime/writer.h"

#include <chrono>
#include <map>
#include <utility>

namespace accrete {
namespace {

// How often a waiting caller looks whether it should give up.
constexpr std::chrono::milliseconds kPoll(50);

}  // namespace

Writer::Writer(Store& store, Metrics& metrics, Shutdown& shutdown, Ownership& ownership,
               uint64_t work_limit)
    : store_(store),
      metrics_(metrics),
      shutdown_(shutdown),
      ownership_(ownership),
      work_limit_(work_limit),
      thread_([this] { Loop(); }) {}

Writer::~Writer() {
  {
    const std::lock_guard lock(mutex_);
    closing_ = true;
  }
  work_.notify_one();
  thread_.join();
}

void Writer::Run(const Job& job) {
  std::unique_lock lock(mutex_);
  while (!queue_.empty() &&
         (queue_.size() >= kMaxQueuedJobs || queued_bytes_ + job.bytes > kMaxQueuedBytes)) {
    if (!job.waits_for_room) {
      throw Busy("the write queue is full; send again shortly, or use AppendStream, which waits");
    }
    if (job.given_up()) throw Abandoned();
    progress_.wait_for(lock, kPoll);
  }
  Ticket ticket{.job = job};
  queue_.push_back(&ticket);
  queued_bytes_ += job.bytes;
  metrics_.SetQueued(queue_.size());
  work_.notify_one();
  while (!ticket.done) {
    // Once the thread has taken a job, only the job can end it.
    if (job.given_up() && std::erase(queue_, &ticket) > 0) {
      queued_bytes_ -= job.bytes;
      throw Abandoned();
    }
    progress_.wait_for(lock, kPoll);
  }
  if (ticket.error) std::rethrow_exception(ticket.error);
}

uint64_t Writer::generation() const {
  const std::lock_guard lock(mutex_);
  return generation_;
}

void Writer::AwaitWrite(uint64_t seen) const {
  std::unique_lock lock(mutex_);
  progress_.wait_for(lock, kPoll, [&] { return generation_ > seen; });
}

void Writer::Loop() {
  std::unique_lock lock(mutex_);
  while (true) {
    const auto woken = [this] { return closing_ || !queue_.empty(); };
    while (!work_.wait_for(lock, std::chrono::seconds(1), woken)) WatchStore();
    if (queue_.empty()) return;
    const std::deque<Ticket*> tickets = std::exchange(queue_, {});
    queued_bytes_ = 0;
    metrics_.SetQueued(0);
    lock.unlock();
    Write(tickets);
    lock.lock();
    for (Ticket* ticket : tickets) ticket->done = true;
    ++generation_;
    progress_.notify_all();
  }
}

// An idle server should not go on answering from files that have been replaced.
void Writer::WatchStore() {
  try {
    store_.RequireInPlace();
  } catch (const Failure& failure) {
    shutdown_.Request(failure.what());
  }
}

void Writer::Apply(int32_t shard, const std::vector<Ticket*>& tickets, Overlay& all) {
  const uint64_t term = shard == kRestoring ? 1 : ownership_.TermOf(shard);
  Overlay changes(&all);
  for (Ticket* ticket : tickets) {
    try {
      if (term == 0 || (ticket->job.term != 0 && ticket->job.term != term)) throw NotOwner(shard);
      Overlay own(&changes);
      ticket->job.change(own);
      changes.Absorb(std::move(own));
    } catch (...) {
      ticket->error = std::current_exception();
    }
  }
  try {
    if (shard != kRestoring && !changes.changes().empty()) ownership_.Publish(shard, term, changes);
    all.Absorb(std::move(changes));
  } catch (...) {
    for (Ticket* ticket : tickets) ticket->error = std::current_exception();
  }
}

void Writer::Write(const std::deque<Ticket*>& tickets) {
  const auto start = std::chrono::steady_clock::now();
  const std::unique_ptr<View> base = store_.Snapshot();
  Overlay all(base.get());
  std::map<int32_t, std::vector<Ticket*>> shards;
  for (Ticket* ticket : tickets) shards[ticket->job.shard].push_back(ticket);
  try {
    store_.RequireInPlace();
    const TimeClaim claim = store_.ClaimTime();
    for (const auto& [shard, own] : shards) Apply(shard, own, all);
    if (all.changes().empty()) return;
    store_.Write(all);
  } catch (const std::exception& failure) {
    for (Ticket* ticket : tickets) ticket->error = std::current_exception();
    shutdown_.Request(failure.what());
  }
  const std::chrono::duration<double> took = std::chrono::steady_clock::now() - start;
  metrics_.ObserveWrite(took.count(), tickets.size());
}

}  // namespace accrete
