"""The two mirroring methods. See docs/methods.md, "Methods that follow the underlying items"."""

from datetime import date

from assumptions import Assumptions
from chart import CASH_FLOWS, OCI
from dates import ONE_DAY
from groups import Group
from holdings import FAIR_VALUE, BondHolding, Holding
from pools import pool_of
from postings import Ledger
from shares import has_share, share_on

METHODS = ("MIRRORING", "MIRRORING_FASB")
# Where the policyholders' share of the gains goes, by the classification of the lot.
ACCOUNTS = {"AMORTISED_COST": "liability:lrc:cash_flows:mirroring", "FVOCI": OCI}


def mirror(ledger: Ledger, group: Group, assumed: Assumptions, day: date, against: str) -> float:
    """The policyholders' share of the pool's gains goes where the gains go. Returns all of it."""
    if group.method not in METHODS:
        return 0
    amounts = mirrored_gains(group, assumed, day)
    for account, amount in amounts.items():
        ledger.carry_part("mirrored", account, amount, against=against)
    return sum(amounts.values())


def mirrored_gains(group: Group, assumed: Assumptions, day: date) -> dict[str, float]:
    """By the account that takes them."""
    field = "expected_share" if group.method == "MIRRORING" else "contractual_share"
    share = 0.0
    if day < group.end:
        share = policyholders_share(group, assumed, day, field) * part_of_pool(group, assumed, day)
    amounts = dict.fromkeys(ACCOUNTS.values(), 0.0)
    for each in pool_of(group).holdings:
        if account := ACCOUNTS.get(each.lot.classification):
            amounts[account] += share * gain_in_liability(group, assumed, each, day)
    return amounts


def mirror_at_recognition(ledger: Ledger, group: Group, assumed: Assumptions) -> float:
    """Of a group that joins a pool which has had lots before. Returns what that adds to its CSM."""
    if group.method in METHODS and pool_of(group).has_had_lots(group.start - ONE_DAY):
        return mirror(ledger, group, assumed, group.start, against=CASH_FLOWS)
    return 0


def mirror_tranche(ledger: Ledger, group: Group, tranche: Assumptions, day: date) -> float:
    """On its own balance, if the group's part goes by its account. Returns what the CSM gains."""
    if group.method not in METHODS or has_share(group) or not tranche.savings:
        return 0
    if not pool_of(group).has_had_lots(day - ONE_DAY):
        return 0
    amounts = mirrored_gains(group, tranche, day)
    for account, amount in amounts.items():
        carried = ledger.parts["mirrored", account] + amount
        ledger.carry_part("mirrored", account, carried, against=CASH_FLOWS)
    return sum(amounts.values())


def policyholders_share(group: Group, assumed: Assumptions, day: date, field: str) -> float:
    if group.terms.mirroring:
        return float(getattr(group.terms.mirroring, field))
    assert assumed.savings
    return assumed.savings.crediting.term("participation", day) or 0


def part_of_pool(group: Group, assumed: Assumptions, day: date) -> float:
    if has_share(group):
        return share_on(group, day)
    if not assumed.savings:
        return 1
    pool = pool_of(group)
    value = pool.value(group.basis, day)
    if group.basis == FAIR_VALUE:
        expected = policyholders_share(group, assumed, day, "expected_share")
        value -= (1 - expected) * pool.unrealised_gains(day)
    return assumed.state_on(day).balance / value if value > 0 else 0


def gain_in_liability(group: Group, assumed: Assumptions, holding: Holding, day: date) -> float:
    if not assumed.savings or group.basis == FAIR_VALUE:
        return holding.unrealised_gain(day)
    held = holding.lot.held_after(day)
    if not held or not isinstance(holding, BondHolding):
        return 0
    if assumed.savings.crediting.stays_at_a_bound(day):
        return 0
    bond = holding.bond
    payments, at_cost = bond.outlook(day)
    market = bond.book.curve(bond.terms.curve, day).plus_spread(bond.purchase_spread)

    def gain(on: date) -> float:
        return bond.value(payments, market, on) - bond.value(payments, at_cost, on)

    discount = group.current(day).asset_dependent.growth(group.time(group.end), group.time(day))
    return held * holding.net_share(day) * (gain(day) - discount * gain(group.end))
