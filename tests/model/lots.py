"""One purchase, and how much of it is still held."""

from datetime import date

from book import Book
from dates import ONE_DAY
from events import Message


class Lot:
    def __init__(self, book: Book, name: str) -> None:
        self.book = book
        self.history = book.history("lot", name)
        self.purchase = self.events("asset_bought")[0]
        self.classification: str = self.purchase.classification
        self.sales = self.events("asset_sold")
        # What the purchase says of its value.
        self.price: float = self.purchase.cost - (self.purchase.transaction_costs or 0)
        # The face or the units that were bought. A property or a business is one unit.
        bond, equity = self.purchase.bond, self.purchase.equity
        self.size: float = bond.face if bond else equity.units if equity else 1

    def events(self, name: str, last: date = date.max) -> list[Message]:
        return [each for each in self.history if each.name == name and each.date <= last]

    def held_after(self, day: date) -> float:
        """The share of the purchase that is held at the end of `day`."""
        held, size = 1.0 if day >= self.purchase.date else 0, self.size
        trades = self.events("asset_split", day) + self.events("asset_sold", day)
        for each in sorted(trades, key=lambda each: each.date):
            if each.name == "asset_split":
                size = each.units / held
            else:
                sold = each.face or each.units
                held = held - sold / size if sold else 0
        return held

    def held_before_sales(self, day: date) -> float:
        return 1 if day == self.purchase.date else self.held_after(day - ONE_DAY)

    def sold_on(self, day: date) -> float:
        return self.held_before_sales(day) - self.held_after(day)
