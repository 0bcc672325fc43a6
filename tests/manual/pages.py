"""Reads the manual's pages, and runs their commands with the `accrete` that $ACCRETE names."""

import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
DOCS = ROOT / "docs"
README = ROOT / "README.md"


def read(page):
    return page.read_text(encoding="utf-8")


def scripts(page):
    """Each block of shell commands, with the block of output just below it, or with None."""
    block = r"((?:(?!```).*\n)*)```\n"
    found = re.finditer(rf"^```sh\n{block}(?:\n```text\n{block})?", read(page), re.M)
    return [match.groups() for match in found]


def rows(text, *headings):
    """The cells of each row of every table that has just these headings."""
    found = []
    for table in re.findall(r"(?:^\|.*\n)+", text, re.M):
        head, _, *body = [
            [cell.strip() for cell in re.split(r"(?<!\\)\|", line)[1:-1]]
            for line in table.splitlines()
        ]
        if head == list(headings):
            found += body
    return found


class InEmptyFolder(unittest.TestCase):
    maxDiff = None

    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def add_examples(self):
        (self.folder / "examples").symlink_to(ROOT / "examples")

    def run_script(self, script, folder=None):
        """What a terminal would show. Every command must succeed."""
        path = f"{Path(os.environ['ACCRETE']).absolute().parent}:{os.environ['PATH']}"
        done = subprocess.run(
            ["bash", "-e", "-o", "pipefail", "-c", script],
            cwd=folder or self.folder,
            env=os.environ | {"PATH": path},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
        )
        self.assertEqual(done.returncode, 0, f"\n{script}\n{done.stdout}")
        return done.stdout

    def assert_prints(self, script, shown):
        """In `shown`, … stands for one word that differs from run to run."""
        printed = self.run_script(script).rstrip("\n")
        shown = shown.rstrip("\n")
        if not re.fullmatch(re.escape(shown).replace("…", r"\S+"), printed):
            self.assertEqual(shown, printed, f"the page shows other output for:\n{script}")
