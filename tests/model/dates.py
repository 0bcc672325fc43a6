"""Dates and day counts. See docs/accounting.md, "Time, money and curves"."""

import calendar
from collections.abc import Callable
from datetime import date, timedelta

ONE_DAY = timedelta(days=1)

# Places a date on a line of years. The time between two dates is the difference.
DayCount = Callable[[date], float]


def days_in_month(year: int, month: int) -> int:
    return calendar.monthrange(year, month)[1]


def add_months(day: date, months: int) -> date:
    """A month-end stays on month-ends."""
    year, month = divmod(12 * day.year + day.month - 1 + months, 12)
    last = days_in_month(year, month + 1)
    is_month_end = day.day == days_in_month(day.year, day.month)
    return date(year, month + 1, last if is_month_end else min(day.day, last))


def months(day: date) -> float:
    part = (day.day - 1) / (days_in_month(day.year, day.month) - 1)
    return (12 * (day.year - 2000) + day.month - 1 + part) / 12


def actual_365_fixed(day: date) -> float:
    return (day - date(2000, 1, 1)).days / 365


def actual_actual(day: date) -> float:
    length = 366 if calendar.isleap(day.year) else 365
    return day.year - 2000 + (day - date(day.year, 1, 1)).days / length


DAY_COUNTS: dict[str, DayCount] = {
    "MONTHS": months,
    "ACT_365F": actual_365_fixed,
    "ACT_ACT": actual_actual,
}
