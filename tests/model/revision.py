"""Step 3 of docs/accounting.md, "A close": the expectations change, one cause at a time."""

from dataclasses import replace

from flows import INVESTMENT_COMPONENT, Discounting, Flow, only, total
from groups import Assumptions, Period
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
        for update in period.events("estimates_updated"):
            self.assume(self.assumed.with_update(update), update.cause)

    def rebase_account(self, first: Assumptions) -> None:
        """Actual less expected balance, as if it earned the rates expected at recognition."""
        group, day = self.group, self.period.end
        if day < group.end:
            surplus = group.balance(self.assumed, day) - group.balance(self.period.opening, day)
            growth = group.crediting(first).growth(group.time(day), group.time(group.end))
            payout = Flow(INVESTMENT_COMPONENT, group.end, surplus * growth)
            self.non_financial += self.locked.value([payout], day)

    def assume(self, revised: Assumptions, cause: str) -> None:
        group, day = self.group, self.period.end
        before, now = group.expected(self.assumed), group.expected(revised)
        if cause == FINANCIAL:
            self.note_crediting(revised)
            # All of the change in an undiscounted risk adjustment is service result.
            before, now = (only(flows, *self.locked.undiscounted) for flows in (before, now))
        self.non_financial += self.locked.value(now, day) - self.locked.value(before, day)
        self.assumed = revised

    def note_crediting(self, revised: Assumptions) -> None:
        group = self.group
        so_far = group.time(group.start), group.time(self.period.end)
        before, now = (group.crediting(each).growth(*so_far) for each in (self.assumed, revised))
        self.credited_growth *= now / before
        if self.period.includes(group.end):
            self.last_payout += total(group.payout(revised)) - total(group.payout(self.assumed))
