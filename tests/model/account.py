"""An account that grows at a crediting rate. See docs/accounting.md, "A group's expected flows"."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import pairwise

from curves import Curve, chained
from dates import DayCount, add_months
from events import Message
from flows import INVESTMENT_COMPONENT, PREMIUM, Flow, only, through


@dataclass(frozen=True)
class Rate:
    start: date
    end: date
    annual: float


def declared_rates(rates: Iterable[Message]) -> list[Rate]:
    return [Rate(getattr(each, "from"), each.until, each.rate) for each in rates]


@dataclass(frozen=True)
class Account:
    terms: Message
    start: date
    end: date
    time: DayCount

    def anniversaries(self) -> list[date]:
        """From the start of cover until its end is reached or passed."""
        days = [self.start]
        while days[-1] < self.end:
            days.append(add_months(self.start, 12 * len(days)))
        return days

    def formula_rates(self, returns: Curve) -> list[Rate]:
        """One for each year of cover. Only a last part-year is annualised."""
        rates = []
        for start, anniversary in pairwise(self.anniversaries()):
            end = min(anniversary, self.end)
            growth = returns.growth(self.time(start), self.time(end))
            if end < anniversary and self.time(end) > self.time(start):
                growth **= 1 / (self.time(end) - self.time(start))
            annual = self.terms.participation * (growth - 1) - (self.terms.spread or 0)
            cap = self.terms.cap
            rates.append(Rate(start, end, annual if cap is None else min(annual, cap)))
        return rates

    def credited(self, rates: Sequence[Rate]) -> list[Rate]:
        """The rates over the cover. The last that is given wins, but not below the guarantee."""
        edges = {self.start, self.end, *(day for rate in rates for day in (rate.start, rate.end))}
        credited = []
        for start, end in pairwise(sorted(day for day in edges if self.start <= day <= self.end)):
            annual = [rate.annual for rate in rates if rate.start <= start < rate.end][-1]
            if self.terms.guarantee is not None:
                annual = max(annual, self.terms.guarantee)
            credited.append(Rate(start, end, annual))
        return credited

    def growth(self, credited: Iterable[Rate]) -> Curve:
        """Nothing is credited after the end of cover."""
        steps = []
        for rate in credited:
            start, end = self.time(rate.start), self.time(rate.end)
            steps.append((end, (1 + rate.annual) ** (end - start)))
        return chained(self.time(self.start), [*steps, (self.time(self.end) + 1, 1)])

    def balance(self, flows: Iterable[Flow], growth: Curve, day: date) -> float:
        """What the premiums among `flows`, less the investment components, come to on `day`."""
        return sum(
            -flow.outflow * growth.growth(self.time(flow.date), self.time(day))
            for flow in only(through(flows, day), PREMIUM, INVESTMENT_COMPONENT)
        )
