"""A group under the premium allocation approach. See docs/models.md."""

from datetime import date

from assumptions import Assumptions
from cash import post_prepaid_costs
from chart import (
    ACCRETION,
    ACQUISITION_COSTS,
    CASH_FLOWS,
    LOSS_COMPONENT,
    LOSS_RUN_OFF,
    ONEROUS_LOSSES,
)
from curves import NO_INTEREST
from events import Message, NotModelled
from financing import Unearned
from flows import (
    ACQUISITION,
    CLAIM,
    COVERAGE_UNITS,
    INVESTMENT_COMPONENT,
    PREMIUM,
    Flow,
    from_series,
    only,
    total,
)
from groups import Group, first_day
from loss_component import LossComponent, Reason, fraction
from loss_recovery import LossRecovery
from period import Period
from postings import Ledger


class PremiumAllocation:
    def __init__(self, group: Group, ledger: Ledger, recovery: LossRecovery) -> None:
        self.group, self.ledger, self.recovery = group, ledger, recovery
        self.day, self.assumed = group.start, group.first_assumptions()
        self.units_provided = self.share_passed = 0.0
        self.premiums, self.costs = Unearned(PREMIUM, INVESTMENT_COMPONENT), Unearned(ACQUISITION)
        self.loss = LossComponent()
        self.prepaid_costs = post_prepaid_costs(ledger, group)
        if self.prepaid_costs and group.policy.expense_acquisition_costs:
            raise NotModelled("prepaid acquisition costs that are expensed")
        self.test_for_loss(Reason.RECOGNITION)
        recovery.recognise(ledger, self.day)

    def close(self, day: date) -> None:
        period = Period(self.group, self.day, day, self.assumed)
        self.day, self.assumed = day, Assumptions(day, self.group.estimates_on(day))
        for tranche in period.events("contracts_added"):
            loss = self.excess(from_series(tranche.estimates), tranche.date, carrying_amount=0)
            self.move_loss(tranche.date, Reason.RECOGNITION, loss)
        self.units_provided += period.units_provided()
        before, self.share_passed = self.share_passed, self.measure_cover(period)
        left = fraction(1 - self.share_passed, 1 - before)
        self.move_loss(day, Reason.RELEASE, -self.loss.amount * (1 - left))
        self.allocate(period, self.premiums, "pnl:revenue:allocated_premiums")
        if not self.group.policy.expense_acquisition_costs:
            self.allocate(period, self.costs, ACQUISITION_COSTS)
        self.test_for_loss(Reason.LOSS)
        self.recovery.close(self.ledger, day, left)

    def measure_cover(self, period: Period) -> float:
        """The share of it that has passed."""
        if period.cover_has_ended:
            return 1
        if units := self.units_provided + total(only(self.assumed.flows, COVERAGE_UNITS)):
            return self.units_provided / units
        tranches = self.group.tranches(self.day)
        passed, whole = (
            sum(self.cover_until(each, last) for each in tranches) for last in (self.day, date.max)
        )
        return passed / whole

    def cover_until(self, tranche: Message, day: date) -> float:
        """By time, weighted by its premiums, and without the cover that was cancelled."""
        group = self.group
        start, end = group.time(first_day(tranche)), group.time(tranche.coverage_end)
        last = group.time(min(day, tranche.coverage_end))
        cover, in_force = max(last - start, 0), 1.0
        for leaving in group.events("contracts_derecognised", last=self.day):
            if leaving.date >= tranche.date:
                lost = max(last - max(start, group.time(leaving.date)), 0)
                cover -= lost * in_force * leaving.share
                in_force *= 1 - leaving.share
        return group.weight(tranche) * cover / (end - start)

    def cash(self, period: Period) -> list[Flow]:
        """The consideration for contracts that left counts as a refund."""
        group = self.group
        leavings = group.events("contracts_derecognised")
        refunds = [Flow(PREMIUM, each.date, -(each.consideration or 0)) for each in leavings]
        prepaid = Flow(ACQUISITION, group.start, self.prepaid_costs)
        return [flow for flow in (prepaid, *group.actual(), *refunds) if period.includes(flow.date)]

    def allocate(self, period: Period, unearned: Unearned, account: str) -> None:
        """What interest and cash do not explain of their movement goes to `account`."""
        group = self.group
        curve = (
            group.locked(self.day) if group.policy.financing_component else group.on(NO_INTEREST)
        )
        interest, earned = unearned.close(
            period, curve, self.cash(period), self.assumed.flows, 1 - self.share_passed
        )
        self.ledger.post(interest, debit=ACCRETION, credit=CASH_FLOWS)
        self.ledger.post(earned, debit=CASH_FLOWS, credit=account)

    def move_loss(self, day: date, reason: Reason, change: float) -> None:
        if not self.group.terms.reinsurance:
            expense = LOSS_RUN_OFF if reason == Reason.RELEASE else ONEROUS_LOSSES
            self.ledger.post(change, debit=expense, credit=LOSS_COMPONENT)
            self.loss.move(day, reason, change)

    def test_for_loss(self, reason: Reason) -> None:
        flows = self.assumed.flows
        if only(flows, CLAIM) and self.share_passed < 1:
            loss = self.excess(flows, self.day, -self.ledger.balances[CASH_FLOWS])
        else:
            loss = 0
        self.move_loss(self.day, reason, loss - self.loss.amount)

    def excess(self, flows: list[Flow], day: date, carrying_amount: float) -> float:
        """Of the fulfilment cash flows over the carrying amount."""
        group = self.group
        curve = group.on(NO_INTEREST) if group.policy.undiscounted_claims else group.current(day)
        return max(curve.value(flows, day) - carrying_amount, 0)
