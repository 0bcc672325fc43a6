"""The returns of a pool or an index, actual and projected. See docs/pools.md, "Returns"."""

import math
from datetime import date
from itertools import pairwise

from account_state import MINOR_UNIT
from cash import outstanding
from curves import NO_INTEREST, Curve, chained, nearest_root
from flows import Flow, after
from groups import Group
from holdings import BOOK, FAIR_VALUE
from pools import pool_of
from projection import project


class IndexReturns:
    """The index has its levels so far, and then earns the forward rates of the group's curve."""

    def __init__(self, group: Group, today: date, known: date) -> None:
        self.time, self.today, self.unit_days = group.time, today, group.unit_days(known)
        self.forward = group.book.curve(group.terms.curve, today)
        self.levels = group.book.read("index_published", index=group.terms.account.index)

    def level(self, day: date) -> float:
        latest: float = [each.level for each in self.levels if each.date <= min(day, self.today)][
            -1
        ]
        return latest * self.forward.growth(self.time(self.today), self.time(max(day, self.today)))

    def growth(self, start: date, day: date) -> float:
        return self.level(day) / self.level(start)

    def annual(self, start: date, end: date) -> float:
        return annualised(self.growth(start, end), self.time(end) - self.time(start))


class PoolReturns:
    def __init__(self, group: Group, today: date, known: date) -> None:
        """The pool's groups count with what is dated through `known`."""
        self.group, self.time, self.today = group, group.time, today
        self.pool, self.basis = pool_of(group), group.basis
        current = group.current(today)
        self.forward = current.asset_dependent if self.basis == FAIR_VALUE else current.fixed
        self.unit_days = group.unit_days(known)
        flows = net_premiums(group, today, known)
        days = [day for day in self.unit_days if day > today]
        self.steps = project(self.pool, self.basis, today, self.forward, flows, days)
        self.annuals: dict[date, float] = {}

    def is_kept_elsewhere(self, start: date) -> bool:
        """The pool has not yet had any lot in the year of cover that begins on `start`."""
        return not self.pool.has_had_lots(min(self.group.cover.year_of(start)[1], self.today))

    def growth(self, start: date, day: date) -> float:
        growth = self.past_growth(start, min(day, self.today)) if start < self.today else 1
        if day <= self.today:
            return growth
        first, last = self.time(max(start, self.today)), self.time(day)
        if self.is_kept_elsewhere(start):
            return growth * self.forward.growth(first, last)
        return growth * math.prod(step.growth for step in self.steps if first < step.time <= last)

    def past_growth(self, start: date, end: date) -> float:
        if self.is_kept_elsewhere(start):
            return self.on_curve(start, end)
        pool, moved, growth = self.pool, self.pool.money_moved(self.basis), 1.0
        for first, last in pairwise([start, *(d for d in moved if start < d < end), end]):
            opening = pool.value(self.basis, first)
            if opening < MINOR_UNIT:
                growth *= self.on_curve(first, last)
            elif last > first:
                growth *= (pool.value(self.basis, last) - moved.get(last, 0)) / opening
        return growth

    def on_curve(self, start: date, end: date) -> float:
        """At the group's curve, whose terms count afresh from `start` and each publication."""
        book, name = self.group.book, self.group.terms.curve
        published = [each.date for each in book.curves if each.curve == name]
        spans = pairwise([start, *(day for day in published if start < day < end), end])
        return math.prod(book.curve(name, a).growth(self.time(a), self.time(b)) for a, b in spans)

    def annual(self, start: date, end: date) -> float:
        if start not in self.annuals:
            rate = None if self.is_kept_elsewhere(start) else self.money_weighted(start, end)
            if rate is None:
                rate = annualised(self.growth(start, end), self.time(end) - self.time(start))
            self.annuals[start] = rate
        return self.annuals[start]

    def value(self, day: date) -> float:
        if day <= self.today:
            return self.pool.value(self.basis, day)
        return next(step.value for step in self.steps if step.time == self.time(day))

    def money_weighted(self, start: date, end: date) -> float | None:
        time, first, last = self.time, self.time(start), self.time(end)
        amounts = [(first, self.value(start))]
        past, moved = min(end, self.today), self.pool.money_moved(self.basis)
        amounts += [(time(day), each) for day, each in moved.items() if start < day <= past]
        for step in self.steps if end > self.today else []:
            if step.time <= last and (start <= self.today or step.time > first):
                amounts.append((step.time, step.moved))
        if sum(amount * (last - on) for on, amount in amounts) <= MINOR_UNIT * (last - first):
            return None
        terms = [(on - last, amount) for on, amount in amounts if amount]
        root = nearest_root(terms, self.value(end), near=0, low=-20, high=20)
        return None if root is None else math.expm1(root)


def annualised(growth: float, years: float) -> float:
    return growth ** (1 / years) - 1 if years else 0


def returns_of(group: Group, today: date, known: date) -> IndexReturns | PoolReturns | None:
    """What the crediting formula follows, if the group has one."""
    if not group.has_formula:
        return None
    if group.terms.account.index:
        return IndexReturns(group, today, known)
    return PoolReturns(group, today, known)


def book_yield(group: Group, today: date, flows: list[Flow]) -> Curve:
    """It is exact on the dates of `flows` and of closes, which is where it is read."""
    last = max([today, *(flow.date for flow in flows)])
    days = [
        day for day in (*(flow.date for flow in flows), *group.book.closes) if today < day <= last
    ]
    forward, brought = group.current(today).fixed, net_premiums(group, today, today)
    steps = project(pool_of(group), BOOK, today, forward, brought, days)
    growths = [(step.time, step.growth) for step in steps[1:]]
    return chained(steps[0].time, growths) if growths else NO_INTEREST


def net_premiums(group: Group, today: date, known: date) -> list[Flow]:
    """What the groups of its pool expect to bring in and to take out after `today`."""
    members = [each for each in pool_of(group).groups if each.start <= today]
    flows = [flow for each in members for flow in after(each.pool_flows(known), today)]
    return flows + [flow for each in members for flow in outstanding(each, today)]
