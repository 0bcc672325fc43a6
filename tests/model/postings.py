"""The balances of one group or lot. Debit is positive, and nothing is rounded."""

from collections import defaultdict

Balances = dict[str, float]


def added(one: Balances, other: Balances) -> Balances:
    return {account: one.get(account, 0) + other.get(account, 0) for account in {*one, *other}}


class Ledger:
    def __init__(self) -> None:
        self.balances: Balances = defaultdict(float)
        self.parts: dict[tuple[str, str], float] = defaultdict(float)

    def post(self, amount: float, *, debit: str, credit: str) -> None:
        self.balances[debit] += amount
        self.balances[credit] -= amount

    def carry(self, account: str, balance: float, *, against: str) -> None:
        """Brings `account` to `balance`."""
        self.post(balance - self.balances[account], debit=account, credit=against)

    def carry_part(self, part: str, account: str, balance: float, *, against: str) -> None:
        """The same for one named part of an account that other steps post to as well."""
        self.post(balance - self.parts[part, account], debit=account, credit=against)
        self.parts[part, account] = balance
