"""A group under the premium allocation approach. See docs/models.md."""

from datetime import date

from assumptions import Assumptions
from chart import ACQUISITION_COSTS, CASH_FLOWS, LOSS_COMPONENT, LOSS_RUN_OFF, ONEROUS_LOSSES
from curves import NO_INTEREST
from events import NotModelled
from flows import (
    ACQUISITION,
    CLAIM,
    COVERAGE_UNITS,
    INVESTMENT_COMPONENT,
    PREMIUM,
    Flow,
    from_series,
    net_outflow,
    only,
    through,
    total,
)
from groups import Group
from period import Period
from postings import Ledger
from reinsurance import LossRecovery


class PremiumAllocation:
    def __init__(self, group: Group, ledger: Ledger, recoveries: list[LossRecovery]) -> None:
        self.group, self.ledger, self.recoveries = group, ledger, recoveries
        self.day, self.assumed = group.start, group.first_assumptions()
        if not only(self.assumed.estimates, COVERAGE_UNITS):
            raise NotModelled("premium allocation by time")
        self.units_provided = self.share_passed = 0.0
        self.test_for_loss()

    def close(self, day: date) -> None:
        period = Period(self.group, self.day, day, self.assumed)
        self.day, self.assumed = day, Assumptions(day, self.group.estimates_on(day))
        for tranche in period.events("contracts_added"):
            loss = self.excess(from_series(tranche.estimates), tranche.date, carrying_amount=0)
            self.ledger.post(loss, debit=ONEROUS_LOSSES, credit=LOSS_COMPONENT)
        self.units_provided += total(only(period.due, COVERAGE_UNITS))
        to_come = total(only(self.assumed.flows, COVERAGE_UNITS))
        share_passed = self.units_provided / (self.units_provided + to_come)
        self.run_off_loss(share_passed)
        self.share_passed = share_passed
        self.allocate()
        self.test_for_loss()

    def allocate(self) -> None:
        """Premiums and acquisition costs, received and still expected, go by the cover passed."""
        flows = through(self.group.actual(), self.day) + self.assumed.flows
        revenue = net_outflow(only(flows, PREMIUM, INVESTMENT_COMPONENT)) * self.share_passed
        self.ledger.carry("pnl:revenue:allocated_premiums", revenue, against=CASH_FLOWS)
        if not self.group.policy.expense_acquisition_costs:
            costs = total(only(flows, ACQUISITION)) * self.share_passed
            self.ledger.carry(ACQUISITION_COSTS, costs, against=CASH_FLOWS)

    def run_off_loss(self, share_passed: float) -> None:
        if self.share_passed < 1 and not self.group.terms.reinsurance:
            left = (1 - share_passed) / (1 - self.share_passed)
            loss = self.ledger.balances[LOSS_COMPONENT]
            self.ledger.carry(LOSS_COMPONENT, loss * left, against=LOSS_RUN_OFF)

    def test_for_loss(self) -> None:
        if self.group.terms.reinsurance:
            for recovery in self.recoveries:
                recovery.post_without_csm(self.ledger, self.day)
            return
        flows, loss = self.assumed.flows, 0.0
        if only(flows, CLAIM) and self.share_passed < 1:
            loss = self.excess(flows, self.day, -self.ledger.balances[CASH_FLOWS])
        self.ledger.carry(LOSS_COMPONENT, -loss, against=ONEROUS_LOSSES)

    def excess(self, flows: list[Flow], day: date, carrying_amount: float) -> float:
        """Of the fulfilment cash flows over the carrying amount."""
        group = self.group
        curve = group.on(NO_INTEREST) if group.policy.undiscounted_claims else group.current(day)
        return max(curve.value(flows, day) - carrying_amount, 0)
