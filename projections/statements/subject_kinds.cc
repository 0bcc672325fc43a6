#include "projections/statements/subject_kinds.h"

#include <absl/container/flat_hash_set.h>

#include <algorithm>

#include "ledger/chart/accounts.h"
#include "ledger/chart/steps.h"

namespace accrete {
namespace {

SubjectKind KindOfLotOn(std::string_view account) {
  if (IsWithin(account, chart::kAtAmortisedCost)) return SubjectKind::kAmortised;
  if (account == chart::kAtEquity) return SubjectKind::kEquityMethod;
  return account == chart::kAtCost || account == chart::kRent ? SubjectKind::kProperty
                                                              : SubjectKind::kLot;
}

// A coupon posts to the account of its bond.
bool TellsKind(std::string_view account) {
  return KindOfLotOn(account) != SubjectKind::kLot || account == chart::kDividends ||
         account == chart::kAtFvpl || chart::IssuedAccount(account).has_value();
}

}  // namespace

SubjectKinds::SubjectKinds(const Movements& movements, Filter filter, Date through,
                           std::span<const Measurement> measured,
                           const std::function<bool(const LotId&, Date)>& is_property) {
  filter.account = {};
  filter.step = {};
  filter.takes_account = TellsKind;
  // A lot that was reversed and bought again as another kind nets to nothing as the first.
  absl::flat_hash_map<std::tuple<LotId, SubjectKind, Step>, Money> signs;
  absl::flat_hash_map<LotId, Date> at_fair_value;
  absl::flat_hash_set<LotId> financial;
  movements.Scan(filter, true, [&](const BalanceKey& key, std::span<const Movement> days) {
    if (days.empty() || days.front().date > through || key.step == steps::kManual) return;
    const std::string& account = key.account.text();
    const LotId& lot = key.dimensions.lot;
    if (lot.empty()) {
      if (!key.dimensions.group.empty() && key.step != steps::kBroughtForward &&
          key.step != steps::kOldBalances && chart::IssuedAccount(account))
        groups[key.dimensions.group] = SubjectKind::kTreaty;
    } else if (const SubjectKind kind = KindOfLotOn(account); kind != SubjectKind::kLot) {
      signs[{lot, kind, key.step}] += SumOf(days, Date::Min(), through);
    } else if (account == chart::kDividends || key.step == steps::kCoupon) {
      financial.insert(lot);
    } else if (account == chart::kAtFvpl) {
      Date& first = at_fair_value.try_emplace(lot, through).first->second;
      first = std::min(first, days.front().date);
    }
  });
  for (const auto& [sign, amount] : signs) {
    if (amount.zero()) continue;
    SubjectKind& kind = lots[std::get<LotId>(sign)];
    kind = std::max(kind, std::get<SubjectKind>(sign));
  }
  for (const auto& [lot, first] : at_fair_value) {
    if (!financial.contains(lot) && !lots.contains(lot) && is_property(lot, first))
      lots[lot] = SubjectKind::kProperty;
  }
  for (const Measurement& group : measured) {
    if (group.finance_method == "CURRENT_PERIOD_BOOK_YIELD")
      groups[group.dimensions.group] = SubjectKind::kMatchedGroup;
  }
}

SubjectKind SubjectKinds::Of(const Dimensions& dimensions) const {
  if (!dimensions.lot.empty()) {
    const auto lot = lots.find(dimensions.lot);
    return lot != lots.end() ? lot->second : SubjectKind::kLot;
  }
  if (dimensions.group.empty()) return SubjectKind::kNone;
  const auto group = groups.find(dimensions.group);
  return group != groups.end() ? group->second : SubjectKind::kGroup;
}

}  // namespace accrete
