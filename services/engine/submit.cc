#include "services/engine/submit.h"

#include <absl/container/flat_hash_map.h>
#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <map>
#include <set>
#include <utility>

#include "ledger/base/parallel.h"
#include "projections/balances.h"
#include "services/engine/admission.h"
#include "services/engine/approvals.h"
#include "services/engine/calculate.h"
#include "services/engine/checks/open_checks.h"
#include "services/engine/messages.h"
#include "services/engine/pending_now.h"
#include "services/engine/warnings.h"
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
    RequireCurrentRules(book, head_);
    RequireCurrentCaches(store, book);
  }

  // Sorts the events into new ones, duplicates and those that are refused.
  void Check(std::vector<Refusal>& refusals) {
    std::span<const WireEvent> sent = submission_.events;
    std::vector<WireEvent> share;
    if (indexes_.size() < sent.size()) {
      for (const size_t index : indexes_) share.push_back(sent[index]);
      sent = share;
    }
    CurrencyFinder finder(head_.summary);
    for (const WireEvent& event : sent) {
      if (event.Is(v1::Event::kBookOpened)) finder.See(event.Decoded());
    }
    const std::vector<std::string> problems = Prepare(sent, finder.currency());
    if (submission_.filters != nullptr) {
      filter_ = &(*submission_.filters)[stored_.book()];
      filter_->Cover(store_, stored_.book(), head_, sent.size());
    }
    const std::vector<std::optional<EventRef>> known = FindStored(stored_, sent, hashes_, filter_);

    places_.reserve(sent.size());
    fresh_.reserve(sent.size());
    for (size_t i = 0; i < sent.size(); ++i) {
      const std::optional<EventRef> twin = known[i] ? known[i] : Arrived(sent[i], hashes_[i]);
      if (!twin && problems[i].empty()) {
        if (auto why = WhyNotAdmitted(stored_, sent[i], submission_.sender))
          refusals.push_back({indexes_[i], Refusal::Kind::kNotNow, std::move(*why)});
        Admit(sent[i], i);
      } else if (!twin) {
        refusals.push_back({indexes_[i], Refusal::Kind::kMalformed, problems[i]});
      } else if (auto conflict =
                     Conflict(known[i] ? stored_.Get(*twin) : fresh_[twin->index].Decoded(),
                              sent[i].Decoded())) {
        refusals.push_back({indexes_[i], Refusal::Kind::kConflict, std::move(*conflict)});
      } else {
        refs_.push_back(*twin);
      }
    }
    hashes_.resize(fresh_.size());
    bytes_.resize(fresh_.size());
    parsed_.events.resize(fresh_.size());
  }

  v1::Receipt Commit() {
    v1::Receipt receipt;
    receipt.set_stored(fresh_.size());
    receipt.set_duplicates(indexes_.size() - fresh_.size());
    if (!fresh_.empty()) Describe(Append(), receipt);
    *receipt.mutable_basis() = BasisOf(stored_.book(), head_);
    receipt.set_book_pending_count(head_.summary.pending_events);
    if (head_.summary.pending_events > 0) {
      ListPending(receipt);
      WarnOfWhatACloseLacks(receipt);
    }
    return receipt;
  }

 private:
  // Does for each event what needs no other. Returns why it is malformed, or nothing.
  std::vector<std::string> Prepare(std::span<const WireEvent> sent, const Currency& currency) {
    constexpr size_t kEventsPerTask = 256;
    std::vector<std::string> problems(sent.size());
    hashes_.resize(sent.size());
    bytes_.resize(sent.size());
    parsed_.currency = currency;
    parsed_.events.resize(sent.size());
    InRanges(sent.size(), kEventsPerTask, [&](size_t first, size_t end) {
      for (size_t i = first; i < end; ++i) {
        hashes_[i] = HashOfIdentity(sent[i]);
        try {
          Parse(sent[i], i);
        } catch (const BadInput& bad) {
          problems[i] = bad.what();
        }
      }
    });
    return problems;
  }

  void Parse(const WireEvent& event, size_t i) {
    if ((parsed_.events[i] = event.AsPlainCash(parsed_.currency))) {
      bytes_[i] = event.bytes;
      return;
    }
    const v1::Event message = event.Decoded();
    const ParsedEvent parsed = ParseEvent(message, parsed_.currency);
    if (const Cash* cash = parsed.AsHomeCash()) parsed_.events[i] = {*cash, parsed.date};
    message.SerializeToString(&bytes_[i]);
  }

  // An earlier event of this batch with the same identity. One whose hash is taken has the next.
  [[nodiscard]] std::optional<EventRef> Arrived(const WireEvent& event, uint64_t hash) const {
    for (auto place = places_.find(hash); place != places_.end(); place = places_.find(++hash)) {
      if (fresh_[place->second].SameIdentityAs(event))
        return EventRef{head_.number + 1, place->second};
    }
    return std::nullopt;
  }

  // Moves what was prepared for it to its place among the new events.
  void Admit(const WireEvent& event, size_t i) {
    const auto place = static_cast<uint32_t>(fresh_.size());
    for (uint64_t hash = hashes_[i]; !places_.try_emplace(hash, place).second;) ++hash;
    refs_.push_back({head_.number + 1, place});
    fresh_.push_back(event);
    fresh_indexes_.push_back(indexes_[i]);
    if (place == i) return;
    hashes_[place] = hashes_[i];
    bytes_[place] = std::move(bytes_[i]);
    parsed_.events[place] = std::move(parsed_.events[i]);
  }

  Outcome Append() {
    const BookId& book = stored_.book();
    IndexIdentities(store_, book, head_.number + 1, hashes_);
    const EventSource events(store_, book, {head_.number + 1, fresh_, submission_.sender});
    Draft draft{.store = store_, .events = events, .parsed = std::move(parsed_)};
    accrete::Commit commit{.header = {.time_micros = submission_.time_micros,
                                      .sender = submission_.sender,
                                      .rules_version = kRulesVersion,
                                      .offsets = submission_.offsets}};
    try {
      commit.header.summary = Calculate(draft, head_.summary);
    } catch (const Refused& refused) {
      Refusal refusal = refused.refusals().front();
      refusal.index = fresh_indexes_[refusal.index];
      throw Refused({refusal});
    }
    commit.outcome = std::move(draft.outcome);
    made_pending_ = std::move(draft.made_pending);
    commit.events = std::move(bytes_);
    Number(commit, head_);
    Overlay sealed;
    Together([&] { Project(store_, book, commit); }, [&] { Seal(sealed, book, commit); });
    store_.Absorb(std::move(sealed));
    RequireLockToStand(std::exchange(head_, commit.header));
    if (filter_ != nullptr) filter_->Extend(hashes_, head_);
    return std::move(commit.outcome);
  }

  void RequireLockToStand(const CommitHeader& before) const {
    std::optional<std::string> why = WhyNotLocked(stored_, before, head_);
    if (!why) return;
    // It is the last lock, or else the reversal of a reopening.
    size_t cause = 0;
    for (const auto kind : {v1::Event::kEventReversed, v1::Event::kPeriodLocked}) {
      for (size_t i = 0; i < fresh_.size(); ++i) cause = fresh_[i].Is(kind) ? i : cause;
    }
    throw Refused({{fresh_indexes_[cause], Refusal::Kind::kNotNow, std::move(*why)}});
  }

  void Describe(const Outcome& outcome, v1::Receipt& receipt) const {
    receipt.set_entries(outcome.entries.size());
    ListMadePending(receipt);
    Warn(outcome, receipt);
    if (!submission_.with_movements) return;
    std::map<BalanceKey, Money> sums;
    for (const Entry& entry : outcome.entries) {
      for (const Posting& posting : entry.postings()) {
        sums[{.account = posting.account, .step = entry.header().step}] += posting.amount;
      }
    }
    AddBalances(sums, head_.summary.currency, *receipt.mutable_movements());
  }

  void ListMadePending(v1::Receipt& receipt) const {
    if (made_pending_.empty()) return;
    EventRef last;
    for (const Pending& pending : made_pending_) {
      if (std::exchange(last, pending.event) != pending.event)
        receipt.set_made_pending_count(receipt.made_pending_count() + 1);
      if (receipt.made_pending_size() < kMaxListedInReceipt)
        *receipt.add_made_pending() = PendingOf(stored_, pending);
    }
    receipt.add_warnings(WarningOfMadePending(stored_, made_pending_.front()));
  }

  // Date::Min() if no close is among the new events.
  [[nodiscard]] Date LatestClose() const {
    Date closed = Date::Min();
    for (const WireEvent& event : fresh_) {
      if (event.Is(v1::Event::kPeriodClosed)) closed = std::max(closed, Date::Parse(event.date));
    }
    return closed;
  }

  void Warn(const Outcome& outcome, v1::Receipt& receipt) const {
    const auto warn = [&](const std::string& warning) {
      if (receipt.warnings_size() < kMaxListedInReceipt) receipt.add_warnings(warning);
    };
    for (const Finding& finding : OpenedBy(stored_, head_, fresh_, submission_.may_name)) {
      receipt.set_finding_count(receipt.finding_count() + 1);
      if (receipt.warnings_size() < kMaxListedInReceipt)
        warn(TextOf(*receipt.add_findings() = FindingOf(stored_, finding)));
    }
    std::ranges::for_each(WarningsOfIdleAcknowledgements(stored_, head_.number, fresh_), warn);
    // Only a new close measures every group.
    const Date closed = LatestClose();
    std::vector<Measurement> sharing;
    for (const Measurement& measurement : outcome.measurements) {
      if (!measurement.warning.empty()) warn(WarningOf(measurement));
      if (measurement.date == closed && TakesPartInSharing(measurement))
        sharing.push_back(measurement);
    }
    std::ranges::for_each(WarningsOfSharing(sharing, head_.summary.currency), warn);
    for (const WireEvent& event : fresh_) {
      if (const auto warning = WarningOfUnknownPool(stored_, event)) warn(*warning);
    }
  }

  // A close measures only what has applied, so it names each subject that waits, and why.
  void WarnOfWhatACloseLacks(v1::Receipt& receipt) const {
    const Date closed = LatestClose();
    if (closed == Date::Min()) return;
    std::set<std::string> named;
    ScanPendingNow(store_, stored_.book(), {}, [&](const Pending& pending) {
      // A close that awaits approval has measured nothing yet, and its receipt says so.
      const bool own = pending.subject == kAwaitedApproval && pending.event.commit == head_.number;
      if (pending.date <= closed && !own && named.insert(pending.subject).second) {
        receipt.add_warnings(fmt::format("the close of {} is incomplete for {}: {}",
                                         closed.ToString(), pending.subject, pending.reason));
      }
      return receipt.warnings_size() < kMaxListedInReceipt;
    });
  }

  void ListPending(v1::Receipt& receipt) {
    std::ranges::sort(refs_);
    EventRef last;
    ScanPendingNow(store_, stored_.book(), refs_.front(), [&](const Pending& pending) {
      if (!std::ranges::binary_search(refs_, pending.event)) return pending.event < refs_.back();
      if (std::exchange(last, pending.event) != pending.event) {
        receipt.set_pending_count(receipt.pending_count() + 1);
      }
      if (receipt.pending_size() < kMaxListedInReceipt) {
        *receipt.add_pending() = PendingOf(stored_, pending);
      }
      return true;
    });
  }

  Overlay& store_;
  const Submission& submission_;
  std::vector<size_t> indexes_;
  EventSource stored_;
  CommitHeader head_;
  std::vector<WireEvent> fresh_;
  std::vector<size_t> fresh_indexes_;
  // Of every event at first, and then of the new ones.
  std::vector<uint64_t> hashes_;
  std::vector<std::string> bytes_;
  ParsedCash parsed_;
  absl::flat_hash_map<uint64_t, uint32_t> places_;
  IdentityFilter* filter_ = nullptr;
  // Of new events and duplicates alike.
  std::vector<EventRef> refs_;
  std::vector<Pending> made_pending_;
};

}  // namespace

CurrencyFinder::CurrencyFinder(const BookSummary& head)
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
      const std::string_view book = submission.events[i].book;
      auto known = books.find(book);
      if (known == books.end()) {
        CheckName("book", book);
        known = books.try_emplace(book).first;
      }
      known->second.push_back(i);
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

void RequireNoWarnings(std::span<const v1::Receipt> receipts, std::span<const WireEvent> events) {
  std::vector<Refusal> refusals;
  for (const v1::Receipt& receipt : receipts) {
    for (const std::string& warning : receipt.warnings()) {
      const auto finding = std::ranges::find(receipt.findings(), warning, TextOf);
      const auto in_book = [&](const WireEvent& event) {
        return event.book == receipt.basis().book();
      };
      auto cause = std::ranges::find_if(events, [&](const WireEvent& event) {
        return finding != receipt.findings().end() && event.id == finding->event().id() &&
               event.source == finding->event().source() && in_book(event);
      });
      if (cause == events.end()) cause = std::ranges::find_if(events, in_book);
      refusals.push_back({static_cast<size_t>(cause - events.begin()), Refusal::Kind::kNotNow,
                          "warning: " + warning});
    }
  }
  std::ranges::stable_sort(refusals, {}, &Refusal::index);
  if (!refusals.empty()) throw Refused(std::move(refusals));
}

int64_t NowMicros() {
  const auto since_1970 = std::chrono::system_clock::now().time_since_epoch();
  return std::chrono::duration_cast<std::chrono::microseconds>(since_1970).count();
}

}  // namespace accrete
