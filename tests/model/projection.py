"""What a group takes from its pool's return: formula rates, and the book yield."""

from dataclasses import replace
from datetime import date
from itertools import pairwise

from account import Rate
from bonds import Bond
from curves import Curve, chained
from dates import add_months
from flows import COVERAGE_UNITS, RISK_ADJUSTMENT, Flow, after, without
from groups import Assumptions, Group
from pools import Pool


def pool_of(group: Group) -> Pool:
    return Pool(group.book, group.terms.pool, group.terms.curve)


def reprojected(group: Group, assumed: Assumptions, today: date) -> Assumptions:
    """With the crediting formula projected from `today`, if the group has one."""
    if not group.has_formula:
        return assumed
    if group.terms.account.index:
        return replace(assumed, formula_rates=index_rates(group, today))
    flows = pool_flows(group, today, assumed.past)
    return replace(assumed, formula_rates=formula_rates(group, today, flows))


def index_rates(group: Group, today: date) -> list[Rate]:
    """The index has its levels so far, and then earns the forward rates of the group's curve."""
    assert group.account
    time, forward = group.time, group.book.curve(group.terms.curve, today)
    levels = group.book.read("index_published", index=group.account.terms.index)

    def level(day: date) -> float:
        latest: float = [each.level for each in levels if each.date <= min(day, today)][-1]
        return latest * forward.growth(time(today), time(max(day, today)))

    days = [min(day, group.end) for day in group.account.anniversaries()]
    steps = [(time(end), level(end) / level(start)) for start, end in pairwise(days)]
    return group.account.formula_rates(chained(time(group.start), steps))


def formula_rates(group: Group, today: date, flows: list[Flow]) -> list[Rate]:
    assert group.account
    pool, days = pool_of(group), [*group.account.anniversaries(), group.end]
    past = pool.past(group.start, today, days)
    future = pool.future(today, days, flows, earns=lambda bond: bond.effective_rate(today))
    return group.account.formula_rates(chained(group.time(group.start), [*past, *future]))


def book_yield(group: Group, today: date, flows: list[Flow]) -> Curve:
    """It is exact on the dates of `flows` and of closes, which is where it is read."""

    def earns(bond: Bond) -> Curve:
        at_fvpl = bond.classification == "FVPL"
        return bond.market_curve(today) if at_fvpl else bond.effective_rate(today)

    days = [*(flow.date for flow in flows), *group.book.closes, add_months(today, 12)]
    steps = pool_of(group).future(today, days, pool_flows(group, today, today), earns)
    return chained(group.time(today), steps)


def pool_flows(group: Group, today: date, past: date) -> list[Flow]:
    """What the pool's groups expect. Payouts come from a first projection without them.

    The pool sees all that is dated through `past`, whether or not a close has taken it up. That is
    `today` at a close, and the day before at a recognition.
    """
    members = [Group(group.book, name) for name in group.book.groups(group.terms.pool)]
    known = [(each, each.known_on(past)) for each in members if each.start <= today]
    estimates = [flow for _, assumed in known for flow in after(assumed.estimates, today)]
    flows = without(estimates, RISK_ADJUSTMENT, COVERAGE_UNITS)
    payouts = []
    for member, assumed in known:
        if member.end > today:
            if member.has_formula:
                assumed = replace(assumed, formula_rates=formula_rates(member, today, flows))
            payouts += member.payout(assumed)
    return flows + payouts
