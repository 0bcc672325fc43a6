"""Every account of every group and lot, at every close of random books, is as the model has it."""

import os
import unittest
from collections import Counter
from collections.abc import Iterator
from typing import Any

import model
from book import Book
from dates import DAY_COUNTS
from events import PAYLOADS, TREATY_CASH, Event, NotModelled
from flows import SIGNS
from methods import METHODS
from program import Journal, Posted, random_book

# The floors need at least these seeds.
SOAK = max(1, int(float(os.environ.get("ACCRETE_SOAK") or 1)))
# The arguments of print_random_book.
BOOKS = [
    *(f"{seed}" for seed in range(1, 1 + 48 * SOAK)),
    *(f"{seed} every-model" for seed in range(1, 1 + 16 * SOAK)),
    *(f"{seed} fund" for seed in range(1, 1 + 48 * SOAK)),
    *(f"{seed} insurer" for seed in range(1, 1 + 16 * SOAK)),
]

# The only reasons for which a subject may be skipped.
NOT_MODELLED = {
    "currency",
    "group_recognised.account.scenarios",
    "finance_method_changed.pool_share",
}

# The least number of subjects, or of their closes, that must be compared.
FLOORS = {"group": 400, "lot": 850, "group close": 4000, "lot close": 9000}
# The same for the subjects that use each event and field that the model reads, and each of these.
FEATURE_FLOOR = 3
FEATURES = [
    *DAY_COUNTS,
    *METHODS,
    *SIGNS,
    *TREATY_CASH,
    *("VARIABLE_FEE", "PREMIUM_ALLOCATION", "EXTINGUISHED", "TRANSFERRED"),
    *("AMORTISED_COST", "FVOCI", "FVPL", "COST", "EQUITY_METHOD"),
    *("BOOK", "FAIR_VALUE", "YEARLY", "ACTUAL", "LEVEL", "INCREASING"),
]


def tolerance(account: str, posted: Posted) -> float:
    """The program rounds to cents, and the model does not round.

    A balance that is carried is rounded once, or is what up to five such balances leave of a sixth,
    so it is at most three cents out for ever. Cash and profit take the rounding of each entry.
    """
    adds_up = account == "asset:cash" or account.startswith(("pnl:", "equity"))
    return 0.01 * (3 + posted.entries if adds_up else 3)


def fields(shape: Any, path: str) -> Iterator[str]:
    """The paths in a payload, or in its shape. A name in capitals counts as a feature too."""
    yield path
    if isinstance(shape, list):
        for item in shape:
            yield from fields(item, path)
    elif isinstance(shape, dict):
        for key, value in shape.items():
            if value is not False:
                yield from fields(value, f"{path}.{key}")
    elif isinstance(shape, str) and shape.isupper():
        yield shape


class CloseTest(unittest.TestCase):
    def setUp(self) -> None:
        self.compared: Counter[str] = Counter()
        self.skipped: Counter[str] = Counter()
        self.largest_difference = 0.0

    def test_balances_are_those_of_the_model(self) -> None:
        for arguments in BOOKS:
            events = random_book(arguments)
            book, journal = Book(map(Event.from_json, events.splitlines())), Journal(events)
            for label, names in (("lot", book.lots()), ("group", book.groups())):
                for name in names:
                    with self.subTest(seed=arguments, subject=name):
                        self.compare(book, journal, label, name)
        print("\nCompared:", {what: self.compared[what] for what in FLOORS})
        print("Skipped:", dict(self.skipped))
        print(f"Largest difference: {self.largest_difference:.3f}")
        self.check_coverage()

    def compare(self, book: Book, journal: Journal, label: str, name: str) -> None:
        try:
            expected = (model.lot_balances if label == "lot" else model.group_balances)(book, name)
        except NotModelled as reason:
            self.assertIn(str(reason), NOT_MODELLED, "teach it to the model, or list it")
            self.skipped[str(reason)] += 1
            return

        for day, balances in expected.items():
            posted = journal.posted(label, name, day)
            wrong = []
            for account in sorted({*balances, *posted.balances}):
                program, ours = posted.balances[account], balances.get(account, 0)
                self.largest_difference = max(self.largest_difference, abs(program - ours))
                if not abs(program - ours) <= tolerance(account, posted):
                    wrong.append(f"{day} {account}: program {program:.2f}, model {ours:.2f}")
            if wrong:
                self.fail("\n" + "\n".join(wrong))

        self.compared[label] += 1
        self.compared[f"{label} close"] += len(expected)
        used = [each for each in book.events if each.get(label) == name or not each.has_subject]
        self.compared.update({path for each in used for path in fields(each.payload, each.name)})

    def check_coverage(self) -> None:
        """So that the test cannot pass by skipping, and the model claims nothing untested."""
        known = [path for name, shape in PAYLOADS.items() for path in fields(shape, name)]
        floors = dict.fromkeys([*known, *FEATURES], FEATURE_FLOOR) | FLOORS
        short = {what: self.compared[what] for what in floors if self.compared[what] < floors[what]}
        self.assertEqual(short, {}, "too few of these were compared")
