#include "projections/journal.h"

#include <algorithm>
#include <tuple>

namespace accrete {
namespace {

struct DaysBooked {
  Date first = Date::Max();
  Date last = Date::Min();

  static auto Fields(auto& self) { return std::tie(self.first, self.last); }
};

Key DaysBookedKey(const BookId& book) { return Key(Table::kBookState, book).Byte(0); }

}  // namespace

void ProjectDaysBooked(Overlay& store, const BookId& book, uint64_t commit,
                       std::span<const Entry> entries) {
  DaysBooked days;
  for (const Entry& entry : entries)
    days = {std::min(days.first, entry.booked_on()), std::max(days.last, entry.booked_on())};
  store.Put(DaysBookedKey(book).Number(commit), Pack(days));
}

void ScanEntriesBooked(const CommitLog& log, EntryRef from, uint64_t last_commit, Date first_day,
                       Date last_day, const std::function<bool(EntryRef, const Entry&)>& visit,
                       std::string_view name) {
  bool going = true;
  const auto scan_through = [&](uint64_t commit) {
    if (!going || from.commit > commit) return;
    log.ScanEntries(
        from, commit,
        [&](EntryRef ref, const Entry& entry) {
          return going = entry.booked_on() < first_day || entry.booked_on() > last_day ||
                         visit(ref, entry);
        },
        name);
    from = {commit + 1, 0};
  };
  // An earlier version's caches have no such records, and then every commit is read.
  const Key prefix = DaysBookedKey(log.book());
  log.view().Scan(prefix, Key(prefix).Number(from.commit),
                  [&](std::string_view key, std::string_view bytes) {
                    const uint64_t commit = TrailingNumber(key);
                    if (commit > last_commit) return false;
                    const auto days = Unpack<DaysBooked>(bytes);
                    if (days.first <= last_day && days.last >= first_day) scan_through(commit);
                    from = {commit + 1, 0};
                    return going;
                  });
  scan_through(last_commit);
}

}  // namespace accrete
