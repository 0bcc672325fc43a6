#include "services/engine/subject_runner.h"

#include <algorithm>
#include <utility>

#include "calculators/contracts/methods/method.h"
#include "calculators/contracts/reinsurance/ceded_losses.h"
#include "calculators/investments/lot_run.h"
#include "services/engine/periods.h"
#include "services/engine/securities.h"

namespace accrete {

std::optional<BookTerms> TermsAt(const EventSource& events, uint64_t commit) {
  const std::vector<DatedRef> opening =
      EventsOf(events.view(), events.book(), {Subject::Kind::kTerms}, commit);
  if (opening.empty()) return std::nullopt;
  return ParseEvent(events.Get(opening.front().event), {}).Get<BookTerms>();
}

Outcome SubjectRun::outcome() const {
  Outcome all;
  for (const PeriodResult& period : periods) all.Append(period.outcome);
  return all;
}

RunContext SubjectRunner::ContextOf(const RunOptions& options) const {
  const BookTerms& terms = known_->terms;
  return {known_->market,  options.closes,       options.horizon,       options.restart,
          options.working, terms.year_end_month, terms.transition_date, terms.accident_years};
}

SubjectRun SubjectRunner::Run(const Subject& subject, const RunOptions& options) const {
  using enum Subject::Kind;
  if (subject.kind == kLot)
    return Run(KeptLot::AsKnown(*known_, LotId(subject.name)).Load(*known_), options);
  if (subject.kind == kGroup) return std::move(Run(GroupId(subject.name), {&options, 1}).front());
  if (subject.kind == kSecuritySales)
    return {
        .periods = {{.outcome = {.pending = SalesOf(*known_, SecurityId(subject.name)).pending}}}};
  return subject.kind == kOldBalances ? RunOld(subject) : RunManual(subject, options.working);
}

SubjectRun SubjectRunner::Run(const LoadedLot& loaded, const RunOptions& options) const {
  LotRun result = RunLot(loaded, ContextOf(options));
  SubjectRun run{.periods = std::move(result.periods), .next_coupon = result.next_coupon};
  if (loaded.lot != nullptr) {
    run.start = loaded.lot->purchase().date;
    run.end = loaded.lot->settled_on();
  }
  return run;
}

template <typename Use>
auto SubjectRunner::WithGroup(const GroupId& group, Date after, const Treatment* treatment,
                              std::shared_ptr<const StoredGroup>& loaded, Use run) const {
  const auto attempt = [&](bool whole) {
    if (loaded == nullptr && treatment == nullptr) loaded = pools_.FindGroup(group, after);
    if (loaded == nullptr) loaded = LoadGroup(*known_, group, {after, after}, treatment);
    const Dated<Recognition>* terms = loaded->valid.terms();
    if (terms == nullptr) return run(GroupInputs{});
    // Without a restart it asks about nothing before its recognition.
    const StoredPools::Source pool(pools_, {terms->pool, terms->currency},
                                   whole ? Date::Min() : std::max(after, terms->date.PlusDays(-1)));
    return run(GroupInputs{.cash = loaded->cash, .pool = &pool});
  };
  try {
    return attempt(false);
  } catch (const NeedsHistory&) {
    after = Date::Min();
    loaded = nullptr;
  }
  return attempt(true);
}

std::vector<SubjectRun> SubjectRunner::Run(const GroupId& group,
                                           std::span<const RunOptions> each) const {
  std::vector<SubjectRun> runs;
  std::shared_ptr<const StoredGroup> loaded;
  for (const RunOptions& options : each) {
    const Treatment* treatment = options.treatment;
    if (options.restart != each.front().restart || treatment != each.front().treatment)
      loaded = nullptr;
    const RunContext context = ContextOf(options);
    GroupRun result =
        WithGroup(group, options.looks_back_to(), treatment, loaded, [&](GroupInputs inputs) {
          inputs.losses = [&](const GroupId& ceded, Date after) {
            return LossesOf(ceded, after, context);
          };
          inputs.inspect = options.inspect;
          return RunGroup(loaded->valid, inputs, context);
        });
    SubjectRun& run = runs.emplace_back(
        SubjectRun{.periods = std::move(result.periods), .worth_folding = loaded->worth_folding});
    if (!result.recognised) continue;
    const Dated<Recognition>& terms = *loaded->valid.terms();
    run.start = terms.date;
    run.cash_terms = CashTerms::Of(terms);
    if (treatment != nullptr) run.untreated = treatment->WhyNotFor(terms);
  }
  return runs;
}

SubjectRun SubjectRunner::RunOld(const Subject& subject) const {
  SubjectRun run{.periods = std::vector<PeriodResult>(1)};
  for (const auto& [date, event] : known_->Under(subject)) {
    run.periods.front().outcome = RunOldBalances(
        {known_->Parse(event).Get<OldBalances>(), date, event}, known_->terms.transition_date);
  }
  return run;
}

// Whatever changes a ceded group reaches its reinsurers from the same date. So where a reinsurer
// may restart, the ceded group's stored periods are good up to there too.
UnderlyingLosses SubjectRunner::LossesOf(const GroupId& group, Date after,
                                         RunContext context) const {
  std::optional<PeriodResult> restart;
  if (context.restart != nullptr)
    restart = PeriodBefore(known_->view(), known_->book(), {Subject::Kind::kGroup, group.text()},
                           context.closes, after.PlusDays(1));
  context.restart = restart ? &*restart : nullptr;
  std::shared_ptr<const StoredGroup> loaded;
  return WithGroup(
      group, restart ? restart->looks_back_to : Date::Min(), nullptr, loaded,
      [&](GroupInputs inputs) { return CededLosses(loaded->valid, std::move(inputs), context); });
}

SubjectRun SubjectRunner::RunManual(const Subject& subject, Working* working) const {
  const size_t joint = subject.name.find('\x1f');
  ManualEntry manual{.id = subject.name.substr(joint + 1)};
  Proposal proposal;
  for (const auto& [date, event] : known_->Under(subject)) {
    Signature signature{event, date, known_->events.SenderOf(event.commit)};
    if (const ParsedEvent parsed = known_->Parse(event); parsed.As<Proposal>() != nullptr) {
      proposal = *parsed.As<Proposal>();
      manual.proposal = &proposal;
      manual.proposer = std::move(signature);
    } else {
      signature.withdrawn =
          !known_->Under({Subject::Kind::kReversals, parsed.identity.Joined()}).empty();
      manual.approvers.push_back(std::move(signature));
    }
  }
  const std::optional<EventRef> arrived =
      known_->events.Find({subject.name.substr(0, joint), manual.id});
  manual.reversed = manual.proposal == nullptr && arrived && arrived->commit <= known_->commit &&
                    known_->events.Get(*arrived).has_manual_entry_proposed();
  return {.periods = {{.outcome = RunManualEntry(manual, known_->terms.transition_date, working)}}};
}

}  // namespace accrete
