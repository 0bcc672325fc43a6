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
  const Inputs& inputs;
  std::span<const Close> closes;
  // Those before this commit, at which the stored periods end.
  std::span<const Close> earlier_closes;
  Horizons horizons;
};

// Runs some of them. Its changes are its own until all have run.
class Task {
 public:
  explicit Task(const Setting& setting) : setting_(setting), changes_(&setting.draft.store) {}

  void Run(Tracked& tracked) {
    const Subject& subject = tracked.profile.subject;
    const Touches& touches = tracked.reached;
    const BookId& book = setting_.draft.book();
    const uint64_t commit = setting_.draft.commit();
    RunOptions options{.closes = setting_.closes, .horizon = setting_.horizons.after};
    std::vector<DayCash> cash;
    if (subject.kind == Subject::Kind::kGroup)
      options.cash = &(cash = FoldCash(changes_, book, GroupId(subject.name), commit));

    const std::span<const Close> stored =
        DatedIn(setting_.earlier_closes, tracked.profile.start.PlusDays(-1), Date::Max());
    const std::optional<Period> restart =
        PeriodBefore(changes_, book, subject, stored, touches.first());
    if (restart) options.restart = &*restart;
    SubjectRun run = setting_.inputs.Run(subject, options);
    const bool has_profile =
        subject.kind == Subject::Kind::kLot || subject.kind == Subject::Kind::kGroup;
    const bool may_be_open = !has_profile || tracked.profile.has_open_period;
    if (has_profile) Remember(run, tracked);

    // An approval corrects nothing: it is what a manual entry waits for.
    const bool approved =
        subject.kind == Subject::Kind::kManualEntry && !run.periods.front().outcome.entries.empty();
    Outcome change = ReplacePeriods(
        changes_, book, subject, DatedIn(stored, restart ? restart->end : Date::Min(), Date::Max()),
        std::move(run.periods), may_be_open);
    for (Entry& entry : change.entries) {
      const Heading& heading = entry.heading();
      if (!approved && heading.event.commit < commit && heading.date <= setting_.horizons.before) {
        entry.MarkCorrectedBy(touches.CauseOf(heading.date));
      }
    }
    outcome_.Append(std::move(change));
  }

  Outcome Finish(Overlay& store, std::map<GroupId, StandingChange>& standing_changes) {
    store.Absorb(std::move(changes_));
    standing_changes.merge(standing_changes_);
    return std::move(outcome_);
  }

 private:
  void Remember(const SubjectRun& run, Tracked& tracked) {
    const BookId& book = setting_.draft.book();
    Profile& profile = tracked.profile;
    const auto from_run = [](auto& of) {
      return std::tie(of.start, of.end, of.next_coupon, of.standing);
    };
    const bool open = run.periods.back().outcome != Outcome();
    if (std::exchange(profile.has_open_period, open) == open && !tracked.described &&
        from_run(std::as_const(profile)) == from_run(run))
      return;
    if (run.standing != profile.standing) {
      standing_changes_[GroupId(profile.subject.name)] = {profile.standing,
                                                          tracked.reached.CauseOf(run.start)};
    }
    if (profile.next_coupon) changes_.Erase(DueLot{*profile.next_coupon, profile.subject}.In(book));
    if (run.next_coupon) {
      const DueLot due{*run.next_coupon, profile.subject};
      changes_.Put(due.In(book), Pack(due));
    }
    from_run(profile) = from_run(run);
    changes_.Put(profile.subject.In(Table::kProfiles, book), Pack(profile));
  }

  const Setting& setting_;
  Overlay changes_;
  Outcome outcome_;
  std::map<GroupId, StandingChange> standing_changes_;
};

void LoadPools(const Inputs& inputs, std::span<Tracked* const> subjects) {
  std::set<PoolId> needed;
  for (const Tracked* tracked : subjects) {
    if (tracked->profile.depends_on_pool)
      needed.insert(tracked->profile.pools.begin(), tracked->profile.pools.end());
  }
  const std::vector pools(needed.begin(), needed.end());
  InParallel(pools.size(), [&](size_t i) { inputs.LoadPool(pools[i]); });
}

}  // namespace

std::map<GroupId, StandingChange> Rerun(Draft& draft, const BookTerms& terms,
                                        std::span<const Close> closes, Horizons horizons,
                                        std::span<Tracked* const> subjects) {
  if (subjects.empty()) return {};
  constexpr size_t kSubjectsPerTask = 32;
  const Inputs inputs(draft.events, terms, draft.commit());
  LoadPools(inputs, subjects);
  const std::vector<Close> earlier = ClosesAt(draft.store, draft.book(), draft.commit() - 1);
  const Setting setting{draft, inputs, closes, earlier, horizons};
  std::vector<Task> tasks(subjects.size() / kSubjectsPerTask + 1, Task(setting));
  InRanges(subjects.size(), kSubjectsPerTask, [&](size_t first, size_t end) {
    for (size_t i = first; i < end; ++i) tasks[first / kSubjectsPerTask].Run(*subjects[i]);
  });

  std::map<GroupId, StandingChange> standing_changes;
  std::vector<Outcome> outcomes;
  outcomes.reserve(tasks.size());
  for (Task& task : tasks) outcomes.push_back(task.Finish(draft.store, standing_changes));
  draft.outcome.AppendAll(std::move(outcomes));
  return standing_changes;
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
