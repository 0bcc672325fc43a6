#include "projections/statements/manual_cash.h"

#include <map>

#include "ledger/chart/accounts.h"
#include "projections/journal.h"

namespace accrete {

Step ManualCashStep(const Entry& entry) {
  Money cash;
  for (const auto& [account, amount] : entry.postings())
    cash += IsWithin(account.text(), chart::kCash) ? amount : Money();
  if (cash.zero() || entry.header().step != steps::kManual) return {};
  return Step((cash > Money() ? steps::kManualReceipt : steps::kManualPayment).name);
}

MovementsByKey ManualCash(const CommitLog& log, uint64_t commit, const Filter& filter, Date from,
                          Date through, bool undeferred) {
  std::map<Date, Netting> by_day;
  const auto take = [&](EntryRef, const Entry& entry) {
    const EntryHeader& header = entry.header();
    const Date day = undeferred ? header.date : entry.booked_on();
    if (header.step == steps::kManual && filter.Admits(header.dimensions) && day >= from &&
        day <= through)
      by_day[day].Add(entry);
    return true;
  };
  for (const uint64_t one :
       CommitsWithStep(log.view(), log.book(), commit, Step(steps::kManual.name)))
    ScanEntriesBooked(log, {one, 0}, one, from, undeferred ? Date::Max() : through, take);

  MovementsByKey movements;
  for (const auto& [day, netting] : by_day) {
    for (const Entry& entry : netting.Remainder()) {
      const Step step = ManualCashStep(entry);
      if (step.empty()) continue;
      for (const auto& [account, amount] : entry.postings())
        movements.push_back({{account, entry.header().dimensions, step}, {{day, amount}}});
    }
  }
  return movements;
}

}  // namespace accrete
