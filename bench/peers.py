"""A journal table with unique ids and indexed postings, in SQLite and in PostgreSQL.

Each loads files that were made beforehand, by its quickest way, in synced transactions of the same
size as Accrete's commits. Neither parses JSON, works out an entry or hashes anything.
"""

import json
import os
import random
import re
import shutil
import statistics
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain, islice
from pathlib import Path

from harness import Word, run, timed

BATCH = 32_768
SCHEMA = """
CREATE TABLE events (id TEXT PRIMARY KEY, number BIGINT, kind TEXT, day TEXT, policy TEXT);
CREATE TABLE postings (event BIGINT, batch INT, day DATE, account TEXT, grp TEXT, amount BIGINT);
CREATE INDEX by_account ON postings (account, day);
"""
ACCOUNTS = {
    "premium_received": ("asset:cash", "liability:lrc:cash_flows"),
    "benefit_paid": ("pnl:service_expense:claims", "asset:cash"),
    "expense_paid": ("pnl:service_expense:maintenance", "asset:cash"),
}


def write_tables(sources: list[Path], folder: Path) -> int:
    """Writes each batch's events and postings as CSV, and returns how many batches there are."""
    folder.mkdir()
    lines = enumerate(chain.from_iterable(path.read_text().splitlines() for path in sources))
    batch = 0
    while part := list(islice(lines, BATCH)):
        events, postings = [], []
        for number, line in part:
            event = json.loads(line)
            kind = next(name for name in ACCOUNTS if name in event)
            cash, day = event[kind], event["date"]
            cents = int(cash["amount"].replace(".", ""))
            events.append(f"{event['id']},{number},{kind},{day},{cash['policy']}\n")
            for account, amount in zip(ACCOUNTS[kind], (cents, -cents), strict=True):
                postings.append(f"{number},{batch},{day},{account},{cash['group']},{amount}\n")
        (folder / f"events{batch}").write_text("".join(events))
        (folder / f"postings{batch}").write_text("".join(postings))
        batch += 1
    return batch


def loading(line: str, folder: Path, batches: int) -> str:
    script = SCHEMA
    for batch in range(batches):
        loads = (line.format(table=t, file=folder / f"{t}{batch}") for t in ("events", "postings"))
        script += "BEGIN;\n" + "\n".join(loads) + "\nCOMMIT;\n"
    return script


def sqlite_seconds(folder: Path, batches: int) -> float:
    script = "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL; PRAGMA cache_size=-262144;\n"
    script += loading(".import --csv '{file}' {table}", folder, batches)
    return timed("sqlite3", "-bail", folder / "journal.db", script=script).seconds


@contextmanager
def postgresql() -> Iterator[list[Word]]:
    """Gives the command of a client of a new server, which listens only on a socket of its own."""
    programs = max(Path("/usr/lib/postgresql").glob("*/bin"))
    with tempfile.TemporaryDirectory(dir="/var/tmp") as folder:
        owner: list[Word] = ["env", "-C", folder]
        if os.geteuid() == 0:
            shutil.chown(folder, "postgres")
            owner += ["runuser", "-u", "postgres", "--"]
        data = f"--pgdata={folder}/data"
        run(*owner, programs / "initdb", data, "--username=bench", "--auth=trust", "--locale=C")
        settings = f"-c listen_addresses= -k {folder} -c shared_buffers=1GB -c max_wal_size=4GB"
        run(*owner, programs / "pg_ctl", data, "-l", "log", "-o", settings, "start")
        try:
            yield ["psql", "-Xq", "-vON_ERROR_STOP=1", "-h", folder, "-U", "bench", "postgres"]
        finally:
            run(*owner, programs / "pg_ctl", data, "stop")


def postgresql_seconds(folder: Path, batches: int) -> tuple[float, float]:
    """For the load, and for the median trial balance at a random date and batch."""
    with postgresql() as client:
        script = loading("\\copy {table} FROM '{file}' CSV", folder, batches)
        load = timed(*client, script=script).seconds
        dice = random.Random(1)
        script = "VACUUM ANALYZE;\n\\timing on\n"
        for _ in range(21):
            script += (
                "SELECT account, sum(amount) FROM postings"
                f" WHERE batch <= {dice.randrange(batches)}"
                f" AND day <= '2021-{dice.randint(1, 12):02}-28' GROUP BY account;\n"
            )
        times = re.findall(r"Time: ([\d.]+) ms", run(*client, script=script).output)
    return load, statistics.median(map(float, times)) / 1000
