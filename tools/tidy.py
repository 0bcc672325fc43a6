"""Runs clang-tidy on every unit of a finished build, but for those that passed unchanged.

Usage: tidy.py BUILD_DIRECTORY CACHE_DIRECTORY
"""

import hashlib
import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def output_of(*command: str | Path) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def inputs_by_source(build: Path) -> dict[Path, list[Path]]:
    """Each compiled file with all that it includes, as Ninja recorded them."""
    inputs = {}
    for record in output_of("ninja", "-C", build, "-t", "deps").split("\n\n"):
        files = [build / line.strip() for line in record.splitlines()[1:]]
        if files:
            inputs[files[0].resolve()] = files
    return inputs


@cache
def digest_of(path: Path) -> str:
    # A unit names its files in full, and checkouts in different places share their results.
    return hashlib.sha256(path.read_bytes().replace(bytes(ROOT), b"")).hexdigest()


def main(build: Path, passed: Path) -> int:
    passed.mkdir(parents=True, exist_ok=True)
    inputs = inputs_by_source(build)
    version = output_of("clang-tidy", "--version").split("Host CPU")[0]

    def check(source: Path, command: str) -> bool:
        settings = [folder / ".clang-tidy" for folder in source.parents]
        files = [path for path in settings if path.exists()] + inputs[source]
        text = version + command.replace(str(ROOT), "") + "".join(map(digest_of, files))
        mark = passed / hashlib.sha256(text.encode()).hexdigest()
        if mark.exists():
            return True
        run = subprocess.run(
            ["clang-tidy", "--quiet", "-p", build, source], capture_output=True, text=True
        )
        if run.returncode == 0:
            mark.touch()
        else:
            print(run.stdout or run.stderr, flush=True)
        return run.returncode == 0

    compiled = json.loads((build / "compile_commands.json").read_text())
    commands = {Path(item["file"]).resolve(): item["command"] for item in compiled}
    sources = [source for source in commands if not source.name.endswith(".pb.cc")]
    # The longest first, so that no core is left with one at the end.
    sources.sort(key=lambda source: -len(inputs[source]))
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        results = list(pool.map(lambda source: check(source, commands[source]), sources))
    print(f"clang-tidy: {sum(results)} of {len(results)} units are clean")
    return 0 if results and all(results) else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve(), Path(sys.argv[2])))
