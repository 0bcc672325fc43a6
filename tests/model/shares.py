"""A group's part of its pool. See docs/pools.md, "A group's share"."""

from collections.abc import Iterator
from datetime import date
from itertools import pairwise

from cash import cash_by_day
from groups import Group
from holdings import FAIR_VALUE
from pools import pool_of


def has_share(group: Group) -> bool:
    return group.terms.pool_share is not None or bool(group.terms.asset_share)


def stated_share(group: Group, day: date) -> float:
    """At the end of `day`."""
    changes = group.events("pool_share_changed", last=day)
    return float([group.terms, *changes][-1].pool_share or 0)


def shares(group: Group, days: set[date]) -> Iterator[tuple[date, float]]:
    """At the end of each of `days`, and of each day up to the last on which it changes."""
    pool, cash = pool_of(group), cash_by_day(group)
    last, days = max(days), {group.start, *days}
    days |= {change.date for change in group.events("pool_share_changed")}
    if group.terms.asset_share:
        days |= {*cash, *pool.moved}
    share, owned, previous = 0.0, 0.0, group.start
    for day in sorted(day for day in days if group.start <= day <= last):
        if group.terms.asset_share:
            owned += share * pool.earned(FAIR_VALUE, previous, day) + cash.get(day, 0)
            value = pool.value(FAIR_VALUE, day)
            share = max(owned / value, 0) if value > 0 else 0
        else:
            share = stated_share(group, day)
        previous = day
        yield day, share


def share_on(group: Group, day: date) -> float:
    return dict(shares(group, {day}))[day]


def share_of_return(group: Group, basis: str, start: date, end: date) -> float:
    """Between the ends of two days."""
    if not has_share(group):
        return 0
    spans = pairwise(shares(group, {start, end}))
    earned = pool_of(group).earned
    return sum(share * earned(basis, a, b) for (a, share), (b, _) in spans if a >= start)
