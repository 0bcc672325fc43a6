"""A group under the general model. See docs/accounting.md, "Recognition" and "A close"."""

from dataclasses import replace
from datetime import date

from acquisition import AcquisitionCosts
from assumptions import Assumptions
from chart import (
    ACCRETION,
    CASH,
    CASH_FLOWS,
    CATCH_UP,
    CSM,
    CSM_INTEREST,
    DEFAULTS,
    LOSS_COMPONENT,
    LOSS_RUN_OFF,
    MATCHING,
    OCI,
    ONEROUS_LOSSES,
    PAST_SERVICE,
    PAYABLE,
    PREMIUM_EXPERIENCE,
    RISK,
    TIME_VALUE,
    TIME_VALUE_CHANGE,
    UNEARNED_REVENUE,
)
from events import NotModelled
from flows import (
    ACQUISITION,
    CLAIM,
    COVERAGE_UNITS,
    EXPENSE,
    INVESTMENT_COMPONENT,
    NON_PERFORMANCE,
    PREMIUM,
    RISK_ADJUSTMENT,
    SHARED,
    Discounting,
    Flow,
    after,
    net_outflow,
    only,
    total,
)
from groups import Group
from loss_component import OUTFLOWS, LossComponent, Reason
from loss_recovery import LossRecovery, cover_left
from methods import METHODS, Choice, first_curve
from mirroring import mirror, mirror_at_recognition, mirror_tranche
from period import Period
from pools import pool_of
from postings import Ledger
from returns import returns_of
from revision import Revision


def at_recognition(group: Group) -> Assumptions:
    assumed = group.first_assumptions()
    if not assumed.savings:
        return assumed
    returns = returns_of(group, group.start, assumed.past)
    return assumed.with_crediting(replace(assumed.savings.crediting, returns=returns))


class GeneralModel:
    """Each step posts its part of the fulfilment cash flows to CASH_FLOWS, and the last sorts them.

    Nothing sets that account to L. It gets there only if the steps explain every change.
    """

    def __init__(self, group: Group, ledger: Ledger, recovery: LossRecovery) -> None:
        if group.method not in METHODS:
            raise NotModelled(group.method)
        self.group, self.ledger, self.recovery = group, ledger, recovery
        self.day = group.start
        self.locked = group.current(self.day)
        self.first = self.assumed = at_recognition(group)
        # A: the flows on the presentation curve, with the risk adjustment.
        self.carrying_amount = self.locked.value(self.flows, self.day)
        self.presentation = first_curve(group, self.first)
        self.loss = LossComponent()
        self.price_changes = 0.0
        # What an account left unpaid at its end, less the net total of later payments.
        self.owed = 0.0
        self.costs = AcquisitionCosts(group, ledger)
        self.recognise()

    def recognise(self) -> None:
        time_value, consideration = self.group.terms.time_value or 0, self.group.consideration
        self.ledger.post(time_value, debit=CASH_FLOWS, credit=TIME_VALUE)
        self.ledger.post(consideration, debit=CASH, credit=CASH_FLOWS)
        net_cost = self.carrying_amount + time_value + self.costs.prepaid - consideration
        net_cost -= mirror_at_recognition(self.ledger, self.group, self.assumed)
        self.take_on(net_cost, self.day)
        self.recovery.recognise(self.ledger, self.day)

    def close(self, day: date) -> None:
        period = Period(self.group, self.day, day, self.assumed)
        self.day, self.locked = day, self.group.locked(day)
        margins = self.add_tranches(period)
        self.accrete(period)
        self.release(period)
        revision = self.revise(period)
        unfavourable = revision.non_financial + self.derecognise(period, revision)
        payable = self.end_account(period, revision)
        unfavourable += self.experience(period) + payable - revision.last_payout
        self.present(period)
        mirror(self.ledger, self.group, self.assumed, day, against=MATCHING)
        self.revalue_options(period)
        self.earn_on_csm(period, margins)
        unfavourable -= self.forgo_premiums(period, unfavourable)
        self.adjust_csm(unfavourable, day)
        self.recovery.close(
            self.ledger, day, cover_left(period, self.locked), favourable=unfavourable
        )
        self.release_csm(period)
        self.costs.recover(period, self.flows)
        if not self.has_outflows():
            self.ledger.post(
                self.loss.end(period, payable), debit=UNEARNED_REVENUE, credit=LOSS_RUN_OFF
            )
        self.sort_liability()

    @property
    def flows(self) -> list[Flow]:
        return self.assumed.flows

    @property
    def csm(self) -> float:
        return -self.ledger.balances[CSM]

    def has_outflows(self) -> bool:
        return any(flow.amount for flow in only(self.flows, *OUTFLOWS))

    def grow(self, amount: float, expense: str) -> None:
        """Adds to A through profit or loss."""
        self.ledger.post(amount, debit=expense, credit=CASH_FLOWS)
        self.carrying_amount += amount

    def add_tranches(self, period: Period) -> list[tuple[date, float]]:
        """Returns the opening CSM and what each tranche adds to it, with their dates."""
        margins = [(period.start, self.csm)]
        for day, tranche in period.tranches.items():
            csm, value = self.csm, self.group.current(day).value(tranche.flows, day)
            self.carrying_amount += value
            self.take_on(value - mirror_tranche(self.ledger, self.group, tranche, day), day)
            margins.append((day, self.csm - csm))
        return margins

    def accrete(self, period: Period) -> None:
        """Until its first close, a tranche stays on the curve of its own day."""
        grown = self.presentation.value(period.due, self.day)
        grown += self.curve_of_changes().value(period.not_due, self.day)
        for flow in after(period.as_measured, self.day):
            is_new = period.includes(flow.joined)
            curve = self.group.current(flow.joined) if is_new else self.presentation
            grown += curve.value([flow], self.day)
        self.grow(grown - self.carrying_amount, ACCRETION)

    def release(self, period: Period) -> None:
        post, due = self.ledger.post, period.due
        self.carrying_amount -= self.presentation.value(due, self.day)
        claims = self.presentation.value(only(due, CLAIM, EXPENSE, NON_PERFORMANCE), self.day)
        post(claims, debit=CASH_FLOWS, credit="pnl:revenue:expected_claims")
        risk = total(only(due, RISK_ADJUSTMENT))
        post(risk, debit=CASH_FLOWS, credit="pnl:revenue:risk_adjustment")
        post(total(only(due, SHARED)), debit=CASH_FLOWS, credit="liability:lrc:shared")
        post(self.run_off_loss(period), debit=UNEARNED_REVENUE, credit=LOSS_RUN_OFF)

    def run_off_loss(self, period: Period) -> float:
        """Returns the loss component's part of the release."""
        self.loss.accrete(period, self.locked)
        return self.loss.release(period, self.locked, self.costs)

    def curve_of_changes(self) -> Discounting:
        """It measures the changes that adjust the CSM."""
        return self.locked

    def revise(self, period: Period) -> Revision:
        revision = Revision(period, self.first, self.curve_of_changes())
        self.assumed = revision.assumed
        self.carrying_amount += revision.non_financial
        self.grow(revision.non_performance, DEFAULTS)
        if self.group.method == "PROJECTED_CREDITING":
            self.grow(self.presentation.value(revision.payout_of_credit(), self.day), ACCRETION)
        return revision

    def derecognise(self, period: Period, revision: Revision) -> float:
        """Returns what the contracts that left cost the CSM, beyond the revision's own measure."""
        in_period = self.curve_of_changes().value(period.not_due, self.day)
        carried = self.presentation.value(revision.transferred, self.day)
        current = self.group.current(self.day).value(revision.transferred, self.day)
        self.grow(current - carried, CATCH_UP)
        self.carrying_amount -= in_period + current
        cost = -(in_period + current)
        for leaving in period.events("contracts_derecognised"):
            time_value = -self.ledger.balances[TIME_VALUE] * leaving.share
            self.ledger.post(time_value, debit=TIME_VALUE, credit=CASH_FLOWS)
            cost -= time_value
            if leaving.reason == "TRANSFERRED":
                cost += leaving.consideration
                self.loss.move(self.day, Reason.CLEARING, -self.loss.amount * leaving.share)
        return cost

    def present(self, period: Period) -> None:
        self.presentation = self.choose_curve(period.opening)
        self.grow(self.presentation.value(self.flows, self.day) - self.carrying_amount, CATCH_UP)
        oci = self.group.current(self.day).value(self.flows, self.day) - self.carrying_amount
        self.ledger.carry_part("L - A", CASH_FLOWS, -oci, against=CATCH_UP)
        if self.group.policy.blend_with_current:
            oci *= 1 - pool_of(self.group).fvpl_share(self.day)
        self.ledger.carry_part("L - A", OCI, oci, against=CATCH_UP)

    def choose_curve(self, opening: Assumptions) -> Discounting:
        choice = Choice(
            group=self.group,
            day=self.day,
            locked=self.locked,
            previous=self.presentation,
            opening=opening,
            closing=self.assumed,
            carrying_amount=self.carrying_amount,
        )
        return METHODS[self.group.method](choice)

    def revalue_options(self, period: Period) -> None:
        """An update replaces their time value, and it ends with the cover."""
        for update in period.events("estimates_updated"):
            if update.time_value is not None:
                self.ledger.carry(TIME_VALUE, -update.time_value, against=TIME_VALUE_CHANGE)
        if self.day >= self.group.last_day_of_cover(self.day):
            self.ledger.carry(TIME_VALUE, 0, against=TIME_VALUE_CHANGE)

    def earn_on_csm(self, period: Period, margins: list[tuple[date, float]]) -> None:
        time, curve = self.group.time, self.locked.fixed
        grown = sum(margin * curve.growth(time(day), time(self.day)) for day, margin in margins)
        self.ledger.carry(CSM, -grown, against=CSM_INTEREST)

    def end_account(self, period: Period, revision: Revision) -> float:
        """Moves what is unpaid to PAYABLE. Returns what that adds to the payments that count."""
        group, savings = self.group, self.assumed.savings
        if not savings or self.day < group.end:
            return 0
        payments = [flow for flow in period.actual() if flow.date >= group.end]
        paid = total(only(payments, INVESTMENT_COMPONENT))
        if period.includes(group.end):
            # Investment components that were expected after the end of cover are paid first.
            paid = max(paid - total(only(after(period.due, group.end), INVESTMENT_COMPONENT)), 0)
            self.owed = max(savings.payout - paid, 0)
        else:
            self.owed -= paid
        opening, unpaid = -self.ledger.balances[PAYABLE], max(self.owed, 0)
        self.ledger.carry(PAYABLE, -unpaid, against=CASH_FLOWS)
        self.ledger.post(revision.last_payout, debit=CATCH_UP, credit=CASH_FLOWS)
        return unpaid - opening

    def experience(self, period: Period) -> float:
        """Actual less expected premiums, acquisition costs and investment components."""
        actual = period.actual()
        due = only(period.due, PREMIUM, ACQUISITION, INVESTMENT_COMPONENT)
        variance = total(only(actual, PREMIUM)) - total(only(due, PREMIUM))
        share = self.group.policy.premium_variance_to_revenue or 0
        revenue = variance * share
        self.ledger.post(revenue, debit=CASH_FLOWS, credit=PREMIUM_EXPERIENCE)
        if self.group.is_retroactive:
            self.price_changes, revenue = variance - revenue, variance
        return net_outflow(actual) - net_outflow(due) + revenue

    def reprice(self) -> None:
        """Of retroactive cover. The holder's net gain is a negative CSM, and it has no other."""
        absorbed = min(self.price_changes, max(-self.csm, 0))
        self.ledger.post(absorbed, debit=CASH_FLOWS, credit=CSM)
        self.ledger.post(self.price_changes - absorbed, debit=CASH_FLOWS, credit=PREMIUM_EXPERIENCE)

    def forgo_premiums(self, period: Period, unfavourable: float) -> float:
        """With no cover left, missing premiums come off revenue as far as they would be a loss."""
        group = self.group
        end = group.last_day_of_cover(self.day)
        if group.time(self.day) < group.time(end) or group.terms.reinsurance:
            return 0
        missing = total(only(period.due, PREMIUM)) - total(only(period.actual(), PREMIUM))
        missing *= 1 - (group.policy.premium_variance_to_revenue or 0)
        forgone = max(min(unfavourable - self.csm, missing), 0)
        self.ledger.post(forgone, debit=PREMIUM_EXPERIENCE, credit=CASH_FLOWS)
        return forgone

    def take_on(self, net_cost: float, day: date) -> None:
        """Of the first contracts, or of a tranche. A reinsurer's margin is the holder's cost."""
        if self.group.is_retroactive and net_cost < 0:
            self.ledger.post(net_cost, debit="pnl:revenue:retroactive_cover", credit=CASH_FLOWS)
        else:
            self.adjust_csm(net_cost, day, Reason.RECOGNITION)

    def adjust_csm(self, unfavourable: float, day: date, reason: Reason = Reason.LOSS) -> None:
        """A shortfall is a loss, and a gain reverses that before it rebuilds the CSM."""
        if self.group.is_retroactive and reason == Reason.LOSS:
            self.reprice()
            self.ledger.post(unfavourable, debit=PAST_SERVICE, credit=CASH_FLOWS)
            return
        margin = self.csm - self.loss.amount - unfavourable
        shortfall = 0 if self.group.terms.reinsurance else max(-margin, 0)
        self.ledger.carry(CSM, -(margin + shortfall), against=CASH_FLOWS)
        loss = shortfall - self.loss.amount
        self.ledger.post(loss, debit=ONEROUS_LOSSES, credit=CASH_FLOWS)
        self.loss.move(day, reason, loss, absorbed=unfavourable - loss)

    def release_csm(self, period: Period) -> None:
        released = self.csm * self.share_released(period)
        self.ledger.post(released, debit=CSM, credit="pnl:revenue:csm_release")

    def share_released(self, period: Period) -> float:
        if period.cover_has_ended or (self.group.terms.account and not self.has_outflows()):
            return 1
        provided = period.units_provided()
        units = provided + total(only(self.flows, COVERAGE_UNITS))
        if units:
            return provided / units
        return 1 if self.group.has_units(self.day) else period.share_of_cover()

    def sort_liability(self) -> None:
        """Moves the risk adjustment and the loss component to their own accounts."""
        risk = self.group.current(self.day).value(only(self.flows, RISK_ADJUSTMENT), self.day)
        self.ledger.carry(RISK, -risk, against=CASH_FLOWS)
        if not self.group.terms.reinsurance:
            self.ledger.carry(LOSS_COMPONENT, -self.loss.amount, against=CASH_FLOWS)
