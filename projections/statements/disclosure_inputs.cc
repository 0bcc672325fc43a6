#include <set>
#include <utility>

#include "ledger/chart/accounts.h"
#include "ledger/chart/figures.h"
#include "projections/measurements.h"
#include "projections/statements/disclosures.h"

namespace accrete {
namespace {

// IFRS 17.130 asks for no more.
constexpr int kDevelopmentYears = 10;

}  // namespace

Money TotalOf(const std::vector<Measurement>& groups, std::string_view name, bool reinsurance) {
  Money sum;
  for (const Measurement& group : groups) {
    for (const Figure& total : group.totals) {
      if (group.reinsurance == reinsurance && total.name == name) sum += total.amount;
    }
  }
  return sum;
}

DisclosureInputs::DisclosureInputs(const View& view, const BookId& book, uint64_t commit,
                                   const Filter& filter, const Movements& movements, Date from,
                                   Date as_of, YearBounds accident_years)
    : through(as_of),
      accident_year(accident_years.YearOf(as_of)),
      closing(GroupsAsOf(view, book, commit, as_of, filter)) {
  if (from > Date::Min()) opening = GroupsAsOf(view, book, commit, from.PlusDays(-1), filter);
  int first_year = accident_year;
  std::set<GroupId> allocated;
  std::set<GroupId> held;
  std::map<GroupId, std::string> approach_of;
  std::set<PoolId> reset_pools;
  for (const Measurement& group : closing) {
    for (const Figure& figure : group.figures) {
      if (const auto claims = figures::Claims::Named(figure.name))
        first_year = std::min(first_year, claims->year);
    }
  }
  // A premium can be paid before its group is recognised, so this looks beyond the period. A group
  // that was withdrawn after a lock still has entries in it.
  std::vector<Measurement> groups = GroupsAsOf(view, book, commit, Date::Max(), filter);
  groups.insert(groups.end(), closing.begin(), closing.end());
  groups.insert(groups.end(), opening.begin(), opening.end());
  std::set<GroupId> seen;
  for (const Measurement& group : groups) {
    if (!seen.insert(group.dimensions.group).second) continue;
    if (group.model == models::kPremiumAllocation) allocated.insert(group.dimensions.group);
    if (group.reinsurance) held.insert(group.dimensions.group);
    if (!group.transition) continue;
    approach_of[group.dimensions.group] = group.transition->approach;
    if (group.transition->oci_reset) reset_pools.insert(group.dimensions.pool);
  }
  for (int past = std::max(first_year, accident_year - kDevelopmentYears + 1); past < accident_year;
       ++past) {
    year_ends[past] = GroupsAsOf(view, book, commit, accident_years.LastDayOf(past), filter);
  }

  std::map<
      std::tuple<std::string, Step, std::optional<Portfolio>, bool, bool, std::string, bool, bool>,
      std::pair<Money, Money>>
      sums;
  movements.Scan({}, true, [&](const BalanceKey& key, std::span<const Movement> days) {
    const std::optional<std::string> issued = chart::IssuedAccount(key.account.text());
    const GroupId& group = key.dimensions.group;
    const bool reinsurance = issued || held.contains(group);
    auto& [before, during] =
        sums[{issued.value_or(key.account.text()), key.step,
              Portfolio::Of(key.account.text(), key.dimensions.portfolio), reinsurance,
              allocated.contains(group), approach_of[group], !key.dimensions.lot.empty(),
              reset_pools.contains(key.dimensions.pool)}];
    before += SumOf(days, Date::Min(), from.PlusDays(-1));
    during += SumOf(days, from, as_of);
  });
  for (const auto& [key, sum] : sums) {
    cells.push_back(std::apply(
        [&, &amounts = sum](const auto&... part) {
          return Cell{part..., amounts.first, amounts.second};
        },
        key));
  }
  for (const Cell& cell : cells) {
    if (!cell.portfolio) continue;
    Position& position = portfolios[*cell.portfolio];
    position.opening += cell.opening;
    position.closing += cell.opening + cell.movement;
  }
}

void DisclosureInputs::Translate(double closing_rate, double mean_rate) {
  const auto translate = [&](std::vector<Measurement>& groups) {
    const auto scale = [](Money& amount, double rate) {
      amount = Money::Round(amount.value() * rate);
    };
    for (Measurement& group : groups) {
      scale(group.future_cash_flows, closing_rate);
      if (group.account_balance) scale(*group.account_balance, closing_rate);
      for (Figure& figure : group.figures) scale(figure.amount, closing_rate);
      for (Figure& total : group.totals) scale(total.amount, mean_rate);
    }
  };
  translate(opening);
  translate(closing);
  for (auto& [year, groups] : year_ends) translate(groups);
}

Money DisclosureInputs::Credits(std::string_view account, bool reinsurance) const {
  Money sum;
  for (const Cell& cell : cells) {
    if (cell.reinsurance == reinsurance && IsWithin(cell.account, account) && !Restates(cell.step))
      sum -= cell.movement;
  }
  return sum;
}

Money DisclosureInputs::Rise(std::string_view total, bool reinsurance) const {
  return TotalOf(closing, total, reinsurance) - TotalOf(opening, total, reinsurance);
}

}  // namespace accrete
