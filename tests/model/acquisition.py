"""How acquisition costs enter revenue and expense. See docs/accounting.md, "A close"."""

from datetime import date

from cash import post_prepaid_costs
from chart import ACQUISITION_COSTS
from flows import ACQUISITION, Flow, after, from_series, only, through, total
from groups import Group, first_day
from period import Period
from postings import Ledger


class AcquisitionCosts:
    def __init__(self, group: Group, ledger: Ledger) -> None:
        self.group, self.ledger = group, ledger
        self.prepaid = post_prepaid_costs(ledger, group)

    def unrecovered(self, day: date, expected: list[Flow]) -> float:
        """Those that are paid or still expected, and have not yet entered revenue."""
        flows = through(self.group.actual(), day) + after(expected, day)
        costs = self.prepaid + total(only(flows, ACQUISITION))
        return costs - self.ledger.balances[ACQUISITION_COSTS]

    def due(self, period: Period, expected: list[Flow]) -> float:
        """By time. What a tranche expects waits for its cover, as far as any are unrecovered."""
        costs, recovered = self.unrecovered(period.end, expected), 0.0
        for tranche in self.group.events("contracts_added", last=period.end):
            if first_day(tranche) > max(tranche.date, period.start):
                its_own = total(only(from_series(tranche.estimates), ACQUISITION))
                waiting = min(its_own, max(costs, 0))
                recovered += waiting * period.share_of_cover(since=first_day(tranche))
                costs -= waiting
        return recovered + costs * period.share_of_cover()

    def recover(self, period: Period, expected: list[Flow]) -> None:
        recovered = self.due(period, expected)
        self.ledger.post(recovered, debit=ACQUISITION_COSTS, credit="pnl:revenue:acquisition_costs")
