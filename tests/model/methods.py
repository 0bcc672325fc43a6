"""How each finance method chooses the presentation curve. See docs/methods.md."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date

import projection
from curves import NO_INTEREST, Curve, implied_spread
from flows import Discounting, Flow
from groups import Assumptions, Group

# A crediting rate has moved if it changed by more than this.
LEAST_MOVE = 1e-6


@dataclass(frozen=True)
class Choice:
    """What a method may go by."""

    group: Group
    day: date
    locked: Discounting
    previous: Discounting
    opening: Assumptions
    closing: Assumptions
    flows: list[Flow]
    carrying_amount: float


def first_curve(group: Group, assumed: Assumptions) -> Discounting:
    """At recognition the current curve is also the locked and the previous one."""
    day, flows, now = group.start, group.expected(assumed), group.current(group.start)
    if group.method == "BOOK_YIELD":
        return now
    choice = Choice(group, day, now, now, assumed, assumed, flows, now.value(flows, day))
    return METHODS[group.method](choice)


def current(choice: Choice) -> Discounting:
    return choice.group.current(choice.day)


def locked_in(choice: Choice) -> Discounting:
    return choice.locked


def level_yield(choice: Choice) -> Discounting:
    return keep_carrying_amount(choice, NO_INTEREST)


def projected_crediting(choice: Choice) -> Discounting:
    return keep_carrying_amount(choice, choice.group.crediting(choice.closing))


def reset_on_rate_change(choice: Choice) -> Discounting:
    before = rate_on(choice.group, choice.opening, choice.opening.past)
    now = rate_on(choice.group, choice.closing, choice.day)
    return current(choice) if abs(now - before) > LEAST_MOVE else choice.previous


def reset_on_expectation(choice: Choice) -> Discounting:
    group, opening, closing = choice.group, choice.opening, choice.closing
    days = [rate.start for rate in group.credited(opening) + group.credited(closing)]
    moves = [rate_on(group, closing, day) - rate_on(group, opening, day) for day in days]
    updates = group.events("estimates_updated", opening.past, closing.past)
    has_moved = any(abs(move) > LEAST_MOVE for move in moves)
    has_update = any(update.cause == "FINANCIAL" for update in updates)
    return current(choice) if has_moved or has_update else choice.previous


def split(choice: Choice) -> Discounting:
    return replace(choice.locked, asset_dependent=reset_on_expectation(choice).asset_dependent)


def book_yield(choice: Choice) -> Discounting:
    return choice.group.on(projection.book_yield(choice.group, choice.day, choice.flows))


def keep_carrying_amount(choice: Choice, shape: Curve) -> Discounting:
    """Scales the growth of `shape` by one factor a year. Premiums stay on the locked curve."""

    def at(spread: float) -> Discounting:
        curve = shape.plus_spread(spread)
        return replace(choice.locked, fixed=curve, asset_dependent=curve)

    def value_at(spread: float) -> float:
        return at(spread).value(choice.flows, choice.day)

    spread = implied_spread(value_at, choice.carrying_amount)
    return choice.previous if spread is None else at(spread)


def rate_on(group: Group, assumed: Assumptions, day: date) -> float:
    rates = [rate for rate in group.credited(assumed) if rate.start <= max(day, group.start)]
    return rates[-1].annual if rates else 0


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
