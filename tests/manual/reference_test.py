"""The generated pages are those that the protos and the program give today."""

import re
import runpy
import unittest

from pages import DOCS, ROOT, InEmptyFolder, read

FOLDER = DOCS / "reference"
PAGES = runpy.run_path(str(ROOT / "tools/reference.py"))["PAGES"]


class Current(unittest.TestCase):
    def test_no_page_is_stale(self):
        self.assertCountEqual([page.name for page in FOLDER.iterdir()], PAGES)
        for name, write in PAGES.items():
            with self.subTest(page=name):
                self.assertEqual(
                    read(FOLDER / name).splitlines(),
                    write().splitlines(),
                    f"\ndocs/reference/{name} is stale; run ./dev reference, and commit the result",
                )


class Complete(InEmptyFolder):
    """The generator leaves nothing out. These read its sources in another way than it does."""

    def test_every_field_and_value_of_an_event_has_a_row(self):
        names = "events", "assets", "contracts", "controls", "segments", "facts"
        protos = "".join(read(ROOT / f"proto/accrete/v1/{name}.proto") for name in names)
        declared = re.findall(r"(\w+) = \d+;", protos)
        self.assertGreater(len(declared), 200)
        self.assertCountEqual(re.findall(r"^\| `(\w+)`", PAGES["events.md"](), re.M), declared)

    def test_every_flag_of_every_command_has_a_row(self):
        page = PAGES["flags.md"]()
        sections = dict(re.findall(r"^##+ (.*)\n((?:(?!#).*\n)*)", page, re.M))
        commands = re.findall(r"^  (\w[\w-]+)", self.run_script("accrete --help"), re.M)
        self.assertGreater(len(commands), 20)
        for command in commands:
            with self.subTest(command=command):
                text = sections[command]
                text += sections["Connection"] if "(#connection)" in text else ""
                flags = self.run_script(f"accrete {command} --help")
                self.assertCountEqual(
                    re.findall(r"^\| `(--[\w-]+)", text, re.M),
                    re.findall(r"^  (--[\w-]+)", flags, re.M),
                )
