"""Expected flows, and their value. See docs/accounting.md, "A group's expected flows"."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from datetime import date

from curves import NO_INTEREST, Curve
from dates import DayCount, add_months
from events import Message, NotModelled

PREMIUM = "PREMIUM"
CLAIM = "CLAIM"
EXPENSE = "EXPENSE"
ACQUISITION = "ACQUISITION"
INVESTMENT_COMPONENT = "INVESTMENT_COMPONENT"
RISK_ADJUSTMENT = "RISK_ADJUSTMENT"
COVERAGE_UNITS = "COVERAGE_UNITS"
NON_PERFORMANCE = "NON_PERFORMANCE"
SHARED = "SHARED"
SALVAGE = "SALVAGE"

# What one unit of each kind adds to the liability.
SIGNS = {
    PREMIUM: -1,
    CLAIM: 1,
    EXPENSE: 1,
    ACQUISITION: 1,
    INVESTMENT_COMPONENT: 1,
    RISK_ADJUSTMENT: 1,
    COVERAGE_UNITS: 0,
    NON_PERFORMANCE: -1,
    SHARED: 1,
    SALVAGE: -1,
}


@dataclass(frozen=True)
class Flow:
    kind: str
    # The day on which its tranche joined the group, unless that is the first.
    joined: date = field(default=date.min, kw_only=True)
    # If it is before decrements: it is for the contracts in force on this day.
    in_force_on: date | None = field(default=None, kw_only=True)
    # If it is incurred on its date and paid later: the months until each payment, and its share.
    pattern: tuple[tuple[int, float], ...] = field(default=(), kw_only=True)
    date: date
    amount: float
    asset_dependent: bool = False

    @property
    def outflow(self) -> float:
        return SIGNS[self.kind] * self.amount

    def payments(self) -> list["Flow"]:
        return [
            replace(self, date=add_months(self.date, lag), amount=self.amount * share, pattern=())
            for lag, share in self.pattern
        ] or [self]


def from_series(
    estimates: Iterable[Message], joined: date = date.min, stated: date = date.min
) -> list[Flow]:
    """`stated` is the date of their event."""
    flows = []
    for series in estimates:
        if series.kind not in SIGNS:
            raise NotModelled(series.kind)
        in_force_on = stated if getattr(series, "before_decrements", False) else None
        pattern = tuple((lag.months, lag.share) for lag in getattr(series, "payment_pattern", []))
        for i, amount in enumerate(series.amounts):
            day = add_months(series.start, i * (series.step_months or 0))
            flows.append(
                Flow(
                    series.kind,
                    day,
                    amount,
                    joined=joined,
                    in_force_on=in_force_on,
                    pattern=pattern,
                )
            )
    return flows


def only(flows: Iterable[Flow], *kinds: str) -> list[Flow]:
    return [flow for flow in flows if flow.kind in kinds]


def without(flows: Iterable[Flow], *kinds: str) -> list[Flow]:
    return [flow for flow in flows if flow.kind not in kinds]


def after(flows: Iterable[Flow], day: date) -> list[Flow]:
    return [flow for flow in flows if flow.date > day]


def through(flows: Iterable[Flow], day: date) -> list[Flow]:
    return [flow for flow in flows if flow.date <= day]


def scaled(flows: Iterable[Flow], factor: float) -> list[Flow]:
    return [replace(flow, amount=flow.amount * factor) for flow in flows]


def total(flows: Iterable[Flow]) -> float:
    return sum(flow.amount for flow in flows)


def net_outflow(flows: Iterable[Flow]) -> float:
    return sum(flow.outflow for flow in flows)


@dataclass(frozen=True)
class Discounting:
    """A curve for each sort of flow."""

    time: DayCount
    fixed: Curve
    asset_dependent: Curve
    undiscounted: Collection[str]

    def curve_of(self, flow: Flow) -> Curve:
        if flow.kind in self.undiscounted:
            return NO_INTEREST
        return self.asset_dependent if flow.asset_dependent else self.fixed

    def value(self, flows: Iterable[Flow], day: date) -> float:
        """The net outflow at `day`. What has fallen due by then keeps its value of that day."""
        return sum(
            paid.outflow
            * self.curve_of(flow).growth(self.time(paid.date), self.time(min(day, flow.date)))
            for flow in flows
            for paid in flow.payments()
        )
