"""The close that is worked by hand: its arithmetic holds, and the program posts its entries."""

import csv
import json
import re
from collections import defaultdict
from decimal import Decimal
from fractions import Fraction

from pages import DOCS, ROOT, InEmptyFolder, read, rows, scripts

PAGE = DOCS / "worked-close.md"
FIGURES = "Figure", "Working", "Result"
BALANCES = "Accounts", "Working", "Balance"
ENTRIES = "Entry", "Account", "Debit", "Credit"


def number(text):
    return Decimal(text.replace(",", "").replace("−", "-") or 0)


def calculate(working):
    """The exact value of a working, which may hold only numbers, operators and brackets."""
    if not re.fullmatch(r"[\d,. +−×/()²³]+", working):
        raise ValueError(f"{working} is not plain arithmetic")
    python = re.sub(r"[\d.]+", r"Fraction('\g<0>')", working.replace(",", ""))
    python = python.translate(str.maketrans({"−": "-", "×": "*", "²": "**2", "³": "**3"}))
    return eval(python, {"Fraction": Fraction})


def entries(text):
    """Each entry's step, with its amounts by account. Debit is positive."""
    found = []
    for step, account, debit, credit in rows(text, *ENTRIES):
        if step:
            found.append((step.strip("`"), {}))
        found[-1][1][account.strip("`")] = number(debit) - number(credit)
    return found


class WorkedClose(InEmptyFolder):
    def ask(self, query):
        """After the commands that the page gives."""
        self.add_examples()
        ((script, _),) = scripts(PAGE)
        self.run_script(script)
        answer = self.run_script(f"accrete {query} --store worked --format csv")
        return list(csv.DictReader(answer.splitlines()))

    def test_the_group_expects_what_the_example_does(self):
        dates = "1 Jan 2021", "31 Dec 2021", "31 Dec 2022", "31 Dec 2023"
        table = rows(read(PAGE), "Expected at recognition", *dates)
        events = map(json.loads, read(ROOT / "examples/worked-close.jsonl").splitlines())
        (group,) = [event["group_recognised"] for event in events if "group_recognised" in event]
        self.assertEqual(
            [[number(cell) for cell in row[1:] if cell] for row in table],
            [series["amounts"] for series in group["estimates"]],
        )

    def test_each_working_gives_its_result(self):
        workings = rows(read(PAGE), *FIGURES) + rows(read(PAGE), *BALANCES)
        self.assertGreater(len(workings), 30)
        for name, working, result in workings:
            with self.subTest(figure=name, working=working):
                shown = number(result)
                self.assertEqual(round(calculate(working), -shown.as_tuple().exponent), shown)

    def test_each_fraction_of_a_cent_comes_from_an_earlier_working(self):
        known = set()
        for name, working, result in rows(read(PAGE), *FIGURES):
            used = {number(figure) for figure in re.findall(r"[\d,]+\.\d{4}", working)}
            self.assertEqual(used - known, set(), f"{name}: {working}")
            known.add(abs(number(result)))
        self.assertGreater(len(known), 20)

    def test_each_amount_posted_is_worked_out_above_its_entry(self):
        # Cash and releases are the group's own terms, in whole euros.
        count = 0
        for section in re.split(r"^#+ ", read(PAGE), flags=re.M):
            known = {round(abs(number(row[2])), 2) for row in rows(section, *FIGURES)}
            for step, amounts in entries(section):
                worked = {abs(amount) for amount in amounts.values() if amount % 1}
                self.assertEqual(worked - known, set(), step)
                count += len(worked)
        self.assertGreater(count, 5)

    def test_the_journal_has_its_entries_and_no_others(self):
        posted = defaultdict(dict)
        for line in self.ask("journal"):
            posted[line["entry"], line["step"]][line["account"]] = Decimal(line["amount"])
        journal = [(step, amounts) for (_, step), amounts in posted.items()]
        shown = entries(read(PAGE))
        self.assertCountEqual(shown, journal)
        # The page puts the year's claims with the other cash, and the journal puts them last.
        self.assertEqual(
            [step for step, _ in shown if step != "benefit"],
            [step for step, _ in journal if step != "benefit"],
        )

    def test_the_trial_balance_is_the_one_shown(self):
        shown = {name.strip("`"): number(total) for name, _, total in rows(read(PAGE), *BALANCES)}
        sums = defaultdict(Decimal)
        for line in self.ask("balances"):
            parents = [name for name in shown if f"{line['account']}:".startswith(f"{name}:")]
            sums[parents[0] if parents else line["account"]] += Decimal(line["balance"])
        self.assertEqual(shown, dict(sums))
        self.assertGreater(len(shown), 5)
