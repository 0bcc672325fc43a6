"""What is received and not yet earned. See docs/models.md, "A financing component"."""

from datetime import date

from flows import Discounting, Flow, after, net_outflow, only
from period import Period


class Unearned:
    """The premiums, or the deferred acquisition costs, as a liability.

    Without a financing component the curve has no interest, and the same steps give B126.
    """

    def __init__(self, *kinds: str) -> None:
        self.kinds = kinds
        self.balance = 0.0
        # All of their cash, grown to the last close on the locked curve of each period.
        self.cash_so_far = 0.0

    def close(
        self,
        period: Period,
        curve: Discounting,
        cash: list[Flow],
        to_come: list[Flow],
        share: float,
    ) -> tuple[float, float]:
        """`share` of the cover is still to come. Returns their interest, and what was earned."""
        cash, day = only(cash, *self.kinds), period.end

        def grown(opening: float, last: date) -> float:
            """With the period's cash."""
            amounts = [(period.start, opening), *((flow.date, -flow.outflow) for flow in cash)]
            growth, time = curve.fixed.growth, curve.time
            return sum(amount * growth(time(min(on, last)), time(last)) for on, amount in amounts)

        # After the end of cover, the only interest is on what was expected later.
        last = max(period.start, min(day, period.group.last_day_of_cover(day)))
        later = after(only(period.remaining, *self.kinds), last)
        unwinding = curve.value(later, day) - curve.value(later, last)
        available = grown(self.balance, last) + unwinding
        interest = available - self.balance + net_outflow(cash)

        self.cash_so_far = grown(self.cash_so_far, day)
        expected = -curve.value(only(to_come, *self.kinds), day)
        self.balance = (self.cash_so_far + expected) * share - expected
        return interest, available - self.balance
