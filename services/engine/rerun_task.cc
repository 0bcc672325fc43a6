#include "services/engine/rerun_task.h"

#include <algorithm>
#include <utility>

#include "services/engine/cash_totals.h"
#include "services/engine/periods.h"

namespace accrete {
namespace {

struct DueLot {
  Date date;
  Subject lot;

  [[nodiscard]] Key In(const BookId& book) const {
    return Key(Table::kDueLots, book).Day(date).Text(lot.name);
  }
  static auto Fields(auto& self) { return std::tie(self.date, self.lot); }
};

Date EndOf(const std::optional<PeriodResult>& restart) {
  return restart ? restart->end : Date::Min();
}

}  // namespace

std::span<const DatedRef> RerunSetting::ClosesOf(const Dependencies& of, Date after,
                                                 Date through) const {
  return DatedIn(earlier_closes, std::max(after, of.start.PlusDays(-1)), through);
}

std::optional<PeriodResult> RerunSetting::StoredRestartOf(const DirtySubject& dirty) const {
  const Dependencies& of = dirty.dependencies;
  return PeriodBefore(draft.store, draft.book(), of.subject, ClosesOf(of), dirty.reached.first());
}

Outcome RerunTask::RunLot(DirtySubject& dirty) {
  Dependencies& of = dirty.dependencies;
  KeptLot kept = KeptLot::In(of);
  const bool foreign =
      std::ranges::count(of.markets, Subject::Kind::kExchangeRate, &Subject::kind) > 0;
  const std::optional<PeriodResult> restart = RestartOf(dirty, kept, foreign);
  const auto replaced = setting_.ClosesOf(of, EndOf(restart), of.end.PlusDays(-1));
  const bool was_stored = std::exchange(kept.stores_periods, foreign);
  Outcome posted = std::exchange(kept.open, {});
  if (!was_stored && !replaced.empty()) posted = PostedBy(kept, restart);

  const KnownBook& known = setting_.runner.known();
  for (LotChange& change : dirty.lot_changes) kept.Take(std::move(change));
  kept.Unsolve(dirty.reached.first());
  kept.IncludePricesAfter(EndOf(restart), known);
  const LoadedLot loaded = kept.Load(known);
  SubjectRun run = setting_.runner.Run(
      loaded, {setting_.closes, setting_.horizons.after, restart ? &*restart : nullptr});
  if (loaded.lot != nullptr && setting_.pools.contains(loaded.lot->purchase().pool))
    setting_.runner.pools().Offer(loaded.lot);

  const bool may_be_open = was_stored && of.has_open_period;
  Keep(loaded.lot.get(), run, EndOf(restart), kept);
  std::string packed = Pack(kept);
  dirty.described |= packed != of.kept;
  of.kept = std::move(packed);
  Remember(run, dirty);
  Outcome now;
  if (foreign) {
    now = ReplacePeriods(changes_, book_, of.subject,
                         replaced.first(was_stored ? replaced.size() : 0), std::move(run.periods),
                         may_be_open);
  } else {
    for (PeriodResult& period : run.periods) now.Append(std::move(period.outcome));
  }
  return WithCorrectionsMarked(Difference(posted, std::move(now)), dirty);
}

Outcome RerunTask::Run(const SubjectRunner& runner, DirtySubject& dirty,
                       const std::optional<PeriodResult>& restart) {
  const Subject& subject = dirty.dependencies.subject;
  const auto replaced = setting_.ClosesOf(dirty.dependencies, EndOf(restart));
  SubjectRun run = runner.Run(
      subject, {setting_.closes, setting_.horizons.after, restart ? &*restart : nullptr});
  const bool is_group = subject.kind == Subject::Kind::kGroup;
  const bool may_be_open = !is_group || dirty.dependencies.has_open_period;
  if (is_group) Remember(run, dirty);
  // Folding once a year spares later runs from older days the reading of every commit since.
  const bool ends_a_year = is_group && !setting_.closes.empty() &&
                           EndOf(restart) < LastYearEnd(setting_.closes.back().date);
  if (run.worth_folding || ends_a_year)
    FoldCash(changes_, book_, GroupId(subject.name), setting_.draft.commit());

  // An approval corrects nothing: it is what a manual entry waits for.
  const bool approved =
      subject.kind == Subject::Kind::kManualEntry && !run.periods.front().outcome.entries.empty();
  Outcome change =
      ReplacePeriods(changes_, book_, subject, replaced, std::move(run.periods), may_be_open);
  if (approved) return change;
  return WithCorrectionsMarked(std::move(change), dirty);
}

void RerunTask::Finish(Overlay& store, std::map<GroupId, CashTermsChange>& cash_terms_changes) {
  store.Absorb(std::move(changes_));
  cash_terms_changes.merge(cash_terms_changes_);
}

std::optional<PeriodResult> RerunTask::RestartOf(const DirtySubject& dirty, const KeptLot& kept,
                                                 bool foreign) const {
  if (foreign && !kept.stores_periods) return std::nullopt;
  return kept.RestartBefore(dirty.reached.first(), dirty.dependencies, setting_.earlier_closes,
                            setting_.runner.known());
}

// What a lot had posted is what it gave at the commit before.
Outcome RerunTask::PostedBy(KeptLot kept, const std::optional<PeriodResult>& restart) const {
  const SubjectRunner& earlier = setting_.earlier_runner;
  kept.IncludePricesAfter(EndOf(restart), earlier.known());
  return earlier
      .Run(kept.Load(earlier.known()),
           {setting_.earlier_closes, setting_.horizons.before, restart ? &*restart : nullptr})
      .outcome();
}

void RerunTask::Keep(const Lot* lot, const SubjectRun& run, Date after, KeptLot& kept) const {
  const std::span<const DatedRef> closes = setting_.closes;
  kept.stopped =
      run.periods.size() <=
      DatedIn(closes, std::max(after, run.start.PlusDays(-1)), run.end.PlusDays(-1)).size();
  if (!kept.stores_periods) kept.open = run.periods.back().outcome;
  kept.solved = lot != nullptr ? lot->Solutions() : std::vector<Solution>();
  // The last close is often done again, and starts from the one before.
  if (lot != nullptr && lot->SharesGains() && closes.size() > 1)
    kept.ForgetPrices(closes[closes.size() - 2].date);
}

void RerunTask::Remember(const SubjectRun& run, DirtySubject& dirty) {
  Dependencies& dependencies = dirty.dependencies;
  const auto from_run = [](auto& of) {
    return std::tie(of.start, of.end, of.next_coupon, of.cash_terms);
  };
  const bool open = run.periods.back().outcome != Outcome();
  const Date last_day = std::max(run.end, dependencies.last_event);
  const Date was_settled_on = std::exchange(
      dependencies.settled_on, last_day <= setting_.horizons.after ? last_day : Date::Max());
  if (std::exchange(dependencies.has_open_period, open) == open && !dirty.described &&
      was_settled_on == dependencies.settled_on &&
      from_run(std::as_const(dependencies)) == from_run(run))
    return;
  if (run.cash_terms != dependencies.cash_terms) {
    cash_terms_changes_[GroupId(dependencies.subject.name)] = {dependencies.cash_terms,
                                                               dirty.reached.CauseOf(run.start)};
  }
  if (dependencies.next_coupon != run.next_coupon) {
    if (dependencies.next_coupon)
      changes_.Erase(DueLot{*dependencies.next_coupon, dependencies.subject}.In(book_));
    const DueLot due{run.next_coupon.value_or(Date()), dependencies.subject};
    if (run.next_coupon) changes_.Put(due.In(book_), Pack(due));
  }
  from_run(dependencies) = from_run(run);
  StoreDependencies(changes_, book_, dependencies, was_settled_on);
}

Outcome RerunTask::WithCorrectionsMarked(Outcome change, const DirtySubject& dirty) const {
  for (Entry& entry : change.entries) {
    const EntryHeader& header = entry.header();
    if (header.event.commit < setting_.draft.commit() && header.date <= setting_.horizons.before)
      entry.MarkCorrectedBy(dirty.reached.CauseOf(header.date));
  }
  return change;
}

void ForEachDueLot(const Draft& draft, Date through,
                   const std::function<void(const Subject&, Date)>& visit) {
  draft.store.Scan(Key(Table::kDueLots, draft.book()), "",
                   [&](std::string_view, std::string_view bytes) {
                     const auto due = Unpack<DueLot>(bytes);
                     if (due.date <= through) visit(due.lot, due.date);
                     return due.date <= through;
                   });
}

}  // namespace accrete
