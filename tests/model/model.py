"""What the model expects of a group or a lot: its balances at each close."""

from datetime import date

import lots
from bonds import Bond
from book import Book
from general_model import GeneralModel
from groups import Group

from ledger import Balances


def lot_balances(book: Book, name: str) -> dict[date, Balances]:
    bond = Bond(book, name)
    return {day: lots.balances(bond, day) for day in book.closes if day >= bond.purchase.date}


def group_balances(book: Book, name: str) -> dict[date, Balances]:
    group = Group(book, name)
    measurement = GeneralModel(group)
    balances = {}
    for day in book.closes:
        if day >= group.start:
            measurement.close(day)
            balances[day] = dict(measurement.ledger.balances)
    return balances
