"""The real hledger and Beancount read our journals, and agree with our balances."""

import collections
import csv
from decimal import Decimal

from beancount import loader
from beancount.core.data import Transaction
from insurer import HOSTILE, WithInsurer, run


class PlainText(WithInsurer):
    def journal(self, kind):
        path = self.folder / "books.journal"
        path.write_text(self.ask("journal", "--format", kind))
        return path

    def test_hledger(self):
        path = self.journal("hledger")
        run("hledger", "-f", path, "check", "--strict")
        rows = csv.DictReader(run("hledger", "-f", path, "bal", "-N", "-O", "csv").splitlines())
        theirs = {row["account"]: Decimal(row["balance"].split()[0]) for row in rows}
        self.assertEqual(theirs, self.balances())
        self.assertEqual(run("hledger", "-f", path, "register", "-e", "2000"), "")
        net = list(csv.reader(run("hledger", "-f", path, "is", "-O", "csv").splitlines()))[-1]
        profit = -sum(amount for name, amount in theirs.items() if name.startswith("pnl"))
        self.assertEqual(Decimal(net[1].split()[0]), profit)

    def test_beancount(self):
        path = self.journal("beancount")
        run("bean-check", path)
        entries = [item for item in loader.load_file(path)[0] if isinstance(item, Transaction)]
        theirs = collections.Counter()
        for posting in (posting for entry in entries for posting in entry.postings):
            name = posting.account.lower().replace("-", "_").replace("equity:oci", "oci")
            root, rest = name.split(":", 1)
            root = {"assets": "asset", "liabilities": "liability", "income": "pnl"}.get(root, root)
            theirs[f"{root}:{rest}"] += posting.units.number
        self.assertEqual({name: sum_ for name, sum_ in theirs.items() if sum_}, self.balances())
        self.assertIn(HOSTILE, {entry.meta.get("group") for entry in entries})
