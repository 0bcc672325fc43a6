#include "calculators/contracts/checkpoint.h"

#include <utility>

namespace accrete {
namespace {

int FinancialYear(Date date, int end_month) {
  return date.civil().year + (date.civil().month > end_month ? 1 : 0);
}

}  // namespace

Checkpoint Checkpoint::For(Date date, std::optional<int> year_end_month) const {
  if (!year_end_month) return *this;
  const bool same_year =
      FinancialYear(date, *year_end_month) == FinancialYear(latest.measured_on, *year_end_month);
  if (same_year && year_start) return *this;
  return {.latest = latest, .year_start = latest};
}

std::vector<Entry> Checkpoint::Advance(DatedRef close, GroupState state,
                                       std::vector<Entry> entries) {
  latest = std::move(state);
  if (!year_start) return entries;
  Netting beyond;
  for (const Entry& entry : entries) beyond.Add(entry);
  for (const Entry& entry : posted_since) {
    // All that an interim close posted counts as this one's.
    EntryHeader header = entry.header();
    if (header.event == closed_by && header.step != steps::kPayoutSettled) {
      header.date = close.date;
      header.event = close.event;
    }
    beyond.Subtract(Entry(header, Lines().Add(entry.postings())));
  }
  posted_since = std::move(entries);
  closed_by = close.event;
  return beyond.Remainder();
}

}  // namespace accrete
