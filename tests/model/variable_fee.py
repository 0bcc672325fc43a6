"""How the variable fee approach differs from the general model. See docs/models.md."""

from datetime import date

from chart import ACCRETION, CASH_FLOWS, CATCH_UP, MATCHING, OCI, TIME_VALUE_CHANGE
from flows import COVERAGE_UNITS, PREMIUM, Discounting, without
from general_model import GeneralModel
from groups import Group
from holdings import BOOK, FAIR_VALUE
from loss_recovery import LossRecovery
from methods import YIELD_METHODS
from period import Period
from postings import Ledger
from shares import share_of_return


class VariableFee(GeneralModel):
    def __init__(self, group: Group, ledger: Ledger, recovery: LossRecovery) -> None:
        super().__init__(group, ledger, recovery)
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
        return self.loss.release(period, self.curve_of_changes(), self.costs)

    def financial_change(self) -> float:
        """In the fulfilment cash flows, since recognition."""
        accounts = (ACCRETION, CATCH_UP, TIME_VALUE_CHANGE)
        in_oci = self.ledger.parts["L - A", OCI]
        return in_oci + sum(self.ledger.balances[account] for account in accounts)

    def earn_on_csm(self, period: Period, margins: list[tuple[date, float]]) -> None:
        """In place of interest: the return on the items, less the financial change."""
        if period.opening.past >= self.group.last_day_of_cover(self.day):
            # There is no fee in a period that starts after the end of cover.
            return
        changes, last = period.events("underlying_items_changed"), self.last_day_of_pool(period)
        income = share_of_return(self.group, BOOK, period.start, last)
        returned = share_of_return(self.group, FAIR_VALUE, period.start, last)
        returned += sum(each.fair_value_change for each in changes)
        mitigated = sum(each.mitigated or 0 for each in changes)
        fee: float = returned - (self.financial_change() - self.opening_change) + mitigated
        self.ledger.post(fee, debit="pnl:finance:variable_fee", credit=CASH_FLOWS)
        self.adjust_csm(-fee, self.day)

        if self.group.method == "CURRENT_PERIOD_BOOK_YIELD":
            self.ledger.post(returned - income, debit=OCI, credit=MATCHING)
        elif self.group.method in YIELD_METHODS:
            earned = self.opening_margin * self.yield_earned(period, period.start)
            for day, tranche in period.tranches.items():
                margin = -self.group.current(day).value(tranche.flows, day)
                earned += margin * self.yield_earned(period, day)
            self.defer(fee - earned)

    def last_day_of_pool(self, period: Period) -> date:
        """In the last period it counts until the end of cover or the last expected payment."""
        payments = [flow.date for flow in period.due + self.flows if flow.outflow]
        return min(max(period.start, self.group.last_day_of_cover(self.day), *payments), self.day)

    def yield_earned(self, period: Period, start: date) -> float:
        """From `start`. It runs up to the last expected outflow."""
        outflows = without(period.expected, PREMIUM, COVERAGE_UNITS, *self.locked.undiscounted)
        end = min(max([start, *(flow.date for flow in outflows)]), period.end)
        time = self.group.time
        return self.opening_yield.fixed.growth(time(start), time(end)) - 1

    def release_csm(self, period: Period) -> None:
        super().release_csm(period)
        self.defer(-self.waiting * self.share_released(period))

    def defer(self, amount: float) -> None:
        self.ledger.post(amount, debit=OCI, credit=MATCHING)
        self.waiting += amount
