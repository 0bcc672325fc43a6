"""What sets a treaty apart. See docs/reinsurance.md.

It is measured as the reinsurer would see it, and its balances are then turned round.
"""

from postings import Balances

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
