// A book in memory, which takes events by the ordinary write path and is then dropped.
#pragma once

#include <memory>
#include <span>
#include <string_view>

#include "accrete/v1/events.pb.h"
#include "ledger/base/progress.h"
#include "ledger/log/commit_log.h"

namespace accrete {

using EventList = google::protobuf::RepeatedPtrField<v1::Event>;

inline constexpr int kMaxSupposedEvents = 100'000;
inline constexpr size_t kMaxSupposedBytes = size_t{16} << 20U;

// For all that one request brings. Throws BadInput.
void RequireFewEnough(int64_t events, size_t bytes);

class SupposedBook {
 public:
  // As it stood at `known`. The caches describe only the latest commit under this version, so for
  // any other it replays the log, and upgrades that if need be. `view` must outlive it.
  SupposedBook(const View& view, BookId book, const CommitHeader& known, Progress progress);
  ~SupposedBook();
  SupposedBook(const SupposedBook&) = delete;
  SupposedBook& operator=(const SupposedBook&) = delete;

  // Each makes one commit, or none if nothing is new, and returns how many events were. They throw
  // BadInput. The first is for a user's events, and passes over those of other books.
  uint64_t Send(const EventList& events);
  // This one gives them their book, source and ids.
  uint64_t SendMade(std::span<v1::Event> events, std::string_view source);

  // Frees all but the latest commit's entries and notes, and what was posted at the closes before a
  // day. Balances stay, and so do later closes, but the journal and comparisons are then
  // incomplete.
  void ForgetBefore(Date close);

  [[nodiscard]] const View& view() const { return store_; }
  [[nodiscard]] const BookId& book() const { return book_; }
  [[nodiscard]] CommitHeader head() const { return CommitLog(store_, book_).Head(); }

 private:
  uint64_t Commit(std::span<const v1::Event* const> events, bool made);

  BookId book_;
  Progress progress_;
  std::unique_ptr<View> earlier_;
  Overlay store_;
  // No event that is stored by then can have an id that is made from it.
  uint64_t first_commit_;
  uint64_t made_ = 0;
};

}  // namespace accrete
