#include "services/queries/columns.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "services/engine/lock_history.h"

namespace accrete {
namespace {

constexpr size_t kMaxColumns = 2'400;

// The dates of a book's first and last movements. With none, the first is after the last.
std::pair<Date, Date> SpanOf(const Scope& scope) {
  std::pair span(Date::Max(), Date::Min());
  scope.movements().Scan({}, false, [&](const BalanceKey&, std::span<const Movement> movements) {
    if (movements.empty()) return;
    span = {std::min(span.first, movements.front().date),
            std::max(span.second, movements.back().date)};
  });
  return span;
}

std::vector<Date> CalendarEnds(YearBounds years, Date first, Date last, int months) {
  std::vector<Date> ends;
  for (Date end = years.LastDayOf(years.YearOf(first) - 1); end < last;
       end = end.PlusMonths(months)) {
    if (end >= first) ends.push_back(end);
  }
  return ends;
}

}  // namespace

Date FirstDayOfYear(const Scope& scope, Date day) {
  const YearBounds years = scope.terms(day).financial_years;
  return years.LastDayOf(years.YearOf(day) - 1).PlusDays(1);
}

Columns ChooseColumns(const Scope& scope, const v1::Periods& periods) {
  const DateRange dates(periods.from(), periods.as_of());
  const std::vector<Date> closes = LockHistory(scope.events, scope.known.number).ClosedDays();
  const auto [earliest, latest] = SpanOf(scope);
  Date last = dates.through;
  if (last == Date::Max()) last = closes.empty() ? latest : closes.back();
  if (last == Date::Min()) return {};
  if (last < dates.from) last = std::max(latest, dates.from);
  Columns columns{.from = dates.from};
  // All that is dated up to a transition is opening balance.
  const BookTerms terms = scope.terms(last);
  const YearBounds years = terms.financial_years;
  if (terms.transition_date)
    columns.from = std::max(columns.from, std::min(*terms.transition_date, last).PlusDays(1));
  const Date first = std::min(columns.from == Date::Min() ? earliest : columns.from, last);

  for (const Date close : closes) {
    if (close >= first && close < last) columns.ends.push_back(close);
  }
  const bool brief =
      columns.ends.empty() || years.YearOf(columns.ends.front()) == years.YearOf(last);
  switch (periods.length()) {
    case v1::Periods::LENGTH_UNSPECIFIED:
      if (!brief) columns.ends = CalendarEnds(years, first, last, 12);
      break;
    case v1::Periods::LENGTH_CLOSE:
      break;
    case v1::Periods::LENGTH_MONTH:
      columns.ends = CalendarEnds(years, first, last, 1);
      break;
    case v1::Periods::LENGTH_QUARTER:
      columns.ends = CalendarEnds(years, first, last, 3);
      break;
    case v1::Periods::LENGTH_YEAR:
      columns.ends = CalendarEnds(years, first, last, 12);
      break;
    default:
      throw BadInput("the length of the periods is unknown; use close, month, quarter or year");
  }
  columns.ends.push_back(last);
  if (columns.ends.size() > kMaxColumns) {
    throw BadInput(
        fmt::format("the report would have {} columns; choose dates or periods for {} at most",
                    columns.ends.size(), kMaxColumns));
  }
  return columns;
}

}  // namespace accrete
