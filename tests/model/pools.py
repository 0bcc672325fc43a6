"""A pool's lots and cash, as they have really been. See docs/pools.md."""

import math
from collections import defaultdict
from datetime import date
from functools import lru_cache

from book import Book
from cash import cash_by_day
from events import OWN_AFFAIRS
from groups import Group
from holdings import AMORTISED_COST, BOOK, FAIR_VALUE, holding
from pairs import Pair, share_kept


class Pool:
    def __init__(self, book: Book, name: str) -> None:
        self.book, self.name = book, name
        self.holdings = [holding(book, lot) for lot in book.lots(name)]
        self.groups = [Group(book, group, ignoring=OWN_AFFAIRS) for group in book.groups(name)]
        self.values: dict[tuple[str, date], float] = {}
        lots_cash = by_day([each.cash for each in self.holdings])
        own = [{each.date: each.amount} for each in book.read("pool_cash_moved", pool=name)]
        self.cash = by_day([lots_cash, *own, *map(cash_by_day, self.groups)])

        # Gains that policyholders do not share are no return.
        unshared = by_day([each.unshared_gains() for each in self.holdings])

        # What changes the value and is not return: the insurer funds what the cash cannot.
        self.moved: dict[date, float] = {}
        idle = 0.0
        for day in self.cash:
            moved = self.idle_cash(day) - idle - lots_cash.get(day, 0) + unshared.get(day, 0)
            idle = self.idle_cash(day)
            if abs(moved) > 1e-6:
                self.moved[day] = moved

        # The share of the pairs that each day kept, and the money moved with what it cut.
        self.kept: dict[date, float] = {}
        self.moved_with_cuts = dict(self.moved)
        for day in (day for day, moved in self.moved.items() if moved < 0):
            pairs = self.value_of_pairs(AMORTISED_COST, day)
            size = self.idle_cash(day) + sum(each.cost(day) for each in self.holdings)
            self.kept[day] = share_kept(pairs, size, left=-self.moved[day])
            self.moved_with_cuts[day] -= pairs * (1 - self.kept[day])

    def money_moved(self, basis: str) -> dict[date, float]:
        return self.moved_with_cuts if basis == AMORTISED_COST else self.moved

    def pairs(self, basis: str, day: date) -> list[tuple[Pair, float]]:
        """Each with the share of it that is left at the end of `day`."""
        pairs = [pair for each in self.holdings for pair in each.pairs if pair.sold_on <= day]
        return [
            (pair, math.prod(kept for on, kept in self.kept.items() if pair.sold_on <= on <= day))
            for pair in (pairs if basis == AMORTISED_COST else [])
        ]

    def value_of_pairs(self, basis: str, day: date) -> float:
        return sum(kept * pair.value(day) for pair, kept in self.pairs(basis, day))

    def idle_cash(self, day: date) -> float:
        return max(sum(amount for on, amount in self.cash.items() if on <= day), 0)

    def has_had_lots(self, day: date) -> bool:
        return any(each.lot.purchase.date <= day for each in self.holdings)

    def value(self, basis: str, day: date) -> float:
        if (basis, day) not in self.values:
            lots = sum(each.value(basis, day) for each in self.holdings)
            self.values[basis, day] = lots + self.value_of_pairs(basis, day) + self.idle_cash(day)
        return self.values[basis, day]

    def earned(self, basis: str, start: date, end: date) -> float:
        """The return between the ends of two days. Under BOOK that is the income in profit."""
        moved = sum(each for day, each in self.money_moved(basis).items() if start < day <= end)
        return self.value(basis, end) - self.value(basis, start) - moved

    def unrealised_gains(self, day: date) -> float:
        return self.value(FAIR_VALUE, day) - self.value(BOOK, day)

    def fvpl_share(self, day: date) -> float:
        """Of the book value, which includes idle cash."""
        lots = [each for each in self.holdings if each.lot.classification == "FVPL"]
        at_fvpl = sum(each.value(BOOK, day) for each in lots)
        return at_fvpl / self.value(BOOK, day) if at_fvpl else 0


def by_day(amounts: list[dict[date, float]]) -> dict[date, float]:
    """Their sums, in order."""
    sums: dict[date, float] = defaultdict(float)
    for each in amounts:
        for day, amount in each.items():
            sums[day] += amount
    return dict(sorted(sums.items()))


# A book's groups share its pools, whose values take long to work out.
shared_pool = lru_cache(maxsize=4)(Pool)


def pool_of(group: Group) -> Pool:
    return shared_pool(group.book, group.terms.pool)
