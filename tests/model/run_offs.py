"""What a lot is projected to pay. See docs/pools.md, "Projection"."""

from dataclasses import dataclass
from datetime import date

from bonds import Bond, Payments
from curves import Curve


@dataclass(frozen=True)
class RunOff:
    """Payments to come, by their times, and the curve that values them."""

    payments: list[tuple[float, float]]
    curve: Curve

    def value(self, now: float) -> float:
        """After the payments of that instant."""
        return sum(paid * self.curve.growth(due, now) for due, paid in self.payments if due > now)


def run_off(bond: Bond, today: date, share: float, payments: Payments, curve: Curve) -> RunOff:
    time = bond.book.time
    return RunOff([(time(day), share * payments[day]) for day in payments if day > today], curve)
