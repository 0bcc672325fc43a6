"""Runs each workload beside its peer, and prints the ratios. Start it with ./dev bench."""

import argparse
import tempfile
from pathlib import Path

import ageing
import closing
import clustering
import exploring
import ingesting
from harness import ROOT

SUITES = {
    "ingest": ingesting.main,
    "close": closing.main,
    "ageing": ageing.main,
    "explorer": exploring.main,
    "cluster": clustering.main,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="./dev bench", description=__doc__)
    parser.add_argument("--only", choices=SUITES, help="run one suite")
    parser.add_argument("--quick", action="store_true", help="leave out the tenfold sizes")
    arguments = parser.parse_args()
    for name, suite in SUITES.items():
        if arguments.only in (None, name):
            with tempfile.TemporaryDirectory(dir=ROOT / "build", prefix="bench-") as work:
                suite(Path(work), not arguments.quick)
