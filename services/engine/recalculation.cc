#include "services/engine/recalculation.h"

#include <algorithm>
#include <utility>

#include "services/engine/cash_totals.h"

namespace accrete {
namespace {

using enum Subject::Kind;

struct SubjectOf {
  const Identity& identity;

  Subject operator()(const CurveRates& curve) const { return {kCurve, curve.curve.text()}; }
  Subject operator()(const ExchangeQuote& quote) const {
    return {kExchangeRate, quote.currency.code()};
  }
  Subject operator()(const PeriodEnd& /*unused*/) const { return {kCloses}; }
  Subject operator()(const Lock& /*unused*/) const { return {kLocks}; }
  Subject operator()(const Reopening& /*unused*/) const { return {kLocks}; }
  Subject operator()(const ControlTotals& /*unused*/) const { return {kControlTotals}; }
  Subject operator()(const Proposal& /*unused*/) const { return {kManualEntry, identity.Joined()}; }
  Subject operator()(const Approval& of) const { return {kManualEntry, of.proposal.Joined()}; }
  template <typename T>
  Subject operator()(const T& payload) const {
    if constexpr (requires { payload.lot; }) return {kLot, payload.lot.text()};
    if constexpr (requires { payload.group; }) return {kGroup, payload.group.text()};
    throw std::logic_error("openings and reversals are filed before the recalculation");
  }
};

template <typename T>
void Include(std::vector<T>& names, const T& name) {
  if (std::ranges::find(names, name) == names.end()) names.push_back(name);
}

struct DueLot {
  Date date;
  Subject lot;

  [[nodiscard]] Key In(const BookId& book) const {
    return Key(Table::kDueLots, book).Day(date).Text(lot.name);
  }
  static auto Fields(auto& self) { return std::tie(self.date, self.lot); }
};

}  // namespace

void Touches::Add(const Touches& other, Date from, Date through) {
  if (from > through) return;
  causes_.insert(other.causes_.lower_bound(from), other.causes_.upper_bound(through));
}

CauseIndex Touches::CauseOf(Date date) const {
  const auto next = causes_.upper_bound(date);
  return (next == causes_.begin() ? next : std::prev(next))->second;
}

void Recalculation::Take(const Fact& fact, EventRef ref, bool in_force, CauseIndex cause) {
  if (!in_force) withdrawal_ = std::max(withdrawal_, {fact.date, cause});
  const Cash* cash = fact.As<Cash>();
  if (fact.As<BookTerms>() != nullptr || (cash != nullptr && fact.currency.empty())) return;
  const Subject subject = std::visit(SubjectOf{fact.identity}, fact.payload);
  File(draft_.store, draft_.book(), subject, {fact.date, ref}, draft_.commit(), in_force);
  if (subject.kind == kCurve || subject.kind == kExchangeRate)
    markets_[subject].Add(fact.date, cause);
  if (subject.kind == kCloses) closes_.Add(fact.date, cause);
  if (subject.kind == kManualEntry) subjects_[subject].Add(fact.date, cause);
  if (subject.kind != kLot && subject.kind != kGroup) return;

  subjects_[subject].Add(fact.date, cause);
  Describe(fact, ProfileOf(subject));
  if (cash != nullptr && cash->due) subjects_[subject].Add(*cash->due, cause);
  if (subject.kind == kLot || fact.As<Recognition>() != nullptr ||
      fact.As<Reestimate>() != nullptr) {
    pool_movers_[subject].Add(fact.date, cause);
  }
}

void Recalculation::TakeCash(const GroupId& group, const DayCash& cash, CauseIndex cause) {
  CashTouches& touches = cash_[group];
  touches.all.Add(cash.date, cause);
  if (!cash.investment_components.zero()) touches.investment_components.Add(cash.date, cause);
}

Profile& Recalculation::ProfileOf(const Subject& subject) {
  if (const auto known = profiles_.find(subject); known != profiles_.end()) return known->second;
  return profiles_[subject] =
             draft_.store.Find<Profile>(subject.In(Table::kProfiles, draft_.book()))
                 .value_or(Profile{.subject = subject});
}

void Recalculation::Describe(const Fact& fact, Profile& profile) {
  profile.last_event = std::max(profile.last_event, fact.date);
  if (!fact.currency.empty()) Include(profile.markets, {kExchangeRate, fact.currency});
  PoolId pool;
  if (const auto* purchase = fact.As<Purchase>()) {
    Include(profile.markets, {kCurve, purchase->bond.curve.text()});
    pool = purchase->pool;
  } else if (const auto* terms = fact.As<Recognition>()) {
    Include(profile.markets, {kCurve, terms->curve.text()});
    Include(profile.markets, {kCurve, terms->csm_curve.text()});
    for (const Cession& cession : terms->cessions.value_or(std::vector<Cession>())) {
      Profile& ceded = ProfileOf({kGroup, cession.group.text()});
      Include(ceded.reinsurers, profile.subject);
      draft_.store.Put(ceded.subject.In(Table::kProfiles, draft_.book()), Pack(ceded));
    }
    pool = terms->pool;
    profile.depends_on_pool = profile.depends_on_pool || terms->DependsOnPool();
    if (terms->account) profile.payable_from = std::min(profile.payable_from, terms->coverage_end);
  }
  if (pool.empty()) return;
  Include(profile.pools, pool);
  JoinPool(draft_.store, draft_.book(), pool, profile.subject);
}

const std::optional<GroupStanding>& Recalculation::StandingOf(const GroupId& group) {
  return ProfileOf({kGroup, group.text()}).standing;
}

void Recalculation::Run(const BookTerms& terms, Date old_horizon, Date horizon) {
  const std::vector<Close> closes = ClosesAt(draft_.store, draft_.book(), draft_.commit());
  const Date last_close = closes.empty() ? Date::Min() : closes.back().date;
  SpreadCash(last_close);
  SpreadMarketsAndCloses(last_close, old_horizon, horizon);
  SpreadPools(last_close);
  SpreadToReinsurers(last_close);
  if (horizon > old_horizon) SpreadCoupons(horizon);

  const Inputs inputs(draft_.events, terms, draft_.commit());
  for (const auto& [subject, touches] : subjects_) {
    if (touches.empty()) continue;
    Rerun(subject, touches, inputs, {.closes = closes, .horizon = horizon}, old_horizon);
  }
}

// Cash matters if a close has measured it, or if it may settle an unpaid account.
void Recalculation::SpreadCash(Date last_close) {
  for (const auto& [group, touches] : cash_) {
    const Profile& profile = ProfileOf({kGroup, group.text()});
    if (profile.last_event == Date::Min()) continue;
    Touches& reached = subjects_[profile.subject];
    reached.Add(touches.all, Date::Min(), last_close);
    reached.Add(touches.investment_components, profile.payable_from, Date::Max());
  }
}

void Recalculation::SpreadMarketsAndCloses(Date last_close, Date old_horizon, Date horizon) {
  if (markets_.empty() && closes_.empty() && horizon >= old_horizon) return;
  for (Profile& stored : draft_.store.All<Profile>(Key(Table::kProfiles, draft_.book()))) {
    profiles_.try_emplace(Subject(stored.subject), std::move(stored));
  }
  for (const auto& [subject, profile] : profiles_) {
    Touches& reached = subjects_[subject];
    for (const Subject& market : profile.markets) {
      const auto published = markets_.find(market);
      if (published == markets_.end()) continue;
      // Between closes only events use a curve, but coupons and payments use an exchange rate too.
      const Date latest = market.kind == kCurve ? last_close : Date::Max();
      const Date last_use = std::max(profile.last_event, std::min(profile.end, latest));
      reached.Add(published->second, Date::Min(), last_use);
      pool_movers_[subject].Add(published->second, Date::Min(), std::max(profile.end, last_use));
    }
    reached.Add(closes_, profile.start, profile.end.PlusDays(-1));
    if (subject.kind == kLot && horizon < old_horizon && horizon < profile.end) {
      reached.Add(horizon.PlusDays(1), withdrawal_.second);
    }
  }
}

void Recalculation::SpreadPools(Date last_close) {
  std::map<PoolId, Touches> pools;
  for (const auto& [subject, touches] : pool_movers_) {
    for (const PoolId& pool : ProfileOf(subject).pools) {
      pools[pool].Add(touches, Date::Min(), Date::Max());
    }
  }
  for (const auto& [pool, touches] : pools) {
    for (const Subject& member :
         draft_.store.All<Subject>(Key(Table::kPoolMembers, draft_.book())
                                       .Text(pool.text())
                                       .Byte(static_cast<uint8_t>(kGroup)))) {
      const Profile& profile = ProfileOf(member);
      if (!profile.depends_on_pool) continue;
      subjects_[member].Add(touches, Date::Min(), std::max(last_close, profile.last_event));
    }
  }
}

void Recalculation::SpreadToReinsurers(Date last_close) {
  for (const auto& [subject, touches] : subjects_) {
    if (subject.kind != kGroup || touches.empty()) continue;
    for (const Subject& reinsurer : ProfileOf(subject).reinsurers) {
      subjects_[reinsurer].Add(touches, Date::Min(),
                               std::max(last_close, ProfileOf(reinsurer).last_event));
    }
  }
}

void Recalculation::SpreadCoupons(Date horizon) {
  const Key prefix(Table::kDueLots, draft_.book());
  draft_.store.Scan(prefix, prefix, [&](std::string_view, std::string_view bytes) {
    const auto due = Unpack<DueLot>(bytes);
    // What lies beyond the old horizon is no correction, so this cause is never shown.
    if (due.date <= horizon) subjects_[due.lot].Add(due.date, 0);
    return due.date <= horizon;
  });
}

void Recalculation::Rerun(const Subject& subject, const Touches& touches, const Inputs& inputs,
                          RunOptions options, Date old_horizon) {
  if (subject.kind == kGroup) {
    FoldCash(draft_.store, draft_.book(), GroupId(subject.name), draft_.commit());
  }
  const std::optional<Period> restart =
      PeriodBefore(draft_.store, draft_.book(), subject, touches.first());
  if (restart) options.restart = &*restart;
  SubjectRun run = inputs.Run(subject, options);
  if (subject.kind != kManualEntry) Remember(run, touches.CauseOf(run.start), ProfileOf(subject));

  // An approval corrects nothing: it is what a manual entry waits for.
  const bool approved =
      subject.kind == kManualEntry && !run.periods.front().outcome.entries.empty();
  Outcome change = ReplacePeriods(draft_.store, draft_.book(), subject,
                                  restart ? restart->end : Date::Min(), std::move(run.periods));
  for (Entry& entry : change.entries) {
    const Heading& heading = entry.heading();
    if (!approved && heading.event.commit < draft_.commit() && heading.date <= old_horizon) {
      entry.MarkCorrectedBy(touches.CauseOf(heading.date));
    }
  }
  draft_.outcome.Append(std::move(change));
}

void Recalculation::Remember(const SubjectRun& run, CauseIndex cause, Profile& profile) {
  const BookId& book = draft_.book();
  if (run.standing != profile.standing) {
    standing_changes_[GroupId(profile.subject.name)] = {profile.standing, cause};
  }
  if (profile.next_coupon)
    draft_.store.Erase(DueLot{*profile.next_coupon, profile.subject}.In(book));
  if (run.next_coupon) {
    const DueLot due{*run.next_coupon, profile.subject};
    draft_.store.Put(due.In(book), Pack(due));
  }
  profile.start = run.start;
  profile.end = run.end;
  profile.next_coupon = run.next_coupon;
  profile.standing = run.standing;
  draft_.store.Put(profile.subject.In(Table::kProfiles, book), Pack(profile));
}

}  // namespace accrete
