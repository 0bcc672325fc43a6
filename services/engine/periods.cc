#include "services/engine/periods.h"

#include <utility>

namespace accrete {
namespace {

Key PeriodKey(const BookId& book, const Subject& subject, Date end) {
  Key key(Table::kPeriods, book);
  key.Day(end).Byte(static_cast<uint8_t>(subject.kind)).Text(subject.name);
  return key;
}

}  // namespace

std::optional<PeriodResult> PeriodBefore(const View& view, const BookId& book,
                                         const Subject& subject, std::span<const DatedRef> closes,
                                         Date date) {
  std::optional<PeriodResult> found;
  for (auto close = closes.rbegin(); close != closes.rend() && !found; ++close) {
    if (close->date >= date) continue;
    // Subjects come in the order of their keys, so a scan is quicker than a lookup.
    view.Scan(PeriodKey(book, subject, close->date), "",
              [&](std::string_view, std::string_view bytes) {
                // A restart has no use for what was posted, which comes last.
                Unpacker period(bytes);
                found = {period.Next<Date>(), period.Next<std::string>(), period.Next<Date>()};
                return true;
              });
  }
  return found;
}

std::optional<PeriodResult> PeriodAt(const View& view, const BookId& book, const Subject& subject,
                                     Date close) {
  return view.Find<PeriodResult>(PeriodKey(book, subject, close));
}

Outcome ReplacePeriods(Overlay& store, const BookId& book, const Subject& subject,
                       std::span<const DatedRef> closes, std::vector<PeriodResult> periods,
                       bool may_be_open) {
  Outcome before;
  for (size_t i = 0; i < closes.size() + (may_be_open ? 1 : 0); ++i) {
    const Key key = PeriodKey(book, subject, i < closes.size() ? closes[i].date : Date::Max());
    if (std::optional<PeriodResult> replaced = store.Find<PeriodResult>(key)) {
      store.Erase(key);
      before.Append(std::move(replaced->outcome));
    }
  }
  Outcome now;
  for (PeriodResult& period : periods) {
    if (period.end != Date::Max() || period.outcome != Outcome()) {
      store.Put(PeriodKey(book, subject, period.end), Pack(period));
    }
    now.Append(std::move(period.outcome));
  }
  return Difference(before, std::move(now));
}

}  // namespace accrete
