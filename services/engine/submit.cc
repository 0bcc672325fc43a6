#include "services/engine/submit.h"

#include <absl/container/flat_hash_map.h>
#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <utility>

#include "ledger/base/parallel.h"
#include "services/engine/admission.h"
#include "services/engine/calculate.h"
#include "services/engine/receipt.h"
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
    // A book that has no commit needs no filter, and a refused one must not leave any behind.
    if (submission_.filters != nullptr && head_.number > 0) {
      filter_ = &(*submission_.filters)[stored_.book()];
      filter_->Cover(store_, stored_.book(), head_, sent.size());
    }
    const std::vector<std::optional<EventRef>> known =
        head_.number > 0 && !submission_.all_new
            ? FindStored(stored_, sent, hashes_, filter_)
            : std::vector<std::optional<EventRef>>(sent.size());
    const bool may_read = submission_.may_read(stored_.book());
    Roots roots(stored_);

    places_.reserve(sent.size());
    fresh_.reserve(sent.size());
    for (size_t i = 0; i < sent.size(); ++i) {
      const std::optional<EventRef> twin = known[i] ? known[i] : Arrived(sent[i], hashes_[i]);
      if (!twin && problems[i].empty()) {
        if (auto why = WhyNotAdmitted(stored_, sent[i], submission_.sender, roots))
          refusals.push_back({indexes_[i], Refusal::Kind::kNotNow, std::move(*why)});
        Admit(sent[i], i);
      } else if (!twin) {
        refusals.push_back({indexes_[i], Refusal::Kind::kMalformed, problems[i]});
      } else if (auto conflict =
                     Conflict(known[i] ? stored_.Get(*twin) : fresh_[twin->index].Decoded(),
                              sent[i].Decoded(), may_read || !known[i])) {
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
    Committed made{.stored = fresh_, .sent = std::move(refs_)};
    if (!fresh_.empty()) Append(made);
    if (submission_.supposed) return {};
    return ReceiptOf(stored_, head_, std::move(made), submission_);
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
          RefuseHiddenControls(sent[i].bytes);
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
    bytes_[i] = Serialised(message);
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

  void Append(Committed& made) {
    const BookId& book = stored_.book();
    IndexIdentities(store_, book, head_.number + 1, hashes_);
    const EventSource events(store_, book, {head_.number + 1, fresh_, submission_.sender});
    Draft draft{.store = store_,
                .events = events,
                .parsed = std::move(parsed_),
                .progress = submission_.progress,
                .work = WorkLimit(submission_.work_limit)};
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
    made.made_pending = std::move(draft.made_pending);
    commit.events = std::move(bytes_);
    Number(commit, head_);
    Overlay sealed;
    Together([&] { Project(store_, book, commit); }, [&] { Seal(sealed, book, commit); });
    store_.Absorb(std::move(sealed));
    RequireLockToStand(std::exchange(head_, commit.header));
    if (filter_ != nullptr) filter_->Extend(hashes_, head_);
    made.outcome = std::move(commit.outcome);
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
};

// `events` are those of `whole` in another order, and `places` has the index of each there.
void SubmitHalves(Overlay& store, const Submission& whole, std::span<const WireEvent> events,
                  std::span<const size_t> places, std::vector<v1::Receipt>& receipts) {
  const size_t middle = events.size() / 2;
  for (const auto& [first, count] :
       {std::pair(size_t{0}, middle), {middle, events.size() - middle}}) {
    Submission half = whole;
    half.events = events.subspan(first, count);
    try {
      std::ranges::move(Submit(store, half), std::back_inserter(receipts));
    } catch (const Refused& refused) {
      std::vector<Refusal> refusals = refused.refusals();
      for (Refusal& refusal : refusals) refusal.index = places[first + refusal.index];
      if (refusals.front().kind != Refusal::Kind::kTooMuchWork || count == 1)
        throw Refused(std::move(refusals));
      SubmitHalves(store, whole, half.events, places.subspan(first, count), receipts);
    }
  }
}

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
  if (!submission.supposed) CheckName("the sender", submission.sender);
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

std::vector<v1::Receipt> SubmitInParts(Overlay& store, const Submission& submission) {
  const std::span<const WireEvent> sent = submission.events;
  try {
    return Submit(store, submission);
  } catch (const Refused& refused) {
    if (refused.refusals().front().kind != Refusal::Kind::kTooMuchWork || sent.size() == 1) throw;
  }
  // A lock binds later commits, and must not bind what was sent with it. So it goes last.
  std::vector<size_t> places(sent.size());
  std::iota(places.begin(), places.end(), 0);
  std::stable_partition(places.begin(), places.end(),
                        [&](size_t i) { return !IsLockOrReopening(sent[i].payload); });
  std::vector<WireEvent> events(sent.size());
  std::ranges::transform(places, events.begin(), [&](size_t i) { return sent[i]; });
  Overlay attempt(&store);
  std::vector<v1::Receipt> receipts;
  SubmitHalves(attempt, submission, events, places, receipts);
  // A later part may have released what an earlier one left pending. A repeat tells what stays.
  for (v1::Receipt& receipt : receipts) {
    receipt.clear_pending_count();
    receipt.clear_pending();
  }
  for (v1::Receipt& receipt : Submit(attempt, submission))
    receipts.emplace_back(std::move(receipt)).clear_duplicates();
  store.Absorb(std::move(attempt));
  return receipts;
}

}  // namespace accrete
