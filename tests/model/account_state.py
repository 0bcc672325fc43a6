"""What an account holds at the end of a day."""

from dataclasses import dataclass, field, replace
from datetime import date

from flows import PREMIUM, Flow

MINOR_UNIT = 0.01


@dataclass(frozen=True)
class Movement:
    """A change in the balance other than interest."""

    date: date
    amount: float


@dataclass(frozen=True)
class Exit:
    """What an actual payment did."""

    date: date
    # From the balance.
    taken: float
    # The share of the contracts in force.
    ended: float


@dataclass
class State:
    day: date
    balance: float = 0
    debt: float = 0
    # Loans less repayments since recognition, at face value.
    lent: float = 0
    movements: list[Movement] = field(default_factory=list)
    exits: list[Exit] = field(default_factory=list)
    sum_assured: float = 0
    # Of the contracts that were in force on a day: the share that is left, and of those the share
    # that still pays premiums.
    left: dict[date, float] = field(default_factory=dict)
    paying: dict[date, float] = field(default_factory=dict)

    def copy(self) -> "State":
        lists = replace(self, movements=[*self.movements], exits=[*self.exits])
        return replace(lists, left={**self.left}, paying={**self.paying})

    def less_debt(self, owed: float) -> float:
        """As far as `owed` goes. Only a revision's overdrawn balance makes that negative."""
        return owed - min(self.debt, max(owed, 0))

    def moved_since(self, past: date) -> float:
        return sum(each.amount for each in self.movements if each.date > past)

    def add(self, amount: float) -> None:
        self.balance += amount
        self.movements.append(Movement(self.day, amount))

    def covered(self, amount: float) -> float:
        """As far as the balance goes. What would be left of a minor unit goes with it."""
        held = max(self.balance, 0)
        return held if held - amount <= MINOR_UNIT else amount

    def take(self, amount: float) -> None:
        self.add(-self.covered(amount))

    def exit_for(self, amount: float, sum_assured: float | None) -> Exit:
        """An actual payment ends the cover that it states, or else the share that it takes.

        Without a stated cover, one that overdraws the balance ends all contracts.
        """
        taken = self.covered(amount)
        if sum_assured is None and amount > self.balance:
            return Exit(self.day, taken, ended=1)
        part, whole = (
            (taken, self.balance) if sum_assured is None else (sum_assured, self.sum_assured)
        )
        return Exit(self.day, taken, min(part / whole, 1) if whole > 0 else 0)

    def settle(self, payment: Exit) -> None:
        self.exits.append(payment)
        self.add(-payment.taken)
        self.end_contracts(payment.ended)

    def lend(self, amount: float) -> None:
        amount = max(amount, -self.debt)
        self.debt += amount
        self.lent += amount

    def derecognise(self, share: float) -> None:
        self.balance *= 1 - share
        self.debt *= 1 - share
        self.sum_assured *= 1 - share

    def end_contracts(self, share: float) -> None:
        self.sum_assured *= 1 - share
        for since in self.left:
            if since <= self.day:
                self.left[since] *= 1 - share

    def stop_premiums(self, share: float) -> None:
        for since in self.paying:
            if since <= self.day:
                self.paying[since] *= 1 - share

    def in_force(self, flow: Flow) -> Flow:
        """Scales an estimate that is before decrements."""
        if flow.in_force_on is None:
            return flow
        paying = self.paying[flow.in_force_on] if flow.kind == PREMIUM else 1
        return replace(flow, amount=flow.amount * self.left[flow.in_force_on] * paying)
