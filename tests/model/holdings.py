"""A lot as its pool sees it. See docs/pools.md, "Bases"."""

import math
from collections import defaultdict
from datetime import date
from itertools import pairwise

from bonds import Bond, Payments
from book import Book
from curves import NO_INTEREST, Curve
from dates import add_months
from events import NotModelled
from investments import BOOK_VALUES, allowance, annual_depreciation, last_price
from lots import Lot
from pairs import Pair
from run_offs import RunOff, run_off

AMORTISED_COST = "AMORTISED_COST"
BOOK = "BOOK"
FAIR_VALUE = "FAIR_VALUE"


class Holding:
    """A lot at FVPL, other than a bond. Its amounts are for what is held at the end of a day."""

    def __init__(self, lot: Lot) -> None:
        self.lot = lot
        self.pairs: list[Pair] = []
        # What it has posted to cash, by day.
        self.cash: dict[date, float] = defaultdict(float)
        self.cash[lot.purchase.date] -= lot.purchase.cost
        for sale in lot.sales:
            self.cash[sale.date] += sale.proceeds
        for income in lot.events("asset_income_received"):
            self.cash[income.date] += income.amount

    def value(self, basis: str, day: date) -> float:
        held = self.lot.held_after(day)
        return held * last_price(self.lot, day) if held else 0

    def cost(self, day: date) -> float:
        """What was paid for it, with nothing amortised or depreciated."""
        return float(self.lot.held_after(day) * self.lot.purchase.cost)

    def run_offs(self, basis: str, today: date, horizon: date) -> list[RunOff]:
        """What has none is projected to earn the forward rates."""
        return []

    def check_no_planned_sale(self, today: date, horizon: date) -> None:
        outlooks = self.lot.events("asset_outlook_updated", today)
        if outlooks and today < horizon and outlooks[-1].planned_sale <= horizon:
            raise NotModelled("a planned sale within a projection")

    def unrealised_gain(self, day: date) -> float:
        return self.value(FAIR_VALUE, day) - self.value(BOOK, day)

    def unshared_gains(self) -> dict[date, float]:
        """Those that are realised, by day."""
        return {}


class HoldingAtCost(Holding):
    """A property at cost, or a business under the equity method."""

    def __init__(self, lot: Lot) -> None:
        super().__init__(lot)
        self.terms = lot.purchase.property or lot.purchase.business
        self.only_rent_shared = lot.purchase.property and self.terms.only_rent_shared
        self.book_value = BOOK_VALUES[lot.classification][0]

    def value(self, basis: str, day: date) -> float:
        if basis == FAIR_VALUE and not self.only_rent_shared:
            return super().value(basis, day)
        held = self.lot.held_after(day)
        return held * self.book_value(self.lot, day) if held else 0

    def run_offs(self, basis: str, today: date, horizon: date) -> list[RunOff]:
        """Like a bond at par that pays what it has earned each year, and outlasts the horizon."""
        lot, value = self.lot, self.value(basis, today)
        if not value:
            return []
        self.check_no_planned_sale(today, horizon)
        book_value, now = self.book_value(lot, today), lot.book.time(today)
        rate = (self.terms.annual_income - annual_depreciation(lot, today)) / book_value
        years = range(math.ceil(lot.book.time(horizon) - now) + 2)
        times = [lot.book.time(add_months(today, 12 * year)) for year in years]
        payments = [(b, value * ((1 + rate) ** (b - a) - 1)) for a, b in pairwise(times)]
        payments.append((payments[-1][0], value))
        return [RunOff(payments, NO_INTEREST.plus_spread(math.log1p(rate)))]

    def unshared_gains(self) -> dict[date, float]:
        lot = self.lot
        return {
            sale.date: sale.proceeds - lot.sold_on(sale.date) * self.book_value(lot, sale.date)
            for sale in (lot.sales if self.only_rent_shared else [])
        }


class BondHolding(Holding):
    def __init__(self, bond: Bond) -> None:
        super().__init__(bond)
        self.bond = bond
        for day, amount in bond.payments.items():
            self.cash[day] += amount * bond.held_before_sales(day)
        for sale in bond.sales:
            if bond.coupon_kept(sale.date):
                raise NotModelled("a sale ex coupon in a group's pool")
            if bond.events("bond_defaulted", sale.date):
                continue
            share = bond.sold_on(sale.date) * self.net_share(sale.date)
            payments, rate = bond.outlook(sale.date)
            spread = bond.spread_over(rate, payments, sale.date, sale.proceeds / share)
            self.pairs.append(
                Pair(bond, sale.date, share, payments, rate, rate.plus_spread(spread))
            )

    def net_share(self, day: date) -> float:
        """Of amortised cost, what the allowance leaves."""
        if not self.bond.events("credit_loss_assessed", day):
            return 1
        gross = self.bond.held_after(day) * self.bond.amortised_cost(day)
        return 1 - allowance(self.bond, day) / gross

    def held(self, basis: str, day: date) -> tuple[float, Payments, Curve]:
        """The share of the bond's payments that counts, those payments, and their curve."""
        bond, held = self.bond, self.bond.held_after(day)
        if not held:
            return 0, {}, NO_INTEREST
        if basis == FAIR_VALUE or (basis == BOOK and bond.classification == "FVPL"):
            return held, bond.market_payments(day), bond.market_curve(day)
        return held * self.net_share(day), *bond.outlook(day)

    def value(self, basis: str, day: date) -> float:
        share, payments, curve = self.held(basis, day)
        return share * self.bond.value(payments, curve, day)

    def run_offs(self, basis: str, today: date, horizon: date) -> list[RunOff]:
        self.check_no_planned_sale(today, horizon)
        return [run_off(self.bond, today, *self.held(basis, today))]


def holding(book: Book, name: str) -> Holding:
    lot = Lot(book, name)
    if lot.purchase.bond:
        return BondHolding(Bond(book, name))
    if lot.classification == "FVOCI":
        raise NotModelled("equities at FVOCI in a group's pool")
    return Holding(lot) if lot.classification == "FVPL" else HoldingAtCost(lot)
