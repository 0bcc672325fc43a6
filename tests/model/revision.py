"""Step 3 of docs/accounting.md, "A close": the expectations change, one cause at a time."""

from dataclasses import replace

from events import Message
from flows import (
    NON_PERFORMANCE,
    Discounting,
    Flow,
    only,
    scaled,
    total,
    without,
)
from groups import Assumptions
from period import Period
from projection import reprojected

FINANCIAL = "FINANCIAL"
NON_FINANCIAL = "NON_FINANCIAL"


class Revision:
    def __init__(self, period: Period, first: Assumptions, locked: Discounting) -> None:
        """`first` is what was assumed at recognition."""
        self.period, self.group, self.locked = period, period.group, locked
        self.assumed = replace(period.opening, past=period.end)
        # The rise in the flows after the close, on the locked curve, that adjusts the CSM.
        self.non_financial = 0.0
        # The same for a reinsurer's default, which goes to profit or loss instead.
        self.non_performance = 0.0
        # The flows after the close that were transferred to another insurer.
        self.transferred: list[Flow] = []
        # What financial revisions add to a payout that fell due in the period.
        self.last_payout = 0.0
        # The factor by which they change the growth that was credited up to the close.
        self.credited_growth = 1.0

        if self.group.account and period.opening.past < self.group.end:
            self.rebase_account(first)
            self.assume(reprojected(self.group, self.assumed, period.end), FINANCIAL)
        for declaration in period.events("crediting_declared"):
            usual = NON_FINANCIAL if self.group.has_formula else FINANCIAL
            self.assume(self.assumed.with_declaration(declaration), declaration.cause or usual)
        for event in period.events("estimates_updated", "contracts_derecognised"):
            if event.name == "estimates_updated":
                self.assume(self.assumed.with_update(event), event.cause)
            else:
                self.derecognise(event)

    def rebase_account(self, first: Assumptions) -> None:
        """Actual less expected balance, as if it earned the rates expected at recognition."""
        group, day = self.group, self.period.end
        if day < group.end:
            surplus = group.balance(self.assumed, day) - group.balance(self.period.opening, day)
            growth = group.crediting(first).growth(group.time(day), group.time(group.end))
            payout = replace(group.payout(replace(first, past=day))[0], amount=surplus * growth)
            self.non_financial += self.locked.value([payout], day)

    def assume(self, revised: Assumptions, cause: str) -> None:
        change = self.group.expected(revised) + scaled(self.group.expected(self.assumed), -1)
        if cause == FINANCIAL:
            self.note_crediting(revised)
            # All of the change in an undiscounted risk adjustment is service result.
            change = only(change, *self.locked.undiscounted)
        self.non_performance += self.locked.value(only(change, NON_PERFORMANCE), self.period.end)
        self.non_financial += self.locked.value(without(change, NON_PERFORMANCE), self.period.end)
        self.assumed = revised

    def derecognise(self, leaving: Message) -> None:
        revised = self.assumed.with_derecognition(leaving)
        if leaving.reason == "TRANSFERRED":
            self.transferred += scaled(self.group.expected(self.assumed), leaving.share)
            self.assumed = revised
        else:
            self.assume(revised, NON_FINANCIAL)

    def note_crediting(self, revised: Assumptions) -> None:
        group = self.group
        so_far = group.time(group.start), group.time(self.period.end)
        before, now = (group.crediting(each).growth(*so_far) for each in (self.assumed, revised))
        self.credited_growth *= now / before
        if self.period.includes(group.end):
            self.last_payout += total(group.payout(revised)) - total(group.payout(self.assumed))
