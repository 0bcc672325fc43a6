"""Runs the program as a user would. $ACCRETE names it, and print_random_book lies beside it."""

import csv
import os
import subprocess
import tempfile
from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from postings import Balances


def run(*command: str | Path, stdin: str = "") -> str:
    result = subprocess.run(command, input=stdin, capture_output=True, text=True, check=False)
    if result.returncode:
        raise RuntimeError(f"{command} ended with status {result.returncode}: {result.stderr}")
    return result.stdout


def random_book(arguments: str) -> str:
    """As JSON Lines."""
    return run(Path(os.environ["ACCRETE"]).with_name("print_random_book"), *arguments.split())


@dataclass(frozen=True)
class Posted:
    balances: Balances
    entries: int


class Journal:
    """What the program books for some events."""

    def __init__(self, events: str) -> None:
        accrete = os.environ["ACCRETE"]
        with tempfile.TemporaryDirectory() as folder:
            store = Path(folder, "store")
            run(accrete, "ingest", "--store", store, "--threads", "1", "-", stdin=events)
            table = run(accrete, "journal", "--store", store, "--format", "csv")
        self.rows = list(csv.DictReader(table.splitlines()))

    def posted(self, label: str, subject: str, day: date) -> Posted:
        """To one "group" or "lot", through `day`."""
        last = day.isoformat()
        rows = [row for row in self.rows if row[label] == subject and row["date"] <= last]
        balances: Balances = defaultdict(float)
        for row in rows:
            balances[row["account"]] += float(row["amount"])
        return Posted(balances, entries=len({row["entry"] for row in rows}))
