"""The pairs that spread the gains on sold bonds. See docs/pools.md, "Bases"."""

from dataclasses import dataclass
from datetime import date

from bonds import Bond, Payments
from curves import Curve
from run_offs import RunOff, run_off

# Of a pool's size, what they may always be worth.
FREE_PART = 1 / 3


@dataclass(frozen=True)
class Pair:
    """What spreads the gain on a sale: the flows that were sold, on two curves."""

    bond: Bond
    sold_on: date
    share: float
    payments: Payments
    effective_rate: Curve
    matching: Curve

    def value(self, day: date) -> float:
        value, payments = self.bond.value, self.payments
        legs = value(payments, self.effective_rate, day) - value(payments, self.matching, day)
        return self.share * legs

    def run_offs(self, today: date, kept: float) -> list[RunOff]:
        legs = ((kept * self.share, self.effective_rate), (-kept * self.share, self.matching))
        return [run_off(self.bond, today, share, self.payments, curve) for share, curve in legs]


def share_kept(pairs: float, size: float, left: float) -> float:
    """Of pairs with that net value, once the money `left` has gone and the pool has `size`."""
    if not pairs or left <= 0:
        return 1
    size = max(size, 0)
    return min(max(FREE_PART * size / abs(pairs), size / (size + left)), 1)
