"""The manual's links and names lead somewhere, and its commands that need no server work."""

import re
import shutil
import tempfile
import unittest
from pathlib import Path

from pages import DOCS, README, ROOT, InEmptyFolder, read, rows, scripts

PAGES = [README, *sorted(DOCS.rglob("*.md"))]
REFERENCE = DOCS / "reference"
COMMAND = r"^(?:(?:echo .*\| )?accrete|openssl|sed) .*"


def anchors(page):
    headings = re.findall(r"^#+ (.*)", read(page), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    return re.findall(r"\]\(([^):]+)\)", read(page))


def listed(page, *headings):
    return {row[0].strip("`") for row in rows(read(REFERENCE / page), *headings)}


def commands(page):
    for script, _ in scripts(page):
        if not re.search(r"accrete serve|--server|sudo", script):
            found = re.findall(COMMAND, script.replace("\\\n", ""), re.M)
            yield from (command for command in found if not command.startswith("accrete open"))


class Links(unittest.TestCase):
    def assert_leads_somewhere(self, origin, folder, link):
        with self.subTest(origin=str(origin.relative_to(ROOT)), link=link):
            path, _, anchor = link.partition("#")
            target = folder / path if path else origin
            self.assertTrue(target.exists())
            if anchor:
                self.assertIn(anchor, anchors(target))

    def test_each_leads_to_a_page_and_a_heading(self):
        found = [(page, link) for page in PAGES for link in links(page)]
        self.assertGreater(len(found), 200)
        for page, link in found:
            self.assert_leads_somewhere(page, page.parent, link)

    def test_none_leaves_what_is_installed(self):
        # The package has README.md, LICENSE and docs/, and no source beside them.
        leaving = [link for link in links(README) if not re.match(r"docs/|LICENSE$|#", link)]
        leaving += [f"{page.name}: {to}" for page in PAGES for to in links(page) if "../" in to]
        self.assertEqual(leaving, [], "name the path in backticks instead")

    def test_pages_that_messages_comments_and_alerts_name_exist(self):
        folders = "calculators", "deploy", "docs", "ledger", "projections", "proto", "services"
        kinds = ".cc", ".h", ".md", ".proto", ".service", ".yaml"
        files = [f for name in folders for f in (ROOT / name).rglob("*") if f.suffix in kinds]
        named = [(f, to) for f in files for to in re.findall(r"docs/[\w/-]+\.md[#\w-]*", read(f))]
        self.assertGreater(len(named), 20)
        for file, link in named:
            self.assert_leads_somewhere(file, ROOT, link)

    def test_the_readme_lists_every_page(self):
        pages = {str(page.relative_to(ROOT)) for page in PAGES if page != README}
        contents = read(README).partition("## Documentation")[2]
        self.assertEqual({page for page in pages if f"]({page})" not in contents}, set())


class Names(unittest.TestCase):
    def test_every_account_that_a_page_names_is_in_the_chart(self):
        pattern = r"`((?:asset|liability|equity|pnl|oci)(?::\w+)+)`"
        written = [page for page in PAGES if page.parent != REFERENCE]
        named = {account for page in written for account in re.findall(pattern, read(page))}
        self.assertGreater(len(named), 20)
        self.assertEqual(named - listed("accounts.md", "Account", "Holds"), set())

    def test_every_entry_that_a_close_is_said_to_post_is_a_step(self):
        steps = rows(read(DOCS / "accounting.md"), "Step", "What it does", "Posts")
        named = {name for _, _, posts in steps for name in re.findall(r"`(\w+)`", posts)}
        self.assertGreater(len(named), 20)
        self.assertEqual(named - listed("steps.md", "Step", "Rule", "Source", "Rate"), set())

    def test_the_events_page_says_what_every_kind_needs(self):
        payloads = rows(read(DOCS / "events.md"), "Payload", "Needs", "See")
        named = {name for kinds, _, _ in payloads for name in re.findall(r"`(\w+)`", kinds)}
        self.assertGreater(len(named), 30)
        self.assertEqual(named, listed("events.md", "Kind", "Fields", "Meaning"))


class Commands(InEmptyFolder):
    def test_the_readme_shows_the_entries_that_its_event_posts(self):
        self.add_examples()
        ((script, shown),) = [pair for pair in scripts(README) if pair[1] is not None]
        self.assert_prints(script, shown)

    def test_every_example_passes_the_checks(self):
        self.add_examples()
        examples = sorted((self.folder / "examples").glob("*.jsonl"))
        self.assertGreater(len(examples), 4)
        for example in examples:
            self.run_script(f"accrete ingest --strict --store {example.stem} {example}")
            self.run_script(f"accrete checks --store {example.stem}")

    def test_each_works_as_printed(self):
        self.add_examples()
        for command in commands(README):
            self.run_script(command)
        count = 0
        # The tutorial starts from nothing, and has its own test.
        for page in (page for page in PAGES if page not in (README, DOCS / "tutorial.md")):
            # A reader comes to each page from the README.
            folder = Path(self.enterContext(tempfile.TemporaryDirectory())) / "copy"
            shutil.copytree(self.folder, folder, symlinks=True)
            with self.subTest(page=page.name):
                for command in commands(page):
                    self.run_script(command, folder)
                    count += 1
        self.assertGreater(count, 30)
