"""See docs/accounting.md, "Revision": the expectations change, one cause at a time."""

from dataclasses import replace

from account_state import State
from assumptions import Assumptions, Savings
from crediting import Crediting
from events import Message
from flows import NON_PERFORMANCE, Discounting, Flow, only, scaled, without
from period import Period
from returns import returns_of

FINANCIAL = "FINANCIAL"
NON_FINANCIAL = "NON_FINANCIAL"


class Revision:
    def __init__(self, period: Period, first: Assumptions, locked: Discounting) -> None:
        """`first` is what was assumed at recognition."""
        self.period, self.group, self.locked = period, period.group, locked
        self.assumed = replace(period.with_tranches, past=period.end)
        # The rise in the flows after the close, on the locked curve, that adjusts the CSM.
        self.non_financial = 0.0
        # The same for a reinsurer's default, which goes to profit or loss instead.
        self.non_performance = 0.0
        # The flows after the close that were transferred to another insurer.
        self.transferred: list[Flow] = []
        # What financial revisions add to a payout that fell due in the period.
        self.last_payout = 0.0
        # What they add to the account's balance at the close.
        self.credited = 0.0
        # On the opening rates, with the actual movements at face value.
        self.before_crediting = self.assumed

        if first.savings and period.opening.past < self.group.end:
            self.revise_account(first.savings.crediting)
        for event in period.events("estimates_updated", "contracts_derecognised"):
            if event.name == "estimates_updated":
                self.assume(self.assumed.with_change(event).rebased(), event.cause)
            else:
                self.derecognise(event)

    def creditings(self) -> list[tuple[Crediting, str]]:
        """After each revision of the rates, with its cause."""
        assert self.assumed.savings
        period, group = self.period, self.group
        returns = returns_of(group, period.end, period.end)
        revisions = [(replace(self.assumed.savings.crediting, returns=returns), FINANCIAL)]
        for change in period.events("account_terms_changed"):
            revisions.append((revisions[-1][0].with_terms(change), NON_FINANCIAL))
        for declaration in period.events("crediting_declared"):
            cause = declaration.cause or (NON_FINANCIAL if group.has_formula else FINANCIAL)
            revisions.append((revisions[-1][0].with_declaration(declaration), cause))
        return revisions

    def revise_account(self, first: Crediting) -> None:
        """The period's payments count as far as they do at the fully revised rates."""
        revisions = self.creditings()
        actual = self.assumed.with_crediting(revisions[-1][0]).rebased().state_on(self.period.end)
        self.rebase(actual, first)
        exits = [each for each in actual.exits if self.period.includes(each.date)]
        for crediting, cause in revisions:
            self.assume(self.assumed.with_crediting(crediting).rebased(exits), cause)

    def rebase(self, actual: State, first: Crediting) -> None:
        """To actual movements at face value, as if they earned the rates of recognition."""
        past = self.period.opening.past
        expected = self.period.with_tranches.state_on(self.period.end)
        balance = expected.balance + actual.moved_since(past) - expected.moved_since(past)
        debt = expected.debt + actual.lent - expected.lent
        at_face_value = replace(actual, balance=balance, debt=debt)
        as_first = self.assumed.with_crediting(first)
        before, now = (as_first.with_state(each).flows for each in (expected, at_face_value))
        self.non_financial += self.locked.value(now + scaled(before, -1), self.period.end)
        self.assumed = self.before_crediting = self.assumed.with_state(at_face_value)

    def assume(self, revised: Assumptions, cause: str) -> None:
        change = revised.flows + scaled(self.assumed.flows, -1)
        if cause == FINANCIAL:
            if self.assumed.savings and revised.savings:
                self.note_crediting(self.assumed.savings, revised.savings)
            # All of the change in an undiscounted risk adjustment is service result.
            change = only(change, *self.locked.undiscounted)
        self.non_performance += self.locked.value(only(change, NON_PERFORMANCE), self.period.end)
        self.non_financial += self.locked.value(without(change, NON_PERFORMANCE), self.period.end)
        self.assumed = revised

    def derecognise(self, leaving: Message) -> None:
        revised = self.assumed.with_change(leaving).rebased()
        if leaving.date < self.group.end:
            self.last_payout *= 1 - leaving.share
        if leaving.reason == "TRANSFERRED":
            self.transferred += self.assumed.flows + scaled(revised.flows, -1)
            self.assumed = revised
        else:
            self.assume(revised, NON_FINANCIAL)

    def note_crediting(self, before: Savings, now: Savings) -> None:
        if self.period.includes(self.group.end):
            self.last_payout += now.payout - before.payout
        elif self.period.end < self.group.end:
            self.credited += now.state.balance - before.state.balance

    def payout_of_credit(self) -> list[Flow]:
        """What financial revisions added to the balance would pay, on the opening rates."""
        before = self.before_crediting
        if not before.savings or not self.credited:
            return []
        state = replace(before.savings.state, balance=before.savings.state.balance + self.credited)
        return before.with_state(state).flows + scaled(before.flows, -1)
