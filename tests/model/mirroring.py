"""The two mirroring methods. See docs/methods.md, "Methods that follow the underlying items"."""

from datetime import date

from chart import MATCHING, OCI
from events import NotModelled
from groups import Group
from postings import Ledger
from projection import pool_of


def mirror(ledger: Ledger, group: Group, day: date) -> None:
    """The policyholders' share of the pool's gains goes where the gains go."""
    if group.method not in ("MIRRORING", "MIRRORING_FASB"):
        return
    shares, pool = group.terms.mirroring, pool_of(group)
    if not shares:
        raise NotModelled("mirroring by the account's participation")
    share = shares.expected_share if group.method == "MIRRORING" else shares.contractual_share
    if day >= group.end:
        share = 0
    unrecognised = share * pool.unrealised_gains(day, "AMORTISED_COST")
    ledger.carry("liability:lrc:cash_flows:mirroring", unrecognised, against=MATCHING)
    ledger.carry_part(
        "mirrored", OCI, share * pool.unrealised_gains(day, "FVOCI"), against=MATCHING
    )
