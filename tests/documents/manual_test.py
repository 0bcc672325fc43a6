"""The manual's links lead somewhere, and its commands that need no server work as printed."""

import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def commands(page):
    for block in re.findall(r"^```sh\n(.*?)^```", page.read_text(), re.M | re.S):
        if not re.search(r"accrete serve|--server|sudo", block):
            yield from re.findall(r"^accrete .*", block.replace("\\\n", ""), re.M)


class Manual(unittest.TestCase):
    def test_links(self):
        links = [(p, to) for p in PAGES for to in re.findall(r"\]\(([^):]+)\)", p.read_text())]
        alerts = (ROOT / "deploy/prometheus/alerts.yaml").read_text()
        links += [(PAGES[0], to) for to in re.findall(r'runbook: "(.*)"', alerts)]
        self.assertGreater(len(links), 50)
        for page, link in links:
            with self.subTest(page=page.name, link=link):
                path, _, anchor = link.partition("#")
                target = page.parent / path if path else page
                self.assertTrue(target.exists())
                if anchor:
                    self.assertIn(anchor, anchors(target))

    def test_commands(self):
        path = f"{Path(os.environ['ACCRETE']).parent}:{os.environ['PATH']}"
        count = 0
        for page in PAGES:
            folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
            (folder / "examples").symlink_to(ROOT / "examples")
            # A reader comes to each page from the README.
            for command in (c for p in dict.fromkeys([PAGES[0], page]) for c in commands(p)):
                done = subprocess.run(
                    ["bash", "-c", command],
                    cwd=folder,
                    env=os.environ | {"PATH": path},
                    capture_output=True,
                )
                self.assertEqual(done.returncode, 0, f"{page.name}: {command}: {done.stderr}")
                count += 1
        self.assertGreater(count, 30)
