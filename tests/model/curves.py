"""Interest. See docs/accounting.md, "Time, money and curves".

Times here are in years, as a day count gives them.
"""

import math
from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Curve:
    """The growth of an amount: log-linear between `times`, and continued at the nearest rate."""

    times: Sequence[float]
    log_growths: Sequence[float]

    def log_growth(self, time: float) -> float:
        i = bisect_right(self.times, time, 1, len(self.times) - 1)
        weight = (time - self.times[i - 1]) / (self.times[i] - self.times[i - 1])
        return self.log_growths[i - 1] + weight * (self.log_growths[i] - self.log_growths[i - 1])

    def growth(self, start: float, end: float) -> float:
        """What 1 at `start` is worth at `end`. Backwards in time, that is a discount factor."""
        return math.exp(self.log_growth(end) - self.log_growth(start))

    def plus_spread(self, spread: float) -> "Curve":
        """The spread is continuously compounded."""
        points = zip(self.times, self.log_growths, strict=True)
        return Curve(self.times, [log_growth + spread * time for time, log_growth in points])


NO_INTEREST = Curve([0, 1], [0, 0])


def from_spot_rates(origin: float, points: Iterable[tuple[float, float]]) -> Curve:
    """Each point is a term from `origin`, and the annually compounded rate for that term."""
    times, log_growths = [origin], [0.0]
    for term, rate in points:
        times.append(origin + term)
        log_growths.append(term * math.log1p(rate))
    return Curve(times, log_growths)


def chained(origin: float, steps: Iterable[tuple[float, float]]) -> Curve:
    """Each step is a time, and the growth since the one before."""
    so_far = 0.0
    log_growths = {origin: so_far}
    for time, growth in steps:
        so_far += math.log(growth)
        log_growths[time] = so_far
    return Curve(list(log_growths), list(log_growths.values()))


def average(weighted: Sequence[tuple[float, Curve]]) -> Curve:
    """Of the forward rates, continuously compounded."""
    times = sorted({time for _, curve in weighted for time in curve.times})
    whole = sum(weight for weight, _ in weighted)
    sums = [sum(weight * curve.log_growth(time) for weight, curve in weighted) for time in times]
    return Curve(times, [each / whole for each in sums])


def implied_spread(value_at: Callable[[float], float], value: float) -> float | None:
    """The spread that gives `value`, if any. By bisection, in the least bracket around zero."""

    def is_above(spread: float) -> bool:
        return value_at(spread) > value

    low, high = -0.25, 0.25
    try:
        while (side := is_above(low)) == is_above(high):
            # At a very high rate all is worth nothing, and mere noise would look like a root.
            low, high = 2 * low, min(2 * high, 64)
            if low < -1e5:
                return None
    except OverflowError:
        return None
    while high - low > 1e-13 * max(-low, 1):
        middle = (low + high) / 2
        low, high = (middle, high) if is_above(middle) == side else (low, middle)
    return low


def nearest_root(
    terms: Sequence[tuple[float, float]], value: float, near: float, low: float, high: float
) -> float | None:
    """The continuously compounded rate at which amounts, each after some years, have `value`.

    Of those from `low` to `high` it is the nearest to `near`, found by stepping away from that.
    """

    def is_above(rate: float) -> bool:
        return sum(amount * math.exp(-rate * years) for years, amount in terms) > value

    def root_towards(limit: float) -> float | None:
        inner = start
        while inner != limit:
            step = 0.002 + 0.02 * abs(inner - start)
            outer = min(inner + step, limit) if limit > inner else max(inner - step, limit)
            if is_above(outer) != side:
                while abs(outer - inner) > 1e-14:
                    middle = (inner + outer) / 2
                    inner, outer = (middle, outer) if is_above(middle) == side else (inner, middle)
                return inner
            inner = outer
        return None

    start = min(max(near, low), high)
    side = is_above(start)
    roots = [root for root in map(root_towards, (low, high)) if root is not None]
    return min(roots, key=lambda root: abs(root - near), default=None)
