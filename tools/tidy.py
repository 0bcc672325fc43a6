"""Runs clang-tidy on every target of a finished build, but for those that passed unchanged.

Most of its time goes on the headers of libraries, so it takes all units of a target as one.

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

    def check(units: list[Path]) -> bool:
        source, *others = units
        settings = [folder / ".clang-tidy" for folder in source.parents]
        files = [path for path in settings if path.exists()]
        files += [file for unit in units for file in inputs[unit]]
        text = version + commands[source].replace(str(ROOT), "") + "".join(map(digest_of, files))
        mark = passed / hashlib.sha256(text.encode()).hexdigest()
        if mark.exists():
            return True
        included = [f"--extra-arg=-include{unit}" for unit in others]
        run = subprocess.run(
            ["clang-tidy", "--quiet", "-p", build, *included, source],
            capture_output=True,
            text=True,
        )
        if run.returncode == 0:
            mark.touch()
        else:
            print(run.stdout or run.stderr, flush=True)
        return run.returncode == 0

    compiled = json.loads((build / "compile_commands.json").read_text())
    commands = {Path(item["file"]).resolve(): item["command"] for item in compiled}
    by_target: dict[Path, list[Path]] = {}
    for source in sorted(commands):
        if not source.name.endswith(".pb.cc"):
            by_target.setdefault(
                source.parent if source.parent.name == "Unity" else source, []
            ).append(source)
    # The longest first, so that no core is left with one at the end.
    targets = sorted(by_target.values(), key=lambda units: -sum(len(inputs[u]) for u in units))
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        results = list(pool.map(check, targets))
    print(f"clang-tidy: {sum(results)} of {len(results)} targets are clean")
    return 0 if results and all(results) else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve(), Path(sys.argv[2])))
