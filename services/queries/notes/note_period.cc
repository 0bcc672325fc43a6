#include "services/queries/notes/note_period.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "calculators/contracts/pool_share.h"
#include "ledger/base/parallel.h"
#include "ledger/chart/accounts.h"
#include "ledger/chart/figures.h"
#include "services/engine/calculate.h"

namespace accrete {
namespace {

SubjectRunner RunnerOn(const Scope& scope, Date day) {
  const uint64_t commit = scope.CommitFor(day);
  const bool is_head =
      HasCurrentCaches(scope.view(), scope.book()) && commit == scope.events.log().HeadNumber();
  return {scope.events, scope.terms(day), commit, is_head ? std::optional(day) : std::nullopt};
}

std::optional<GroupTerms> LoadTerms(const KnownBook& known, const GroupId& group, Date day) {
  const ValidGroup valid = ValidEventsOf(known, group, {day, day});
  if (valid.terms() == nullptr) return std::nullopt;
  const Dated<Recognition>& terms = valid.TermsOn(day);
  GroupTerms standing{.currency = terms.currency,
                      .curve = terms.curve,
                      .asset_dependent_curve = terms.asset_dependent_curve,
                      .policy = terms.policy,
                      .has_account = terms.account.has_value(),
                      .pool_share = StatedShareOn(terms, valid.events, day),
                      .asset_share = terms.asset_share,
                      .states_units = Names(terms.estimates, FlowKind::kCoverageUnits),
                      .cover_end = terms.coverage_end};
  for (const Dated<Reestimate>& change :
       DatedIn(std::span(valid.events.reestimates), Date::Min(), day)) {
    if (const auto* tranche = std::get_if<Tranche>(&change))
      standing.cover_end = std::max(standing.cover_end, tranche->coverage_end);
    if (const auto* removal = std::get_if<Derecognition>(&change);
        removal != nullptr && removal->share == 1)
      standing.cover_end = std::min(standing.cover_end, change.date);
    if (const auto* update = std::get_if<EstimateUpdate>(&change))
      standing.states_units |= Names(update->estimates, FlowKind::kCoverageUnits);
  }
  if (!terms.account) return standing;
  size_t year = 0;
  while (Anniversary(terms, year + 1) <= std::min(day, terms.coverage_end.PlusDays(-1))) ++year;
  standing.guarantee =
      YearTerms::From(Anniversary(terms, year), *terms.account, valid.events.terms_changes)
          .guarantee;
  return standing;
}

}  // namespace

GroupPosition::Part GroupPosition::PartOf(std::string_view issued_account) {
  // In the order of the parts.
  constexpr std::array kAccounts = {
      chart::kCashFlows,         chart::kRiskAdjustment, chart::kCsm,
      chart::kClaimsCashFlows,   chart::kClaimsRisk,     chart::kPayable,
      chart::kPrepaidAcquisition};
  const auto has_it = [&](std::string_view parent) { return IsWithin(issued_account, parent); };
  return static_cast<Part>(std::ranges::find_if(kAccounts, has_it) - kAccounts.begin());
}

Money GroupPosition::total() const { return std::accumulate(parts.begin(), parts.end(), Money()); }

bool GroupPosition::IsNil() const { return std::ranges::all_of(parts, &Money::zero); }

std::optional<Money> GroupPosition::Figure(std::string_view name) const {
  if (measured == nullptr) return std::nullopt;
  const auto found = std::ranges::find(measured->figures, name, &accrete::Figure::name);
  return found != measured->figures.end() ? std::optional(found->amount) : std::nullopt;
}

Money GroupPosition::ClaimsFigure(figures::Claims::Part part) const {
  Money sum;
  if (measured == nullptr) return sum;
  for (const auto& [name, amount] : measured->figures) {
    if (const auto claims = figures::Claims::Named(name); claims && claims->part == part)
      sum += amount;
  }
  return sum;
}

NotePeriod::NotePeriod(const QueryContext& context, const Scope& of, const GroupsPeriod& period,
                       const Facts& stated, const Viewpoint& seen, Currency shown_in)
    : inner{.view = of.view(), .progress = context.progress},
      scope(of),
      asked(period),
      facts(stated),
      viewpoint(seen),
      currency(std::move(shown_in)),
      runner_(RunnerOn(of, through())) {}

const std::vector<GroupPosition>& NotePeriod::groups() const {
  if (groups_) return *groups_;
  std::vector<GroupPosition> positions;
  using Found = std::pair<GroupPosition, bool>;
  // Whether each account is of reinsurance held, and its part.
  absl::flat_hash_map<Account, std::pair<bool, GroupPosition::Part>> accounts;
  absl::flat_hash_map<std::tuple<bool, PortfolioId, GroupId>, Found> gathered;
  for (const auto& [key, days] : asked.Gather(Portfolio::Takes)) {
    const auto [known, added] = accounts.try_emplace(key.account);
    if (const std::string& account = key.account.text(); added)
      known->second = {Portfolio::Of(account, {}).value().held,
                       GroupPosition::PartOf(chart::IssuedAccount(account).value_or(account))};
    const auto [held, part] = known->second;
    auto& [position, moved] = gathered[{held, key.dimensions.portfolio, key.dimensions.group}];
    position.parts.at(part) -= SumOf(days, Date::Min(), through());
    moved = moved || !SumOf(days, from(), through()).zero();
  }
  std::map<std::pair<Portfolio, GroupId>, Found> all;
  for (const auto& [key, found] : gathered)
    all[{{std::get<bool>(key), std::get<PortfolioId>(key)}, std::get<GroupId>(key)}] = found;
  absl::flat_hash_map<GroupId, const Measurement*> measured;
  for (const Measurement& group : inputs().closing) measured[group.dimensions.group] = &group;
  for (auto& [name, found] : all) {
    const auto& [portfolio, group] = name;
    GroupPosition& position = found.first;
    if (!found.second && position.IsNil()) continue;
    position.of = {.group = group, .portfolio = portfolio.name};
    position.held = portfolio.held;
    position.is_liability = inputs().portfolios.at(portfolio).closing <= Money();
    // A manual entry may name a group beside another portfolio.
    if (const Measurement* own = measured[group]; own != nullptr &&
                                                  own->dimensions.portfolio == portfolio.name &&
                                                  own->reinsurance == portfolio.held) {
      position.measured = own;
      position.of = own->dimensions;
    }
    positions.push_back(std::move(position));
  }
  return groups_.emplace(std::move(positions));
}

const GroupTerms* NotePeriod::TermsOf(const GroupPosition& group) const {
  if (!terms_) {
    const std::vector<GroupPosition>& all = groups();
    std::vector<std::optional<GroupTerms>> loaded(all.size());
    InRanges(all.size(), 16, [&](size_t first, size_t end) {
      inner.progress("reading the groups' terms", first, all.size());
      for (size_t i = first; i < end; ++i) {
        if (all[i].measured != nullptr)
          loaded[i] = LoadTerms(runner_.known(), all[i].of.group, through());
      }
    });
    terms_.emplace();
    for (size_t i = 0; i < loaded.size(); ++i) {
      if (loaded[i]) terms_->emplace(all[i].of.group, std::move(*loaded[i]));
    }
  }
  const auto found = terms_->find(group.of.group);
  return group.measured != nullptr && found != terms_->end() ? &found->second : nullptr;
}

const NotePeriod::Holdings& NotePeriod::HoldingsOn(Date day) const {
  const auto [found, added] = holdings_.try_emplace(day);
  if (!added) return found->second;
  v1::ListHoldingsResponse listed = Answer(inner, About<v1::ListHoldingsRequest>(day));
  for (v1::Holding& lot : *listed.mutable_holdings()) {
    if (!lot.instrument().empty()) found->second[lot.lot()].Swap(&lot);
  }
  return found->second;
}

std::string ModelInWords(std::string_view model) {
  if (model == models::kGeneral) return "General model";
  return model == models::kVariableFee ? "Variable fee approach" : "Premium allocation approach";
}

}  // namespace accrete
