"""How a loss component runs off. See docs/accounting.md, "The loss component"."""

from dataclasses import dataclass
from datetime import date
from enum import Enum, auto

from flows import CLAIM, EXPENSE, INVESTMENT_COMPONENT, RISK_ADJUSTMENT, Discounting, only, total
from period import Period

SERVICE = (CLAIM, EXPENSE, RISK_ADJUSTMENT)
OUTFLOWS = (*SERVICE, INVESTMENT_COMPONENT)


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
        flows = only(period.expected(), *OUTFLOWS)
        opening = sum(locked.value([flow], max(period.start, flow.joined)) for flow in flows)
        if opening > 0:
            interest = locked.value(flows, period.end) - opening
            self.move(period.end, Reason.OTHER, interest * self.amount / opening)

    def release(self, period: Period, locked: Discounting) -> float:
        """Returns its part of the period's release."""
        flows, due, day = period.expected(), period.due(), period.end
        room = locked.value(only(flows, *SERVICE), day)
        excess = max(self.amount - room, 0)
        released = total(only(due, *SERVICE)) * fraction(self.amount, room)
        self.move(day, Reason.RELEASE, -released)

        deposits = locked.value(only(flows, INVESTMENT_COMPONENT), day)
        cleared = excess * fraction(total(only(due, INVESTMENT_COMPONENT)), deposits)
        self.move(day, Reason.OTHER, -cleared)
        return released


def fraction(part: float, whole: float) -> float:
    """At most all."""
    return min(part / whole, 1) if whole > 0 else 0
