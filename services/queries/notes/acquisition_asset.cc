// Acquisition costs that are paid before their groups are recognised (IFRS 17.105A-105B, 109A).
#include <algorithm>

#include "ledger/chart/accounts.h"
#include "services/queries/notes/note_period.h"

namespace accrete {
namespace {

std::string_view RowOfPrepaid(const Step& step, Money debit) {
  if (step == steps::kPrepayment) return "paid";
  if (step == steps::kImpairment) return debit < Money() ? "impaired" : "reversed";
  if (step == steps::kPrepaymentUsed) return "transferred";
  if (step == steps::kExchange || step == steps::kTranslation) return "exchange";
  return Restates(step) ? "restated" : "other";
}

}  // namespace

v1::Statement AcquisitionAsset(const NotePeriod& period) {
  std::map<std::string_view, Money> rows;
  const auto is_prepaid = [](std::string_view account) {
    return IsWithin(account, chart::kPrepaidAcquisition);
  };
  for (const auto& [key, days] : period.asked.Gather(is_prepaid)) {
    for (const auto& [date, amount] : days)
      rows[date < period.from() ? "opening" : RowOfPrepaid(key.step, amount)] += amount;
  }
  NoteTable table =
      period.Begin("acquisition_asset",
                   "Acquisition costs paid before recognition (IFRS 17.105A, 109A)", {"Amount"});
  table.Section("The asset");
  for (const auto& [key, label] : {std::pair("opening", "Opening balance"),
                                   {"paid", "Paid in the period"},
                                   {"transferred", "Taken into groups"},
                                   {"impaired", "Impairment losses"},
                                   {"reversed", "Impairments reversed"},
                                   {"exchange", "Exchange differences"},
                                   {"restated", "Balances at the transition"},
                                   {"other", "Manual entries"}}) {
    table.Item(key, label, {rows[key]});
  }
  table.Total("closing", "Closing balance");

  std::array<Money, kYearsAhead.size()> expected;
  Money undated;
  for (const GroupPosition& group : period.groups()) {
    const Money asset = -group.parts[GroupPosition::kPrepaid];
    const std::string day = asset.zero() ? "" : period.facts.OfGroup(group.of).expected_on();
    size_t year = 0;
    while (!day.empty() && year + 1 < expected.size() &&
           Date::Parse(day) > period.through().PlusMonths(12 * static_cast<int>(year + 1)))
      ++year;
    (day.empty() ? undated : expected.at(year)) += asset;
  }
  table.Section("When its groups are to be recognised");
  for (size_t year = 0; year < expected.size(); ++year)
    table.Item(kYearsAhead.at(year).first, kYearsAhead.at(year).second, {expected.at(year)});
  return table.Item("not_stated", "Date not stated", {undated}).Total("total", "The asset").Done();
}

}  // namespace accrete
