"""What a bond pays, and what it is worth. See docs/investments.md, "Bonds"."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from book import Book
from coupons import coupon_periods
from curves import NO_INTEREST, Curve, implied_spread
from dates import ONE_DAY
from events import Message, NotModelled
from lots import Lot

Payments = dict[date, float]


@dataclass(frozen=True)
class Basis:
    """What amortised cost goes by, from the purchase, a fixing or a default until the next."""

    start: date
    payments: Payments
    effective_rate: Curve


class Bond(Lot):
    """Its amounts are for the whole face that was bought, and after the payments of the day."""

    def __init__(self, book: Book, name: str) -> None:
        super().__init__(book, name)
        self.terms = self.purchase.bond
        self.periods = coupon_periods(self.terms, self.purchase.date)
        self.bases = [self.fix(self.purchase.date, self.purchase.cost)]
        defaults = self.events("bond_defaulted")
        for start in [each.start for each in self.periods[1:]] if self.terms.floating else []:
            if not defaults or start < defaults[0].date:
                self.bases.append(self.fix(start, self.amortised_cost(start)))
        for default in defaults:
            self.bases.append(self.write_down(default.date, default.recoveries))
        # All that it pays in the end.
        self.payments = self.bases[-1].payments
        self.last_payment = max(self.payments)
        # Over its curve, by the day of the price or the default that set each.
        self.spreads: dict[date, float] = {}

    def contractual(self, coupon: Callable[[date], float]) -> Payments:
        """`coupon` gives the annual rate of the period that starts on a date."""
        terms = self.terms
        if terms.schedule:
            if terms.ex_coupon_days:
                raise NotModelled("a schedule with days ex coupon")
            return {each.date: each.interest + each.principal for each in terms.schedule}
        payments = {
            each.end: each.amount(coupon(each.start))
            for each in self.periods
            if not each.is_ex(self.purchase.date)
        }
        return payments | {terms.maturity: payments.get(terms.maturity, 0) + terms.face}

    def coupon_kept(self, day: date) -> Payments:
        """What stays with the seller in a sale on `day`."""
        if self.events("bond_defaulted", day):
            return {}
        coupons = (each for each in self.periods if not each.is_ex(self.purchase.date))
        return {
            each.end: each.amount(self.coupon(each.start, day))
            for each in coupons
            if each.is_ex(day)
        }

    def coupon(self, start: date, seen_on: date) -> float:
        """A floating one is fixed on `start`, and is a forward rate if it is seen before then."""
        floating, per_year = self.terms.floating, self.terms.coupons_per_year
        if not floating or (start <= self.purchase.date and self.terms.coupon is not None):
            return float(self.terms.coupon)
        index, fixed = self.book.curve(floating.index, min(start, seen_on)), self.book.time(start)
        rate = index.growth(fixed, fixed + 1 / per_year) ** per_year - 1
        return float(max(rate + floating.margin, 0))

    def fix(self, day: date, amortised_cost: float) -> Basis:
        """The running coupon goes on, and the effective rate keeps amortised cost as it is."""
        running = next((each.start for each in self.periods if each.end > day), day)
        payments = self.contractual(lambda start: self.coupon(min(start, running), day))
        spread = self.spread_over(NO_INTEREST, payments, day, amortised_cost)
        return Basis(day, payments, NO_INTEREST.plus_spread(spread))

    def write_down(self, day: date, recoveries: list[Message]) -> Basis:
        """The recoveries are for what is held at the start of the day."""
        before, held = self.bases[-1], Lot.held_after(self, day - ONE_DAY)
        payments = {due: amount for due, amount in before.payments.items() if due < day}
        payments |= {each.date: each.amount / held for each in recoveries}
        return Basis(day, payments, before.effective_rate)

    def basis(self, day: date) -> Basis:
        return [basis for basis in self.bases if basis.start <= day][-1]

    def held_after(self, day: date) -> float:
        return super().held_after(day) if day < self.last_payment else 0

    def value(self, payments: Payments, curve: Curve, day: date) -> float:
        time, now = self.book.time, self.book.time(day)
        return sum(
            paid * curve.growth(time(due), now) for due, paid in payments.items() if due > day
        )

    def spread_over(self, curve: Curve, payments: Payments, day: date, value: float) -> float:
        time, now = self.book.time, self.book.time(day)
        terms = [
            (time(due) - now, paid * curve.growth(time(due), now))
            for due, paid in payments.items()
            if due > day
        ]

        def value_at(spread: float) -> float:
            return sum(on_curve * math.exp(-spread * years) for years, on_curve in terms)

        spread = implied_spread(value_at, value)
        assert spread is not None
        return spread

    def effective_rate(self, day: date) -> Curve:
        return self.basis(day).effective_rate

    def amortised_cost(self, day: date) -> float:
        return self.value(self.basis(day).payments, self.effective_rate(day), day)

    def market_payments(self, day: date) -> Payments:
        if self.events("bond_defaulted", day):
            return self.basis(day).payments
        return self.contractual(lambda start: self.coupon(start, day))

    def outlook(self, day: date) -> tuple[Payments, Curve]:
        """What it is expected to pay, and the curve on which that is worth its amortised cost.

        A floating one follows the forward rates of its index, at a constant spread.
        """
        if not self.terms.floating or self.events("bond_defaulted", day):
            return self.basis(day).payments, self.effective_rate(day)
        payments, index = self.market_payments(day), self.book.curve(self.terms.floating.index, day)
        spread = self.spread_over(index, payments, day, self.amortised_cost(day))
        return payments, index.plus_spread(spread)

    def spread_at(self, day: date, price: float) -> float:
        curve = self.book.curve(self.terms.curve, day)
        return self.spread_over(curve, self.market_payments(day), day, price)

    @cached_property
    def purchase_spread(self) -> float:
        return self.spread_at(self.purchase.date, self.price)

    def spread_after(self, event: Message) -> float:
        """A price replaces it. A default restores the purchase's, but never raises fair value."""
        day = event.date
        if event.name == "asset_priced":
            return self.spread_at(day, event.value / self.held_before_sales(day))
        return max(self.purchase_spread, self.spread_at(day, self.fair_value(day - ONE_DAY)))

    def market_curve(self, day: date) -> Curve:
        """On one day a price follows a default."""
        events = self.events("bond_defaulted", day) + self.events("asset_priced", day)
        spread = self.purchase_spread
        for event in sorted(events, key=lambda each: each.date)[-1:]:
            if event.date not in self.spreads:
                self.spreads[event.date] = self.spread_after(event)
            spread = self.spreads[event.date]
        return self.book.curve(self.terms.curve, day).plus_spread(spread)

    def fair_value(self, day: date) -> float:
        return self.value(self.market_payments(day), self.market_curve(day), day)
