"""Ten years of a lifelike book, a month at a time, and then what is asked of a book of that age."""

import json
import shutil
import statistics
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from harness import ACCRETE, Run, Word, files, generate, opened, run, show, timed

MONTHS = 120


def load(work: Path, groups: int) -> list[Run]:
    """Into `work`/store. Gives each month's run."""
    book = generate(
        work / "book",
        lifelike=1,
        groups=groups,
        lots=10 * groups,
        events=20 * groups * MONTHS,
        months=MONTHS,
        horizon=480,
    )
    store = opened(work / "store", book)
    months = [timed(ACCRETE, "ingest", "--store", store, month) for month in files(book, "month")]
    shutil.rmtree(book)
    return months


def mean_of(runs: list[Run]) -> Run:
    return Run(
        seconds=statistics.mean(one.seconds for one in runs),
        processor=statistics.mean(one.processor for one in runs),
        megabytes=statistics.mean(one.megabytes for one in runs),
        output="",
    )


def one_event(store: Path, date: str, kind: str, fields: Callable[[str], dict[str, Any]]) -> float:
    """The median seconds of such an event, over nine groups that have accounts."""

    def send(group: str) -> float:
        event = {"id": f"{kind}-{date}-{group}", "book": "generated", "date": date}
        line = json.dumps(event | {kind: fields(group)})
        return timed(ACCRETE, "ingest", "--store", store, "-", script=line).seconds

    return statistics.median(send(f"g{group:06}") for group in range(12) if group % 4 != 3)


def single_events(store: Path) -> None:
    rates = [{"from": "2030-01-01", "until": "2031-01-01", "rate": 0.02}]
    for when, date in ("since the last close", "2031-01-10"), ("before it", "2030-12-31"):
        premium = one_event(store, date, "premium_received", lambda g: {"group": g, "amount": "50"})
        declared = one_event(
            store, date, "crediting_declared", lambda g: {"group": g, "rates": rates}
        )
        show(f"a premium dated {when}", 1000 * premium, "ms")
        show("a crediting declaration of that date", 1000 * declared, "ms")
        show("  against the premium", declared / premium, "times", most=3)


def asked(store: Path, *words: Word) -> Run:
    return mean_of([run(ACCRETE, *words, "--store", store) for _ in range(3)])


def outlook(store: Path, month: Run) -> None:
    show("analysis of a year", asked(store, "analysis", "--from=2030-01-01").seconds, "s")
    show("holdings", asked(store, "holdings").seconds, "s")
    show("the statements of IFRS 18", asked(store, "report", "--layout=ifrs18").seconds, "s")
    show("all notes of a year", asked(store, "disclosures", "--from=2030-01-01").seconds, "s")
    extract = timed(ACCRETE, "extract", "--store", store, "--to", store.with_name("extract"))
    show("an auditor's extract of a year", extract.seconds, "s")
    for what, count, words in (
        ("sensitivities, the usual 8 shocks", 8, ["sensitivities"]),
        ("sensitivities, rates alone", 2, ["sensitivities", "--shocks=rates+100bp,rates-100bp"]),
        ("a forecast of 12 months", 12, ["forecast", "--until=2031-12-31", "--period=month"]),
        ("a forecast of 20 years", 20, ["forecast", "--until=2050-12-31"]),
    ):
        one = asked(store, *words)
        show(what, one.seconds, "s")
        show("  for each, against a month", one.seconds / count / month.seconds, "times", most=1)
        show("  memory, against a month's", one.megabytes / month.megabytes, "times", most=2)


def queries(store: Path, month: Run, whole_load: float) -> None:
    ask = partial(asked, store)

    provisional = ask("balances", "--provisional", "--as-of=2031-01-20")
    show("provisional balances", provisional.seconds, "s")
    show("  against a month", provisional.seconds / month.seconds, "times", most=1.5)
    report = ask("close-report", "--to", store.with_suffix(".html"))
    show("close-report", report.seconds, "s")
    show("  against a month", report.seconds / month.seconds, "times", most=5)
    show("  memory, against a month's", report.megabytes / month.megabytes, "times", most=2)
    compared = ask("compare", "--methods=CURRENT,BOOK_YIELD")
    show("compare, two methods", compared.seconds, "s")
    show("  for each, against the load", compared.seconds / 2 / whole_load, "times", most=0.5)
    show("  memory, against a month's", compared.megabytes / month.megabytes, "times", most=2)


def main(work: Path, tenfold: bool) -> None:
    print("A lifelike book of 200 groups and 2,000 lots")
    months = load(work, 200)
    first, last = mean_of(months[:12]), mean_of(months[-12:])
    for year, month in (1, first), (10, last):
        show(f"a month of year {year}, as a whole process, mean of 12", month.seconds, "s")
        show("  processor time", month.processor, "s")
        show("  memory", month.megabytes, "MB")
    show("year 10 against year 1, processor", last.processor / first.processor, "times", most=1.5)
    show("  memory", last.megabytes / first.megabytes, "times", most=1.5)
    whole_load = sum(month.seconds for month in months)
    show("all 120 months", whole_load, "s")
    queries(work / "store", last, whole_load)
    outlook(work / "store", last)
    single_events(work / "store")
    if not tenfold:
        return

    print("A lifelike book of 2,000 groups and 20,000 lots")
    shutil.rmtree(work / "store")
    large = load(work, 2000)
    for year, month, small in (1, mean_of(large[:12]), first), (10, mean_of(large[-12:]), last):
        show(f"a month of year {year}, processor time", month.processor, "s")
        for_each = month.processor / 10 / small.processor
        show("  for each group, against 200", for_each, "times", most=1.5)
        show("  memory", month.megabytes, "MB")
