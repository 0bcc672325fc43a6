// A book's events, by their place or their identity.
#pragma once

#include <optional>
#include <span>
#include <string>

#include "ledger/log/commit_log.h"
#include "services/events/wire_event.h"

namespace accrete {

// The events of a commit that is being made.
struct Arrivals {
  uint64_t commit = 0;
  std::span<const WireEvent> events;
  std::string sender;
};

inline Identity IdentityOf(const v1::Event& event) { return {event.source(), event.id()}; }

// Any number of threads may read it.
class EventSource {
 public:
  EventSource(const View& view, const BookId& book, Arrivals arrivals = {})
      : log_(view, book), arrivals_(std::move(arrivals)) {}

  [[nodiscard]] const CommitLog& log() const { return log_; }
  [[nodiscard]] const View& view() const { return log_.view(); }
  [[nodiscard]] const BookId& book() const { return log_.book(); }
  [[nodiscard]] const Arrivals& arrivals() const { return arrivals_; }

  [[nodiscard]] v1::Event Get(EventRef ref) const;
  [[nodiscard]] std::optional<EventRef> Find(const Identity& identity) const;
  [[nodiscard]] std::string SenderOf(uint64_t commit) const;
  // Visits their places in order, from one to the end of commit `last`, while `visit` returns true.
  void ScanPlaces(EventRef from, uint64_t last, const std::function<bool(EventRef)>& visit) const;
  // Every event of one commit that is already in the log.
  void ForEachIn(uint64_t commit,
                 const std::function<void(EventRef, const v1::Event&)>& visit) const;

 private:
  CommitLog log_;
  Arrivals arrivals_;
};

}  // namespace accrete
