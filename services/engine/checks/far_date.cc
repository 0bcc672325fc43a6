// Events that lie far from all the rest of the book, as a mistyped year does.
#include "services/engine/checks/far_date.h"

#include <fmt/core.h>

#include <algorithm>

#include "services/engine/feeds.h"
#include "services/events/content.h"

namespace accrete {
namespace {

constexpr int kDaysOfYear = 366;
// No gap is a long one below this.
constexpr int kLeastGap = 300;
// Where the book shows no habit, and where it has nothing but its first day.
constexpr int kUsualGap = 5 * kDaysOfYear;
constexpr int kFirstGap = 8 * kDaysOfYear;
// So many closes show a habit, and make their days the book's own.
constexpr size_t kClosesOfAHabit = 3;

// The longest of the last periods up to a day, in days. Nothing if there are too few.
std::optional<int> UsualPeriod(const Inspection& in, Date through) {
  const std::span<const Date> closes = in.ClosesThrough(through);
  if (closes.size() < kClosesOfAHabit) return std::nullopt;
  int longest = 0;
  for (size_t i = closes.size() - kClosesOfAHabit + 1; i < closes.size(); ++i)
    longest = std::max(longest, closes[i].days() - closes[i - 1].days());
  return longest;
}

struct Gap {
  Date before;
  Date after;
};

// Visits the gaps between days with events, from `top` back to `bottom`, that may be long ones.
void ForEachGap(const Inspection& in, Date top, Date bottom, const auto& visit) {
  const auto latest = [&](Date through) {
    return HorizonAt(in.view(), in.book(), in.commit, through);
  };
  for (Date day = top; day > bottom;) {
    Date next = latest(day.PlusDays(-kLeastGap / 2));
    if (day.days() - next.days() > kLeastGap) {
      next = latest(day.PlusDays(-1));
      if (next == Date::Min()) return;
      if (day.days() - next.days() > kLeastGap) visit(Gap{next, day});
    }
    day = next;
  }
}

// The gaps after the opening that are long by the book's habits, the earliest first.
std::vector<Gap> GapsAhead(const Inspection& in, Date opened) {
  const auto longest_after = [&](Date day) {
    const std::optional<int> period = UsualPeriod(in, day);
    if (period && *period <= 100) return std::max(kLeastGap, 3 * *period + 31);
    return day <= opened ? kFirstGap : kUsualGap;
  };
  // A close is an event, so gaps can only lie between these.
  std::vector<Date> days = {std::max(opened, in.terms.transition_date.value_or(opened))};
  std::ranges::copy_if(in.closes(), std::back_inserter(days),
                       [first = days[0]](Date close) { return close > first; });
  days.push_back(HorizonAt(in.view(), in.book(), in.commit));
  std::vector<Gap> gaps;
  for (size_t i = 1; i < days.size(); ++i) {
    if (days[i].days() - days[i - 1].days() <= std::min(longest_after(days[i - 1]), kUsualGap))
      continue;
    ForEachGap(in, days[i], days[i - 1], [&](Gap gap) {
      if (gap.after.days() - gap.before.days() > longest_after(gap.before)) gaps.push_back(gap);
    });
  }
  std::ranges::sort(gaps, {}, &Gap::after);
  return gaps;
}

// The latest gap of over two years that precedes the opening of a book that has no past.
std::optional<Gap> GapBehind(const Inspection& in, Date opened) {
  std::optional<Gap> found;
  if (in.terms.transition_date) return found;
  ForEachGap(in, opened, Date::Min(), [&](Gap gap) {
    if (!found && gap.after.days() - gap.before.days() > 2 * kDaysOfYear) found = gap;
  });
  return found;
}

bool IsOfMarket(const v1::Event& event) {
  return event.has_curve_published() || event.has_exchange_rate_published() ||
         event.has_index_published();
}

// One finding for each commit that has events in those days.
void NameFarEvents(const Inspection& in, Gap gap, DaySpan far, Findings& findings) {
  const bool ahead = far.from == gap.after;
  for (const uint64_t commit :
       CommitsDated(in.view(), in.book(), in.commit, far.from, far.through)) {
    if (in.of_arrivals && commit != in.commit) continue;
    std::vector<DatedRef> events;
    in.events.ForEachIn(commit, [&](EventRef ref, const v1::Event& event) {
      const Date date = Date::Parse(event.date());
      if (date >= far.from && date <= far.through && (ahead || !IsOfMarket(event)) &&
          !event.has_event_reversed() && in.InForce(ref))
        events.push_back({date, ref});
    });
    if (events.empty()) continue;
    const auto [date, first] = events.front();
    const std::string others =
        events.size() > 1 ? fmt::format(", as are {} more that came with it", events.size() - 1)
                          : "";
    findings.push_back(
        {Named(in.Parse(first).traits().subject), date, first,
         fmt::format(
             "{} is dated {}, far {} {}{}. {}If the year is mistyped, reverse the event and "
             "send it again",
             KindOf(in.events.Get(first)), date.ToString(),
             ahead ? "beyond the rest of the book, which ends on"
                   : "before the rest of the book, which begins on",
             (ahead ? gap.before : gap.after).ToString(), others,
             ahead ? "Coupons and redemptions are posted up to that date. " : "")});
  }
}

void CheckDates(const Inspection& in, Findings& findings) {
  const std::vector<DatedRef> opening = in.Under({Subject::Kind::kTerms});
  if (opening.empty()) return;
  if (const auto gap = GapBehind(in, opening.front().date))
    NameFarEvents(in, *gap, {Date::Min(), gap->before}, findings);
  std::optional<Gap> gap;
  for (const Gap& long_gap : GapsAhead(in, opening.front().date)) {
    // Once the book has gone on from there, only the day that made the leap stays in doubt.
    const bool goes_on =
        in.closes().size() - in.ClosesBefore(long_gap.after).size() >= kClosesOfAHabit;
    NameFarEvents(in, long_gap, {long_gap.after, goes_on ? long_gap.after : Date::Max()}, findings);
    if (goes_on) continue;
    gap = long_gap;
    break;
  }
  if (!gap || !in.of_arrivals) return;
  const CommitHeader header = in.events.log().Header(in.commit);
  if (!header.redates || header.summary.locked_through < gap->after) return;
  const Date locked = *header.summary.locked_through;
  const std::vector<DatedRef> locks = in.Under({Subject::Kind::kLocks});
  const auto lock = std::ranges::find(locks, locked, &DatedRef::date);
  findings.push_back(
      {"book", locked, lock != locks.end() ? std::optional(lock->event) : std::nullopt,
       fmt::format("what these events post is deferred to {}, since the book is locked through {}, "
                   "far beyond its other events. If that year is mistyped, reverse the lock",
                   locked.PlusDays(1).ToString(), locked.ToString())});
}

}  // namespace

std::optional<std::string> WarningOfFarValuation(const Inspection& in, Date valued_on) {
  const Date latest = HorizonAt(in.view(), in.book(), in.commit, valued_on);
  const std::optional<int> period = UsualPeriod(in, latest);
  if (latest == Date::Min() ||
      valued_on.days() - latest.days() <= (period ? 2 * *period + 31 : kDaysOfYear + 31))
    return std::nullopt;
  return fmt::format(
      "{} is far beyond the last event, of {}. The valuation assumes that nothing happens in "
      "between: premiums and claims that were expected count as missed, and curves, rates and "
      "prices stand still. It is no forecast",
      valued_on.ToString(), latest.ToString());
}

const Check checks::kFarDate{.name = "far_date", .of_book = CheckDates, .timeless = true};

}  // namespace accrete
