#include "services/engine/calculate.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "ledger/base/parallel.h"
#include "projections/balances.h"
#include "projections/journal.h"
#include "projections/measurements.h"
#include "projections/pending.h"
#include "services/engine/approvals.h"
#include "services/engine/cash_book.h"
#include "services/engine/checks/screening.h"
#include "services/engine/feeds.h"
#include "services/engine/labels.h"
#include "services/engine/locks.h"
#include "services/engine/opening.h"
#include "services/engine/pending_now.h"
#include "services/engine/policies.h"
#include "services/engine/reversals.h"
#include "services/engine/shared_expenses.h"

namespace accrete {
namespace {

struct BookState {
  Date horizon = Date::Min();
  uint64_t pending_events = 0;
  // The sum of the sizes of all amounts that were ever in force. It bounds the cash totals.
  Money gross;

  static auto Fields(auto& self) { return std::tie(self.horizon, self.pending_events, self.gross); }
};

BookState StateOf(const View& view, const BookId& book) {
  return view.Find<BookState>(Key(Table::kBookState, book)).value_or(BookState());
}

class Calculation {
 public:
  Calculation(Draft& draft, const BookSummary& previous)
      : draft_(draft),
        previous_(previous),
        state_(StateOf(draft.store, draft.book())),
        recalculation_(draft),
        cash_(draft, recalculation_),
        shared_(draft),
        approvals_(draft) {}

  BookSummary Run() {
    const std::map<EventRef, ReversalChange> reversals = ApplyReversals(draft_, approvals_);
    opening_ = ApplyOpenings(draft_, reversals, previous_);
    const BookTerms terms = opening_.after.value_or(BookTerms());
    screening_.emplace(draft_.store, draft_.events, draft_.commit(), terms);
    TakeEarlierEvents(reversals);
    TakeArrivals(reversals);
    draft_.outcome.Append(Difference(held_before_, held_after_));

    const Date old_horizon = state_.horizon;
    tally_.Write(draft_.store, draft_.book(), draft_.commit());
    state_.horizon = any_withdrawn_ ? HorizonAt(draft_.store, draft_.book(), draft_.commit())
                                    : std::max(old_horizon, latest_);
    if (shared_.Spread(terms, cash_.WriteTotals(), cash_)) cash_.WriteTotals();
    recalculation_.Run(terms, {old_horizon, state_.horizon});
    cash_.Post(terms, opening_.before.value_or(BookTerms()).transition_date);
    screening_->Finish();
    state_.pending_events += static_cast<uint64_t>(RecordPending(draft_));
    draft_.store.Put(Key(Table::kBookState, draft_.book()), Pack(state_));
    // A journal reads best by date. Within a day it keeps the order of the steps.
    SortByDay(draft_.outcome.entries);

    BookSummary summary = previous_;
    if (opening_.after) summary.currency = terms.currency;
    summary.events += draft_.events.arrivals().events.size();
    summary.pending_events = state_.pending_events;
    ApplyLocks(terms.currency, summary);
    AddTurnover(draft_.outcome, draft_.commit(), summary);
    return summary;
  }

 private:
  // Other terms read every event anew.
  void TakeEarlierEvents(const std::map<EventRef, ReversalChange>& reversals) {
    if (opening_.before == opening_.after) {
      for (const auto& [ref, cause] : approvals_.released()) {
        if (reversals.contains(ref) || IsReversed(draft_.store, draft_.book(), ref)) continue;
        for (const bool in_force : {false, true})
          Take(draft_.events.Get(ref), ref, in_force, cause);
      }
      for (const auto& [ref, change] : reversals) {
        if (ref.commit < draft_.commit())
          Take(draft_.events.Get(ref), ref, !change.reversed, change.cause);
      }
      return;
    }
    draft_.work.PostAgain(previous_.events);
    for (uint64_t commit = 1; commit < draft_.commit(); ++commit) {
      draft_.events.ForEachIn(commit, [&](EventRef ref, const v1::Event& event) {
        const bool reversed = IsReversed(draft_.store, draft_.book(), ref);
        const bool was_reversed = reversals.contains(ref) ? !reversed : reversed;
        if (!was_reversed) Take(event, ref, false, opening_.cause);
        if (!reversed) Take(event, ref, true, opening_.cause);
      });
    }
  }

  void TakeArrivals(const std::map<EventRef, ReversalChange>& reversals) {
    const auto& arrivals = draft_.events.arrivals().events;
    ParsedCash& parsed = draft_.parsed;
    if (!opening_.after || opening_.after->currency != parsed.currency) parsed.events.clear();
    cash_.Expect(arrivals.size());
    for (EventRef ref{draft_.commit(), 0}; ref.index < arrivals.size(); ++ref.index) {
      if (reversals.contains(ref)) continue;
      if (ref.index < parsed.events.size() && parsed.events[ref.index]) {
        Dated<Cash>& cash = *parsed.events[ref.index];
        cash.event = ref;
        Count(cash.date, arrivals[ref.index].source, cash.amount, true, ref.index);
        screening_->SeeCash({cash.date, ref}, arrivals[ref.index], cash.amount);
        cash_.Take(std::move(cash), true, ref.index);
        continue;
      }
      const v1::Event event = draft_.events.Get(ref);
      if (event.has_period_locked() && !opening_.after) {
        throw Refused({{ref.index, Refusal::Kind::kNotNow,
                        "the book cannot be locked before it is open; send book_opened first"}});
      }
      Take(event, ref, true, ref.index);
    }
  }

  // An event enters force under the new terms, or leaves it under the old.
  void Take(const v1::Event& event, EventRef ref, bool in_force, CauseIndex cause) {
    if (event.has_event_reversed() || event.has_event_approved()) return;
    std::optional<BookTerms> terms = in_force ? opening_.after : opening_.before;
    // Reversing the opening must not lift a lock.
    if (!terms && (event.has_period_locked() || event.has_period_reopened())) terms.emplace();
    const auto hold = [&](std::string reason, std::string_view subject = kUnopenedBook) {
      (in_force ? held_after_ : held_before_)
          .pending.push_back(
              {ref, Date::Parse(event.date()), std::string(subject), std::move(reason)});
    };
    if (!terms) return hold("the book is not open; send book_opened");
    ParsedEvent parsed;
    try {
      parsed = ParseEvent(event, terms->currency);
    } catch (const BadInput& bad) {
      // It came before the book had a currency.
      return hold(fmt::format("{}; reverse the event and send it again", bad.what()));
    }
    if (auto why = approvals_.WhyHeld(event, ref, draft_.commit() - (in_force ? 0 : 1)))
      return hold(std::move(*why), kAwaitedApproval);

    const bool control = parsed.As<Lock>() != nullptr || parsed.As<Reopening>() != nullptr;
    if (control) {
      const bool tightens = (parsed.As<Lock>() != nullptr) == in_force;
      auto& latest = tightens ? tightening_ : loosening_;
      latest = std::max(latest, std::optional(std::pair(parsed.date, cause)));
    }
    any_withdrawn_ = any_withdrawn_ || !in_force;
    const EventTraits traits = parsed.traits();
    // A lock moves the horizon, but it must not count against the totals that it depends on.
    if (!event.has_control_totals_stated() && !event.has_check_acknowledged() &&
        !event.has_controls_set())
      Count(parsed.date, control ? std::string_view("\x1f") : parsed.identity.source,
            traits.counted, in_force, cause);
    screening_->See(parsed, event.payload_case(), ref, in_force);
    recalculation_.Take(event, parsed, traits, ref, in_force, cause);
    if (const Cash* cash = parsed.AsHomeCash())
      return cash_.Take({*cash, parsed.date, ref}, in_force, cause);
    shared_.See(traits.subject, {parsed.date, ref}, cause);
    IndexLabels(draft_.store, draft_.book(), event, parsed,
                {{parsed.date, ref}, draft_.commit(), in_force});
  }

  void Count(Date date, std::string_view source, Money amount, bool in_force, CauseIndex cause) {
    try {
      if (in_force) state_.gross += std::max(amount, -amount);
    } catch (const BadInput& full) {
      throw Refused({{cause, Refusal::Kind::kNotNow, full.what()}});
    }
    if (in_force) latest_ = std::max(latest_, date);
    tally_.Count(date, source, amount, in_force);
  }

  void ApplyLocks(const Currency& currency, BookSummary& summary) {
    if (!tightening_ && !loosening_) return Defer(draft_.outcome, previous_.locked_through);
    const LockChange lock = FoldLocks(draft_.events, draft_.commit(), previous_.locked_through);
    Defer(draft_.outcome, lock.during);
    if (loosening_ && lock.during < previous_.locked_through) {
      UndoDeferrals(draft_, lock.during, loosening_->second);
    }
    if (draft_.current_rules && tightening_ && lock.after && lock.after > lock.during) {
      RequireSettled(draft_, currency, *lock.after, tightening_->second);
    }
    summary.locked_through = lock.after;
  }

  Draft& draft_;
  const BookSummary& previous_;
  BookState state_;
  OpeningChange opening_;
  Recalculation recalculation_;
  CashBook cash_;
  SharedExpenses shared_;
  Approvals approvals_;
  // Once the terms are known.
  std::optional<Screening> screening_;
  FeedTally tally_;
  // The events that the book's terms or its controls keep out of force.
  Outcome held_before_;
  Outcome held_after_;
  Date latest_ = Date::Min();
  bool any_withdrawn_ = false;
  // The latest change that could lock more days, and that could open some.
  std::optional<std::pair<Date, CauseIndex>> tightening_;
  std::optional<std::pair<Date, CauseIndex>> loosening_;
};

}  // namespace

BookSummary Calculate(Draft& draft, const BookSummary& previous) {
  return Calculation(draft, previous).Run();
}

uint64_t PendingCount(const View& view, const BookId& book) {
  return StateOf(view, book).pending_events;
}

void AddTurnover(const Outcome& outcome, uint64_t commit, BookSummary& summary) {
  for (const Entry& entry : outcome.entries) {
    try {
      for (const Posting& posting : entry.postings()) {
        summary.turnover += std::max(posting.amount, Money());
      }
    } catch (const BadInput& full) {
      const EventRef event = entry.header().event;
      throw Refused({{event.commit == commit ? event.index : entry.corrected_by().value_or(0),
                      Refusal::Kind::kNotNow, full.what()}});
    }
  }
}

void Project(Overlay& store, const BookId& book, const Commit& commit) {
  const uint64_t number = commit.header.number;
  Overlay balances(&store);
  Overlay policies(&store);
  Together([&] { ProjectBalances(balances, book, number, commit.outcome.entries); },
           [&] { IndexPolicies(policies, book, commit); });
  store.Absorb(std::move(balances));
  store.Absorb(std::move(policies));
  ProjectDaysBooked(store, book, number, commit.outcome.entries);
  ProjectMeasurements(store, book, number, commit.outcome.measurements);
  ProjectPending(store, book, number, commit.outcome.pending);
  if (commit.header.redates) {
    store.Put(Key(Table::kRedatingCommits, book).Number(number), Pack(number));
  }
  if (number == 1) store.Put(Key(Table::kCacheVersion, book), Pack(kCacheVersion));
}

bool HasCurrentCaches(const View& view, const BookId& book) {
  return view.Find<uint32_t>(Key(Table::kCacheVersion, book)) == kCacheVersion;
}

void RequireCurrentCaches(const View& view, const BookId& book) {
  if (HasCurrentCaches(view, book)) return;
  const uint32_t rules = CommitLog(view, book).Head().rules_version;
  if (rules < kRulesVersion && view.Get(Key(Table::kCacheVersion, book))) {
    throw Failure(fmt::format(
        "book {} was last written under rules version {}, and this program has {}; run `accrete "
        "upgrade`",
        book.text(), rules, kRulesVersion));
  }
  throw Failure(fmt::format("the caches of book {} are not this version's; run `accrete rebuild`",
                            book.text()));
}

void RequireReadableCaches(const View& view, const BookId& book) {
  const std::optional<uint32_t> version = view.Find<uint32_t>(Key(Table::kCacheVersion, book));
  if (!version || *version > kCacheVersion) RequireCurrentCaches(view, book);
}

}  // namespace accrete
