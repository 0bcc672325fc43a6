"""Ingest, trial balances and verification, at one million events and at ten."""

import json
import os
import shutil
import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from pathlib import Path

import peers
from client import Client
from harness import ACCRETE, Run, broker, files, generate, opened, run, server, show, size_of, timed

MILLION = 1_000_000


def book_of(folder: Path, events: int, **more: int) -> Path:
    return generate(folder, groups=1000, lots=0, horizon=12, events=events, **more)


def ingest(store: Path, book: Path, rounds: int) -> Run:
    """The median of some loads of the book's cash, each into a new store."""
    runs = []
    for _ in range(rounds):
        shutil.rmtree(store, ignore_errors=True)
        opened(store, book)
        runs.append(timed(ACCRETE, "ingest", "--store", store, *files(book, "cash")))
    return sorted(runs, key=lambda one: one.seconds)[rounds // 2]


def balances_seconds(store: Path) -> float:
    command = ACCRETE, "balances", "--store", store, "--as-of=2021-09-30"
    return statistics.median(run(*command).seconds for _ in range(15))


def some_policies(book: Path) -> list[str]:
    with files(book, "cash")[0].open() as lines:
        events = [json.loads(line) for line in islice(lines, 30)]
    return [event["premium_received"]["policy"] for event in events if "premium_received" in event]


def one_policy(store: Path, policies: list[str]) -> None:
    command = ACCRETE, "journal", "--store", store, "--policy"
    whole = statistics.median(run(*command, policy).seconds for policy in policies)
    show("accrete journal --policy, as a whole process", 1000 * whole, "ms", most=50)
    with server(store) as node:
        served = statistics.median(map(Client(node.address).policy_seconds, policies))
    show("  over gRPC", 1000 * served, "ms", most=50)


def through_kafka(work: Path, book: Path, rate: float) -> None:
    if "ACCRETE_KAFKA_LIBRARIES" not in os.environ:
        print("  The Kafka broker is out of reach, so its figures are left out.")
        return
    with broker(work / "kafka") as brokers:
        kafka = f"--kafka-brokers={brokers}"
        run(ACCRETE, "publish", kafka, "--topic=events", *files(book, "cash"))
        for what, topic in ("through Kafka", ""), ("through Kafka, publishing entries", "entries"):
            store = opened(work / f"fed-{topic}", book)
            os.sync()
            start = time.perf_counter()
            flags = kafka, "--kafka-topics=events", "--kafka-entries-topic", topic
            with server(store, *flags) as node:
                client = Client(node.address)
                while client.status().events < MILLION + 1002:
                    time.sleep(0.02)
                fed = MILLION / (time.perf_counter() - start)
            show(what, fed, "events/s")
            show("  against files", fed / rate, "times", least=0.5)


def one_million(work: Path) -> tuple[float, float]:
    """Returns the seconds of the ingest, and of `accrete balances`."""
    print("One million events")
    book = book_of(work / "json", MILLION)
    batches = peers.write_tables(files(book, "cash"), work / "tables")
    sqlite = peers.sqlite_seconds(work / "tables", batches)
    postgresql, their_balance = peers.postgresql_seconds(work / "tables", batches)
    show("SQLite", MILLION / sqlite, "events/s")
    show("PostgreSQL", MILLION / postgresql, "events/s")

    store = work / "store"
    binary = ingest(store, book_of(work / "protobuf", MILLION, protobuf=1), 3).seconds
    seconds = ingest(store, book, 3).seconds
    for what, ours in ("from JSON Lines", seconds), ("from protobuf", binary):
        show(what, MILLION / ours, "events/s")
        show("  against SQLite", sqlite / ours, "times", least=10)
        show("  against PostgreSQL", postgresql / ours, "times", least=5)
    show("the store, for each event", size_of(store) / MILLION, "bytes", most=100)

    with server(opened(work / "served", book)) as node:
        sent = timed(ACCRETE, "ingest", "--server", node.address, *files(book, "cash")).seconds
    show("through gRPC", MILLION / sent, "events/s")
    show("  against files", seconds / sent, "times", least=0.5)
    through_kafka(work, book, MILLION / seconds)

    verified = statistics.median(
        timed(ACCRETE, "verify", "--store", store).seconds for _ in range(3)
    )
    show("verify", MILLION / verified, "events/s")
    show("  against ingest", seconds / verified, "times", least=1)

    with server(store) as node:
        ours = statistics.median(Client(node.address).trial_balances(lambda done: done < 1000))
    show("a trial balance in PostgreSQL, median", 1000 * their_balance, "ms")
    show("a trial balance over gRPC, median", 1000 * ours, "ms")
    show("  against PostgreSQL", their_balance / ours, "times", least=100)
    return seconds, balances_seconds(store)


def ten_million(work: Path, small_ingest: float, small_balances: float) -> None:
    print("Ten million events")
    store = work / "large"
    load = ingest(store, book_of(work / "ten", 10 * MILLION), 1)
    policies = some_policies(work / "ten")
    shutil.rmtree(work / "ten")
    show("from JSON Lines", 10 * MILLION / load.seconds, "events/s")
    show(
        "  time for each, against one million", load.seconds / 10 / small_ingest, "times", most=1.5
    )
    show("  memory", load.megabytes, "MB", most=1000)
    show("the store, for each event", size_of(store) / 10 / MILLION, "bytes", most=100)
    whole = balances_seconds(store)
    show("accrete balances, as a whole process", 1000 * whole, "ms")
    show("  against one million", whole / small_balances, "times", most=1.5)
    one_policy(store, policies)

    more = files(book_of(work / "more", MILLION, seed=2), "cash")
    with server(store) as node, ThreadPoolExecutor() as pool:
        client = Client(node.address)
        quiet = client.trial_balances(lambda done: done < 2000)
        sending = pool.submit(run, ACCRETE, "ingest", "--server", node.address, *more)
        busy = client.trial_balances(lambda _: not sending.done())
        sending.result()
    show("a trial balance over gRPC, p99", 1000 * quiet[len(quiet) * 99 // 100], "ms", most=5)
    show("  during ingest, p99", 1000 * busy[len(busy) * 99 // 100], "ms", most=50)


def main(work: Path, tenfold: bool) -> None:
    small = one_million(work)
    if tenfold:
        ten_million(work, *small)
