#include <absl/container/flat_hash_map.h>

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

// What cells tell groups apart by: whether one is held, whether it allocates premiums, and its
// approach.
using GroupSort = std::tuple<bool, bool, std::string>;

struct Sorting {
  std::set<GroupSort> sorts = {{}};
  absl::flat_hash_map<GroupId, const GroupSort*> of_group;
  absl::flat_hash_set<PoolId> reset_pools;
  absl::flat_hash_map<GroupId, PortfolioId> portfolios;

  // The first measurement of a group counts.
  void Take(const std::vector<Measurement>& groups) {
    for (const Measurement& group : groups) {
      const GroupSort*& sort = of_group[group.dimensions.group];
      if (sort != nullptr) continue;
      sort = &*sorts
                   .emplace(group.reinsurance, group.model == models::kPremiumAllocation,
                            group.transition ? group.transition->approach : "")
                   .first;
      if (group.transition && group.transition->oci_reset)
        reset_pools.insert(group.dimensions.pool);
    }
  }
  [[nodiscard]] const GroupSort* Of(const GroupId& group) const {
    const auto found = of_group.find(group);
    return found != of_group.end() ? found->second : &*sorts.begin();
  }
};

// Before the period, and in it.
using TwoSums = std::pair<Money, Money>;

struct Sorted {
  // There are few of these, so all that looks at an account's text waits for them.
  absl::flat_hash_map<std::tuple<Account, Step, PortfolioId, const GroupSort*, bool, bool>, TwoSums>
      amounts;
  bool has_strays = false;
};

std::vector<Sorted> Sort(const Movements& movements, const Sorting& sorting, Date from,
                         Date as_of) {
  return movements.SumInParts(
      {}, Sorted(), [&](Sorted& sorted, const BalanceKey& key, std::span<const Movement> days) {
        if (days.empty() || days.front().date > as_of) return;
        const Dimensions& of = key.dimensions;
        auto& [before, during] =
            sorted.amounts[{key.account, key.step, of.portfolio, sorting.Of(of.group),
                            !of.lot.empty(), sorting.reset_pools.contains(of.pool)}];
        before += SumOf(days, Date::Min(), std::min(from.PlusDays(-1), as_of));
        during += SumOf(days, from, as_of);
        const auto own = sorting.portfolios.find(of.group);
        sorted.has_strays |= own != sorting.portfolios.end() && own->second != of.portfolio;
      });
}

std::vector<DisclosureInputs::Cell> CellsIn(const std::vector<Sorted>& parts) {
  std::map<
      std::tuple<std::string, Step, std::optional<Portfolio>, bool, bool, std::string, bool, bool>,
      TwoSums>
      sums;
  for (const Sorted& part : parts) {
    for (const auto& [key, amounts] : part.amounts) {
      const auto& [account, step, portfolio, sort, of_lot, backs_reset] = key;
      const auto& [held, allocated, approach] = *sort;
      const std::optional<std::string> issued = chart::IssuedAccount(account.text());
      auto& [before, during] =
          sums[{issued.value_or(account.text()), step, Portfolio::Of(account.text(), portfolio),
                issued || held, allocated, approach, of_lot, backs_reset}];
      before += amounts.first;
      during += amounts.second;
    }
  }
  std::vector<DisclosureInputs::Cell> cells;
  cells.reserve(sums.size());
  for (const auto& [key, sum] : sums) {
    cells.push_back(std::apply(
        [&, &amounts = sum](const auto&... part) {
          return DisclosureInputs::Cell{part..., amounts.first, amounts.second};
        },
        key));
  }
  return cells;
}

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
  for (const Measurement& group : closing) {
    for (const Figure& figure : group.figures) {
      if (const auto claims = figures::Claims::Named(figure.name))
        first_year = std::min(first_year, claims->year);
    }
  }
  // A premium can be paid before its group is recognised, so this looks beyond the period. A group
  // that was withdrawn after a lock still has entries in it.
  Sorting sorting;
  sorting.Take(GroupsAsOf(view, book, commit, Date::Max(), filter));
  sorting.Take(closing);
  sorting.Take(opening);
  for (int past = std::max(first_year, accident_year - kDevelopmentYears + 1); past < accident_year;
       ++past) {
    year_ends[past] = GroupsAsOf(view, book, commit, accident_years.LastDayOf(past), filter);
  }

  for (const Measurement& group : closing)
    sorting.portfolios[group.dimensions.group] = group.dimensions.portfolio;
  const std::vector<Sorted> parts = Sort(movements, sorting, from, as_of);
  cells = CellsIn(parts);
  has_strays = std::ranges::any_of(parts, &Sorted::has_strays);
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
