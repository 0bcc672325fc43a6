#include "services/engine/what_if.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <map>
#include <utility>

#include "ledger/base/parallel.h"
#include "projections/balance_node.h"
#include "services/engine/bundles.h"
#include "services/engine/calculate.h"
#include "services/engine/checks/far_date.h"
#include "services/engine/feeds.h"
#include "services/engine/periods.h"
#include "services/engine/subject_runner.h"

namespace accrete {
namespace {

constexpr size_t kTrialsPerTask = 8;

bool Wanted(const Subject& subject, const WhatIf& what_if) {
  const Dimensions& only = what_if.filter.dimensions;
  if (what_if.filter.members && !what_if.filter.members->Has(subject)) return false;
  if (subject.kind == Subject::Kind::kGroup) {
    return only.lot.empty() && (only.group.empty() || only.group.text() == subject.name);
  }
  return what_if.close && only.group.empty() && only.portfolio.empty() &&
         (only.lot.empty() || only.lot.text() == subject.name);
}

// The calculators know nothing of locks, so what a lock deferred goes back to its own date.
void Undefer(const EventSource& events, uint64_t known, const WhatIf& what_if,
             WhatIfResult& result) {
  std::map<Date, Netting> by_day;
  for (const uint64_t commit :
       events.view().All<uint64_t>(Key(Table::kRedatingCommits, events.book()))) {
    if (commit > known) break;
    events.log().ScanEntries({commit, 0}, commit, [&](EntryRef, const Entry& entry) {
      const Date own = entry.header().date;
      if (own != entry.booked_on() && own <= what_if.through) by_day[entry.booked_on()].Add(entry);
      return true;
    });
  }
  NodeWriter moved;
  for (const auto& [booked_on, netting] : by_day) {
    for (const Entry& entry : netting.Remainder()) {
      Entry deferred = entry.Negated();
      deferred.BookOn(booked_on);
      moved.Add(entry.header().dimensions, entry);
      moved.Add(entry.header().dimensions, deferred);
    }
  }
  if (std::string node = moved.Finish(); !node.empty()) {
    result.movements.push_back(std::move(node));
    result.notes.emplace_back("Entries that a lock deferred are shown on their own dates");
  }
}

// A lot or a group, while it is run as posted and as supposed.
struct Trial {
  Dependencies dependencies;
  std::optional<PeriodResult> posted_restart;
  std::optional<PeriodResult> restart;
  // Without their entries, and with the last measurement alone.
  Outcome posted;
  Outcome supposed;
  std::string untreated;
};

class Supposition {
 public:
  Supposition(const EventSource& events, const CommitHeader& known, BookTerms terms,
              const WhatIf& what_if, const Progress& progress, WhatIfResult& result)
      : events_(events),
        commit_(known.number),
        is_head_(known.number == events.log().HeadNumber()),
        terms_(std::move(terms)),
        what_if_(what_if),
        progress_(progress),
        result_(result),
        closes_(ClosesAt(events.view(), events.book(), commit_)),
        horizon_(HorizonAt(events.view(), events.book(), commit_)) {
    std::erase_if(closes_, [&](const DatedRef& close) { return close.date > what_if.through; });
    supposed_closes_ = closes_;
    if (what_if.close && (closes_.empty() || closes_.back().date < what_if.through))
      supposed_closes_.push_back({what_if.through, {}});
  }

  void Run() {
    ChooseSubjects();
    // The stored periods are those of the latest commit, under each group's own method.
    if (is_head_ && what_if_.treatment) {
      // A few closes at a time, so that the memory does not grow with their number.
      constexpr size_t kClosesAtOnce = 3;
      rounds_ = 1 + (closes_.size() + kClosesAtOnce - 1) / kClosesAtOnce;
      for (size_t done = 0; done < closes_.size(); done += kClosesAtOnce)
        RunCloses(done, std::min(closes_.size(), done + kClosesAtOnce));
    } else if (is_head_) {
      FindRestarts();
    }
    RunToEnd();
    for (Trial& trial : trials_) Report(trial);
  }

 private:
  void ChooseSubjects() {
    const View& view = events_.view();
    const auto consider = [&](Dependencies of) {
      const bool later = is_head_ && of.start != Date::Max() && of.start > what_if_.through;
      if (!later && Wanted(of.subject, what_if_)) trials_.push_back({std::move(of)});
    };
    // A lot differs only by the close that is supposed.
    if (supposed_closes_.size() > closes_.size()) {
      ScanDependencies(view, events_.book(), Subject::Kind::kLot, consider);
      for (const Subject& lot :
           LotsSettledFrom(view, events_.book(), is_head_ ? what_if_.through : Date::Min()))
        consider(DependenciesOf(view, events_.book(), lot));
    }
    ScanDependencies(view, events_.book(), Subject::Kind::kGroup, consider);
    std::ranges::sort(trials_, {}, [](const Trial& trial) -> const Subject& {
      return trial.dependencies.subject;
    });
    std::vector<const Dependencies*> subjects;
    subjects.reserve(trials_.size());
    for (const Trial& trial : trials_) subjects.push_back(&trial.dependencies);
    bundles_ = BundlesOf(subjects);
  }

  void Count(size_t trials) { progress_(task_, done_.fetch_add(trials), rounds_ * trials_.size()); }

  void FindRestarts() {
    InRanges(trials_.size(), kTrialsPerTask, [&](size_t first, size_t end) {
      Count(end - first);
      for (Trial& trial : std::span(trials_).subspan(first, end - first)) {
        const Subject& subject = trial.dependencies.subject;
        if (subject.kind == Subject::Kind::kGroup)
          trial.restart =
              PeriodBefore(events_.view(), events_.book(), subject, closes_, what_if_.through);
      }
    });
  }

  // Calls `run` for every trial, with a runner like `common` that has the pools of its bundle.
  void ForEach(const SubjectRunner& common, bool needs_pools,
               const std::function<void(const SubjectRunner&, Trial&, NodeWriter&)>& run) {
    const auto run_bundle = [&](const Bundle& bundle) {
      SubjectRunner runner = common.WithOwnPools();
      if (needs_pools) LoadPools(bundle, runner);
      std::vector<std::string> nodes(bundle.size() / kTrialsPerTask + 1);
      InRanges(bundle.size(), kTrialsPerTask, [&](size_t first, size_t end) {
        Count(end - first);
        NodeWriter node;
        for (size_t i = first; i < end; ++i) run(runner, trials_[bundle[i]], node);
        nodes[first / kTrialsPerTask] = node.Finish();
      });
      return nodes;
    };
    for (std::vector<std::string>& nodes : RunBundles(bundles_, run_bundle)) {
      for (std::string& node : nodes) {
        if (!node.empty()) result_.movements.push_back(std::move(node));
      }
    }
  }

  void LoadPools(const Bundle& bundle, SubjectRunner& runner) const {
    for (const size_t place : bundle) {
      const Trial& trial = trials_[place];
      const Dependencies& of = trial.dependencies;
      if (of.subject.kind != Subject::Kind::kGroup || of.start > runner.known().through) continue;
      runner.pools().Expect(of,
                            trial.restart ? trial.restart->looks_back_to : of.start.PlusDays(-1));
    }
    runner.pools().LoadExpected();
  }

  // Takes the groups through some closes under the treatment.
  void RunCloses(size_t first, size_t end) {
    const std::span<const DatedRef> closes = std::span(closes_).first(end);
    // The pages that it reads go with it.
    const EventSource events(events_.view(), events_.book());
    const SubjectRunner common(events, terms_, commit_, closes.back().date);
    ForEach(common, true, [&](const SubjectRunner& runner, Trial& trial, NodeWriter& node) {
      const Subject& group = trial.dependencies.subject;
      if (trial.dependencies.start > closes.back().date) return;
      Outcome posted;
      for (const DatedRef& close : closes.subspan(first)) {
        std::optional<PeriodResult> period =
            PeriodAt(events.view(), events.book(), group, close.date);
        if (!period) continue;
        posted.Append(std::exchange(period->outcome, {}));
        trial.posted_restart = std::move(period);
      }
      SubjectRun run = runner.Run(
          group, {closes, horizon_, RestartIn(trial.restart), nullptr, &*what_if_.treatment});
      run.periods.pop_back();
      Take(std::move(posted), run.outcome(), trial, node);
      if (run.periods.empty()) return;
      trial.restart = std::move(run.periods.back());
      trial.restart->outcome = {};
    });
  }

  void RunToEnd() {
    const SubjectRunner common(events_, terms_, commit_,
                               is_head_ ? std::optional(what_if_.through) : std::nullopt);
    const bool needs_pools = what_if_.close || !is_head_;
    ForEach(common, needs_pools, [&](const SubjectRunner& runner, Trial& trial, NodeWriter& node) {
      const Subject& subject = trial.dependencies.subject;
      std::array options = {
          RunOptions{closes_, horizon_},
          RunOptions{supposed_closes_, std::max(horizon_, what_if_.through), nullptr, nullptr,
                     what_if_.treatment ? &*what_if_.treatment : nullptr}};
      if (subject.kind == Subject::Kind::kLot) {
        const LoadedLot lot = LoadLotOf(trial, runner.known());
        options[0].restart = options[1].restart = RestartIn(trial.restart);
        return Take(runner.Run(lot, options[0]).outcome(), runner.Run(lot, options[1]).outcome(),
                    trial, node);
      }
      options[0].restart = RestartIn(what_if_.treatment ? trial.posted_restart : trial.restart);
      options[1].restart = RestartIn(trial.restart);
      const bool same = !what_if_.treatment && supposed_closes_.size() == closes_.size();
      const std::vector<SubjectRun> runs =
          runner.Run(GroupId(subject.name), std::span(options).first(same ? 1 : 2));
      const SubjectRun& supposed = runs.back();
      if (!supposed.untreated.empty() && what_if_.filter.Admits(supposed.cash_terms->dimensions))
        trial.untreated = supposed.untreated;
      Take(runs.front().outcome(), supposed.outcome(), trial, node);
    });
  }

  [[nodiscard]] LoadedLot LoadLotOf(Trial& trial, const KnownBook& known) const {
    const Dependencies& of = trial.dependencies;
    if (!is_head_) return KeptLot::AsKnown(known, LotId(of.subject.name)).Load(known);
    const KeptLot kept = KeptLot::In(of);
    trial.restart = kept.RestartBefore(what_if_.through, of, closes_, known);
    return kept.Load(known);
  }

  static const PeriodResult* RestartIn(const std::optional<PeriodResult>& restart) {
    return restart ? &*restart : nullptr;
  }

  void Take(Outcome posted, Outcome supposed, Trial& trial, NodeWriter& node) const {
    for (const Entry& entry :
         Difference({std::move(posted.entries)}, {std::move(supposed.entries)}).entries) {
      if (entry.booked_on() <= what_if_.through) node.Add(entry.header().dimensions, entry);
    }
    trial.posted.Append({.pending = std::move(posted.pending)});
    trial.supposed.Append({.pending = std::move(supposed.pending)});
    if (!supposed.measurements.empty())
      trial.supposed.measurements = {std::move(supposed.measurements.back())};
  }

  void Report(Trial& trial) const {
    if (!trial.untreated.empty())
      result_.untreated[trial.untreated].push_back(trial.dependencies.subject.name);
    const Subject& subject = trial.dependencies.subject;
    // A group whose later closes are pending stands as it did at the restart.
    if (trial.supposed.measurements.empty() && trial.restart &&
        subject.kind == Subject::Kind::kGroup) {
      if (auto period = PeriodAt(events_.view(), events_.book(), subject, trial.restart->end);
          period && !period->outcome.measurements.empty())
        trial.supposed.measurements = {std::move(period->outcome.measurements.back())};
    }
    Outcome change = Difference(trial.posted, std::move(trial.supposed));
    for (const Pending& pending : change.pending) {
      if (pending.reason.empty()) continue;
      result_.notes.push_back(fmt::format("{} is not measured on {}: {}", pending.subject,
                                          pending.date.ToString(), pending.reason));
    }
    for (Measurement& last : change.measurements) {
      if (last.date <= what_if_.through && what_if_.filter.Admits(last.dimensions))
        result_.groups.push_back(std::move(last));
    }
  }

  const EventSource& events_;
  uint64_t commit_;
  bool is_head_;
  BookTerms terms_;
  const WhatIf& what_if_;
  const Progress& progress_;
  WhatIfResult& result_;
  std::vector<DatedRef> closes_;
  std::vector<DatedRef> supposed_closes_;
  Date horizon_;
  std::vector<Trial> trials_;
  std::vector<Bundle> bundles_;
  // For the progress. Each round takes every trial.
  std::string task_ = what_if_.treatment
                          ? "measuring under " + std::string(what_if_.treatment->method->name)
                          : "valuing";
  size_t rounds_ = 2;
  std::atomic<size_t> done_ = 0;
};

}  // namespace

WhatIfResult RunWhatIf(const EventSource& events, const CommitHeader& known, const WhatIf& what_if,
                       const Progress& progress) {
  RequireCurrentCaches(events.view(), events.book());
  WhatIfResult result;
  const std::optional<BookTerms> terms = TermsAt(events, known.number);
  if (!terms) return result;
  Undefer(events, known.number, what_if, result);
  if (known.rules_version != kRulesVersion) {
    result.notes.push_back(
        fmt::format("What is posted has rules version {}, and what is added to it has version {}",
                    known.rules_version, kRulesVersion));
  }
  if (what_if.close) {
    if (const auto far = WarningOfFarValuation({events, known.number, *terms}, what_if.through))
      result.notes.push_back("A warning: " + *far);
  }
  Supposition(events, known, *terms, what_if, progress, result).Run();
  return result;
}

}  // namespace accrete
