"""The tutorial's commands, run in an empty folder, print what it shows."""

import os
import shlex
import subprocess

from pages import DOCS, InEmptyFolder, scripts


class Tutorial(InEmptyFolder):
    def test_each_command_prints_what_is_shown_below_it(self):
        steps = scripts(DOCS / "tutorial.md")
        self.assertGreater(len(steps), 10)
        for script, shown in steps[:-1]:
            self.assert_prints(script, shown or "")

        # The last one serves until it is stopped.
        script, shown = steps[-1]
        command = os.environ["ACCRETE"], *shlex.split(script)[1:]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
        server = self.enterContext(subprocess.Popen(command, cwd=self.folder, **pipes))
        self.addCleanup(server.terminate)
        address, advice = server.stdout.readline().strip(), server.stdout.readline()
        self.assertEqual(shown, f"http://127.0.0.1:…/\n{advice}")
        fetched = f"curl -s --noproxy '*' '{address}api/balances?as-of=2025-12-31&format=csv'"
        self.assertIn("pnl:service_expense:claims,3850.00", self.run_script(fetched))
