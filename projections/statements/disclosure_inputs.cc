#include <array>
#include <set>
#include <utility>

#include "projections/measurements.h"
#include "projections/statements/disclosures.h"

namespace accrete {
namespace {

// IFRS 17.130 asks for no more.
constexpr int kDevelopmentYears = 10;

// Returns whether it was an account of reinsurance held.
bool RenameAsIssued(std::string& account) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 5> kNames = {{
      {"asset:reinsurance", "liability"},
      {"pnl:reinsurance:premiums", "pnl:revenue"},
      {"pnl:reinsurance:recoveries", "pnl:service_expense"},
      {"pnl:finance:reinsurance", "pnl:finance"},
      {"oci:insurance:reinsurance", "oci:insurance"},
  }};
  for (const auto& [held, issued] : kNames) {
    if (!IsWithin(account, held)) continue;
    account.replace(0, held.size(), issued);
    return true;
  }
  return false;
}

Money TotalOf(const std::vector<Measurement>& groups, std::string_view name, bool reinsurance) {
  Money sum;
  for (const Measurement& group : groups) {
    for (const Figure& total : group.totals) {
      if (group.reinsurance == reinsurance && total.name == name) sum += total.amount;
    }
  }
  return sum;
}

}  // namespace

DisclosureInputs::DisclosureInputs(const View& view, const BookId& book, uint64_t commit,
                                   const Filter& filter, Date from, Date as_of)
    : through(as_of), closing(GroupsAsOf(view, book, commit, as_of, filter)) {
  if (from > Date::Min()) opening = GroupsAsOf(view, book, commit, from.PlusDays(-1), filter);
  const int year = as_of.civil().year;
  int first_year = year;
  std::set<GroupId> allocated;
  std::set<GroupId> held;
  std::map<GroupId, std::string> approaches;
  std::set<PoolId> reset_pools;
  for (const Measurement& group : closing) {
    for (const Figure& figure : group.figures) {
      if (figure.name.starts_with("claims:"))
        first_year = std::min(first_year, std::stoi(figure.name.substr(7)));
    }
  }
  // A premium can be paid before its group is recognised, so this looks beyond the period.
  for (const Measurement& group : GroupsAsOf(view, book, commit, Date::Max(), filter)) {
    if (group.model == "PREMIUM_ALLOCATION") allocated.insert(group.dimensions.group);
    if (group.reinsurance) held.insert(group.dimensions.group);
    if (!group.transition) continue;
    approaches[group.dimensions.group] = group.transition->approach;
    if (group.transition->oci_reset) reset_pools.insert(group.dimensions.pool);
  }
  for (int past = std::max(first_year, year - kDevelopmentYears + 1); past < year; ++past) {
    year_ends[past] = GroupsAsOf(view, book, commit, Date(past, 12, 31), filter);
  }

  std::map<std::tuple<std::string, std::string, PortfolioId, bool, bool, std::string, bool, bool>,
           std::pair<Money, Money>>
      sums;
  Movements(view, book, commit)
      .Scan(filter, true, [&](const BalanceKey& key, std::span<const Movement> movements) {
        std::string account = key.account.text();
        const GroupId& group = key.dimensions.group;
        const bool reinsurance = RenameAsIssued(account) || held.contains(group);
        auto& [before, during] =
            sums[{account, key.step.text(), key.dimensions.portfolio, reinsurance,
                  allocated.contains(group), approaches[group], !key.dimensions.lot.empty(),
                  reset_pools.contains(key.dimensions.pool)}];
        before += SumOf(movements, Date::Min(), from.PlusDays(-1));
        during += SumOf(movements, from, as_of);
      });
  for (const auto& [key, sum] : sums) {
    cells.push_back(std::apply(
        [&, &amounts = sum](const auto&... part) {
          return Cell{part..., amounts.first, amounts.second};
        },
        key));
  }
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
