// The hash-chained log of one book. Nothing in it is ever rewritten.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <span>
#include <string>
#include <vector>

#include "ledger/log/commit.h"
#include "ledger/log/key.h"
#include "ledger/log/view.h"

namespace accrete {

// Where an entry lies in its book's log.
struct EntryRef {
  uint64_t commit = 0;
  uint32_t index = 0;

  friend auto operator<=>(const EntryRef&, const EntryRef&) = default;
};

// The books that have keys in a table, by name. By default, those that have a commit.
std::vector<BookId> ListBooks(const View& view, Table table = Table::kHeaders);

// Makes `commit` the successor of `previous`.
void Number(Commit& commit, const CommitHeader& previous);
// Then writes its pages and its header, whose digests and hash that completes.
void Seal(Overlay& store, const BookId& book, Commit& commit);

inline void AppendCommit(Overlay& store, const BookId& book, const CommitHeader& previous,
                         Commit& commit) {
  Number(commit, previous);
  Seal(store, book, commit);
}

// Copies a commit byte for byte.
void CopyCommit(const View& from, const BookId& book, uint64_t number, Overlay& to);

// Reads a book's log, for any number of threads. Throws Damage.
class CommitLog {
 public:
  CommitLog(const View& view, BookId book) : view_(view), book_(std::move(book)) {}

  [[nodiscard]] const View& view() const { return view_; }
  [[nodiscard]] const BookId& book() const { return book_; }

  // The latest commit, or commit 0 if there is none.
  [[nodiscard]] CommitHeader Head() const { return Header(HeadNumber()); }
  [[nodiscard]] uint64_t HeadNumber() const;
  [[nodiscard]] CommitHeader Header(uint64_t number) const;
  // The latest commit made at or before a time, or commit 0.
  [[nodiscard]] CommitHeader HeaderAt(int64_t time_micros) const;

  // A whole commit, checked against the digests in its header.
  [[nodiscard]] Commit Read(uint64_t number) const;
  // Whether any page lies beyond a commit, as it does if later headers were removed.
  [[nodiscard]] bool HasPagesAfter(uint64_t number) const;

  // One serialised event, which lasts for the call.
  void WithEvent(EventRef ref, const std::function<void(std::string_view)>& use) const;
  // Visits serialised events in order from `from` to the end of commit `last`, while `visit`
  // returns true.
  void ScanEvents(EventRef from, uint64_t last,
                  const std::function<bool(EventRef, std::string_view)>& visit) const;
  // Visits entries in order from `from` to the end of commit `last`, while `visit` returns true.
  // With a `name`, it may pass over those that do not have it.
  void ScanEntries(EntryRef from, uint64_t last,
                   const std::function<bool(EntryRef, const Entry&)>& visit,
                   std::string_view name = {}) const;
  // The entries at these places, which rise. It decodes no others.
  [[nodiscard]] std::vector<Entry> EntriesAt(std::span<const EntryRef> places) const;

 private:
  struct EventPage;
  struct Recent {
    std::mutex mutex;
    // By the last event of each page.
    std::map<EventRef, std::shared_ptr<const EventPage>> pages;
    size_t bytes = 0;
  };

  [[nodiscard]] std::shared_ptr<const EventPage> PageOf(EventRef ref) const;

  const View& view_;
  BookId book_;
  std::unique_ptr<Recent> recent_ = std::make_unique<Recent>();
};

}  // namespace accrete
