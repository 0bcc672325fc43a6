"""A cluster on one broker: its ingest, a restore onto an empty disk, and the time to fail over."""

import os
import signal
import statistics
import time
from contextlib import ExitStack
from itertools import count
from pathlib import Path

from client import Client
from harness import ACCRETE, Server, broker, files, run, server, show, timed
from ingesting import MILLION, book_of

BOOKS = [f"entity-{number}" for number in range(24)]
PROBES = count()


def all_books_take_an_event(address: str) -> float:
    start = time.perf_counter()
    client = Client(address)
    for book in BOOKS:
        curve = {"curve": f"probe-{next(PROBES)}", "points": [{"years": 1, "rate": 0.03}]}
        client.append(
            {"id": curve["curve"], "book": book, "date": "2021-01-01", "curve_published": curve}
        )
    return time.perf_counter() - start


def one_large_book(work: Path, brokers: str) -> None:
    flags = (
        f"--kafka-brokers={brokers}",
        "--cluster=large",
        "--kafka-commits-topic=large",
        "--kafka-entries-topic",
        "",
    )
    book = book_of(work / "book", MILLION)
    with server(work / "first", *flags) as node:
        run(ACCRETE, "ingest", "--server", node.address, *files(book, "opening"))
        sent = timed(ACCRETE, "ingest", "--server", node.address, *files(book, "cash")).seconds
    show("ingest through gRPC, acknowledged by Kafka", MILLION / sent, "events/s")
    logs = (work / "kafka/data").glob("large-*/*.log")
    show(
        "the commits topic, for each event",
        sum(log.stat().st_size for log in logs) / MILLION,
        "bytes",
    )
    start = time.perf_counter()
    with server(work / "empty", *flags) as node:
        assert Client(node.address).status().events > MILLION
        show(
            "restoring onto an empty disk, start-up included",
            MILLION / (time.perf_counter() - start),
            "events/s",
        )


def failing_over(work: Path, brokers: str) -> None:
    flags = f"--kafka-brokers={brokers}", "--cluster=small"
    with ExitStack() as stack:

        def joined(name: str) -> Server:
            node = stack.enter_context(server(work / name, *flags))
            while (work / f"{name}.log").read_text().count("took a partition over") < 4:
                time.sleep(0.1)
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


def main(work: Path, _tenfold: bool) -> None:
    print("A cluster")
    if "ACCRETE_KAFKA_LIBRARIES" not in os.environ:
        print("  The Kafka broker is out of reach, so its figures are left out.")
        return
    with broker(work / "kafka") as brokers:
        one_large_book(work, brokers)
        failing_over(work, brokers)
