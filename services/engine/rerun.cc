#include "services/engine/rerun.h"

#include <algorithm>
#include <atomic>
#include <set>
#include <utility>

#include "ledger/base/parallel.h"
#include "services/engine/cash_totals.h"
#include "services/engine/kept_pool.h"
#include "services/engine/lot_sweep.h"
#include "services/engine/periods.h"

namespace accrete {
namespace {

constexpr size_t kLotsPerTask = 128;
constexpr size_t kGroupsPerTask = 8;

struct DueLot {
  Date date;
  Subject lot;

  [[nodiscard]] Key In(const BookId& book) const {
    return Key(Table::kDueLots, book).Day(date).Text(lot.name);
  }
  static auto Fields(auto& self) { return std::tie(self.date, self.lot); }
};

// What all subjects of a commit are run on.
struct Setting {
  const Draft& draft;
  const SubjectRunner& runner;
  std::span<const DatedRef> closes;
  // The same before this commit. The stored periods end at those closes.
  const SubjectRunner& earlier_runner;
  std::span<const DatedRef> earlier_closes;
  Horizons horizons;
  // Those whose groups may ask about them.
  std::set<PoolId> pools;

  // The earlier closes after a day, from a subject's start on.
  [[nodiscard]] std::span<const DatedRef> ClosesOf(const Dependencies& of, Date after = Date::Min(),
                                                   Date through = Date::Max()) const {
    return DatedIn(earlier_closes, std::max(after, of.start.PlusDays(-1)), through);
  }
  [[nodiscard]] std::optional<PeriodResult> StoredRestartOf(const DirtySubject& dirty) const {
    const Dependencies& of = dirty.dependencies;
    return PeriodBefore(draft.store, draft.book(), of.subject, ClosesOf(of), dirty.reached.first());
  }
};

Date EndOf(const std::optional<PeriodResult>& restart) {
  return restart ? restart->end : Date::Min();
}

// Runs some of them. Its changes are its own until all have run.
class Task {
 public:
  explicit Task(const Setting& setting)
      : setting_(setting), book_(setting.draft.book()), changes_(&setting.draft.store) {}

  void RunLot(DirtySubject& dirty) {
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
    Post(Difference(posted, std::move(now)), dirty);
  }

  // A group, a manual entry or old balances.
  void Run(DirtySubject& dirty, const std::optional<PeriodResult>& restart) {
    const Subject& subject = dirty.dependencies.subject;
    const auto replaced = setting_.ClosesOf(dirty.dependencies, EndOf(restart));
    SubjectRun run = setting_.runner.Run(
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
    if (approved) return outcome_.Append(std::move(change));
    Post(std::move(change), dirty);
  }

  Outcome Finish(Overlay& store, std::map<GroupId, CashTermsChange>& cash_terms_changes) {
    store.Absorb(std::move(changes_));
    cash_terms_changes.merge(cash_terms_changes_);
    return std::move(outcome_);
  }

 private:
  [[nodiscard]] std::optional<PeriodResult> RestartOf(const DirtySubject& dirty,
                                                      const KeptLot& kept, bool foreign) const {
    if (foreign && !kept.stores_periods) return std::nullopt;
    return kept.RestartBefore(dirty.reached.first(), dirty.dependencies, setting_.earlier_closes,
                              setting_.runner.known());
  }

  // What a lot had posted is what it gave at the commit before.
  [[nodiscard]] Outcome PostedBy(KeptLot kept, const std::optional<PeriodResult>& restart) const {
    const SubjectRunner& earlier = setting_.earlier_runner;
    kept.IncludePricesAfter(EndOf(restart), earlier.known());
    return earlier
        .Run(kept.Load(earlier.known()),
             {setting_.earlier_closes, setting_.horizons.before, restart ? &*restart : nullptr})
        .outcome();
  }

  void Keep(const Lot* lot, const SubjectRun& run, Date after, KeptLot& kept) const {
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

  void Remember(const SubjectRun& run, DirtySubject& dirty) {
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

  void Post(Outcome change, const DirtySubject& dirty) {
    for (Entry& entry : change.entries) {
      const EntryHeader& header = entry.header();
      if (header.event.commit < setting_.draft.commit() && header.date <= setting_.horizons.before)
        entry.MarkCorrectedBy(dirty.reached.CauseOf(header.date));
    }
    outcome_.Append(std::move(change));
  }

  const Setting& setting_;
  const BookId& book_;
  Overlay changes_;
  Outcome outcome_;
  std::map<GroupId, CashTermsChange> cash_terms_changes_;
};

}  // namespace

class Rerun::Impl {
 public:
  Impl(Draft& draft, const BookTerms& terms, std::span<const DatedRef> closes, Horizons horizons)
      : draft_(draft),
        runner_(draft.events, terms, draft.commit(), horizons.after),
        earlier_runner_(draft.events,
                        TermsAt(draft.events, draft.commit() - 1).value_or(BookTerms()),
                        draft.commit() - 1),
        earlier_closes_(ClosesAt(draft.store, draft.book(), draft.commit() - 1)),
        setting_{draft, runner_, closes, earlier_runner_, earlier_closes_, horizons} {}

  void RunLots(DirtySubjects lots) {
    RunEach("valuing lots", lots.size(), kLotsPerTask,
            [&](Task& task, size_t i) { task.RunLot(*lots[i]); });
  }

  MovedPools RunAllLots(DirtySubjects held, const std::function<void(DirtySubject&)>& reach,
                        std::set<PoolId> followed) {
    setting_.pools = std::move(followed);
    MovedPools moved;
    std::vector<Task> tasks;
    uint64_t done = 0;
    SweepLots(draft_.store, draft_.book(), held, reach, [&](DirtySubjects lots) {
      auto own = std::make_shared<std::pair<Task, MovedPools>>(Task(setting_), MovedPools());
      for (DirtySubject* lot : lots) {
        if (lot->MustRun()) own->first.RunLot(*lot);
        if (std::ranges::any_of(lot->dependencies.pools,
                                [&](const PoolId& pool) { return setting_.pools.contains(pool); }))
          AddMovedPools(*lot, own->second);
      }
      return [&, own, count = lots.size()] {
        draft_.progress("valuing lots", done += count, 0);
        tasks.push_back(std::move(own->first));
        for (const auto& [pool, dates] : own->second) moved[pool].Add(dates);
      };
    });
    TakeIn(tasks);
    return moved;
  }

  void RunOthers(DirtySubjects others) {
    const std::span<const DatedRef> closes = setting_.closes;
    const Date last_close = closes.empty() ? Date::Max() : closes.back().date;
    std::vector<std::optional<PeriodResult>> restarts(others.size());
    InRanges(others.size(), kLotsPerTask, [&](size_t first, size_t end) {
      for (size_t i = first; i < end; ++i) restarts[i] = setting_.StoredRestartOf(*others[i]);
    });
    for (size_t i = 0; i < others.size(); ++i) {
      const Dependencies& of = others[i]->dependencies;
      const std::optional<PeriodResult>& restart = restarts[i];
      if (restart && restart->end == last_close) continue;
      // A group without a close starts from its recognition.
      const Date start = std::min(of.start, others[i]->reached.first());
      runner_.pools().Expect(of, restart ? restart->looks_back_to : start.PlusDays(-1));
    }
    runner_.pools().LoadExpected(last_close);
    RunEach("measuring groups", others.size(), kGroupsPerTask, [&](Task& task, size_t i) {
      task.Run(*others[i], std::exchange(restarts[i], std::nullopt));
    });
    runner_.pools().Keep(draft_.store, closes);
  }

  std::map<GroupId, CashTermsChange> Finish() {
    draft_.outcome.AppendAll(std::move(outcomes_));
    return std::move(cash_terms_changes_);
  }

 private:
  void RunEach(std::string_view what, size_t count, size_t per_task,
               const std::function<void(Task&, size_t)>& run) {
    std::vector<Task> tasks(count / per_task + 1, Task(setting_));
    std::atomic<size_t> done = 0;
    InRanges(count, per_task, [&](size_t first, size_t end) {
      draft_.progress(what, done.fetch_add(end - first), count);
      for (size_t i = first; i < end; ++i) run(tasks[first / per_task], i);
    });
    TakeIn(tasks);
  }

  void TakeIn(std::vector<Task>& tasks) {
    for (Task& task : tasks) outcomes_.push_back(task.Finish(draft_.store, cash_terms_changes_));
  }

  Draft& draft_;
  SubjectRunner runner_;
  SubjectRunner earlier_runner_;
  std::vector<DatedRef> earlier_closes_;
  Setting setting_;
  std::vector<Outcome> outcomes_;
  std::map<GroupId, CashTermsChange> cash_terms_changes_;
};

Rerun::Rerun(Draft& draft, const BookTerms& terms, std::span<const DatedRef> closes,
             Horizons horizons)
    : impl_(std::make_unique<Impl>(draft, terms, closes, horizons)) {}

Rerun::~Rerun() = default;

void Rerun::RunLots(DirtySubjects lots) { impl_->RunLots(lots); }

MovedPools Rerun::RunAllLots(DirtySubjects lots, const std::function<void(DirtySubject&)>& reach,
                             std::set<PoolId> followed) {
  return impl_->RunAllLots(lots, reach, std::move(followed));
}

void Rerun::RunOthers(DirtySubjects others) { impl_->RunOthers(others); }
std::map<GroupId, CashTermsChange> Rerun::Finish() { return impl_->Finish(); }

void AddMovedPools(const DirtySubject& dirty, MovedPools& pools) {
  if (dirty.moving_pools.empty()) return;
  for (const PoolId& pool : dirty.dependencies.pools) pools[pool].Add(dirty.moving_pools);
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
