"""Runs programs for the benchmarks, times them, and prints the results."""

import os
import re
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BIN = ROOT / "build/release/bin"
ACCRETE = BIN / "accrete"

Word = str | int | Path


@dataclass(frozen=True)
class Run:
    seconds: float
    # Seconds of all cores, in the program and in the kernel.
    processor: float
    megabytes: float
    output: str


def run(*command: Word, script: str = "") -> Run:
    """Times a whole process, and fails if it does."""
    words = [str(word) for word in command]
    start = time.perf_counter()
    with subprocess.Popen(words, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as child:
        assert child.stdin and child.stdout
        child.stdin.write(script)
        child.stdin.close()
        output = child.stdout.read()
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
        child.returncode = os.waitstatus_to_exitcode(status)
    if child.returncode != 0:
        sys.exit(f"bench: {' '.join(words)} ended with {child.returncode}")
    return Run(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6, output)


def timed(*command: Word, script: str = "") -> Run:
    """The same, once earlier writes have reached the disk."""
    os.sync()
    return run(*command, script=script)


def generate(folder: Path, **plan: int) -> Path:
    flags = [f"--{name}={value}" for name, value in plan.items()]
    run(ACCRETE, "generate", "--to", folder, *flags)
    return folder


def files(folder: Path, part: str) -> list[Path]:
    return sorted(folder.glob(f"*-{part}.*"))


def opened(store: Path, folder: Path) -> Path:
    """A new store with the groups and lots of a generated book."""
    run(ACCRETE, "ingest", "--store", store, *files(folder, "opening"))
    return store


def size_of(folder: Path) -> int:
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file())


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


@contextmanager
def running(log: Path, *command: Word) -> Iterator[subprocess.Popen[bytes]]:
    with log.open("wb") as sink:
        child = subprocess.Popen([str(word) for word in command], stdout=sink, stderr=sink)
    try:
        yield child
    finally:
        child.terminate()
        child.wait()


@dataclass(frozen=True)
class Server:
    address: str
    process: subprocess.Popen[bytes]


@contextmanager
def server(store: Path, *flags: Word) -> Iterator[Server]:
    log = store.with_suffix(".log")
    with running(log, ACCRETE, "serve", "--store", store, "--listen=127.0.0.1:0", *flags) as child:
        while not (found := re.search('"address":"(.*?)"', log.read_text())):
            if child.poll() is not None:
                sys.exit(f"bench: the server ended: {log.read_text()}")
            time.sleep(0.005)
        yield Server(found[1], child)


@contextmanager
def broker(folder: Path) -> Iterator[str]:
    port = free_port()
    script = ROOT / "tools/kafka/broker"
    with running(folder.with_suffix(".log"), script, folder, port, free_port()) as child:
        while child.poll() is None:
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0:
                    break
            time.sleep(0.2)
        yield f"127.0.0.1:{port}"


def show(what: str, value: float, unit: str = "", least: float = 0, most: float = 0) -> None:
    """Prints a figure, with its target if it has one."""
    verdict = ""
    if least or most:
        met = value >= least if least else value <= most
        bound = f"at least {least:,g}" if least else f"at most {most:,g}"
        verdict = f"{bound}: {'met' if met else 'MISSED'}"
    digits = 0 if value >= 100 else 2
    print(f"  {what:<58}{value:>12,.{digits}f} {unit:<9}{verdict}".rstrip(), flush=True)
