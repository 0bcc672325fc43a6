#include "projections/exports/gl_batch.h"

#include <fmt/core.h>

#include "ledger/chart/accounts.h"
#include "ledger/chart/steps.h"
#include "ledger/log/sha256.h"

namespace accrete {

GlBatch DrawGlBatch(const View& view, const BookId& book, const CommitHeader& last,
                    const GlMapping& mapping, const GlBatchOptions& options) {
  if (options.since > last.number) {
    throw BadInput(fmt::format("commit {} is after {}, the last of the batch; name an earlier one",
                               options.since, last.number));
  }
  // Each key is mapped once, however many days it has.
  std::map<BalanceKey, std::map<Date, Money>> moved;
  Movements(view, book, last.number)
      .Since(options.since)
      .Scan({}, true, [&](const BalanceKey& key, std::span<const Movement> movements) {
        if (key.step == steps::kBroughtForward && !options.with_old_balances) return;
        std::map<Date, Money>& days = moved[key];
        for (const auto& [date, amount] : movements)
          days[options.monthly ? date.EndOfMonth() : date] += amount;
      });
  std::map<BalanceKey, Money> used;
  for (auto& [key, days] : moved) {
    std::erase_if(days, [](const auto& day) { return day.second.zero(); });
    if (!days.empty()) used.emplace_hint(used.end(), key, Money(1));
  }
  // This names every account that is not mapped.
  static_cast<void>(mapping.Apply(used));
  std::map<Date, std::map<GlAccount, Money>> journals;
  for (const auto& [key, one] : used) {
    const GlAccount account = mapping.Apply({{key, one}}).begin()->first;
    for (const auto& [date, amount] : moved[key]) journals[date][account] += amount;
  }

  GlBatch batch{fmt::format("{}-{}-{}", book.text(), options.since + 1, last.number), last,
                mapping.segments()};
  for (auto& [date, lines] : journals) {
    std::erase_if(lines, [](const auto& line) { return line.second.zero(); });
    if (lines.empty()) continue;
    std::string day = date.ToString();
    std::erase(day, '-');
    // The hash stands for the book and the commit, in the 20 characters of a Dynamics voucher.
    batch.journals.push_back(
        {fmt::format("A{:.10}-{}", Hex(last.hash), day), date, std::move(lines)});
  }
  return batch;
}

std::map<GlAccount, Money> GlBalances(const Movements& movements, const GlMapping& mapping,
                                      Date year_start, Date as_of) {
  std::map<BalanceKey, Money> balances;
  movements.Scan({}, true, [&](const BalanceKey& key, std::span<const Movement> days) {
    const bool profit = IsWithin(key.account.text(), chart::kProfitOrLoss);
    balances[key] += SumOf(days, profit ? year_start : Date::Min(), as_of);
    if (!profit) return;
    balances[{Account(chart::kRetainedEarnings), key.dimensions, key.step}] +=
        SumOf(days, Date::Min(), year_start.PlusDays(-1));
  });
  return mapping.Apply(balances);
}

}  // namespace accrete
