"""A cluster on one broker: its ingest, a new node, and the time to fail over."""

import json
import os
import signal
import statistics
import time
from contextlib import ExitStack
from datetime import datetime
from itertools import count
from pathlib import Path

from client import Client
from harness import ACCRETE, Server, broker, files, run, server, show, timed
from ingesting import MILLION, book_of

BOOKS = [f"entity-{number}" for number in range(24)]
PARTITIONS = 12
PROBES = count()


def all_books_take_an_event(address: str, books: list[str] = BOOKS) -> float:
    start = time.perf_counter()
    client = Client(address)
    for book in books:
        curve = {"curve": f"probe-{next(PROBES)}", "points": [{"years": 1, "rate": 0.03}]}
        client.append(
            {"id": curve["curve"], "book": book, "date": "2021-01-01", "curve_published": curve}
        )
    return time.perf_counter() - start


def times_of(log: Path, message: str) -> list[float]:
    lines = [json.loads(line) for line in log.read_text().splitlines() if line.endswith("}")]
    return [
        datetime.fromisoformat(line["time"]).timestamp()
        for line in lines
        if line["message"] == message
    ]


def await_partitions(log: Path, count: int) -> None:
    while len(times_of(log, "took a partition over")) < count:
        time.sleep(0.1)


def one_large_book(work: Path, brokers: str, events: int) -> None:
    flags = (
        f"--kafka-brokers={brokers}",
        "--cluster=large",
        "--kafka-commits-topic=large",
        "--kafka-entries-topic",
        "",
    )
    book = book_of(work / "book", events)
    with server(work / "first", *flags) as node:
        run(ACCRETE, "ingest", "--server", node.address, *files(book, "opening"))
        sent = timed(ACCRETE, "ingest", "--server", node.address, *files(book, "cash")).seconds
    show("ingest through gRPC, acknowledged by Kafka", events / sent, "events/s")
    logs = (work / "kafka/data").glob("large-*/*.log")
    show(
        "the commits topic, for each event",
        sum(log.stat().st_size for log in logs) / events,
        "bytes",
    )
    start = time.perf_counter()
    with ExitStack() as stack:
        node = stack.enter_context(server(work / "node-0", *flags))
        await_partitions(work / "node-0.log", PARTITIONS)
        status = Client(node.address).status()
        assert status.events > events
        replayed = time.perf_counter() - start
        show(f"replaying {events:,} events onto an empty disk", replayed, "s")
        starts, takeovers = [], []
        for turn in range(1, 4):
            start = time.perf_counter()
            heir = stack.enter_context(server(work / f"node-{turn}", *flags))
            log = work / f"node-{turn}.log"
            assert times_of(log, "started from a snapshot")
            starts.append(time.perf_counter() - start)
            takeovers.append(taken_over(node, heir, log, status.basis.book))
            node = heir
    show("starting from a snapshot instead", statistics.median(starts), "s")
    show("from reassignment to a stored event, at worst", max(takeovers), "s", most=2)


def taken_over(node: Server, heir: Server, log: Path, book: str) -> float:
    """The seconds that the book stands still, whether it moves at the joining or at the kill."""
    seconds = []
    for grants in (1, 2):
        while len(given := times_of(log, "was given partitions")) < grants:
            time.sleep(0.005)
        all_books_take_an_event(heir.address, [book])
        seconds.append(time.time() - given[grants - 1])
        await_partitions(log, PARTITIONS * grants // 2)
        node.process.kill()
    return max(seconds)


def failing_over(work: Path, brokers: str) -> None:
    flags = f"--kafka-brokers={brokers}", "--cluster=small"
    with ExitStack() as stack:

        def joined(name: str) -> Server:
            node = stack.enter_context(server(work / name, *flags))
            await_partitions(work / f"{name}.log", PARTITIONS // 3)
            return node

        asked = joined("asked")
        joined("bystander")
        for what, how in (
            ("stopped", signal.SIGTERM),
            ("killed", signal.SIGKILL),
            ("paused", signal.SIGSTOP),
        ):
            times = []
            for turn in range(3):
                victim = joined(f"{what}-{turn}")
                all_books_take_an_event(asked.address)
                victim.process.send_signal(how)
                times.append(all_books_take_an_event(asked.address))
                victim.process.kill()
            show(
                f"until all books take events, after a node is {what}",
                statistics.median(times),
                "s",
            )
        quiet = all_books_take_an_event(asked.address)
        show("an append of one event, mean", 1000 * quiet / len(BOOKS), "ms")


def main(work: Path, tenfold: bool) -> None:
    print("A cluster")
    if "ACCRETE_KAFKA_LIBRARIES" not in os.environ:
        print("  The Kafka broker is out of reach, so its figures are left out.")
        return
    with broker(work / "kafka") as brokers:
        one_large_book(work, brokers, (10 if tenfold else 1) * MILLION)
        failing_over(work, brokers)
