#include "calculators/contracts/checkpoint.h"

#include <utility>

namespace accrete {

Date Checkpoint::LooksBackTo(const Recognition& terms) const {
  const GroupState& state = start();
  const bool rolls = terms.account && state.past_through < terms.coverage_end;
  return rolls ? state.account.through : state.past_through;
}

Checkpoint Checkpoint::For(Date date, std::optional<int> year_end_month) const {
  if (!year_end_month) return *this;
  const YearBounds years = YearBounds::EndingIn(*year_end_month);
  if (years.YearOf(date) == years.YearOf(latest.measured_on) && year_start) return *this;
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
