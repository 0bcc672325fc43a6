#include "services/engine/submit.h"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <map>
#include <set>
#include <utility>

#include "projections/balances.h"
#include "services/engine/calculate.h"
#include "services/engine/messages.h"
#include "services/engine/waits.h"
#include "services/events/content.h"

namespace accrete {
namespace {

void RequireCurrentRules(const BookId& book, const CommitHeader& head) {
  if (head.rules_version == kRulesVersion) return;
  throw Failure(fmt::format(
      "book {} was last written under rules version {}, and this program has {}; {}", book.text(),
      head.rules_version, kRulesVersion,
      head.rules_version < kRulesVersion ? "run `accrete upgrade`" : "use a newer accrete"));
}

// One book's share of a submission.
class BookBatch {
 public:
  BookBatch(Overlay& store, const Submission& submission, const BookId& book,
            std::vector<size_t> indexes)
      : store_(store),
        submission_(submission),
        indexes_(std::move(indexes)),
        stored_(store, book),
        head_(stored_.log().Head()) {
    if (head_.number == 0) return;
    RequireCurrentCaches(store, book);
    RequireCurrentRules(book, head_);
  }

  // Sorts the events into new ones, duplicates and those that are refused.
  void Check(std::vector<Refusal>& refusals) {
    CurrencyFinder finder(head_.standing);
    for (const size_t index : indexes_) finder.See(*submission_.events[index]);
    for (const size_t index : indexes_) {
      const v1::Event& event = *submission_.events[index];
      try {
        if (auto conflict = Admit(event, index, finder.currency())) {
          refusals.push_back({index, Refusal::Kind::kConflict, std::move(*conflict)});
        }
      } catch (const BadInput& bad) {
        refusals.push_back({index, Refusal::Kind::kMalformed, bad.what()});
      }
    }
  }

  v1::Receipt Commit() {
    v1::Receipt receipt;
    receipt.set_stored(fresh_.size());
    receipt.set_duplicates(indexes_.size() - fresh_.size());
    if (!fresh_.empty()) Describe(Append(), receipt);
    *receipt.mutable_basis() = BasisOf(stored_.book(), head_);
    if (head_.standing.pending_events > 0) {
      ListPending(receipt);
      WarnOfWhatACloseLacks(receipt);
    }
    return receipt;
  }

 private:
  std::optional<std::string> Admit(const v1::Event& event, size_t index, const Currency& currency) {
    const Identity identity = IdentityOf(event);
    if (const std::optional<EventRef> known = stored_.Find(identity)) {
      const bool arriving = known->commit > head_.number;
      std::optional<std::string> conflict =
          Conflict(arriving ? *fresh_[known->index] : stored_.Get(*known), event);
      if (!conflict) refs_.push_back(*known);
      return conflict;
    }
    ParseEvent(event, currency);
    refs_.push_back({head_.number + 1, static_cast<uint32_t>(fresh_.size())});
    IndexIdentity(store_, stored_.book(), identity, refs_.back());
    fresh_.push_back(&event);
    fresh_indexes_.push_back(index);
    return std::nullopt;
  }

  Outcome Append() {
    const BookId& book = stored_.book();
    const EventSource events(store_, book, {head_.number + 1, fresh_, submission_.sender});
    Draft draft{.store = store_, .events = events};
    accrete::Commit commit{.header = {.time_micros = submission_.time_micros,
                                      .sender = submission_.sender,
                                      .rules_version = kRulesVersion,
                                      .offsets = submission_.offsets}};
    try {
      commit.header.standing = Calculate(draft, head_.standing);
    } catch (const Refused& refused) {
      Refusal refusal = refused.refusals().front();
      refusal.index = fresh_indexes_[refusal.index];
      throw Refused({refusal});
    }
    commit.outcome = std::move(draft.outcome);
    commit.events.reserve(fresh_.size());
    for (const v1::Event* event : fresh_) commit.events.push_back(event->SerializeAsString());
    AppendCommit(store_, book, head_, commit);
    Project(store_, book, commit);
    head_ = commit.header;
    return std::move(commit.outcome);
  }

  void Describe(const Outcome& outcome, v1::Receipt& receipt) const {
    receipt.set_entries(outcome.entries.size());
    for (const Measurement& measurement : outcome.measurements) {
      if (measurement.warning.empty() || receipt.warnings_size() >= kMaxListedInReceipt) continue;
      receipt.add_warnings(WarningOf(measurement));
    }
    if (!submission_.with_movements) return;
    std::map<BalanceKey, Money> sums;
    for (const Entry& entry : outcome.entries) {
      for (const Posting& posting : entry.postings()) {
        sums[{.account = posting.account, .step = entry.heading().step}] += posting.amount;
      }
    }
    AddBalances(sums, head_.standing.currency, *receipt.mutable_movements());
  }

  // A close measures only what has applied, so it names each subject that waits, and why.
  void WarnOfWhatACloseLacks(v1::Receipt& receipt) const {
    Date closed = Date::Min();
    for (const v1::Event* event : fresh_) {
      if (event->has_period_closed()) closed = std::max(closed, Date::Parse(event->date()));
    }
    if (closed == Date::Min()) return;
    std::set<std::string> named;
    ScanWaits(store_, stored_.book(), {}, [&](const Wait& wait) {
      if (wait.date <= closed && named.insert(wait.subject).second) {
        receipt.add_warnings(fmt::format("the close of {} is incomplete for {}: {}",
                                         closed.ToString(), wait.subject, wait.reason));
      }
      return receipt.warnings_size() < kMaxListedInReceipt;
    });
  }

  void ListPending(v1::Receipt& receipt) {
    std::ranges::sort(refs_);
    EventRef last;
    ScanWaits(store_, stored_.book(), refs_.front(), [&](const Wait& wait) {
      if (!std::ranges::binary_search(refs_, wait.event)) return wait.event < refs_.back();
      if (std::exchange(last, wait.event) != wait.event) {
        receipt.set_pending_count(receipt.pending_count() + 1);
      }
      if (receipt.pending_size() < kMaxListedInReceipt) {
        *receipt.add_pending() = PendingOf(stored_, wait);
      }
      return true;
    });
  }

  Overlay& store_;
  const Submission& submission_;
  std::vector<size_t> indexes_;
  EventSource stored_;
  CommitHeader head_;
  std::vector<const v1::Event*> fresh_;
  std::vector<size_t> fresh_indexes_;
  // Of new events and duplicates alike.
  std::vector<EventRef> refs_;
};

}  // namespace

CurrencyFinder::CurrencyFinder(const Standing& head)
    : currency_(head.currency), settled_(!head.turnover.zero()) {}

void CurrencyFinder::See(const v1::Event& event) {
  if (settled_ || !event.has_book_opened()) return;
  if (!opened_on_.empty() && event.date() >= opened_on_) return;
  try {
    currency_ = Currency::FromCode(event.book_opened().currency());
    opened_on_ = event.date();
  } catch (const BadInput&) {
    return;  // The event is refused when it is parsed.
  }
}

std::vector<v1::Receipt> Submit(Overlay& store, const Submission& submission) {
  CheckName("the sender", submission.sender);
  std::vector<Refusal> refusals;
  std::map<std::string_view, std::vector<size_t>> books;
  for (size_t i = 0; i < submission.events.size(); ++i) {
    try {
      CheckName("book", submission.events[i]->book());
      books[submission.events[i]->book()].push_back(i);
    } catch (const BadInput& bad) {
      refusals.push_back({i, Refusal::Kind::kMalformed, bad.what()});
    }
  }

  Overlay attempt(&store);
  std::vector<BookBatch> batches;
  batches.reserve(books.size());
  for (auto& [book, indexes] : books) {
    batches.emplace_back(attempt, submission, BookId(book), std::move(indexes)).Check(refusals);
  }
  if (!refusals.empty()) {
    std::ranges::sort(refusals, {}, &Refusal::index);
    throw Refused(std::move(refusals));
  }
  std::vector<v1::Receipt> receipts;
  receipts.reserve(batches.size());
  for (BookBatch& batch : batches) receipts.push_back(batch.Commit());
  store.Absorb(std::move(attempt));
  return receipts;
}

int64_t NowMicros() {
  const auto since_1970 = std::chrono::system_clock::now().time_since_epoch();
  return std::chrono::duration_cast<std::chrono::microseconds>(since_1970).count();
}

}  // namespace accrete
