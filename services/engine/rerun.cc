#include "services/engine/rerun.h"

#include <set>
#include <utility>

#include "ledger/base/parallel.h"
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

// What all subjects of a commit are run on.
struct Setting {
  const Draft& draft;
  const SubjectRunner& runner;
  std::span<const DatedRef> closes;
  // Those before this commit, at which the stored periods end.
  std::span<const DatedRef> earlier_closes;
  Horizons horizons;
};

// Runs some of them. Its changes are its own until all have run.
class Task {
 public:
  explicit Task(const Setting& setting) : setting_(setting), changes_(&setting.draft.store) {}

  void Run(DirtySubject& dirty) {
    const Subject& subject = dirty.dependencies.subject;
    const DirtyDates& dates = dirty.reached;
    const BookId& book = setting_.draft.book();
    const uint64_t commit = setting_.draft.commit();
    RunOptions options{.closes = setting_.closes, .horizon = setting_.horizons.after};
    std::vector<DayCash> cash;
    if (subject.kind == Subject::Kind::kGroup)
      options.cash = &(cash = FoldCash(changes_, book, GroupId(subject.name), commit));

    const std::span<const DatedRef> stored =
        DatedIn(setting_.earlier_closes, dirty.dependencies.start.PlusDays(-1), Date::Max());
    const std::optional<PeriodResult> restart =
        PeriodBefore(changes_, book, subject, stored, dates.first());
    if (restart) options.restart = &*restart;
    SubjectRun run = setting_.runner.Run(subject, options);
    const bool has_dependencies =
        subject.kind == Subject::Kind::kLot || subject.kind == Subject::Kind::kGroup;
    const bool may_be_open = !has_dependencies || dirty.dependencies.has_open_period;
    if (has_dependencies) Remember(run, dirty);

    // An approval corrects nothing: it is what a manual entry waits for.
    const bool approved =
        subject.kind == Subject::Kind::kManualEntry && !run.periods.front().outcome.entries.empty();
    Outcome change = ReplacePeriods(
        changes_, book, subject, DatedIn(stored, restart ? restart->end : Date::Min(), Date::Max()),
        std::move(run.periods), may_be_open);
    for (Entry& entry : change.entries) {
      const EntryHeader& header = entry.header();
      if (!approved && header.event.commit < commit && header.date <= setting_.horizons.before) {
        entry.MarkCorrectedBy(dates.CauseOf(header.date));
      }
    }
    outcome_.Append(std::move(change));
  }

  Outcome Finish(Overlay& store, std::map<GroupId, CashTermsChange>& cash_terms_changes) {
    store.Absorb(std::move(changes_));
    cash_terms_changes.merge(cash_terms_changes_);
    return std::move(outcome_);
  }

 private:
  void Remember(const SubjectRun& run, DirtySubject& dirty) {
    const BookId& book = setting_.draft.book();
    Dependencies& dependencies = dirty.dependencies;
    const auto from_run = [](auto& of) {
      return std::tie(of.start, of.end, of.next_coupon, of.cash_terms);
    };
    const bool open = run.periods.back().outcome != Outcome();
    if (std::exchange(dependencies.has_open_period, open) == open && !dirty.described &&
        from_run(std::as_const(dependencies)) == from_run(run))
      return;
    if (run.cash_terms != dependencies.cash_terms) {
      cash_terms_changes_[GroupId(dependencies.subject.name)] = {dependencies.cash_terms,
                                                                 dirty.reached.CauseOf(run.start)};
    }
    if (dependencies.next_coupon)
      changes_.Erase(DueLot{*dependencies.next_coupon, dependencies.subject}.In(book));
    if (run.next_coupon) {
      const DueLot due{*run.next_coupon, dependencies.subject};
      changes_.Put(due.In(book), Pack(due));
    }
    from_run(dependencies) = from_run(run);
    changes_.Put(KeyOf(Table::kDependencies, book, dependencies.subject), Pack(dependencies));
  }

  const Setting& setting_;
  Overlay changes_;
  Outcome outcome_;
  std::map<GroupId, CashTermsChange> cash_terms_changes_;
};

void LoadPools(const SubjectRunner& runner, std::span<DirtySubject* const> subjects) {
  std::set<std::pair<PoolId, std::string>> needed;
  for (const DirtySubject* dirty : subjects) {
    const Dependencies& of = dirty->dependencies;
    if (!of.depends_on_pool) continue;
    for (const PoolId& pool : of.pools)
      needed.emplace(pool, of.cash_terms ? of.cash_terms->currency : "");
  }
  const std::vector pools(needed.begin(), needed.end());
  InParallel(pools.size(), [&](size_t i) { runner.LoadPool(pools[i].first, pools[i].second); });
}

}  // namespace

std::map<GroupId, CashTermsChange> Rerun(Draft& draft, const BookTerms& terms,
                                         std::span<const DatedRef> closes, Horizons horizons,
                                         std::span<DirtySubject* const> subjects) {
  if (subjects.empty()) return {};
  constexpr size_t kSubjectsPerTask = 32;
  const SubjectRunner runner(draft.events, terms, draft.commit());
  LoadPools(runner, subjects);
  const std::vector<DatedRef> earlier = ClosesAt(draft.store, draft.book(), draft.commit() - 1);
  const Setting setting{draft, runner, closes, earlier, horizons};
  std::vector<Task> tasks(subjects.size() / kSubjectsPerTask + 1, Task(setting));
  InRanges(subjects.size(), kSubjectsPerTask, [&](size_t first, size_t end) {
    for (size_t i = first; i < end; ++i) tasks[first / kSubjectsPerTask].Run(*subjects[i]);
  });

  std::map<GroupId, CashTermsChange> cash_terms_changes;
  std::vector<Outcome> outcomes;
  outcomes.reserve(tasks.size());
  for (Task& task : tasks) outcomes.push_back(task.Finish(draft.store, cash_terms_changes));
  draft.outcome.AppendAll(std::move(outcomes));
  return cash_terms_changes;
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
