"""Dates and day counts. See docs/accounting.md, "Time, money and curves"."""

import calendar
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache, cached_property
from itertools import count, pairwise, takewhile

ONE_DAY = timedelta(days=1)

# Places a date on a line of years. The time between two dates is the difference.
DayCount = Callable[[date], float]


def days_in_month(year: int, month: int) -> int:
    return calendar.monthrange(year, month)[1]


def is_month_end(day: date) -> bool:
    return day.day == days_in_month(day.year, day.month)


def add_months(day: date, months: int) -> date:
    """A month-end stays on month-ends."""
    year, month = divmod(12 * day.year + day.month - 1 + months, 12)
    last = days_in_month(year, month + 1)
    return date(year, month + 1, last if is_month_end(day) else min(day.day, last))


def months(day: date) -> float:
    part = (day.day - 1) / (days_in_month(day.year, day.month) - 1)
    return (12 * (day.year - 2000) + day.month - 1 + part) / 12


def actual_365_fixed(day: date) -> float:
    return (day - date(2000, 1, 1)).days / 365


def actual_actual(day: date) -> float:
    length = 366 if calendar.isleap(day.year) else 365
    return day.year - 2000 + (day - date(day.year, 1, 1)).days / length


def instant(time: float) -> float:
    """Rounded, so that times which are reached in different ways are equal."""
    return round(time, 11)


def in_instants(day_count: DayCount) -> DayCount:
    return cache(lambda day: instant(day_count(day)))


DAY_COUNTS: dict[str, DayCount] = {
    "MONTHS": in_instants(months),
    "ACT_365F": in_instants(actual_365_fixed),
    "ACT_ACT": in_instants(actual_actual),
}


@dataclass(frozen=True)
class Cover:
    """Its months and years count from the end of `start`. The last of each may be a part."""

    start: date
    end: date
    time: DayCount

    @cached_property
    def month_ends(self) -> list[date]:
        """Each is the day before the next month begins, but a month-end stays on month-ends."""
        first = self.start + ONE_DAY if is_month_end(self.start) else self.start
        days = (add_months(first, months) - ONE_DAY for months in count(1))
        return list(takewhile(lambda day: day <= self.end, days))

    @cached_property
    def years(self) -> list[tuple[date, date]]:
        days = (add_months(self.start, months) for months in count(0, 12))
        return list(pairwise([*takewhile(lambda day: day < self.end, days), self.end]))

    def year_of(self, day: date) -> tuple[date, date]:
        """The one that runs from the end of `day`."""
        return next(year for year in self.years if day < year[1])
