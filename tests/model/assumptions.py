"""All that a group's expected flows depend on. A close revises one thing at a time."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property

from account import Account
from account_state import Exit, State
from crediting import Crediting
from estimates import revised
from events import Message
from flows import Flow, after


@dataclass(frozen=True)
class Savings:
    """An account, what it is expected to earn, and what it held when actual cash last counted."""

    account: Account
    crediting: Crediting
    state: State

    @property
    def payout(self) -> float:
        """Once the state is that of the end of cover."""
        return self.account.payout(self.state)


@dataclass(frozen=True)
class Assumptions:
    # Actual cash counts through this day, and estimates after it.
    past: date
    estimates: list[Flow]
    savings: Savings | None = None
    # The tranches, updates and derecognitions that have been taken up.
    changes: list[Message] = field(default_factory=list)

    def with_change(self, event: Message) -> "Assumptions":
        estimates = revised(self.estimates, event)
        return replace(self, estimates=estimates, changes=[*self.changes, event])

    def with_crediting(self, crediting: Crediting) -> "Assumptions":
        assert self.savings
        return replace(self, savings=replace(self.savings, crediting=crediting))

    def with_state(self, state: State) -> "Assumptions":
        assert self.savings
        return replace(self, savings=replace(self.savings, state=state))

    def rebased(self, exits: Sequence[Exit] = ()) -> "Assumptions":
        """With the account run on actual cash through `past`."""
        if not self.savings:
            return self
        account, crediting = self.savings.account, self.savings.crediting
        return self.with_state(account.actual(crediting, self.changes, self.past, exits))

    def rolled(self, last: date) -> tuple[State, list[Flow]]:
        assert self.savings
        account, crediting, state = self.savings.account, self.savings.crediting, self.savings.state
        return account.expected(state, crediting, self.changes, self.estimates, last)

    def state_on(self, day: date) -> State:
        """Of the account, as it is expected."""
        return self.rolled(day)[0]

    @cached_property
    def flows(self) -> list[Flow]:
        """All that is expected after `past`."""
        return after(self.rolled(date.max)[1] if self.savings else self.estimates, self.past)
