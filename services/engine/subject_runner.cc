#include "services/engine/subject_runner.h"

#include <algorithm>
#include <utility>

#include "calculators/contracts/methods/method.h"
#include "calculators/contracts/pool_members.h"
#include "calculators/contracts/reinsurance/ceded_losses.h"
#include "calculators/investments/lot_run.h"
#include "ledger/base/parallel.h"
#include "services/engine/cash_totals.h"
#include "services/engine/periods.h"

namespace accrete {
namespace {

// `Family` is the variant of the kinds that `events` takes. One without an Add does not compile.
template <typename Family>
void AddTo(auto& events, ParsedEvent parsed, EventRef ref) {
  std::visit(
      [&]<typename Kind>(Kind& kind) {
        events.Add(Dated<Kind>{std::move(kind), parsed.date, ref, parsed.currency});
      },
      std::get<Family>(parsed.payload));
}

}  // namespace

std::optional<BookTerms> TermsAt(const EventSource& events, uint64_t commit) {
  const std::vector<DatedRef> opening =
      EventsOf(events.view(), events.book(), {Subject::Kind::kTerms}, commit);
  if (opening.empty()) return std::nullopt;
  return ParseEvent(events.Get(opening.front().event), {}).Get<BookTerms>();
}

void JoinPool(Overlay& store, const BookId& book, const PoolId& pool, const Subject& subject) {
  store.Put(Key(Table::kPoolMembers, book)
                .Text(pool.text())
                .Byte(static_cast<uint8_t>(subject.kind))
                .Text(subject.name),
            Pack(subject));
}

Outcome SubjectRun::outcome() const {
  Outcome all;
  for (const PeriodResult& period : periods) all.Append(period.outcome);
  return all;
}

SubjectRun SubjectRunner::Run(const Subject& subject, const RunOptions& options) const {
  using enum Subject::Kind;
  const RunContext context{
      market_,         options.closes,        options.horizon,        options.restart,
      options.working, terms_.year_end_month, terms_.transition_date, terms_.accident_years};
  if (subject.kind == kLot) return RunLotNamed(LotId(subject.name), context);
  if (subject.kind == kGroup) return RunGroupNamed(GroupId(subject.name), options, context);
  return subject.kind == kOldBalances ? RunOld(subject) : RunManual(subject, options.working);
}

SubjectRun SubjectRunner::RunLotNamed(const LotId& lot, const RunContext& context) const {
  const LoadedLot* pooled = pooled_lots_.Find(lot);
  const LoadedLot loaded = pooled != nullptr ? *pooled : LoadLot(lot);
  LotRun result = RunLot(loaded, context);
  SubjectRun run{.periods = std::move(result.periods), .next_coupon = result.next_coupon};
  if (loaded.lot != nullptr) {
    run.start = loaded.lot->purchase().date;
    run.end = loaded.lot->settled_on();
  }
  return run;
}

SubjectRun SubjectRunner::RunGroupNamed(const GroupId& group, const RunOptions& options,
                                        const RunContext& context) const {
  const Treatment* treatment = options.treatment;
  const ValidGroup valid = LoadGroup(group, treatment);
  const Dated<Recognition>* terms = valid.terms();
  GroupInputs inputs = InputsOf(group, options.cash);
  inputs.losses = [&](const GroupId& ceded, Date after) { return LossesOf(ceded, after, context); };
  GroupRun result = RunGroup(valid, inputs, context);
  SubjectRun run{.periods = std::move(result.periods)};
  if (result.recognised) {
    run.start = terms->date;
    run.cash_terms = CashTerms::Of(*terms);
    if (treatment != nullptr) run.untreated = treatment->WhyNotFor(*terms);
  }
  return run;
}

SubjectRun SubjectRunner::RunOld(const Subject& subject) const {
  SubjectRun run{.periods = std::vector<PeriodResult>(1)};
  for (const auto& [date, event] : Under(subject)) {
    run.periods.front().outcome =
        RunOldBalances({Load(event).Get<OldBalances>(), date, event}, terms_.transition_date);
  }
  return run;
}

GroupInputs SubjectRunner::InputsOf(const GroupId& group, const std::vector<DayCash>* cash) const {
  return {.cash = cash != nullptr ? *cash : CashOf(events_.view(), events_.book(), group, commit_),
          .pool = [this](const PoolId& pool, const std::string& currency) -> const Pool& {
            return LoadPool(pool, currency);
          }};
}

// Whatever changes a ceded group reaches its reinsurers from the same date. So where a reinsurer
// may restart, the ceded group's stored periods are good up to there too.
UnderlyingLosses SubjectRunner::LossesOf(const GroupId& group, Date after,
                                         RunContext context) const {
  std::optional<PeriodResult> restart;
  if (context.restart != nullptr)
    restart = PeriodBefore(events_.view(), events_.book(), {Subject::Kind::kGroup, group.text()},
                           context.closes, after.PlusDays(1));
  context.restart = restart ? &*restart : nullptr;
  return CededLosses(LoadGroup(group), InputsOf(group), context);
}

SubjectRun SubjectRunner::RunManual(const Subject& subject, Working* working) const {
  const size_t joint = subject.name.find('\x1f');
  ManualEntry manual{.id = subject.name.substr(joint + 1)};
  Proposal proposal;
  for (const auto& [date, event] : Under(subject)) {
    Signature signature{event, date, events_.SenderOf(event.commit)};
    if (const ParsedEvent parsed = Load(event); parsed.As<Proposal>() != nullptr) {
      proposal = *parsed.As<Proposal>();
      manual.proposal = &proposal;
      manual.proposer = std::move(signature);
    } else {
      signature.withdrawn = !Under({Subject::Kind::kReversals, parsed.identity.Joined()}).empty();
      manual.approvers.push_back(std::move(signature));
    }
  }
  const std::optional<EventRef> arrived = events_.Find({subject.name.substr(0, joint), manual.id});
  manual.reversed = manual.proposal == nullptr && arrived && arrived->commit <= commit_ &&
                    events_.Get(*arrived).has_manual_entry_proposed();
  return {.periods = {{.outcome = RunManualEntry(manual, terms_.transition_date, working)}}};
}

std::vector<DatedRef> SubjectRunner::Under(const Subject& subject) const {
  return EventsOf(events_.view(), events_.book(), subject, commit_);
}

LoadedLot SubjectRunner::LoadLot(const LotId& lot) const {
  LotEvents events{.lot = lot};
  for (const DatedRef& dated : Under({Subject::Kind::kLot, lot.text()}))
    AddTo<LotEvent>(events, Load(dated.event), dated.event);
  return accrete::LoadLot(events, market_);
}

ValidGroup SubjectRunner::LoadGroup(const GroupId& group, const Treatment* treatment) const {
  GroupEvents events{.group = group};
  for (const DatedRef& dated : Under({Subject::Kind::kGroup, group.text()}))
    AddTo<GroupEvent>(events, Load(dated.event), dated.event);
  if (treatment != nullptr) treatment->ApplyTo(events);
  return Validate(std::move(events), market_, terms_.transition_date);
}

const Pool& SubjectRunner::LoadPool(const PoolId& pool, const std::string& currency) const {
  return pools_.Get({pool, currency}, [&] {
    // A member may have left since, if the event that named the pool was reversed.
    const auto members =
        events_.view().All<Subject>(Key(Table::kPoolMembers, events_.book()).Text(pool.text()));
    Lots lots(members.size());
    std::vector<PoolMember> groups(members.size());
    constexpr size_t kMembersPerTask = 32;
    InRanges(members.size(), kMembersPerTask, [&](size_t first, size_t end) {
      for (size_t i = first; i < end; ++i) {
        if (members[i].kind == Subject::Kind::kLot) {
          const LotId lot(members[i].name);
          lots[i] = pooled_lots_.Get(lot, [&] { return LoadLot(lot); }).lot;
          continue;
        }
        groups[i].group = LoadGroup(GroupId(members[i].name));
        if (const Recognition* terms = groups[i].group.terms(); terms != nullptr)
          groups[i].cash = CountedCash(groups[i].group, InputsOf(terms->group).cash);
      }
    });
    std::erase_if(lots, [&](const auto& lot) { return !lot || lot->purchase().pool != pool; });
    std::erase_if(groups, [&](const PoolMember& member) {
      return member.group.terms() == nullptr || member.group.terms()->pool != pool ||
             member.group.terms()->currency != currency;
    });
    PoolEvents own;
    for (const DatedRef& dated : Under({Subject::Kind::kPool, pool.text()}))
      AddTo<PoolEvent>(own, Load(dated.event), dated.event);
    return Pool(currency, std::move(lots), std::move(own), SummaryOf(std::move(groups), market_),
                market_);
  });
}

}  // namespace accrete
