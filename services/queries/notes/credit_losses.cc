// The loss allowance of the bonds from its opening to its closing balance, by stage (IFRS 7.35H).
#include <set>

#include "ledger/chart/accounts.h"
#include "services/queries/notes/note_period.h"

namespace accrete {
namespace {

constexpr size_t kWithoutStage = 3;

std::string_view RowOfAllowance(const Step& step) {
  if (step == steps::kCreditLoss) return "remeasured";
  if (step == steps::kNetInterest) return "unwound";
  if (step == steps::kWriteOff) return "written_off";
  if (step == steps::kSale || step == steps::kRecycling) return "sold";
  if (step == steps::kExchange || step == steps::kTranslation) return "exchange";
  return "other";
}

size_t StageOn(const NotePeriod& period, const LotId& lot, Date day) {
  if (day < Date::Min()) return kWithoutStage;
  const NotePeriod::Holdings& holdings = period.HoldingsOn(day);
  const auto found = holdings.find(lot.text());
  return found != holdings.end() && found->second.has_stage() ? found->second.stage() - 1
                                                              : kWithoutStage;
}

}  // namespace

v1::Statement CreditLosses(const NotePeriod& period) {
  std::map<LotId, std::map<std::string_view, Money>> lots;
  std::set<LotId> defaulted;
  const auto is_of_losses = [](std::string_view account) {
    return IsWithin(account, chart::kCreditLosses) || account == chart::kAllowance ||
           account == chart::kOciAllowance;
  };
  for (const auto& [key, days] : period.asked.Gather(is_of_losses)) {
    const std::string& account = key.account.text();
    const Money moved = SumOf(days, period.from(), period.through());
    if (IsWithin(account, chart::kCreditLosses) && !Restates(key.step)) {
      lots[key.dimensions.lot]["charge"] += moved;
      if (key.step == steps::kWriteOff || key.step == steps::kRecovery)
        defaulted.insert(key.dimensions.lot);
    } else if (account == chart::kAllowance || account == chart::kOciAllowance) {
      lots[key.dimensions.lot]["opening"] -= SumOf(days, Date::Min(), period.through()) - moved;
      lots[key.dimensions.lot][RowOfAllowance(key.step)] -= moved;
    }
  }
  // The three stages, lots without one, and the total.
  std::map<std::string_view, std::array<Money, 5>> rows;
  const auto add = [&](std::string_view row, size_t stage, Money amount) {
    rows[row].at(stage) += amount;
    rows[row].back() += amount;
  };
  for (auto& [lot, amounts] : lots) {
    const Money opening = std::exchange(amounts["opening"], {});
    const size_t first =
        opening.zero() ? kWithoutStage : StageOn(period, lot, period.from().PlusDays(-1));
    // One that has left stays where it last was.
    size_t last = StageOn(period, lot, period.through());
    if (last == kWithoutStage) last = defaulted.contains(lot) ? 2 : first;
    add("opening", first, opening);
    add("transfers", first, -opening);
    add("transfers", last, opening);
    for (const auto& [row, amount] : amounts) add(row, last, amount);
  }
  NoteTable table = period.Begin("credit_losses", "Expected credit losses (IFRS 7.35H)",
                                 {"Stage 1", "Stage 2", "Stage 3", "Other lots", "Total"});
  table.Section("Loss allowance");
  for (const auto& [key, label] : {std::pair("opening", "Opening balance"),
                                   {"transfers", "Moved between stages"},
                                   {"remeasured", "Provided, less released"},
                                   {"unwound", "Interest on the allowance"},
                                   {"written_off", "Used for write-offs"},
                                   {"sold", "Released on sales"},
                                   {"exchange", "Exchange differences"},
                                   {"other", "Restatements and manual entries"}}) {
    table.Item(key, label, CellsOf(rows[key]));
  }
  return table.Total("closing", "Closing balance")
      .Section("In profit or loss")
      .Item("charge", "Credit losses, with write-offs and recoveries", CellsOf(rows["charge"]))
      .Done();
}

}  // namespace accrete
