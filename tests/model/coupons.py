"""When a bond's coupons fall, and what each is paid on. See docs/investments.md, "Bonds"."""

from dataclasses import dataclass
from datetime import date
from itertools import pairwise

from dates import add_months
from events import Message


@dataclass(frozen=True)
class CouponPeriod:
    terms: Message
    # A floating rate is fixed on this day.
    start: date
    end: date
    # In regular periods. Only the first may differ from one.
    length: float

    def amount(self, annual_rate: float) -> float:
        return float(self.terms.face * annual_rate * self.length / self.terms.coupons_per_year)

    def is_ex(self, day: date) -> bool:
        """A trade on `day` leaves the coupon with the seller."""
        return 0 < (self.end - day).days <= (self.terms.ex_coupon_days or 0)


def coupon_periods(terms: Message, bought: date) -> list[CouponPeriod]:
    """Those that end after the purchase. Their dates step back from maturity."""
    days = [terms.maturity]
    while terms.coupons_per_year and days[0] > (terms.issued_on or bought):
        days.insert(0, add_months(terms.maturity, -12 // terms.coupons_per_year * len(days)))
    periods: list[CouponPeriod] = []
    length = 0.0
    for start, end in pairwise(days):
        length += (end - max(start, terms.issued_on or start)).days / (end - start).days
        if end >= (terms.first_coupon_on or end):
            first = start if periods else terms.issued_on or start
            periods.append(CouponPeriod(terms, first, end, length))
            length = 0
    return [each for each in periods if each.end > bought]
