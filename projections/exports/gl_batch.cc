#include "projections/exports/gl_batch.h"

#include <fmt/core.h>

#include "ledger/chart/accounts.h"
#include "ledger/chart/steps.h"
#include "ledger/log/sha256.h"

namespace accrete {

namespace {

// Each key is mapped once, however many days it has.
using Moved = std::map<BalanceKey, std::map<Date, Money>>;

// Returns whether anything is left for later.
bool GatherUnsent(const Movements& all, const GlBatchOptions& options, Moved& moved) {
  bool left = false;
  const std::vector<GlProgress::Mark>& marks = options.since.marks();
  // Each mark says up to which commit its own stretch of days has been sent.
  for (size_t i = 0; i < marks.size(); ++i) {
    const Date after = i + 1 < marks.size() ? marks[i + 1].through : Date::Min();
    all.Since(marks[i].commit)
        .Scan({}, true, [&](const BalanceKey& key, std::span<const Movement> movements) {
          std::map<Date, Money>* days = nullptr;
          for (const auto& [date, amount] : movements) {
            if (date <= after || date > marks[i].through) continue;
            left = left || date > options.as_of;
            if (date > options.as_of ||
                (key.step == steps::kBroughtForward && !options.with_old_balances))
              continue;
            if (days == nullptr) days = &moved[key];
            (*days)[options.monthly ? std::min(date.EndOfMonth(), options.as_of) : date] += amount;
          }
        });
  }
  return left;
}

std::string Compact(Date date) {
  std::string day = date.ToString();
  std::erase(day, '-');
  return day;
}

}  // namespace

GlBatch DrawGlBatch(const View& view, const BookId& book, const CommitHeader& last,
                    const GlMapping& mapping, const GlBatchOptions& options) {
  if (options.since.last_commit() > last.number) {
    throw BadInput(fmt::format("commit {} is after {}, the last of the batch; name an earlier one",
                               options.since.last_commit(), last.number));
  }
  Moved moved;
  const bool left = GatherUnsent({view, book, last.number}, options, moved);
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

  GlBatch batch{
      fmt::format("{}-{}-{}", book.text(), options.since.marks()[0].commit + 1, last.number),
      last,
      mapping.segments(),
      {},
      options.since};
  // Two batches can end at one commit.
  if (options.as_of != Date::Max()) batch.name += "-" + Compact(options.as_of);
  batch.sent.Add({last.number, left ? options.as_of : Date::Max()});
  for (auto& [date, lines] : journals) {
    std::erase_if(lines, [](const auto& line) { return line.second.zero(); });
    if (lines.empty()) continue;
    // The hash stands for the book and the commit, in the 20 characters of a Dynamics voucher.
    batch.journals.push_back(
        {fmt::format("A{:.10}-{}", Hex(last.hash), Compact(date)), date, std::move(lines)});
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
