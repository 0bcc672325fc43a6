"""A pool of lots, and what it earns. See docs/investments.md, "A pool's return"."""

from collections.abc import Callable, Collection, Iterator
from datetime import date
from itertools import pairwise

from bonds import Bond
from book import Book
from curves import Curve
from events import NotModelled
from flows import Flow, net_outflow
from investments import bond_balances
from lots import Lot

# A time, and the pool's growth since the step before.
Step = tuple[float, float]


def is_plain_bond(lot: Lot) -> bool:
    """Its payments and its effective rate are those of the purchase for life."""
    bond, names = lot.purchase.bond, {event.name for event in lot.history}
    return bond and not bond.floating and names <= {"asset_bought", "asset_priced", "asset_sold"}


class Pool:
    """`curve` is that of the group which asks. Steps end on each of `days`, among others."""

    def __init__(self, book: Book, name: str, curve: str) -> None:
        self.book = book
        self.curve = curve
        if not all(is_plain_bond(Lot(book, lot)) for lot in book.lots(name)):
            raise NotModelled("a pool that holds more than plain bonds")
        self.bonds = [Bond(book, lot) for lot in book.lots(name)]

    def held(self, day: date) -> list[tuple[float, Bond]]:
        return [(bond.held_after(day), bond) for bond in self.bonds if bond.held_after(day)]

    def past(self, first: date, today: date, days: Collection[date]) -> Iterator[Step]:
        """Chained from the lots that were held, at amortised cost."""
        time = self.book.time
        edges = {first, today, *days}
        edges |= {each.date for each in self.book.curves if each.curve == self.curve}
        for bond in self.bonds:
            edges |= {bond.purchase.date, *(sale.date for sale in bond.sales)}
            edges |= {day for day in bond.payments if bond.held_before_sales(day)}
        for start, end in pairwise(sorted(day for day in edges if first <= day <= today)):
            opening = closing = 0.0
            for share, bond in self.held(start):
                opening += share * bond.amortised_cost(start)
                closing += share * (bond.amortised_cost(end) + bond.payments.get(end, 0))
            if opening:
                yield time(end), closing / opening
            else:
                yield time(end), self.book.curve(self.curve, start).growth(time(start), time(end))

    def future(
        self,
        today: date,
        days: Collection[date],
        flows: Collection[Flow],
        earns: Callable[[Bond], Curve],
    ) -> Iterator[Step]:
        """The lots run off, and what they and the groups' `flows` bring earns the forward rates."""
        time, forward = self.book.time, self.book.curve(self.curve, today)
        held = [(share, bond, earns(bond)) for share, bond in self.held(today)]
        edges = {today, *days, *(flow.date for flow in flows)}
        edges |= {day for _, bond, _ in held for day in bond.payments}

        def lots(day: date) -> float:
            return sum(share * bond.value(bond.payments, curve, day) for share, bond, curve in held)

        kept, reinvested = 1.0, 0.0
        for start, end in pairwise(sorted(day for day in edges if day >= today)):
            invested = kept * lots(start)
            opening = max(invested + reinvested, 0)
            # A net payment comes out of all lots, once all that is due at its instant is in.
            if reinvested < 0 and time(end) > time(start):
                kept, reinvested = kept * opening / invested if invested else 0, 0

            interest = forward.growth(time(start), time(end))
            paid = sum(share * bond.payments.get(end, 0) for share, bond, _ in held)
            reinvested = reinvested * interest + kept * paid
            yield time(end), (kept * lots(end) + reinvested) / opening if opening else interest
            reinvested -= net_outflow(flow for flow in flows if flow.date == end)

    def income(self, day: date) -> float:
        """In profit or loss, through `day`."""
        lots = [bond_balances(bond, day) for bond in self.bonds if bond.purchase.date <= day]
        return -sum(lot[account] for lot in lots for account in lot if account.startswith("pnl:"))

    def gains_outside_profit(self, day: date) -> float:
        return self.unrealised_gains(day, "FVOCI") + self.unrealised_gains(day, "AMORTISED_COST")

    def unrealised_gains(self, day: date, classification: str) -> float:
        return sum(
            share * (bond.fair_value(day) - bond.amortised_cost(day))
            for share, bond in self.held(day)
            if bond.classification == classification
        )

    def fvpl_share(self, day: date) -> float:
        """Of the book value, in which a bond at FVOCI counts at amortised cost."""
        at_fvpl = others = 0.0
        for share, bond in self.held(day):
            if bond.classification == "FVPL":
                at_fvpl += share * bond.fair_value(day)
            else:
                others += share * bond.amortised_cost(day)
        return at_fvpl / (at_fvpl + others) if at_fvpl else 0
