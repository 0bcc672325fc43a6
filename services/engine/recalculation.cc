#include "services/engine/recalculation.h"

#include <algorithm>
#include <utility>

namespace accrete {
namespace {

struct SubjectOf {
  const Identity& identity;

  Subject operator()(const CurveRates& curve) const {
    return {Subject::Kind::kCurve, curve.curve.text()};
  }
  Subject operator()(const ExchangeQuote& quote) const {
    return {Subject::Kind::kExchangeRate, quote.currency.code()};
  }
  Subject operator()(const IndexQuote& quote) const {
    return {Subject::Kind::kIndex, quote.index.text()};
  }
  Subject operator()(const OldBalances& /*unused*/) const {
    return {Subject::Kind::kOldBalances, identity.Joined()};
  }
  Subject operator()(const PeriodEnd& /*unused*/) const { return {Subject::Kind::kCloses}; }
  Subject operator()(const Lock& /*unused*/) const { return {Subject::Kind::kLocks}; }
  Subject operator()(const Reopening& /*unused*/) const { return {Subject::Kind::kLocks}; }
  Subject operator()(const ControlTotals& /*unused*/) const {
    return {Subject::Kind::kControlTotals};
  }
  Subject operator()(const Proposal& /*unused*/) const {
    return {Subject::Kind::kManualEntry, identity.Joined()};
  }
  Subject operator()(const Approval& of) const {
    return {Subject::Kind::kManualEntry, of.proposal.Joined()};
  }
  template <typename T>
  Subject operator()(const T& payload) const {
    if constexpr (requires { payload.lot; }) return {Subject::Kind::kLot, payload.lot.text()};
    if constexpr (requires { payload.group; }) return {Subject::Kind::kGroup, payload.group.text()};
    throw std::logic_error("openings and reversals are filed before the recalculation");
  }
};

template <typename T>
void Include(std::vector<T>& names, const T& name) {
  if (std::ranges::find(names, name) == names.end()) names.push_back(name);
}

// The curves, exchange rates and indices that an event of a lot or a group brings into play.
std::vector<Subject> MarketsOf(const Fact& fact) {
  using enum Subject::Kind;
  std::vector<Subject> markets = {{kExchangeRate, fact.currency}};
  const auto add = [&](const CurveId& curve) { markets.push_back({kCurve, curve.text()}); };
  const auto add_all = [&](const std::vector<Scenario>& scenarios) {
    for (const Scenario& scenario : scenarios) add(scenario.curve);
  };
  const auto* purchase = fact.As<Purchase>();
  if (const auto* bond =
          purchase != nullptr ? std::get_if<BondTerms>(&purchase->instrument) : nullptr) {
    add(bond->curve);
    add(bond->index);
  }
  if (const auto* update = fact.As<ScenarioUpdate>()) add_all(update->scenarios);
  if (const auto* terms = fact.As<Recognition>()) {
    for (const CurveId& curve : {terms->curve, terms->csm_curve, terms->asset_dependent_curve})
      add(curve);
    if (terms->transition) add(terms->transition->observable_curve);
    if (terms->account) {
      add_all(terms->account->scenarios);
      markets.push_back({kIndex, terms->account->index.text()});
    }
  }
  std::erase_if(markets, [](const Subject& market) { return market.name.empty(); });
  return markets;
}

}  // namespace

void Recalculation::Take(const Fact& fact, EventRef ref, bool in_force, CauseIndex cause) {
  using enum Subject::Kind;
  if (!in_force) withdrawal_ = std::max(withdrawal_, {fact.date, cause});
  const Cash* cash = fact.As<Cash>();
  if (fact.As<BookTerms>() != nullptr || (cash != nullptr && fact.currency.empty())) return;
  const Subject subject = std::visit(SubjectOf{fact.identity}, fact.payload);
  File(draft_.store, draft_.book(), subject, {fact.date, ref}, draft_.commit(), in_force);
  if (subject.kind == kCurve || subject.kind == kExchangeRate || subject.kind == kIndex)
    markets_[subject].Add(fact.date, cause);
  if (subject.kind == kCloses) closes_.Add(fact.date, cause);
  if (subject.kind == kManualEntry || subject.kind == kOldBalances)
    Track(subject).reached.Add(fact.date, cause);
  if (subject.kind != kLot && subject.kind != kGroup) return;

  Tracked& tracked = Track(subject);
  tracked.described = true;
  tracked.reached.Add(fact.date, cause);
  Describe(fact, tracked.profile);
  if (cash != nullptr && cash->due) tracked.reached.Add(*cash->due, cause);
  const bool own_affair = fact.As<ClaimsEstimate>() != nullptr ||
                          fact.As<UnderlyingChange>() != nullptr ||
                          fact.As<MethodChange>() != nullptr || fact.As<Prepayment>() != nullptr;
  if (!own_affair)
    tracked.moving_pools.Add(
        cash != nullptr ? std::min(fact.date, cash->due.value_or(fact.date)) : fact.date, cause);
}

Tracked& Recalculation::Track(const Subject& subject) {
  const auto [found, added] = subjects_.try_emplace(subject);
  if (added) {
    found->second.profile = draft_.store.Find<Profile>(subject.In(Table::kProfiles, draft_.book()))
                                .value_or(Profile{.subject = subject});
  }
  return found->second;
}

void Recalculation::Describe(const Fact& fact, Profile& profile) {
  profile.last_event = std::max(profile.last_event, fact.date);
  for (const Subject& market : MarketsOf(fact)) Include(profile.markets, market);
  // The new method may follow a pool.
  if (fact.As<MethodChange>() != nullptr) profile.depends_on_pool = true;
  PoolId pool;
  if (const auto* purchase = fact.As<Purchase>()) {
    const auto* bond = std::get_if<BondTerms>(&purchase->instrument);
    profile.floats = profile.floats || (bond != nullptr && !bond->index.empty());
    pool = purchase->pool;
  } else if (const auto* terms = fact.As<Recognition>()) {
    for (const Cession& cession : terms->cessions.value_or(std::vector<Cession>())) {
      Profile& ceded = Track({Subject::Kind::kGroup, cession.group.text()}).profile;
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
  return Track({Subject::Kind::kGroup, group.text()}).profile.standing;
}

void Recalculation::Run(const BookTerms& terms, Horizons horizons) {
  const std::vector<Close> closes = ClosesAt(draft_.store, draft_.book(), draft_.commit());
  const Date last_close = closes.empty() ? Date::Min() : closes.back().date;
  SpreadCash(last_close);
  SpreadMarketsAndCloses(last_close, horizons);
  SpreadPools(last_close);
  SpreadToReinsurers(last_close);
  if (horizons.after > horizons.before) {
    // What lies beyond the old horizon is no correction, so this cause is never shown.
    ForEachDueLot(draft_, horizons.after,
                  [&](const Subject& lot, Date due) { Track(lot).reached.Add(due, 0); });
  }
  std::vector<Tracked*> reached;
  for (auto& [subject, tracked] : subjects_) {
    if (!tracked.reached.empty()) reached.push_back(&tracked);
  }
  standing_changes_ = Rerun(draft_, terms, closes, horizons, reached);
}

// Cash matters if a close has measured it, or if it may settle an unpaid account.
void Recalculation::SpreadCash(Date last_close) {
  for (const auto& [group, touches] : cash_) {
    auto& [profile, described, reached, moving_pools] =
        Track({Subject::Kind::kGroup, group.text()});
    if (profile.last_event == Date::Min()) continue;
    reached.Add(touches.all, Date::Min(), last_close);
    reached.Add(touches.investment_components, profile.payable_from, Date::Max());
    const bool has_account = profile.payable_from != Date::Max();
    if (has_account) moving_pools.Add(touches.all);
  }
}

void Recalculation::SpreadMarketsAndCloses(Date last_close, Horizons horizons) {
  if (markets_.empty() && closes_.empty() && horizons.after >= horizons.before) return;
  draft_.store.Scan(
      Key(Table::kProfiles, draft_.book()), "", [&](std::string_view, std::string_view bytes) {
        Tracked stored{Unpack<Profile>(bytes)};
        subjects_.try_emplace(subjects_.end(), Subject(stored.profile.subject), std::move(stored));
        return true;
      });
  for (auto& [subject, tracked] : subjects_) {
    auto& [profile, described, reached, moving_pools] = tracked;
    for (const Subject& market : profile.markets) {
      const auto published = markets_.find(market);
      if (published == markets_.end()) continue;
      // Between closes only events use a market, but for exchange rates and floating coupons.
      const Date latest =
          market.kind == Subject::Kind::kExchangeRate || profile.floats ? Date::Max() : last_close;
      const Date last_use = std::max(profile.last_event, std::min(profile.end, latest));
      reached.Add(published->second, Date::Min(), last_use);
      moving_pools.Add(published->second, Date::Min(), std::max(profile.end, last_use));
    }
    reached.Add(closes_, profile.start, profile.end.PlusDays(-1));
    if (subject.kind == Subject::Kind::kLot &&
        horizons.after < std::min(horizons.before, profile.end)) {
      reached.Add(horizons.after.PlusDays(1), withdrawal_.second);
    }
  }
}

void Recalculation::SpreadPools(Date last_close) {
  std::map<PoolId, Touches> pools;
  for (const auto& [subject, tracked] : subjects_) {
    if (tracked.moving_pools.empty()) continue;
    for (const PoolId& pool : tracked.profile.pools) pools[pool].Add(tracked.moving_pools);
  }
  for (const auto& [pool, touches] : pools) {
    for (const Subject& member :
         draft_.store.All<Subject>(Key(Table::kPoolMembers, draft_.book())
                                       .Text(pool.text())
                                       .Byte(static_cast<uint8_t>(Subject::Kind::kGroup)))) {
      Tracked& group = Track(member);
      if (!group.profile.depends_on_pool) continue;
      group.reached.Add(touches, Date::Min(), std::max(last_close, group.profile.last_event));
    }
  }
}

void Recalculation::SpreadToReinsurers(Date last_close) {
  for (const auto& [subject, ceded] : subjects_) {
    if (ceded.reached.empty()) continue;
    for (const Subject& name : ceded.profile.reinsurers) {
      Tracked& reinsurer = Track(name);
      reinsurer.reached.Add(ceded.reached, Date::Min(),
                            std::max(last_close, reinsurer.profile.last_event));
    }
  }
}

}  // namespace accrete
