#include "services/engine/rerun.h"

#include <algorithm>
#include <atomic>
#include <set>
#include <utility>

#include "ledger/base/parallel.h"
#include "services/engine/bundles.h"
#include "services/engine/lot_sweep.h"

namespace accrete {
namespace {

constexpr size_t kLotsPerTask = 128;
constexpr size_t kGroupsPerTask = 8;
constexpr size_t kRestartsPerTask = 128;

struct LotsRun {
  RerunTask task;
  Outcome outcome;
  MovedPools moved;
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
    std::vector<LotsRun> runs(lots.size() / kLotsPerTask + 1, {RerunTask(setting_)});
    std::atomic<size_t> done = 0;
    InRanges(lots.size(), kLotsPerTask, [&](size_t first, size_t end) {
      draft_.progress("valuing lots", done.fetch_add(end - first), lots.size());
      LotsRun& run = runs[first / kLotsPerTask];
      for (size_t i = first; i < end; ++i) RunLot(*lots[i], run);
    });
    TakeIn(runs);
  }

  MovedPools RunAllLots(DirtySubjects held, const std::function<void(DirtySubject&)>& reach,
                        std::set<PoolId> followed) {
    setting_.pools = std::move(followed);
    MovedPools moved;
    std::vector<LotsRun> runs;
    uint64_t done = 0;
    SweepLots(draft_.store, draft_.book(), held, reach, [&](DirtySubjects lots) {
      auto run = std::make_shared<LotsRun>(LotsRun{RerunTask(setting_)});
      for (DirtySubject* lot : lots) {
        if (lot->MustRun()) RunLot(*lot, *run);
        if (std::ranges::any_of(lot->dependencies.pools,
                                [&](const PoolId& pool) { return setting_.pools.contains(pool); }))
          AddMovedPools(*lot, run->moved);
      }
      return [&, run, count = lots.size()] {
        draft_.progress("valuing lots", done += count, 0);
        for (const auto& [pool, dates] : run->moved) moved[pool].Add(dates);
        runs.push_back(std::move(*run));
      };
    });
    TakeIn(runs);
    return moved;
  }

  void RunOthers(DirtySubjects others) {
    std::vector<const Dependencies*> subjects;
    subjects.reserve(others.size());
    for (const DirtySubject* dirty : others) {
      subjects.push_back(&dirty->dependencies);
      if (dirty->dependencies.subject.kind == Subject::Kind::kGroup)
        draft_.work.MeasureGroup(ClosesAhead(*dirty), dirty->dependencies.scenario_years());
    }
    outcomes_.resize(outcomes_.size() + others.size());
    const auto run = [&](const Bundle& bundle) {
      return RunBundle(others, bundle, std::span(outcomes_).last(others.size()));
    };
    for (std::vector<RerunTask>& of_bundle : RunBundles(BundlesOf(subjects), run)) {
      for (RerunTask& task : of_bundle) task.Finish(draft_.store, cash_terms_changes_);
    }
  }

  std::map<GroupId, CashTermsChange> Finish() {
    draft_.outcome.AppendAll(std::move(outcomes_));
    return std::move(cash_terms_changes_);
  }

 private:
  // Those that it is about to be run through. Only its own events can move its start or its end.
  [[nodiscard]] size_t ClosesAhead(const DirtySubject& dirty) const {
    const Dependencies& of = dirty.dependencies;
    const Date first = dirty.reached.first();
    return DatedIn(setting_.closes,
                   (dirty.described ? first : std::max(first, of.start)).PlusDays(-1),
                   dirty.described ? Date::Max() : of.end)
        .size();
  }

  void RunLot(DirtySubject& lot, LotsRun& run) {
    draft_.work.ValueLot(ClosesAhead(lot));
    run.outcome.Append(run.task.RunLot(lot));
  }

  // `outcomes` has a place for each of `others`.
  std::vector<RerunTask> RunBundle(DirtySubjects others, const Bundle& bundle,
                                   std::span<Outcome> outcomes) {
    SubjectRunner runner = runner_.WithOwnPools();
    const Date last_close = setting_.closes.empty() ? Date::Max() : setting_.closes.back().date;
    std::vector<std::optional<PeriodResult>> restarts(bundle.size());
    InRanges(bundle.size(), kRestartsPerTask, [&](size_t first, size_t end) {
      for (size_t i = first; i < end; ++i)
        restarts[i] = setting_.StoredRestartOf(*others[bundle[i]]);
    });
    for (size_t i = 0; i < bundle.size(); ++i) {
      const DirtySubject& dirty = *others[bundle[i]];
      const std::optional<PeriodResult>& restart = restarts[i];
      if (restart && restart->end == last_close) continue;
      // A group without a close starts from its recognition.
      const Date start = std::min(dirty.dependencies.start, dirty.reached.first());
      runner.pools().Expect(dirty.dependencies,
                            restart ? restart->looks_back_to : start.PlusDays(-1));
    }
    runner.pools().LoadExpected(last_close);
    std::vector<RerunTask> tasks(bundle.size() / kGroupsPerTask + 1, RerunTask(setting_));
    InRanges(bundle.size(), kGroupsPerTask, [&](size_t first, size_t end) {
      draft_.progress("measuring groups", measured_.fetch_add(end - first), others.size());
      for (size_t i = first; i < end; ++i) {
        outcomes[bundle[i]] = tasks[first / kGroupsPerTask].Run(
            runner, *others[bundle[i]], std::exchange(restarts[i], std::nullopt));
      }
    });
    tasks.back().KeepPools(runner);
    return tasks;
  }

  void TakeIn(std::vector<LotsRun>& runs) {
    for (LotsRun& run : runs) {
      run.task.Finish(draft_.store, cash_terms_changes_);
      outcomes_.push_back(std::move(run.outcome));
    }
  }

  Draft& draft_;
  SubjectRunner runner_;
  SubjectRunner earlier_runner_;
  std::vector<DatedRef> earlier_closes_;
  RerunSetting setting_;
  std::atomic<size_t> measured_ = 0;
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

}  // namespace accrete
