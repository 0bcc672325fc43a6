"""How the variable fee approach differs from the general model. See docs/models.md."""

from datetime import date

from chart import ACCRETION, CASH_FLOWS, CATCH_UP, MATCHING, OCI, TIME_VALUE_CHANGE
from events import NotModelled
from flows import COVERAGE_UNITS, PREMIUM, Discounting, without
from general_model import GeneralModel
from groups import Group
from methods import YIELD_METHODS
from period import Period
from postings import Ledger
from projection import pool_of
from reinsurance import LossRecovery


class VariableFee(GeneralModel):
    def __init__(self, group: Group, ledger: Ledger, recoveries: list[LossRecovery]) -> None:
        super().__init__(group, ledger, recoveries)
        self.pool = pool_of(group)
        if self.pool.held(group.end) or group.terms.pool_share is None:
            raise NotModelled("underlying items that are not a pool which ends with the cover")
        # The part of the variable fee that waits in OCI under a yield method.
        self.waiting = 0.0

    def close(self, day: date) -> None:
        # The yield is earned on the margin as profit or loss has seen it.
        self.opening_margin = self.csm - self.loss.amount - self.waiting
        self.opening_change = self.financial_change()
        self.opening_yield = self.presentation
        super().close(day)

    def curve_of_changes(self) -> Discounting:
        return self.group.current(self.day)

    def run_off_loss(self, period: Period) -> float:
        """It earns no interest of its own."""
        return self.loss.release(period, self.curve_of_changes())

    def financial_change(self) -> float:
        """In the fulfilment cash flows, since recognition."""
        accounts = (ACCRETION, CATCH_UP, TIME_VALUE_CHANGE)
        in_oci = self.ledger.parts["L - A", OCI]
        return in_oci + sum(self.ledger.balances[account] for account in accounts)

    def earn_on_csm(self, period: Period, margins: list[tuple[date, float]]) -> float:
        """In place of step 5: the return on the items, less the financial change."""
        share, changes = self.group.terms.pool_share, period.events("underlying_items_changed")
        pool, past = self.pool, period.opening.past
        income = share * (pool.income(self.day) - pool.income(past))
        gains = share * (pool.gains_outside_profit(self.day) - pool.gains_outside_profit(past))
        returned = income + gains + sum(each.fair_value_change for each in changes)
        mitigated = sum(each.mitigated or 0 for each in changes)
        fee: float = returned - (self.financial_change() - self.opening_change) + mitigated
        self.ledger.post(fee, debit="pnl:finance:variable_fee", credit=CASH_FLOWS)

        if self.group.method == "CURRENT_PERIOD_BOOK_YIELD":
            self.ledger.post(returned - income, debit=OCI, credit=MATCHING)
        elif self.group.method in YIELD_METHODS:
            self.defer(fee - self.opening_margin * self.yield_earned(period))
        return fee

    def yield_earned(self, period: Period) -> float:
        """It runs up to the last expected outflow."""
        outflows = without(period.expected(), PREMIUM, COVERAGE_UNITS, *self.locked.undiscounted)
        end = min(max([period.start, *(flow.date for flow in outflows)]), period.end)
        time = self.group.time
        return self.opening_yield.fixed.growth(time(period.start), time(end)) - 1

    def release_csm(self, period: Period) -> None:
        super().release_csm(period)
        self.defer(-self.waiting * self.share_released(period))

    def defer(self, amount: float) -> None:
        self.ledger.post(amount, debit=OCI, credit=MATCHING)
        self.waiting += amount
