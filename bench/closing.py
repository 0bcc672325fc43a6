"""Monthly closes and late events, at 10,000 groups and at 100,000."""

import shutil
import statistics
from pathlib import Path

from client import Client
from harness import ACCRETE, BIN, Run, files, generate, opened, run, server, show, timed


def book_of(folder: Path, groups: int, months: int) -> Path:
    events = 5 * groups * months
    return generate(
        folder, groups=groups, lots=5 * groups, events=events, months=months, protobuf=1
    )


def close_each_month(store: Path, book: Path) -> list[Run]:
    opened(store, book)
    closes = []
    for cash, close in zip(files(book, "cash"), files(book, "close"), strict=True):
        run(ACCRETE, "ingest", "--store", store, cash)
        closes.append(timed(ACCRETE, "ingest", "--store", store, close))
    return closes


def late_premiums(store: Path) -> tuple[list[float], list[float]]:
    """One for each of 18 groups, which take the book's six products in turn. Then one for each of
    those on book yield again, once their pools have idle cash."""
    with server(store) as node:
        client = Client(node.address)
        client.status()

        def send(name: str, date: str, **payload: dict[str, str]) -> float:
            return client.correct({"id": name, "book": "generated", "date": date, **payload})

        def premium(name: str, group: int) -> float:
            cash = {"group": f"g{group:06}", "amount": "500.00"}
            return send(f"{name}-{group}", "2021-01-15", premium_received=cash)

        funded = [premium("late", group) for group in range(18)]
        idle = []
        for group in range(1, 18, 6):
            capital = {"pool": f"pool{group:04}", "amount": "10000000.00"}
            send(f"capital-{group}", "2021-01-01", pool_cash_moved=capital)
            idle.append(premium("later", group))
        return funded, idle


def main(work: Path, tenfold: bool) -> None:
    print("10,000 groups and 50,000 lots")
    book = book_of(work / "book", 10_000, 12)
    quantlib = float(run(BIN / "quantlib_npv", *files(book, "opening")).output)
    closes = close_each_month(work / "store", book)
    seconds = [close.seconds for close in closes]
    show("QuantLib's npv", quantlib, "s")
    show("a close, as a whole process, mean of 12", statistics.mean(seconds), "s")
    show("  against QuantLib", quantlib / statistics.mean(seconds), "times", least=10)
    show("  the slowest", max(seconds), "s")
    show("  memory", max(close.megabytes for close in closes), "MB", most=2000)

    late, idle = late_premiums(work / "store")
    for what, one in (
        ("median", statistics.median(late)),
        ("on book yield", statistics.median(late[1::6])),
    ):
        show(f"a premium 12 closes late, over gRPC, {what}", 1000 * one, "ms")
        show("  against those closes", sum(seconds) / one, "times", least=1000)
    show("  the slowest", 1000 * max(late), "ms")
    show("the same on book yield, in a pool with idle cash", 1000 * statistics.median(idle), "ms")
    show("  against those closes", sum(seconds) / statistics.median(idle), "times")
    if not tenfold:
        return

    print("100,000 groups and 500,000 lots")
    shutil.rmtree(work / "store")
    # Which close bears a large merge of table files is chance, so both sizes take a whole year.
    large = close_each_month(work / "large", book_of(work / "tenfold", 100_000, 12))
    mean = statistics.mean(close.seconds for close in large)
    show("a close, as a whole process, mean of 12", mean, "s")
    per_group = mean / 10 / statistics.mean(seconds)
    show("  time for each group, against 10,000", per_group, "times", most=1.5)
    show("  the slowest", max(close.seconds for close in large), "s")
    show("  memory", max(close.megabytes for close in large), "MB")
