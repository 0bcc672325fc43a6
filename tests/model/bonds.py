"""What a bond pays, and what it is worth. See docs/investments.md, "Bonds"."""

from datetime import date

from book import Book
from curves import NO_INTEREST, Curve, implied_spread
from dates import ONE_DAY, add_months


class Bond:
    """One lot. Its values are for the whole face that was bought, after the payments of the day."""

    def __init__(self, book: Book, lot: str) -> None:
        history = book.history("lot", lot)
        self.book = book
        self.purchase = next(event for event in history if event.name == "asset_bought")
        self.prices = [event for event in history if event.name == "asset_priced"]
        self.sales = [event for event in history if event.name == "asset_sold"]
        self.terms = self.purchase.bond
        self.classification: str = self.purchase.classification
        self.payments = self.contractual_payments()
        spread = self.spread_over(NO_INTEREST, self.purchase.date, self.purchase.cost)
        self.effective_rate = NO_INTEREST.plus_spread(spread)

    def contractual_payments(self) -> dict[date, float]:
        """Coupon dates step back from maturity, and those after the purchase are the buyer's."""
        terms = self.terms
        payments = {terms.maturity: terms.face}
        months = 0
        while terms.coupon and (day := add_months(terms.maturity, -months)) > self.purchase.date:
            coupon = terms.face * terms.coupon / terms.coupons_per_year
            payments[day] = payments.get(day, 0) + coupon
            months += 12 // terms.coupons_per_year
        return payments

    def held_after(self, day: date) -> float:
        """The share of the face that is held at the end of `day`."""
        if not self.purchase.date <= day < self.terms.maturity:
            return 0
        held = 1.0
        for sale in self.sales:
            if sale.date <= day:
                held = held - sale.face / self.terms.face if sale.face else 0
        return held

    def held_before_sales(self, day: date) -> float:
        return 1 if day == self.purchase.date else self.held_after(day - ONE_DAY)

    def value(self, curve: Curve, day: date) -> float:
        time = self.book.time
        future = [(time(due), amount) for due, amount in self.payments.items() if due > day]
        now = time(day)
        return sum(amount * curve.growth(due, now) for due, amount in future)

    def spread_over(self, curve: Curve, day: date, value: float) -> float:
        spread = implied_spread(curve, lambda trial: self.value(trial, day), value)
        assert spread is not None
        return spread

    def market_curve(self, day: date) -> Curve:
        """The purchase implies a spread over the lot's curve, and each price replaces it."""
        priced_on, price = self.purchase.date, self.purchase.cost
        for event in self.prices:
            if event.date <= day:
                priced_on, price = event.date, event.value / self.held_before_sales(event.date)
        spread = self.spread_over(self.book.curve(self.terms.curve, priced_on), priced_on, price)
        return self.book.curve(self.terms.curve, day).plus_spread(spread)

    def amortised_cost(self, day: date) -> float:
        return self.value(self.effective_rate, day)

    def fair_value(self, day: date) -> float:
        return self.value(self.market_curve(day), day)
