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
from loss_recovery import Cession, LossRecovery
from lots import Lot
from postings import Balances, Ledger, added
from premium_allocation import PremiumAllocation
from reinsurance import turned_round
from variable_fee import VariableFee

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
    if book.terms.year_to_date_end_month:
        return year_to_date(book, group)
    return posted(group, book.closes)


def year_to_date(book: Book, group: Group) -> dict[date, Balances]:
    """A close follows only the last close of each earlier financial year."""
    last_closes = {book.financial_year(day): day for day in book.closes}
    balances = {}
    for day in (day for day in book.closes if day >= group.start):
        earlier = [last for year, last in last_closes.items() if year < book.financial_year(day)]
        balances[day] = posted(group, [*earlier, day])[day]
    return balances


def posted(group: Group, closes: list[date]) -> dict[date, Balances]:
    """With any changes of policy. See docs/methods.md, "Changing method"."""
    run = Run(group, closes)
    balances = dict(run.balances)
    for change in group.events("finance_method_changed"):
        restated = Run(Group(group.book, group.name, change.finance_method), closes)
        earlier = [day for day in balances if day < change.date]
        before, now = run.at_recognition, restated.at_recognition
        if earlier:
            before, now = balances[earlier[-1]], restated.balances[earlier[-1]]
        # Earlier profit stays as it was posted, and retained earnings take the difference.
        adjustment = Ledger()
        for account in {*before, *now}:
            if account.startswith("pnl:"):
                kept = before.get(account, 0) - now.get(account, 0)
                adjustment.post(kept, debit=account, credit="equity:retained_earnings")
        for day in balances.keys() - earlier:
            balances[day] = added(restated.balances[day], adjustment.balances)
    return balances


class Run:
    """A group from its recognition through those of `closes` that follow."""

    def __init__(self, group: Group, closes: list[date]) -> None:
        if group.model not in MODELS:
            raise NotModelled(group.model)
        ledger = Ledger()
        self.remaining_coverage = MODELS[group.model](group, ledger, loss_recovery(group, closes))
        self.at_recognition = dict(ledger.balances)
        years = sorted({getattr(each, "accident_year", None) or 0 for each in group.history} - {0})
        incurred_claims = [AccidentYear(group, year, ledger) for year in years]

        self.balances: dict[date, Balances] = {}
        for past, day in pairwise([date.min, *(day for day in closes if day >= group.start)]):
            post_cash(ledger, group, past, day)
            self.remaining_coverage.close(day)
            for year in incurred_claims:
                year.close(past, day)
            balances = dict(ledger.balances)
            self.balances[day] = turned_round(balances) if group.terms.reinsurance else balances


def loss_recovery(group: Group, closes: list[date]) -> LossRecovery:
    """Any other group than a treaty has no cessions, and so recovers nothing."""
    cessions = []
    for each in group.terms.reinsurance.cessions if group.terms.reinsurance else []:
        ceded = Run(Group(group.book, each.group), closes).remaining_coverage
        movements = [moved for moved in ceded.loss.movements if moved.date >= group.start]
        cessions.append(Cession(each.share, movements, ceded.group))
    return LossRecovery(group, [] if group.is_retroactive else cessions)
