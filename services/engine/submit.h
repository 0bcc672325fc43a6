// The one write path. Files, Kafka and gRPC all end here, and a dry run drops the overlay.
#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "accrete/v1/append.pb.h"
#include "ledger/log/commit_time.h"
#include "services/engine/draft.h"
#include "services/engine/identities.h"

namespace accrete {

struct Submission {
  std::span<const WireEvent> events;
  std::string sender;
  int64_t time_micros = 0;
  std::vector<FeedOffset> offsets;
  // Whether the receipts list what is booked.
  bool with_movements = false;
  // Without them, every event is looked up in the store.
  IdentityFilters* filters = nullptr;
  // Whether a warning may name another book.
  std::function<bool(const BookId&)> may_name = [](const BookId&) { return true; };
  // Whether a refusal may quote a stored event of the book.
  std::function<bool(const BookId&)> may_read = [](const BookId&) { return true; };
  // Of the lots and groups that are run.
  Progress progress = NoProgress;
  // For each book, in steps.
  uint64_t work_limit = kUsualWorkLimit;
  // For a what-if, which is never stored. It has no sender, needs no approval and gets a bare
  // receipt.
  bool supposed = false;
  // The caller has made up their identities, and knows that the store has none of them.
  bool all_new = false;
};

// Makes one commit for each book that has new events, all or none of them, in `store`. Nothing is
// durable until the caller writes that. Returns a receipt for each book, by name. Throws Refused.
std::vector<v1::Receipt> Submit(Overlay& store, const Submission& submission);

// The same, but a batch that is too much work is halved until its parts are not. A book then has
// several receipts, of which only the last counts what is pending.
std::vector<v1::Receipt> SubmitInParts(Overlay& store, const Submission& submission);

// The currency by which to check a book's events: that of its head, or else of the earliest opening
// among them.
class CurrencyFinder {
 public:
  explicit CurrencyFinder(const BookSummary& head);

  void See(const v1::Event& event);
  [[nodiscard]] const Currency& currency() const { return currency_; }

 private:
  Currency currency_;
  bool settled_;
  std::string opened_on_;
};

}  // namespace accrete
