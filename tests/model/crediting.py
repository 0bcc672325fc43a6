"""What an account earns. See docs/participating.md, "Crediting"."""

import math
from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from itertools import pairwise
from typing import Protocol

from curves import Curve
from dates import ONE_DAY, Cover
from events import Message

LEAST_RATE = -0.99


@dataclass(frozen=True)
class Rate:
    start: date
    end: date
    annual: float
    is_declared: bool = True


def declared_rates(rates: Iterable[Message]) -> list[Rate]:
    return [Rate(getattr(each, "from"), each.until, each.rate) for each in rates]


class Returns(Protocol):
    """What the formula follows: actual through `today`, and projected after."""

    today: date
    # After today a unit grows at a constant rate between these.
    unit_days: list[date]

    def annual(self, start: date, end: date) -> float:
        """The money-weighted return of a year of cover."""

    def growth(self, start: date, day: date) -> float:
        """Time-weighted, from the start of a year of cover to a day in it."""


@dataclass(frozen=True)
class Crediting:
    cover: Cover
    terms: Message
    declared: list[Rate]
    changes: list[Message] = field(default_factory=list)
    returns: Returns | None = None
    # The logarithm of a unit's value, on the days for which it has been worked out.
    priced: dict[date, float] = field(default_factory=dict, init=False)

    def with_declaration(self, declaration: Message) -> "Crediting":
        return replace(self, declared=self.declared + declared_rates(declaration.rates))

    def with_terms(self, change: Message) -> "Crediting":
        return replace(self, changes=[*self.changes, change])

    def term(self, name: str, day: date) -> float | None:
        """With the changes that are dated by `day`."""
        stated = [self.terms, *(change for change in self.changes if change.date <= day)]
        values = [getattr(each, name) for each in stated if getattr(each, name) is not None]
        return values[-1] if values else None

    def guarantee(self, day: date) -> float | None:
        return self.term("guarantee", self.cover.year_of(day)[0])

    def bounded(self, growth: float, year_start: date, years: float, least: float) -> float:
        """By the cap and the guarantee, or without one the `least` rate, compounded for `years`."""
        cap, guarantee = self.term("cap", year_start), self.term("guarantee", year_start)
        if cap is not None:
            growth = min(growth, (1 + cap) ** years)
        return float(max(growth, (1 + (least if guarantee is None else guarantee)) ** years))

    def formula(self, returned: float, year_start: date, years: float) -> float:
        """The growth that it gives to a return over `years`."""
        shared = (self.term("participation", year_start) or 0) * returned
        spread = (self.term("spread", year_start) or 0) * years
        least = LEAST_RATE if self.terms.accrual == "ACTUAL" else min(LEAST_RATE, returned)
        return self.bounded(1 + shared - spread, year_start, years, least)

    def log_unit_in_year(self, start: date, day: date) -> float:
        """Under ACTUAL, by the formula."""
        assert self.returns
        time, returns = self.cover.time, self.returns

        def exactly(on: date) -> float:
            returned = returns.growth(start, on) - 1
            return math.log(self.formula(returned, start, time(on) - time(start)))

        days = returns.unit_days
        if day <= returns.today or day in days:
            return exactly(day)
        i = bisect_right(days, day)
        before, after = max(days[i - 1], returns.today), days[i]
        if time(after) == time(before):
            return exactly(before)
        weight = (time(day) - time(before)) / (time(after) - time(before))
        return (1 - weight) * exactly(before) + weight * exactly(after)

    def formula_rate(self, start: date, end: date) -> float:
        assert self.returns
        if self.terms.accrual != "ACTUAL":
            return self.formula(self.returns.annual(start, end), start, 1) - 1
        years = self.cover.time(end) - self.cover.time(start)
        return math.expm1(self.log_unit_in_year(start, end) / years) if years else 0

    @cached_property
    def rates(self) -> list[Rate]:
        """Over the cover. The last declaration wins, but not below the guarantee."""
        cover, rates = self.cover, []
        edges = {day for rate in self.declared for day in (rate.start, rate.end)}
        edges |= {day for year in cover.years for day in year}
        for start, end in pairwise(sorted(day for day in edges if cover.start <= day <= cover.end)):
            declared = [rate.annual for rate in self.declared if rate.start <= start < rate.end]
            if declared:
                guarantee = self.guarantee(start)
                annual = declared[-1] if guarantee is None else max(declared[-1], guarantee)
            else:
                annual = self.formula_rate(*cover.year_of(start))
            rates.append(Rate(start, end, annual, is_declared=bool(declared)))
        return rates

    def rate_on(self, day: date) -> float:
        """From the end of cover it stays the last."""
        return [rate.annual for rate in self.rates if rate.start <= day][-1]

    def rates_to_come(self, past: date) -> list[Rate]:
        """From the day after `past`. On the last day of cover the last rate counts."""
        return [rate for rate in self.rates if rate.end > past + ONE_DAY] or self.rates[-1:]

    def is_at_guarantee(self, rate: Rate) -> bool:
        floor = self.guarantee(rate.start)
        return floor is not None and rate.annual < floor + 1e-12

    def is_at_cap(self, rate: Rate) -> bool:
        cap = self.term("cap", self.cover.year_of(rate.start)[0])
        return cap is not None and not rate.is_declared and rate.annual > cap - 1e-12

    def stays_at_a_bound(self, past: date) -> bool:
        """Whether every rate to come is the guarantee, or the formula's cap."""
        rates = self.rates_to_come(past)
        return all(self.is_at_guarantee(rate) or self.is_at_cap(rate) for rate in rates)

    def stays_at_guarantee(self, past: date) -> bool:
        return all(map(self.is_at_guarantee, self.rates_to_come(past)))

    def log_unit(self, day: date) -> float:
        """At the end of `day`. It goes by date, since a price may change within an instant."""
        day = min(day, self.cover.end)
        if day <= self.cover.start:
            return 0
        if day not in self.priced:
            rate = next(rate for rate in self.rates if rate.start < day <= rate.end)
            if rate.is_declared or self.terms.accrual != "ACTUAL":
                years = self.cover.time(day) - self.cover.time(rate.start)
                earned = years * math.log1p(rate.annual)
            else:
                year = self.cover.year_of(rate.start)[0]
                earned = self.log_unit_in_year(year, day) - self.log_unit_in_year(year, rate.start)
            self.priced[day] = self.log_unit(rate.start) + earned
        return self.priced[day]

    def growth(self, start: date, end: date) -> float:
        return math.exp(self.log_unit(end) - self.log_unit(start))

    def curve(self, today: date) -> Curve:
        """The growth from `today` on."""
        days = {today, self.cover.end, *(rate.start for rate in self.rates)}
        days |= set(self.returns.unit_days if self.returns else [])
        points = {self.cover.time(day): self.log_unit(day) for day in sorted(days) if day >= today}
        points[max(points) + 1] = self.log_unit(self.cover.end)
        return Curve(list(points), list(points.values()))
