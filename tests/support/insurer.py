"""A store with the example insurer, and the `accrete` that $ACCRETE names."""

import csv
import json
import os
import subprocess
import tempfile
import unittest
from decimal import Decimal
from pathlib import Path

INSURER = Path(__file__).parents[2] / "examples" / "insurer.jsonl"
# It would be a formula, markup, a tag and the end of a string, if it were not kept as text.
HOSTILE = '=1+1</script><img src=x onerror=alert(1)>", date:1999-01-01 \\'


def run(*words):
    done = subprocess.run([str(w) for w in words], capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise AssertionError(f"{words} gave {done.returncode}: {done.stdout}{done.stderr}")
    return done.stdout


def event(name, date, **payload):
    return {"id": name, "book": "insurer", "date": date, **payload}


def group(name, curve, premium=100):
    """A year of cover from 1 January 2022, and its premium."""
    flows = [
        {"kind": "PREMIUM", "start": "2022-01-01", "amounts": [premium]},
        {"kind": "CLAIM", "start": "2032-12-31", "amounts": [premium / 2]},
        {"kind": "COVERAGE_UNITS", "start": "2022-12-31", "step_months": 12, "amounts": [1] * 11},
    ]
    terms = {"group": name, "portfolio": "extra", "curve": curve, "coverage_end": "2032-12-31"}
    terms |= {"policy": {"finance_method": "CURRENT"}, "estimates": flows}
    return [
        event(f"g {name}", "2022-01-01", group_recognised=terms),
        event(f"p {name}", "2022-01-01", premium_received={"group": name, "amount": str(premium)}),
    ]


class WithInsurer(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.ask("ingest", INSURER)
        flat = {"curve": "flat", "points": [{"years": 1, "rate": 0.02}]}
        self.load([event("flat", "2022-01-01", curve_published=flat), *group(HOSTILE, "flat")])

    def ask(self, *words):
        return run(os.environ["ACCRETE"], *words, "--store", self.folder / "store")

    def load(self, events):
        path = self.folder / "more.jsonl"
        path.write_text("".join(json.dumps(item) + "\n" for item in events))
        self.ask("ingest", path)

    def json(self, *words):
        return json.loads(self.ask(*words, "--format", "json"))

    def balances(self):
        rows = csv.DictReader(self.ask("balances", "--format", "csv").splitlines())
        return {row["account"]: Decimal(row["balance"]) for row in rows if Decimal(row["balance"])}
