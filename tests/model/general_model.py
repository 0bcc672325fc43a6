"""A group under the general model. See docs/accounting.md, "Recognition" and "A close"."""

from datetime import date

import loss_component
from cash import post_cash
from chart import (
    ACCRETION,
    CASH_FLOWS,
    CATCH_UP,
    CSM,
    LOSS_COMPONENT,
    MIRRORING,
    OCI,
    PAYABLE,
    RISK,
)
from events import NotModelled
from flows import (
    ACQUISITION,
    CLAIM,
    COVERAGE_UNITS,
    EXPENSE,
    INVESTMENT_COMPONENT,
    PREMIUM,
    RISK_ADJUSTMENT,
    Discounting,
    Flow,
    after,
    net_outflow,
    only,
    through,
    total,
    without,
)
from groups import Assumptions, Group, Period
from methods import METHODS, Choice
from projection import pool_of, reprojected
from revision import Revision

from ledger import Ledger


class GeneralModel:
    """Each step posts its part of the fulfilment cash flows to CASH_FLOWS, and the last sorts them.

    Nothing sets that account to L. It gets there only if the steps explain every change.
    """

    def __init__(self, group: Group) -> None:
        self.group = group
        self.ledger = Ledger()
        self.method = group.policy.finance_method or "CURRENT"
        if self.method not in METHODS:
            raise NotModelled(self.method)

        self.day = group.start
        self.locked = self.presentation = group.current(self.day)
        self.first = self.assumed = reprojected(group, group.first_assumptions(), self.day)
        # A: the flows on the presentation curve, with the risk adjustment.
        self.carrying_amount = self.locked.value(self.flows, self.day)
        self.presentation = self.choose_curve(self.first)
        self.loss = 0.0
        self.adjust_csm(self.carrying_amount)
        # The parts of accumulated OCI that have been posted.
        self.curve_oci = self.mirrored_oci = 0.0

    def close(self, day: date) -> None:
        period = Period(self.group, self.day, day, self.assumed)
        self.day = day
        post_cash(self.ledger, period)
        self.accrete(period)
        self.release(period)
        revision = self.revise(period)
        self.present(period)
        self.mirror()
        self.accrete_csm(period)
        payable = self.end_account(period, revision)
        self.adjust_csm(revision.non_financial + self.experience(period) + payable)
        self.release_csm(period)
        self.recover_acquisition_costs(period)
        self.sort_liability()

    @property
    def flows(self) -> list[Flow]:
        return self.group.expected(self.assumed)

    @property
    def csm(self) -> float:
        return -self.ledger.balances[CSM]

    def grow(self, amount: float, expense: str) -> None:
        """Adds to A through profit or loss."""
        self.ledger.post(amount, debit=expense, credit=CASH_FLOWS)
        self.carrying_amount += amount

    def accrete(self, period: Period) -> None:
        """Step 1."""
        grown = self.presentation.value(period.expected(), self.day)
        self.grow(grown - self.carrying_amount, ACCRETION)

    def release(self, period: Period) -> None:
        """Step 2."""
        post, due = self.ledger.post, period.due()
        self.carrying_amount -= net_outflow(due)
        claims, risk = total(only(due, CLAIM, EXPENSE)), total(only(due, RISK_ADJUSTMENT))
        post(claims, debit=CASH_FLOWS, credit="pnl:revenue:expected_claims")
        post(risk, debit=CASH_FLOWS, credit="pnl:revenue:risk_adjustment")
        self.loss, unearned = loss_component.run_off(self.loss, period, self.locked)
        post(
            unearned,
            debit="pnl:revenue:loss_component",
            credit="pnl:service_expense:loss_component",
        )

    def revise(self, period: Period) -> Revision:
        """Step 3."""
        revision = Revision(period, self.first, self.locked)
        self.assumed = revision.assumed
        self.carrying_amount += revision.non_financial
        if self.method == "PROJECTED_CREDITING":
            remaining = after(period.expected(), self.day)
            outflows = without(remaining, PREMIUM, *self.locked.undiscounted)
            value = self.presentation.value(outflows, self.day)
            self.grow(value * (revision.credited_growth - 1), ACCRETION)
        return revision

    def present(self, period: Period) -> None:
        """Step 4."""
        self.presentation = self.choose_curve(period.opening)
        self.grow(self.presentation.value(self.flows, self.day) - self.carrying_amount, CATCH_UP)
        oci = self.group.current(self.day).value(self.flows, self.day) - self.carrying_amount
        self.ledger.post(oci - self.curve_oci, debit=CATCH_UP, credit=CASH_FLOWS)
        self.curve_oci = oci
        if self.group.policy.blend_with_current:
            oci *= 1 - pool_of(self.group).fvpl_share(self.day)
        self.ledger.carry(OCI, oci + self.mirrored_oci, against=CATCH_UP)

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
        return METHODS[self.method](choice)

    def mirror(self) -> None:
        """The policyholders' share of the pool's gains goes where the gains go."""
        if self.method not in ("MIRRORING", "MIRRORING_FASB"):
            return
        shares, pool = self.group.terms.mirroring, pool_of(self.group)
        if not shares:
            raise NotModelled("mirroring by the account's participation")
        share = shares.expected_share if self.method == "MIRRORING" else shares.contractual_share
        if self.day >= self.group.end:
            share = 0
        unrecognised = share * pool.unrealised_gains(self.day, "AMORTISED_COST")
        self.ledger.carry(MIRRORING, unrecognised, against="pnl:finance:matching")
        self.mirrored_oci = share * pool.unrealised_gains(self.day, "FVOCI")
        self.ledger.carry(OCI, self.mirrored_oci, against="pnl:finance:matching")

    def accrete_csm(self, period: Period) -> None:
        """Step 5."""
        growth = self.locked.fixed.growth(self.group.time(period.start), self.group.time(self.day))
        self.ledger.post(self.csm * (growth - 1), debit="pnl:finance:csm", credit=CSM)

    def end_account(self, period: Period, revision: Revision) -> float:
        """Moves what is unpaid to PAYABLE. Returns what that adds to the payments of step 6."""
        group = self.group
        if not group.account or self.day < group.end:
            return 0
        payments = [flow for flow in period.actual() if flow.date >= group.end]
        paid = total(only(payments, INVESTMENT_COMPONENT))
        owed = opening = -self.ledger.balances[PAYABLE]
        if period.includes(group.end):
            owed = total(group.payout(self.assumed))
            # Investment components that were expected after the end of cover are paid first.
            paid = max(paid - total(only(after(period.due(), group.end), INVESTMENT_COMPONENT)), 0)
        unpaid = max(owed - paid, 0)
        self.ledger.carry(PAYABLE, -unpaid, against=CASH_FLOWS)
        self.ledger.post(revision.last_payout, debit=CATCH_UP, credit=CASH_FLOWS)
        return unpaid - opening - revision.last_payout

    def experience(self, period: Period) -> float:
        """Actual less expected premiums, acquisition costs and investment components."""
        due = only(period.due(), PREMIUM, ACQUISITION, INVESTMENT_COMPONENT)
        return net_outflow(period.actual()) - net_outflow(due)

    def adjust_csm(self, unfavourable: float) -> None:
        """Step 6. A shortfall is a loss, and a gain reverses that before it rebuilds the CSM."""
        margin = self.csm - self.loss - unfavourable
        loss = max(-margin, 0) - self.loss
        self.ledger.carry(CSM, -max(margin, 0), against=CASH_FLOWS)
        self.ledger.post(loss, debit="pnl:service_expense:onerous_losses", credit=CASH_FLOWS)
        self.loss += loss

    def release_csm(self, period: Period) -> None:
        """Step 7."""
        provided = total(only(period.due(), COVERAGE_UNITS))
        units = provided + total(only(self.flows, COVERAGE_UNITS))
        share = provided / units if units else period.share_of_cover()
        self.ledger.post(self.csm * share, debit=CSM, credit="pnl:revenue:csm_release")

    def recover_acquisition_costs(self, period: Period) -> None:
        """Step 8."""
        expense, revenue = "pnl:service_expense:acquisition_costs", "pnl:revenue:acquisition_costs"
        costs = total(only(through(self.group.actual(), self.day) + self.flows, ACQUISITION))
        left = costs - self.ledger.balances[expense]
        self.ledger.post(left * period.share_of_cover(), debit=expense, credit=revenue)

    def sort_liability(self) -> None:
        if not only(self.flows, *loss_component.OUTFLOWS):
            self.loss = 0
        risk = self.group.current(self.day).value(only(self.flows, RISK_ADJUSTMENT), self.day)
        self.ledger.carry(RISK, -risk, against=CASH_FLOWS)
        self.ledger.carry(LOSS_COMPONENT, -self.loss, against=CASH_FLOWS)
