"""How a loss component runs off. See docs/accounting.md, "The loss component"."""

from dataclasses import dataclass
from datetime import date
from enum import Enum, auto

from flows import (
    CLAIM,
    EXPENSE,
    INVESTMENT_COMPONENT,
    RISK_ADJUSTMENT,
    SHARED,
    Discounting,
    only,
    total,
)
from period import Period

SERVICE = (CLAIM, EXPENSE, RISK_ADJUSTMENT)
DEPOSITS = (INVESTMENT_COMPONENT, SHARED)
OUTFLOWS = (*SERVICE, *DEPOSITS)


class Reason(Enum):
    # A loss, or the reversal of one.
    LOSS = auto()
    # It is left out of revenue and service expense.
    RELEASE = auto()
    # Profit is not touched.
    OTHER = auto()


@dataclass(frozen=True)
class Movement:
    date: date
    reason: Reason
    opening: float
    change: float


class LossComponent:
    def __init__(self) -> None:
        self.amount = 0.0
        # Reinsurance held follows these.
        self.movements: list[Movement] = []

    def move(self, day: date, reason: Reason, change: float) -> None:
        self.movements.append(Movement(day, reason, self.amount, change))
        self.amount += change

    def accrete(self, period: Period, locked: Discounting) -> None:
        """It earns its share of the interest on outflows. A tranche counts from its own day."""
        measured = only(period.as_measured, *OUTFLOWS)
        opening = sum(locked.value([flow], max(period.start, flow.joined)) for flow in measured)
        if opening > 0:
            interest = locked.value(only(period.expected, *OUTFLOWS), period.end) - opening
            self.move(period.end, Reason.OTHER, interest * self.amount / opening)

    def release(self, period: Period, locked: Discounting, acquisition_costs: float) -> float:
        """Returns its part of the period's release, and of those costs not yet recovered."""
        flows, due, day = period.expected, period.due, period.end
        room = locked.value(only(flows, *SERVICE), day)
        excess = max(self.amount - room, 0)
        against_costs = min(excess, max(acquisition_costs, 0))
        released = total(only(due, *SERVICE)) * fraction(self.amount, room)
        released += against_costs * period.share_of_cover()
        self.move(day, Reason.RELEASE, -released)

        deposits = locked.value(only(flows, *DEPOSITS), day)
        share = fraction(total(only(due, *DEPOSITS)), deposits) if deposits > 0 else 1
        self.move(day, Reason.OTHER, -(excess - against_costs) * share)
        return released


def fraction(part: float, whole: float) -> float:
    """At most all."""
    return min(part / whole, 1) if whole > 0 else 0
