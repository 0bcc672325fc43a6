"""Where the program breaks a rule of its docs. Mending it ends with deleting its entry here."""

from datetime import date
from itertools import pairwise

from book import Book
from events import NotModelled
from postings import Balances


def skip_stale_loss_recovery(book: Book, treaty: dict[date, Balances]) -> None:
    """Against docs/models.md, "Year to date": the year depends on how often it is closed.

    If a ceded loss component has ended by an interim close, and is still nil at the next close of
    that year, the treaty keeps the interim figures of its loss recovery.
    """
    component = "asset:reinsurance:lrc:cash_flows:loss_component"
    recoveries = "pnl:reinsurance:recoveries"
    results = (f"{recoveries}:onerous_losses", f"{recoveries}:loss_component")
    for (interim, before), (day, now) in pairwise(treaty.items()):
        is_nil = all(abs(each.get(component, 0)) < 0.005 for each in (before, now))
        has_changed = any(abs(now.get(each, 0) - before.get(each, 0)) > 0.005 for each in results)
        if book.financial_year(interim) == book.financial_year(day) and is_nil and has_changed:
            raise NotModelled("fault: a stale loss recovery, year to date")
