"""The tutorial's commands, run in an empty folder, print what it shows."""

from pages import DOCS, InEmptyFolder, scripts


class Tutorial(InEmptyFolder):
    def test_each_command_prints_what_is_shown_below_it(self):
        steps = scripts(DOCS / "tutorial.md")
        self.assertGreater(len(steps), 10)
        for script, shown in steps:
            self.assert_prints(script, shown or "")
