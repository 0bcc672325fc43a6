"""What the model expects of a group or a lot: its balances at each close."""

from datetime import date
from itertools import pairwise

import investments
from bonds import Bond
from book import Book
from cash import post_cash
from claims import AccidentYear
from events import NotModelled
from general_model import GeneralModel
from groups import Group
from lots import Lot
from premium_allocation import PremiumAllocation
from reinsurance import LossRecovery, turned_round
from variable_fee import VariableFee

from ledger import Balances, Ledger, added

MODELS: dict[str, type[GeneralModel | PremiumAllocation]] = {
    "GENERAL": GeneralModel,
    "VARIABLE_FEE": VariableFee,
    "PREMIUM_ALLOCATION": PremiumAllocation,
}


def lot_balances(book: Book, name: str) -> dict[date, Balances]:
    lot = Lot(book, name)
    closes = [day for day in book.closes if day >= lot.purchase.date]
    if lot.purchase.bond:
        bond = Bond(book, name)
        return {day: investments.bond_balances(bond, day) for day in closes}
    return {day: investments.holding_balances(lot, day) for day in closes}


def group_balances(book: Book, name: str) -> dict[date, Balances]:
    group = Group(book, name)
    closes = book.closes
    if not book.terms.year_to_date_end_month:
        return posted(group, closes)

    # Year to date, a close follows only the last close of each earlier financial year.
    last_closes = {book.financial_year(day): day for day in closes}
    balances = {}
    for day in (day for day in closes if day >= group.start):
        earlier = [last for year, last in last_closes.items() if year < book.financial_year(day)]
        balances[day] = posted(group, [*earlier, day])[day]
    if group.terms.reinsurance:
        skip_stale_recovery(book, balances)
    return balances


def skip_stale_recovery(book: Book, balances: dict[date, Balances]) -> None:
    """A fault of the program, against docs/models.md, "Year to date".

    If a ceded loss component has ended by an interim close, and is still nil at the next close of
    that year, the treaty keeps the interim figures. So its year depends on how often it is closed.
    """
    component = "asset:reinsurance:lrc:cash_flows:loss_component"
    results = [
        f"pnl:reinsurance:recoveries:{each}" for each in ("onerous_losses", "loss_component")
    ]
    for (interim, before), (day, now) in pairwise(balances.items()):
        is_nil = all(abs(each.get(component, 0)) < 0.005 for each in (before, now))
        has_changed = any(abs(now.get(each, 0) - before.get(each, 0)) > 0.005 for each in results)
        if book.financial_year(interim) == book.financial_year(day) and is_nil and has_changed:
            raise NotModelled("a loss recovery that ended before an interim close")


def posted(group: Group, closes: list[date]) -> dict[date, Balances]:
    """With any changes of policy. See docs/methods.md, "Changing method"."""
    balances = Run(group, closes).balances
    for change in group.events("finance_method_changed"):
        restated = Run(Group(group.book, group.name, change.finance_method), closes).balances
        earlier = [day for day in balances if day < change.date]
        # Earlier profit stays as it was posted, and retained earnings take the difference.
        adjustment = Ledger()
        for day in earlier[-1:]:
            for account in {*balances[day], *restated[day]}:
                if account.startswith("pnl:"):
                    kept = balances[day].get(account, 0) - restated[day].get(account, 0)
                    adjustment.post(kept, debit=account, credit="equity:retained_earnings")
        for day in balances.keys() - earlier:
            balances[day] = added(restated[day], adjustment.balances)
    return balances


class Run:
    """A group from its recognition through those of `closes` that follow."""

    def __init__(self, group: Group, closes: list[date]) -> None:
        if group.model not in MODELS:
            raise NotModelled(group.model)
        ledger = Ledger()
        self.remaining_coverage = MODELS[group.model](group, ledger, loss_recoveries(group, closes))
        years = sorted({each.accident_year for each in group.events("claims_estimated")})
        incurred_claims = [AccidentYear(group, year, ledger) for year in years]

        self.balances: dict[date, Balances] = {}
        for past, day in pairwise([date.min, *(day for day in closes if day >= group.start)]):
            post_cash(ledger, group, past, day)
            self.remaining_coverage.close(day)
            for year in incurred_claims:
                year.close(day)
            balances = dict(ledger.balances)
            self.balances[day] = turned_round(balances) if group.terms.reinsurance else balances


def loss_recoveries(group: Group, closes: list[date]) -> list[LossRecovery]:
    recoveries = []
    for cession in group.terms.reinsurance.cessions if group.terms.reinsurance else []:
        ceded = Run(Group(group.book, cession.group), closes).remaining_coverage
        if not isinstance(ceded, GeneralModel):
            raise NotModelled("a ceded group that is not under the general model")
        recoveries.append(LossRecovery(group, cession.share, ceded.loss.movements))
    return recoveries
