"""Runs a pool forward from a valuation date. See docs/pools.md, "Projection"."""

import heapq
import math
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from datetime import date

from account_state import MINOR_UNIT
from curves import Curve
from dates import instant
from events import Message
from flows import Flow
from holdings import FAIR_VALUE
from pairs import share_kept
from pools import Pool
from run_offs import RunOff


@dataclass(frozen=True)
class Step:
    """A pool at an instant, after the money that moved then."""

    time: float
    value: float
    moved: float
    # Time-weighted, since the step before.
    growth: float


class AtForwardRates:
    """What a projection has to invest."""

    def __init__(self, forward: Curve) -> None:
        self.forward = forward
        # Its value at time zero.
        self.units = 0.0

    def value(self, now: float) -> float:
        return self.units * self.forward.growth(0, now)

    def invest(self, amount: float, now: float) -> float | None:
        """Returns the time at which the amount falls due again, if it does."""
        self.units += amount * self.forward.growth(now, 0)
        return None

    def mature(self, now: float) -> float:
        return 0

    def keep(self, share: float) -> None:
        self.units *= share


class InZeroCouponBonds(AtForwardRates):
    def __init__(self, forward: Curve, strategy: Message) -> None:
        super().__init__(forward)
        self.term, self.spread = strategy.term_years, strategy.spread or 0
        # By maturity: the face, and the continuously compounded yield.
        self.bonds: dict[float, tuple[float, float]] = {}

    def value(self, now: float) -> float:
        return sum(face * math.exp(rate * (now - due)) for due, (face, rate) in self.bonds.items())

    def invest(self, amount: float, now: float) -> float | None:
        due = instant(now + self.term)
        rate = math.log(self.forward.growth(now, due) ** (1 / self.term) + self.spread)
        self.bonds[due] = (amount * math.exp(rate * self.term), rate)
        return due

    def mature(self, now: float) -> float:
        return self.bonds.pop(now, (0, 0))[0]

    def keep(self, share: float) -> None:
        self.bonds = {due: (face * share, rate) for due, (face, rate) in self.bonds.items()}


def project(
    pool: Pool,
    basis: str,
    today: date,
    forward: Curve,
    flows: Iterable[Flow],
    days: Collection[date],
) -> list[Step]:
    """Through the last of `days`, with a step on each. `flows` are what the groups expect."""
    time, last_day = pool.book.time, max([today, *days])
    lots: list[RunOff] = []
    legs = [leg for pair, kept in pool.pairs(basis, today) for leg in pair.run_offs(today, kept)]
    reinvested = AtForwardRates(forward)
    if basis != FAIR_VALUE:
        lots = [lot for each in pool.holdings for lot in each.run_offs(basis, today, last_day)]
        for strategy in pool.book.read("pool_strategy_set", pool=pool.name):
            if strategy.date <= today:
                reinvested = InZeroCouponBonds(forward, strategy)

    brought: dict[float, float] = defaultdict(float)
    for flow in flows:
        brought[time(flow.date)] -= flow.outflow
    paid: dict[float, float] = defaultdict(float)
    for due, amount in (payment for lot in lots for payment in lot.payments):
        paid[due] += amount
    last, value = time(today), pool.value(basis, today)
    # All that does not run off is there to invest at once.
    paid[last] = value - sum(each.value(last) for each in lots + legs)

    wanted = {last, *map(time, days)}
    horizon, times = max(wanted), sorted({*wanted, *brought, *paid})
    steps: list[Step] = []
    # The share of the lots that net payments have left, and of that, of the pairs.
    kept, uncut = 1.0, 1.0
    while times and times[0] <= horizon:
        now = heapq.heappop(times)
        if steps and now == last:
            continue
        in_hand = kept * paid[now] + reinvested.mature(now)
        pairs = uncut * sum(leg.value(now) for leg in legs)
        liquid = reinvested.value(now)
        invested = kept * (pairs + sum(lot.value(now) for lot in lots))
        before = in_hand + liquid + invested
        growth = before / value if value >= MINOR_UNIT else forward.growth(last, now)
        moved = max(brought[now], -max(before, 0))
        left = min(-moved, in_hand + liquid)
        in_hand += moved
        if in_hand > 0:
            if due_again := reinvested.invest(in_hand, now):
                heapq.heappush(times, due_again)
        elif in_hand + liquid > 0:
            reinvested.keep(1 + in_hand / liquid)
        elif in_hand < 0:
            reinvested.keep(0)
            kept *= 1 + (in_hand + liquid) / invested if invested > 0 else 0
        share = share_kept(kept * pairs, before + moved - kept * pairs, left)
        uncut *= share
        moved -= kept * pairs * (1 - share)
        last, value = now, before + moved
        steps.append(Step(now, value, moved, growth))
    return steps
