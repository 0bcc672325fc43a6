"""Unpacks the Debian package outside the checkout, and uses it there."""

import json
import os
import re
import shlex
import subprocess
import tempfile
import unittest
from pathlib import Path

BUILD = Path(os.environ["ACCRETE"]).parents[1]


class Package(unittest.TestCase):
    @classmethod
    def run_here(cls, *words):
        clean = {"PATH": "/usr/bin:/bin", "TMPDIR": str(cls.root)}
        done = subprocess.run(words, cwd=cls.root, env=clean, capture_output=True, text=True)
        if done.returncode != 0:
            raise AssertionError(f"{words} gave {done.returncode}: {done.stdout}{done.stderr}")
        return done.stdout

    @classmethod
    def setUpClass(cls):
        cls.root = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        cls.run_here("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", cls.root / "made")
        (cls.package,) = (cls.root / "made").glob("*.deb")
        cls.run_here("dpkg-deb", "--extract", cls.package, cls.root)
        cls.accrete = cls.root / "usr/bin/accrete"
        cls.settings = cls.root / "etc/accrete/accrete.conf"

    def test_runs_the_demo(self):
        shown = self.run_here("usr/bin/accrete-demo", "shown")
        self.assertIn("PROJECTED_CREDITING", shown)
        self.assertIn("<html", (self.root / "shown/close.html").read_text())
        last = shlex.split(shown.splitlines()[-1])
        server = self.enterContext(subprocess.Popen(last, cwd=self.root, stdout=subprocess.PIPE))
        self.addCleanup(server.terminate)
        address = server.stdout.readline().decode().strip()
        for path, words in (
            ("", "explorer.js"),
            ("chart.min.js", "Chart.js"),
            ("api/status", "insurer"),
        ):
            self.assertIn(
                words, self.run_here("curl", "--silent", "--noproxy", "*", address + path)
            )

    def test_names_its_libraries_and_keeps_edited_settings(self):
        self.assertIn("librocksdb", self.run_here("dpkg-deb", "--field", self.package, "Depends"))
        kept = self.run_here("dpkg-deb", "--info", self.package, "conffiles")
        self.assertEqual(kept.split(), ["/etc/accrete/accrete.conf"])
        self.assertTrue((self.root / "lib/systemd/system/accrete.service").is_file())
        self.assertTrue((self.root / "usr/include/accrete/v1/service.proto").is_file())

    def test_the_settings_file_shows_every_flag(self):
        flags = re.findall(r"^  --([a-z-]+)", self.run_here(self.accrete, "serve", "--help"), re.M)
        shown = re.findall(r"^#?([a-z-]+) = ", self.settings.read_text(), re.M)
        self.assertCountEqual([*shown, "config"], flags)

    def test_serves_a_client_built_with_its_cmake_package(self):
        examples = self.root / "usr/share/accrete/examples"
        prefix = f"-DCMAKE_PREFIX_PATH={self.root}/usr"
        self.run_here("cmake", "-GNinja", "-S", examples / "cpp", "-B", "client", prefix)
        self.run_here("cmake", "--build", "client")
        self.run_here(self.accrete, "ingest", "--store=books", examples / "guarantee.jsonl")
        query = "balances", "--store=books", "--as-of=2022-12-31", "--format=csv"
        expected = self.run_here(self.accrete, *query).splitlines()[1:]
        self.assertGreater(len(expected), 5)

        flags = "--store=books", "--listen=127.0.0.1:0", "--metrics=127.0.0.1:0"
        command = self.accrete, "serve", "--config", self.settings, *flags
        server = self.enterContext(subprocess.Popen(command, cwd=self.root, stderr=subprocess.PIPE))
        self.addCleanup(server.terminate)
        address = json.loads(server.stderr.readline())["address"]
        answer = self.run_here("client/trial_balance", address, "demo", "2022-12-31")
        self.assertEqual(answer.splitlines(), expected)
