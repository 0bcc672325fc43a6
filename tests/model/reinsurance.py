"""What sets a treaty apart. See docs/reinsurance.md.

It is measured as the reinsurer would see it, and its balances are then turned round.
"""

from collections.abc import Iterable, Iterator
from datetime import date

from chart import CASH_FLOWS, CSM, LOSS_COMPONENT, LOSS_RUN_OFF, ONEROUS_LOSSES, UNEARNED_REVENUE
from groups import Group
from loss_component import Movement, Reason
from postings import Balances, Ledger

HELD_ACCOUNTS = {
    "liability:": "asset:reinsurance:",
    "pnl:revenue:": "pnl:reinsurance:premiums:",
    "pnl:service_expense:": "pnl:reinsurance:recoveries:",
    "pnl:finance:": "pnl:finance:reinsurance:",
    "oci:insurance": "oci:insurance:reinsurance",
}


def turned_round(balances: Balances) -> Balances:
    def held(account: str) -> str:
        for issued, prefix in HELD_ACCOUNTS.items():
            if account.startswith(issued):
                return prefix + account.removeprefix(issued)
        return account

    return {held(account): -balance for account, balance in balances.items()}


class LossRecovery:
    """The treaty's share of the loss component of one ceded group."""

    def __init__(self, treaty: Group, share: float, movements: Iterable[Movement]) -> None:
        self.treaty, self.share = treaty, share
        self.to_come = [movement for movement in movements if movement.date >= treaty.start]
        self.amount = 0.0

    def follow(self, day: date) -> Iterator[tuple[Reason, float]]:
        """Its own movements, through `day`."""
        while self.to_come and self.to_come[0].date <= day:
            movement = self.to_come.pop(0)
            change = self.share_of(movement)
            self.amount += change
            yield movement.reason, change

    def post(self, ledger: Ledger, day: date) -> None:
        """Under the general model, what is recovered adjusts the CSM."""
        for reason, change in self.follow(day):
            ledger.post(change, debit=CASH_FLOWS, credit=LOSS_COMPONENT)
            if reason == Reason.LOSS:
                ledger.post(change, debit=ONEROUS_LOSSES, credit=CSM)
            elif reason == Reason.RELEASE:
                ledger.post(-change, debit=UNEARNED_REVENUE, credit=LOSS_RUN_OFF)

    def post_without_csm(self, ledger: Ledger, day: date) -> None:
        """Under the premium allocation approach, every movement is profit or loss."""
        for _, change in self.follow(day):
            ledger.post(change, debit=ONEROUS_LOSSES, credit=LOSS_COMPONENT)

    def share_of(self, movement: Movement) -> float:
        if movement.reason == Reason.LOSS and movement.change > 0:
            return self.share * movement.change if movement.date < self.treaty.end else 0
        return self.amount * movement.change / movement.opening if movement.opening else 0
