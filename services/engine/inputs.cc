#include "services/engine/inputs.h"

#include <algorithm>
#include <utility>

#include "calculators/chart.h"
#include "calculators/investments/lot_run.h"
#include "calculators/methods/method.h"
#include "services/engine/cash_totals.h"

namespace accrete {
namespace {

using enum Subject::Kind;

// Moves a fact's payload to the end of `list` if it is of that type.
template <typename T>
void Collect(Fact& fact, EventRef ref, std::vector<Dated<T>>& list) {
  if (T* payload = std::get_if<T>(&fact.payload))
    list.push_back({std::move(*payload), fact.date, ref, fact.currency});
}

void ReplaceMethod(Recognition& terms, const FinanceMethod& method) {
  if ((method.uses_pool && terms.pool.empty()) || !Allows(terms.model, method)) return;
  Policy& policy = terms.policy;
  policy.finance_method = &method;
  policy.day_one_oci = policy.day_one_oci && method.uses_pool;
  policy.offset_realised_gains = policy.offset_realised_gains && method.solves_yield;
}

}  // namespace

std::optional<BookTerms> TermsAt(const EventSource& events, uint64_t commit) {
  const std::vector<Filed> opening = FiledUnder(events.view(), events.book(), {kTerms}, commit);
  if (opening.empty()) return std::nullopt;
  return std::get<BookTerms>(ParseEvent(events.Get(opening.front().event), {}).payload);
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
  for (const Period& period : periods) all.Append(period.outcome);
  return all;
}

SubjectRun Inputs::Run(const Subject& subject, const RunOptions& options) const {
  const RunContext context{*this,           options.closes,  options.horizon,
                           options.restart, options.working, terms_.year_end_month};
  if (subject.kind == kLot) return RunLotNamed(LotId(subject.name), context);
  if (subject.kind == kGroup) return RunGroupNamed(GroupId(subject.name), options.method, context);
  return RunManual(subject, options.working);
}

SubjectRun Inputs::RunLotNamed(const LotId& lot, const RunContext& context) const {
  const Lot held(LoadLot(lot), *this);
  SubjectRun run{.periods = RunLot(held, context)};
  if (!held.bought()) return run;
  run.start = held.purchase().date;
  run.end = held.end();
  const auto to_come = Between(held.FlowsAfter(run.start), context.horizon, run.end);
  if (!to_come.empty()) run.next_coupon = to_come.front().date;
  return run;
}

SubjectRun Inputs::RunGroupNamed(const GroupId& group, const FinanceMethod* method,
                                 const RunContext& context) const {
  const SiftedGroup sifted = LoadGroup(group, method);
  Surroundings around = Around(group);
  around.losses = [&](const GroupId& ceded, Date after) {
    return LossesOf(ceded, sifted.terms()->currency, after, context);
  };
  GroupRun result = RunGroup(sifted, around, context);
  SubjectRun run{.periods = std::move(result.periods)};
  if (result.recognised) {
    run.start = sifted.terms()->date;
    run.standing = GroupStanding::Of(*sifted.terms());
  }
  return run;
}

Surroundings Inputs::Around(const GroupId& group) const {
  return {.cash = CashOf(events_.view(), events_.book(), group, commit_),
          .pool = [this](const PoolId& pool) -> const Pool& { return LoadPool(pool); }};
}

// Whatever changes a ceded group reaches its reinsurers from the same date. So where a reinsurer
// may restart, the ceded group's stored periods are good up to there too.
UnderlyingLosses Inputs::LossesOf(const GroupId& group, const std::string& currency, Date after,
                                  RunContext context) const {
  const SiftedGroup ceded = LoadGroup(group);
  const Dated<Recognition>* terms = ceded.terms();
  if (terms == nullptr || terms->cessions || terms->currency != currency) return {};
  std::optional<Period> restart;
  if (context.restart != nullptr)
    restart =
        PeriodBefore(events_.view(), events_.book(), {kGroup, group.text()}, after.PlusDays(1));
  context.restart = restart ? &*restart : nullptr;
  context.working = nullptr;
  Surroundings around = Around(group);
  around.untranslated = true;

  UnderlyingLosses losses{.recognised_on = terms->date};
  for (Period& period : RunGroup(ceded, around, context).periods) {
    for (Entry& entry : period.outcome.entries) {
      if (std::ranges::count(entry.postings(), Account(chart::kLossComponent), &Posting::account) >
          0) {
        losses.entries.push_back(std::move(entry));
      }
    }
  }
  return losses;
}

SubjectRun Inputs::RunManual(const Subject& subject, Working* working) const {
  const size_t joint = subject.name.find('\x1f');
  ManualEntry manual{.id = subject.name.substr(joint + 1)};
  Proposal proposal;
  for (const auto& [date, event] : Under(subject)) {
    Signature signature{event, date, events_.SenderOf(event.commit)};
    if (const Fact fact = Load(event); fact.As<Proposal>() != nullptr) {
      proposal = *fact.As<Proposal>();
      manual.proposal = &proposal;
      manual.proposer = std::move(signature);
    } else {
      signature.withdrawn = !Under({kReversals, fact.identity.Joined()}).empty();
      manual.approvers.push_back(std::move(signature));
    }
  }
  const std::optional<EventRef> arrived = events_.Find({subject.name.substr(0, joint), manual.id});
  manual.reversed = manual.proposal == nullptr && arrived && arrived->commit <= commit_ &&
                    events_.Get(*arrived).has_manual_entry_proposed();
  return {.periods = {{.outcome = RunManualEntry(manual, working)}}};
}

std::vector<Filed> Inputs::Under(const Subject& subject) const {
  return FiledUnder(events_.view(), events_.book(), subject, commit_);
}

LotEvents Inputs::LoadLot(const LotId& lot) const {
  LotEvents events{.lot = lot};
  for (const Filed& filed : Under({kLot, lot.text()})) {
    Fact fact = Load(filed.event);
    Collect(fact, filed.event, events.purchases);
    Collect(fact, filed.event, events.prices);
    Collect(fact, filed.event, events.sales);
  }
  return events;
}

SiftedGroup Inputs::LoadGroup(const GroupId& group, const FinanceMethod* method) const {
  GroupEvents events{.group = group};
  for (const Filed& filed : Under({kGroup, group.text()})) {
    Fact fact = Load(filed.event);
    Collect(fact, filed.event, events.recognitions);
    Collect(fact, filed.event, events.declarations);
    Collect(fact, filed.event, events.reestimates);
    Collect(fact, filed.event, events.claims);
    Collect(fact, filed.event, events.underlying_changes);
    Collect(fact, filed.event, events.prepayments);
    Collect(fact, filed.event, events.foreign_cash);
  }
  if (method != nullptr) {
    for (Recognition& terms : events.recognitions) ReplaceMethod(terms, *method);
  }
  return Sift(std::move(events), *this);
}

const Pool& Inputs::LoadPool(const PoolId& pool) const {
  if (const auto known = pools_.find(pool); known != pools_.end()) return known->second;
  std::vector<Lot> lots;
  std::vector<SiftedGroup> groups;
  // A member may have left since, if the event that named the pool was reversed.
  for (const Subject& member :
       events_.view().All<Subject>(Key(Table::kPoolMembers, events_.book()).Text(pool.text()))) {
    if (member.kind == kLot) {
      Lot lot(LoadLot(LotId(member.name)), *this);
      if (lot.bought() && lot.purchase().pool == pool) lots.push_back(std::move(lot));
    } else {
      SiftedGroup group = LoadGroup(GroupId(member.name));
      const Recognition* terms = group.terms();
      if (terms != nullptr && terms->pool == pool) groups.push_back(std::move(group));
    }
  }
  auto net_flows = [this, members = std::move(groups)](Valuation valuation) {
    return NetFlowsOf(members, valuation, *this);
  };
  return pools_.try_emplace(pool, std::move(lots), std::move(net_flows), *this).first->second;
}

const std::vector<Filed>& Inputs::PublicationsOf(const Subject& market) const {
  if (const auto known = markets_.find(market); known != markets_.end()) return known->second;
  return markets_[market] = Under(market);
}

std::optional<ExchangeRate> Inputs::LatestRate(const std::string& currency, Date date) const {
  const std::vector<Filed>& all = PublicationsOf({kExchangeRate, currency});
  const auto next = std::ranges::upper_bound(all, date, {}, &Filed::date);
  if (next == all.begin()) return std::nullopt;
  const Filed& filed = *(next - 1);
  if (const auto known = rates_.find(filed.event); known != rates_.end()) return known->second;
  const auto quote = std::get<ExchangeQuote>(Load(filed.event).payload);
  const double scale = terms_.currency.scale() / quote.currency.scale();
  ExchangeRate rate{filed.date, filed.event, quote.rate * scale};
  if (quote.average) rate.average = *quote.average * scale;
  return rates_[filed.event] = rate;
}

const Publication* Inputs::Latest(const CurveId& curve, Date date) const {
  const std::vector<Filed>& all = PublicationsOf({kCurve, curve.text()});
  const auto next = std::ranges::upper_bound(all, date, {}, &Filed::date);
  if (next == all.begin()) return nullptr;
  const EventRef event = (next - 1)->event;
  if (!publications_.contains(event)) {
    publications_[event] = {event, std::get<CurveRates>(Load(event).payload).rates};
  }
  return &publications_.at(event);
}

std::optional<Date> Inputs::NextPublication(const CurveId& curve, Date after) const {
  const std::vector<Filed>& all = PublicationsOf({kCurve, curve.text()});
  const auto next = std::ranges::upper_bound(all, after, {}, &Filed::date);
  return next == all.end() ? std::nullopt : std::optional(next->date);
}

}  // namespace accrete
