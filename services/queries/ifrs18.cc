#include "services/queries/ifrs18.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "ledger/chart/accounts.h"
#include "projections/statements/policy_notes.h"
#include "services/engine/subject_index.h"

namespace accrete {

bool IsIfrs18(v1::Layout layout) {
  if (!v1::Layout_IsValid(layout)) throw BadInput("the layout is unknown; use default or ifrs18");
  return layout == v1::LAYOUT_IFRS18;
}

SubjectKinds KindsOf(const Scope& scope, const Movements& movements, const Filter& filter,
                     Date last, std::span<const Measurement> groups) {
  const uint64_t latest = scope.CommitFor(last);
  // A purchase that was reversed after its lock is in force only at that lock.
  const auto is_property = [&](const LotId& lot, Date first) {
    for (const bool at_lock : {false, true}) {
      for (const DatedRef& at :
           EventsOf(scope.view(), scope.book(), {Subject::Kind::kLot, lot.text()},
                    at_lock ? scope.CommitFor(first) : latest, Date::Min(), first)) {
        if (const v1::Event event = scope.events.Get(at.event); event.has_asset_bought())
          return event.asset_bought().has_property();
      }
    }
    return false;
  };
  return {movements, filter, last, groups, is_property};
}

std::optional<std::string> NoteOnOwnAccounts(const Movements& movements, const Filter& filter,
                                             Date from, Date last) {
  std::map<std::string, Money> moved;
  movements.Scan(filter, false, [&](const BalanceKey& key, std::span<const Movement> days) {
    const std::string& account = key.account.text();
    const auto is_below = [&](const chart::AccountInfo& known) {
      return known.path != chart::kProfitOrLoss && IsWithin(account, known.path);
    };
    if (IsWithin(account, chart::kProfitOrLoss) &&
        std::ranges::none_of(chart::AllAccounts(), is_below))
      moved[account] += SumOf(days, from, last);
  });
  std::vector<std::string> own;
  for (const auto& [account, amount] : moved) {
    if (!amount.zero()) own.push_back(account);
  }
  if (own.empty()) return std::nullopt;
  return fmt::format(
      "Accounts outside the chart count as operating; book tax to {} and the costs of borrowing to "
      "{} ({})",
      chart::kIncomeTax, chart::kBorrowingCosts, Listed(own));
}

}  // namespace accrete
