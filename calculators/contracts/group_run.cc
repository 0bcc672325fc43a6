#include "calculators/contracts/group_run.h"

#include <algorithm>
#include <utility>

#include "calculators/contracts/cash.h"
#include "calculators/contracts/checkpoint.h"
#include "calculators/contracts/invariants.h"
#include "calculators/contracts/measure.h"
#include "calculators/contracts/reinsurance/reinsurance.h"
#include "calculators/opening.h"
#include "calculators/translation.h"
#include "ledger/base/packing.h"

namespace accrete {
namespace {

// Returns the asset that they leave.
Money PostPrepayments(const ValidGroup& group, Outcome& outcome) {
  Money asset;
  for (const Dated<Prepayment>& item : group.events.prepayments) {
    const Dimensions dimensions =
        group.terms() != nullptr
            ? group.terms()->dimensions()
            : Dimensions{item.group, group.events.prepayments.front().portfolio};
    const Money change = item.impairs ? -item.amount : item.amount;
    outcome.Post((item.impairs ? steps::kImpairment : steps::kPrepayment)
                     .On(item.date, item.event, dimensions),
                 Lines()
                     .Debit(chart::kPrepaidAcquisition, change)
                     .Credit(item.impairs ? chart::kImpairment : chart::kCash, change));
    asset += change;
  }
  return asset;
}

// Those of a group that is not recognised. They stay at the rates of their days.
Outcome PrepaymentsAlone(const ValidGroup& group, RunContext context) {
  const Dated<Prepayment>& first = group.events.prepayments.front();
  context.restart = nullptr;
  const auto post = [&](const RunContext& /*inner*/) {
    std::vector<PeriodResult> open(1);
    PostPrepayments(group, open.front().outcome);
    return open;
  };
  return RunTranslated({first.currency, {first.date, first.event}, group.subject()}, context, post)
      .front()
      .outcome;
}

class Runner final : private MethodChanger {
 public:
  Runner(const ValidGroup& valid, const GroupInputs& inputs, const RunContext& context)
      : valid_(valid),
        terms_(*valid.terms()),
        cash_terms_(CashTerms::Of(terms_)),
        context_(context),
        inputs_(inputs),
        cash_(inputs.cash) {
    if (context.restart != nullptr) checkpoint_ = Unpack<Checkpoint>(context.restart->state);
    NeedsHistory::Unless(
        valid.loaded_after <=
        (context.restart != nullptr ? checkpoint_.LooksBackTo(terms_) : Date::Min()));
    for (const Cession& cession : terms_.cessions.value_or(std::vector<Cession>()))
      underlying_.push_back(LossesOf(cession.group));
  }

  GroupRun Run() && {
    const bool recognised =
        context_.restart != nullptr || Try({terms_.date, terms_.event}, [&] { Open(); });
    if (!recognised) return {std::move(periods_), false};
    for (const DatedRef& close : context_.closes) {
      if (close.date > checkpoint_.latest.past_through) Try(close, [&] { CloseAt(close); });
    }
    PostSinceLastClose();
    if (terms_.cessions) {
      for (PeriodResult& period : periods_) AsReinsuranceHeld(period.outcome);
    }
    for (const Dated<Cash>& cash : valid_.events.foreign_cash) {
      if (cash.date <= context_.after()) continue;
      PostCash(cash, cash_terms_,
               std::ranges::lower_bound(periods_, cash.date, {}, &PeriodResult::end)->outcome);
    }
    return {std::move(periods_), true};
  }

 private:
  [[nodiscard]] UnderlyingLosses LossesOf(const GroupId& ceded) const {
    const Date after = checkpoint_.start().past_through;
    const bool first = context_.restart == nullptr || after < FirstDay(terms_);
    UnderlyingLosses losses = inputs_.losses(ceded, first ? Date::Min() : after);
    if (context_.year_end_month && !terms_.transition) {
      const YearBounds years = YearBounds::EndingIn(*context_.year_end_month);
      losses.interim_from = years.LastDayOf(years.YearOf(terms_.date) - 1).PlusDays(1);
    }
    return losses;
  }

  [[nodiscard]] Group GroupUnder(const Dated<Recognition>& terms, Date date) const override {
    if (terms.DependsOnPool()) inputs_.pool->RequireOneCurrency(date);
    Group group{terms,       valid_.events,          cash_, context_.market, inputs_.pool,
                underlying_, context_.accident_years};
    group.loaded_after = valid_.loaded_after;
    if (&terms == &terms_) group.recent = recent_;
    return group;
  }

  // A recognition or a close that cannot be measured is pending, and changes nothing.
  bool Try(DatedRef when, const std::function<void()>& measure) {
    try {
      measure();
      return true;
    } catch (const BadInput& cannot) {
      periods_.back().outcome.pending.push_back(
          {when.event, when.date, valid_.subject(), cannot.what()});
      return false;
    }
  }

  void Open() {
    Outcome outcome;
    const Money prepaid = PostPrepayments(valid_, outcome);
    const Group group = GroupUnder(terms_, terms_.date).AtRecognition();
    const GroupJournal journal{group,
                               {terms_.date, terms_.event},
                               checkpoint_.latest,
                               outcome,
                               {context_.working, terms_.date}};
    const Invariants invariants(journal);
    Recognise(journal, prepaid);
    invariants.Check();
    periods_.back().outcome.Append(std::move(outcome));
  }

  // Posts what happens between measurements, and returns the cash that the next one takes in.
  DayCash Advance(const Group& group, Date through, GroupState& state, Outcome& outcome) const {
    for (const auto& change : DatedIn(group.reestimates(), state.past_through, through)) {
      const GroupJournal journal{
          group, {change.date, change.event}, state, outcome, {context_.working, change.date}};
      if (const auto* tranche = std::get_if<Tranche>(&change)) AddTranche(journal, *tranche);
      if (const auto* removal = std::get_if<Derecognition>(&change))
        PostConsideration(journal, *removal);
    }
    const bool account_ended = state.past_through >= terms_.coverage_end;
    for (const auto& late : DatedIn(group.declarations(), checkpoint_.latest.past_through,
                                    account_ended ? through : Date::Min())) {
      outcome.pending.push_back({late.event, late.date, valid_.subject(),
                                 "the account was settled at an earlier close; reverse this, and "
                                 "date the declaration by that close"});
    }
    DayCash total;
    for (DayCash day : DatedIn(group.cash, state.past_through, through)) {
      // Payments clear an unpaid account balance first, and one that comes back is owed again.
      const Money owed = state.unpaid();
      state.paid_out += day.investment_components;
      const Money settled = owed - state.unpaid();
      day.investment_components -= settled;
      outcome.Post(steps::kPayoutSettled.On(day.date, state.unpaid_since, terms_.dimensions()),
                   Lines().Debit(chart::kPayable, settled).Credit(chart::kCashFlows, settled));
      total += day;
    }
    return total;
  }

  [[nodiscard]] Restated RunRestated(const Dated<Recognition>& terms,
                                     const GroupState& opening) const override {
    ValidGroup restated{.events = valid_.events, .loaded_after = valid_.loaded_after};
    restated.events.recognitions = {terms};
    RunContext context = context_;
    context.restart = nullptr;
    context.working = nullptr;
    Runner runner(restated, inputs_, context);
    runner.Open();
    for (const DatedRef& close :
         DatedIn(context.closes, runner.checkpoint_.latest.past_through, opening.past_through)) {
      if (close.date == opening.past_through) {
        runner.CloseAt(close);
      } else {
        runner.Try(close, [&] { runner.CloseAt(close); });
      }
    }
    Outcome all;
    for (PeriodResult& period : runner.periods_) all.Append(std::move(period.outcome));
    return {std::move(all.entries), std::move(runner.checkpoint_.latest)};
  }

  void CloseAt(DatedRef close) {
    Checkpoint next = checkpoint_.For(close.date, context_.year_end_month);
    GroupState state = next.start();
    Group group = GroupUnder(valid_.TermsOn(close.date), close.date).AsOf(close.date);
    group.last_closed = checkpoint_.latest.past_through;
    Outcome outcome;
    const GroupJournal journal{group, close, state, outcome, {context_.working, close.date}};
    const std::vector<std::string> method_changes =
        ChangeMethods(terms_, valid_.amendments, journal);
    // A restatement comes from runs of its own, which are checked there.
    const Invariants invariants(journal);
    const DayCash actual = Advance(group, close.date, state, outcome);
    CloseGroup(journal, actual);
    invariants.Check();
    outcome.measurements.back().method_changes = method_changes;
    outcome.entries = next.Advance(close, std::move(state), std::move(outcome.entries));
    checkpoint_ = std::move(next);

    PeriodResult& period = periods_.back();
    // A close on the day of recognition replaces that day's first measurement.
    std::erase_if(period.outcome.measurements,
                  [&](const Measurement& m) { return m.date == close.date; });
    period.outcome.Append(std::move(outcome));
    period.end = close.date;
    period.state = Pack(checkpoint_);
    period.looks_back_to = checkpoint_.LooksBackTo(terms_);
    periods_.emplace_back();
  }

  void PostSinceLastClose() {
    const Group group{terms_, valid_.events, cash_, context_.market, inputs_.pool, underlying_};
    if (const GroupState& latest = checkpoint_.latest; inputs_.inspect) {
      inputs_.inspect({valid_.TermsOn(latest.past_through), valid_.events, cash_, context_.market,
                       inputs_.pool, underlying_, context_.accident_years},
                      latest);
    }
    // Only a tranche is measured between closes.
    const std::vector<DatedTranche> joining =
        group.TranchesIn(checkpoint_.latest.past_through, Date::Max());
    const DatedRef blamed = joining.empty() ? DatedRef{terms_.date, terms_.event}
                                            : DatedRef{joining.front().date, joining.front().event};
    Try(blamed, [&] {
      GroupState state = checkpoint_.latest;
      Outcome outcome;
      Advance(group, Date::Max(), state, outcome);
      periods_.back().outcome.Append(std::move(outcome));
    });
  }

  const ValidGroup& valid_;
  const Dated<Recognition>& terms_;
  const CashTerms cash_terms_;
  const RunContext& context_;
  const GroupInputs& inputs_;
  const std::span<const DayCash> cash_;
  std::vector<UnderlyingLosses> underlying_;
  std::shared_ptr<RecentCashFlows> recent_ = std::make_shared<RecentCashFlows>();
  Checkpoint checkpoint_;
  std::vector<PeriodResult> periods_ = std::vector<PeriodResult>(1);
};

}  // namespace

GroupRun RunGroup(const ValidGroup& group, const GroupInputs& inputs, const RunContext& context) {
  GroupRun run{.periods = std::vector<PeriodResult>(1)};
  const Dated<Recognition>* terms = group.terms();
  if (terms != nullptr) {
    const Foreign foreign{
        terms->currency, {terms->date, terms->event}, group.subject(), inputs.untranslated};
    run.periods = RunTranslated(foreign, context, [&](const RunContext& inner) {
      GroupRun own = Runner(group, inputs, inner).Run();
      run.recognised = own.recognised;
      return std::move(own.periods);
    });
  }
  if (!run.recognised && !group.events.prepayments.empty())
    run.periods.front().outcome.Append(PrepaymentsAlone(group, context));
  for (const Pending& item : group.pending) AddPending(item, context, run.periods);
  if (context.transition_date && (terms != nullptr || !group.events.prepayments.empty())) {
    FoldHistory(run.periods, *context.transition_date,
                {run.recognised ? terms->date : Date::Max(),
                 terms != nullptr ? terms->event : group.events.prepayments.front().event});
  }
  return run;
}

}  // namespace accrete
