// Reads the parts that requests have in common. Everything here throws BadInput.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "projections/balances.h"
#include "services/engine/messages.h"
#include "services/queries/queries.h"
#include "services/queries/supposed_book.h"

namespace accrete {

// The named book, or the only one that the caller may read.
BookId ChooseBook(const QueryContext& context, const std::string& name);

// The only one of `books` if there is no name. Otherwise it says why the name will not do.
BookId ChooseAmong(const std::vector<std::string>& books, const std::string& name);

inline v1::Knowledge NamingBook(const BookId& book) {
  v1::Knowledge knowledge;
  knowledge.set_book(book.text());
  return knowledge;
}

// The commit that `knowledge` means.
CommitHeader Locate(const CommitLog& log, const v1::Knowledge& knowledge);

// The latest time that a request names, but not beyond now. Commits that are under way may claim
// it.
std::optional<int64_t> TimeNamedIn(const v1::Knowledge& knowledge);
std::optional<int64_t> TimeNamedIn(const v1::DiffRequest& request);
std::optional<int64_t> TimeNamedIn(const auto& request) { return TimeNamedIn(request.knowledge()); }

// One book, as known at one commit, with any events that are supposed after it.
class Scope {
 public:
  Scope(const QueryContext& context, const v1::Knowledge& knowledge);

  [[nodiscard]] const View& view() const { return events.view(); }
  [[nodiscard]] const BookId& book() const { return book_; }
  [[nodiscard]] const Currency& currency() const { return known.summary.currency; }
  // It names the stored commit.
  [[nodiscard]] v1::Basis basis() const;
  // The commit whose events decide what a day shows: that which locked it, if any did.
  [[nodiscard]] uint64_t CommitFor(Date day) const;
  // The defaults, if the book is not open.
  [[nodiscard]] BookTerms terms(Date day = Date::Max()) const;
  [[nodiscard]] Movements movements(std::span<const std::string> unposted = {}) const {
    return {view(), book_, known.number, unposted};
  }
  // Names the stored commit, so that the next page supposes the same events on it.
  [[nodiscard]] std::string PageToken(EntryRef next) const;

 private:
  BookId book_;
  CommitHeader stored_;
  std::unique_ptr<SupposedBook> supposed_;

 public:
  EventSource events;
  CommitHeader known;
};

// Both ends are included. An empty one is unbounded.
struct DateRange {
  DateRange(const std::string& first, const std::string& as_of, const char* first_name = "from");

  [[nodiscard]] bool Holds(Date date) const { return date >= from && date <= through; }
  // A provisional valuation needs its date.
  [[nodiscard]] Date ValuationDate() const;

  Date from;
  Date through;
};

// One page of a list. A token holds the commit of the first page and the place to go on from.
class Page {
 public:
  Page(uint32_t size, const std::string& token);

  // `knowledge`, held to the first page's commit.
  [[nodiscard]] v1::Knowledge Pin(v1::Knowledge knowledge) const;
  [[nodiscard]] EntryRef start() const { return start_; }

  void Count(const google::protobuf::Message& item);
  // By items or by bytes, so that a page fits gRPC's usual limit of 4 MiB.
  [[nodiscard]] bool full() const;
  static std::string Token(uint64_t commit, EntryRef next);

 private:
  uint32_t size_;
  std::optional<uint64_t> commit_;
  EntryRef start_{1, 0};
  uint32_t items_ = 0;
  size_t bytes_ = 0;
};

v1::CommitSummary SummaryOf(const CommitHeader& header);

}  // namespace accrete
