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
from dates import ONE_DAY
from events import Message, NotModelled
from financing import Unearned
from flows import (
    ACQUISITION,
    CLAIM,
    COVERAGE_UNITS,
    INVESTMENT_COMPONENT,
    PREMIUM,
    Discounting,
    Flow,
    after,
    from_series,
    net_outflow,
    only,
    through,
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
        curve = self.curve_of_test(day)
        change = curve.value(self.assumed.flows, day) - curve.value(
            after(period.expected, day), day
        )
        self.test_for_loss(Reason.LOSS, change)
        self.recovery.close(self.ledger, day, left)

    def measure_cover(self, period: Period) -> float:
        """The share of it that has passed."""
        if period.cover_has_ended:
            return 1
        if units := self.units_provided + total(only(self.assumed.flows, COVERAGE_UNITS)):
            return self.units_provided / units
        settled, tranches = self.since_all_left()
        passed, whole = (
            sum(self.cover_until(each, last) for each in tranches) for last in (self.day, date.max)
        )
        return (settled + passed) / (settled + whole)

    def since_all_left(self) -> tuple[float, list[Message]]:
        """What the contracts before had paid, and the tranches that have joined since."""
        group, tranches = self.group, self.group.tranches(self.day)
        leavings = group.events("contracts_derecognised", last=tranches[-1].date - ONE_DAY)
        if not (ends := [each.date for each in leavings if each.share == 1]):
            return 0, tranches
        later = [each for each in tranches if each.date > ends[-1]]
        cash = through(
            only(self.all_cash(), PREMIUM, INVESTMENT_COMPONENT), later[0].date - ONE_DAY
        )
        return max(-net_outflow(cash), 0), later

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

    def all_cash(self) -> list[Flow]:
        """The consideration for contracts that left counts as a refund."""
        group = self.group
        leavings = group.events("contracts_derecognised")
        refunds = [Flow(PREMIUM, each.date, -(each.consideration or 0)) for each in leavings]
        prepaid = Flow(ACQUISITION, group.start, self.prepaid_costs)
        return [prepaid, *group.actual(), *refunds]

    def allocate(self, period: Period, unearned: Unearned, account: str) -> None:
        """What interest and cash do not explain of their movement goes to `account`."""
        group = self.group
        curve = (
            group.locked(self.day) if group.policy.financing_component else group.on(NO_INTEREST)
        )
        cash = [flow for flow in self.all_cash() if period.includes(flow.date)]
        interest, earned = unearned.close(
            period, curve, cash, self.assumed.flows, 1 - self.share_passed
        )
        self.ledger.post(interest, debit=ACCRETION, credit=CASH_FLOWS)
        self.ledger.post(earned, debit=CASH_FLOWS, credit=account)

    def move_loss(self, day: date, reason: Reason, change: float, absorbed: float = 0) -> None:
        if not self.group.terms.reinsurance:
            expense = LOSS_RUN_OFF if reason == Reason.RELEASE else ONEROUS_LOSSES
            self.ledger.post(change, debit=expense, credit=LOSS_COMPONENT)
            self.loss.move(day, reason, change, absorbed)

    def test_for_loss(self, reason: Reason, unfavourable: float = 0) -> None:
        """`unfavourable` is what the period's changes added to the fulfilment cash flows."""
        flows = self.assumed.flows
        if only(flows, CLAIM) and self.share_passed < 1:
            loss = self.excess(flows, self.day, -self.ledger.balances[CASH_FLOWS])
        else:
            loss = 0
        change = loss - self.loss.amount
        self.move_loss(self.day, reason, change, absorbed=unfavourable - change)

    def curve_of_test(self, day: date) -> Discounting:
        group = self.group
        return group.on(NO_INTEREST) if group.policy.undiscounted_claims else group.current(day)

    def excess(self, flows: list[Flow], day: date, carrying_amount: float) -> float:
        """Of the fulfilment cash flows over the carrying amount."""
        return max(self.curve_of_test(day).value(flows, day) - carrying_amount, 0)
