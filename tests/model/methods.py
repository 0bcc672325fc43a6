"""How each finance method chooses the presentation curve. See docs/methods.md."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date

import returns
from assumptions import Assumptions
from curves import NO_INTEREST, Curve, nearest_root
from dates import ONE_DAY
from flows import Discounting, Flow, without
from groups import Group

# A crediting rate has moved if it changed by more than this.
LEAST_MOVE = 1e-6


@dataclass(frozen=True)
class Solved(Discounting):
    """A curve that a yield method found."""

    # The logarithm of its constant factor.
    root: float


@dataclass(frozen=True)
class Choice:
    """What a method may go by."""

    group: Group
    day: date
    locked: Discounting
    previous: Discounting
    opening: Assumptions
    closing: Assumptions
    carrying_amount: float


def first_curve(group: Group, assumed: Assumptions) -> Discounting:
    """At recognition the current curve is also the locked and the previous one."""
    day, now = group.start, group.current(group.start)
    if group.method == "BOOK_YIELD":
        return now
    choice = Choice(group, day, now, now, assumed, assumed, now.value(assumed.flows, day))
    return METHODS[group.method](choice)


def current(choice: Choice) -> Discounting:
    return choice.group.current(choice.day)


def locked_in(choice: Choice) -> Discounting:
    return choice.locked


def level_yield(choice: Choice) -> Discounting:
    return keep_carrying_amount(choice, NO_INTEREST)


def projected_crediting(choice: Choice) -> Discounting:
    savings = choice.closing.savings
    return keep_carrying_amount(
        choice, savings.crediting.curve(choice.day) if savings else NO_INTEREST
    )


def reset_on_rate_change(choice: Choice) -> Discounting:
    last_close = max(choice.opening.past, choice.group.start)
    before = rate_on(choice.opening, last_close + ONE_DAY)
    now = rate_on(choice.closing, choice.day + ONE_DAY)
    return current(choice) if abs(now - before) > LEAST_MOVE else choice.previous


def reset_on_expectation(choice: Choice) -> Discounting:
    group, opening, closing = choice.group, choice.opening, choice.closing
    accounts = [each.savings for each in (opening, closing) if each.savings]
    days = [rate.start for each in accounts for rate in each.crediting.rates]
    moves = [rate_on(closing, day) - rate_on(opening, day) for day in days]
    updates = group.events("estimates_updated", opening.past, closing.past)
    has_moved = any(abs(move) > LEAST_MOVE for move in moves)
    has_update = any(update.cause == "FINANCIAL" for update in updates)
    return current(choice) if has_moved or has_update else choice.previous


def split(choice: Choice) -> Discounting:
    return replace(choice.locked, asset_dependent=reset_on_expectation(choice).asset_dependent)


def book_yield(choice: Choice) -> Discounting:
    return choice.group.on(returns.book_yield(choice.group, choice.day, choice.closing.flows))


def keep_carrying_amount(choice: Choice, shape: Curve) -> Discounting:
    """Scales the growth of `shape` by one factor a year, which is solved on the net flows."""
    flows, locked = choice.closing.flows, choice.locked
    if isinstance(choice.previous, Solved):
        last = choice.previous.root
    else:
        outflows = [flow for flow in flows if flow.outflow > 0]
        last = solve(choice, shape, outflows, locked.value(outflows, choice.day), near=0) or 0
    root = solve(choice, shape, flows, choice.carrying_amount, near=last)
    if root is None:
        return choice.previous
    curve = shape.plus_spread(root)
    return Solved(locked.time, curve, curve, locked.undiscounted, root)


def solve(
    choice: Choice, shape: Curve, flows: list[Flow], value: float, near: float
) -> float | None:
    """From -50% to 100%, and a negative one only if it at most doubles the last flow's value."""
    on_shape, time, day = choice.group.on(shape), choice.group.time, choice.day
    payments = (paid for flow in without(flows, *on_shape.undiscounted) for paid in flow.payments())
    discounted = [paid for paid in payments if paid.outflow]
    terms = [(max(time(f.date) - time(day), 0), on_shape.value([f], day)) for f in discounted]
    longest = max((years for years, _ in terms), default=0)
    if not longest:
        return None
    value -= on_shape.value(flows, day) - on_shape.value(discounted, day)
    return nearest_root(terms, value, near, low=-math.log(2) / max(longest, 1), high=math.log(2))


def rate_on(assumed: Assumptions, day: date) -> float:
    return assumed.savings.crediting.rate_on(day) if assumed.savings else 0


METHODS: dict[str, Callable[[Choice], Discounting]] = {
    "CURRENT": current,
    "LOCKED_IN": locked_in,
    "LEVEL_YIELD": level_yield,
    "PROJECTED_CREDITING": projected_crediting,
    "RESET_ON_RATE_CHANGE": reset_on_rate_change,
    "RESET_ON_EXPECTATION": reset_on_expectation,
    "SPLIT": split,
    "BOOK_YIELD": book_yield,
    # These then follow the pool, in a step of their own.
    "CURRENT_PERIOD_BOOK_YIELD": current,
    "MIRRORING": current,
    "MIRRORING_FASB": current,
}
YIELD_METHODS = ("LEVEL_YIELD", "PROJECTED_CREDITING")
