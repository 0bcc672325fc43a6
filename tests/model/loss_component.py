"""How a loss component runs off. See docs/accounting.md, "The loss component"."""

from dataclasses import dataclass
from datetime import date
from enum import Enum, auto

from acquisition import AcquisitionCosts
from flows import (
    ACQUISITION,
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
    # The loss of a group or a tranche at its recognition, or a tranche's gain.
    RECOGNITION = auto()
    INTEREST = auto()
    # It is left out of revenue and service expense.
    RELEASE = auto()
    # It is cleared or transferred, and profit is not touched.
    CLEARING = auto()
    # A later loss, or the reversal of one.
    LOSS = auto()


@dataclass(frozen=True)
class Movement:
    date: date
    reason: Reason
    opening: float
    change: float
    # What the CSM lost to the same cause.
    absorbed: float = 0


class LossComponent:
    def __init__(self) -> None:
        self.amount = 0.0
        # Reinsurance held follows these.
        self.movements: list[Movement] = []

    def move(self, day: date, reason: Reason, change: float, absorbed: float = 0) -> None:
        self.movements.append(Movement(day, reason, self.amount, change, absorbed))
        self.amount += change

    def accrete(self, period: Period, locked: Discounting) -> None:
        """It earns its share of the interest on outflows. A tranche counts from its own day."""
        measured = only(period.as_measured, *OUTFLOWS)
        opening = sum(locked.value([flow], max(period.start, flow.joined)) for flow in measured)
        if opening > 0:
            interest = locked.value(only(period.expected, *OUTFLOWS), period.end) - opening
            self.move(period.end, Reason.INTEREST, interest * self.amount / opening)

    def release(self, period: Period, locked: Discounting, costs: AcquisitionCosts) -> float:
        """Returns its part of the period's release, and of the costs not yet recovered."""
        flows, due, day = period.expected, period.due, period.end
        room = locked.value(only(flows, *SERVICE), day)
        excess = max(self.amount - room, 0)
        unrecovered = costs.unrecovered(day, flows)
        against_costs = min(excess, max(unrecovered, 0))
        deposits = locked.value(only(flows, *DEPOSITS), day)
        against_deposits = min(excess - against_costs, max(deposits, 0))

        released = locked.value(only(due, *SERVICE), day) * fraction(self.amount, room)
        released += against_costs * fraction(costs.due(period, flows), unrecovered)
        released += excess - against_costs - against_deposits
        self.move(day, Reason.RELEASE, -released)
        cleared = against_deposits * fraction(total(only(due, *DEPOSITS)), deposits)
        self.move(day, Reason.CLEARING, -cleared)
        return released

    def end(self, period: Period, payable: float) -> float:
        """With no outflows left. Returns the part that leaves revenue and service expense.

        `payable` is what an account's unpaid balance adds to the period's investment components.
        """
        actual = period.actual()
        overrun = total(only(actual, ACQUISITION)) - total(only(period.due, ACQUISITION))
        cleared = max(self.amount - max(overrun, 0), 0)
        if all(each.reason == "EXTINGUISHED" for each in period.events("contracts_derecognised")):
            cleared = min(cleared, max(total(only(actual, *DEPOSITS)) + payable, 0))
        released = self.amount - cleared
        self.move(period.end, Reason.RELEASE, -released)
        self.move(period.end, Reason.CLEARING, -cleared)
        return released


def fraction(part: float, whole: float) -> float:
    """At most all."""
    return min(part / whole, 1) if whole > 0 else 0
