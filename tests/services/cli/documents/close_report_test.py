"""The close report, in headless Chromium."""

import base64
import re
from decimal import Decimal

from browser import chromium, number
from insurer import HOSTILE, WithInsurer, event, group
from selenium.webdriver.common.by import By
from selenium.webdriver.support.select import Select


class CloseReport(WithInsurer):
    def open(self, *options):
        self.ask("close-report", "--to", self.folder / "close.html", *options)
        self.page = chromium()
        self.addCleanup(self.page.quit)
        self.page.get((self.folder / "close.html").as_uri())
        self.assertEqual(self.page.get_log("browser"), [])

    def find(self, selector):
        return self.page.find_elements(By.CSS_SELECTOR, selector)

    def choose(self, within, label):
        next(button for button in self.find(f"{within} button") if button.text == label).click()

    def listed(self):
        return sum(number(cell.text) for cell in self.find("#drill tbody td:last-child"))

    def test_open_checks_stand_at_the_top_and_are_listed(self):
        curve = {"curve": HOSTILE, "points": [{"years": 1, "rate": 0.45}]}
        self.load([event("slip", "2022-12-31", curve_published=curve)])
        self.open("--methods", "none")
        self.assertIn("1 of them blocking", self.find("#summary .warning")[0].text)
        self.assertIn(
            f"curve {HOSTILE}, event slip: its rates reach 45%", self.find("#checks")[0].text
        )

    def test_it_shows_the_close_and_drills_down_to_entries(self):
        self.open()
        report = self.json("report")
        self.assertEqual(self.find("#hash")[0].text, report["basis"]["hash"])
        self.assertEqual(len(self.find("#summary svg")), 3)
        # The parts of a balance are no steps of the waterfall.
        self.assertNotIn("of which", self.find("#summary svg")[0].text)
        self.assertIn("Closing balance", self.find("#summary svg")[0].text)
        self.assertIn("Level yield", self.find("#methods")[0].text)
        self.assertEqual(
            self.page.execute_script("return performance.getEntriesByType('resource')"), []
        )

        revenue = report["statements"][0]["lines"][0]
        self.choose("#statements", revenue["label"])
        self.assertEqual(self.listed(), Decimal(revenue["amounts"][-1]))
        first = number(self.find("#drill tbody td:last-child")[0].text)
        self.find("#drill tbody button")[0].click()
        self.assertEqual(self.listed(), first)
        self.assertNotIn("not listed", self.find("#drill")[0].text)

    def test_each_line_of_the_balance_sheet_opens_to_its_own_amount(self):
        # A premium in arrears makes its portfolio an asset.
        arrears = group("arrears", "flat", 100)[0]
        arrears["group_recognised"] |= {"portfolio": "arrears", "model": "PREMIUM_ALLOCATION"}
        arrears["group_recognised"]["estimates"] = [
            {"kind": "PREMIUM", "start": "2030-01-01", "amounts": [100]}
        ]
        self.load([arrears])
        self.open("--methods", "none")
        lines = {line["key"]: line for line in self.json("report")["statements"][2]["lines"]}
        for key in ("insurance_assets", "insurance_liabilities", "assets", "liabilities"):
            self.choose("#statements", lines[key]["label"])
            self.assertEqual(self.listed(), Decimal(lines[key]["amounts"][-1]), key)
            self.choose("#drill", "Close")

    def test_under_ifrs_18_each_line_opens_to_its_own_amount(self):
        lots = {"office": ("FVPL", "property"), "broker": ("EQUITY_METHOD", "business")}
        for lot, (measured, kind) in lots.items():
            terms = {"pool": "own", "lot": lot, "classification": measured, "cost": "50", kind: {}}
            sold = {"lot": lot, "units": 0.5, "proceeds": "31"}
            self.load([event(lot, "2022-01-01", asset_bought=terms)])
            self.load([event(f"{lot} sold", "2022-06-30", asset_sold=sold)])
        self.open("--methods", "none", "--layout", "ifrs18")
        report = self.json("report", "--layout", "ifrs18")
        lines = {line["key"]: line for one in report["statements"] for line in one["lines"]}
        for key in ("operating_profit", "other_investing", "at_fvpl", "property_at_fair_value"):
            self.choose("#statements", lines[key]["label"])
            self.assertEqual(self.listed(), Decimal(lines[key]["amounts"][-1]), key)
            self.choose("#drill", "Close")

    def test_its_tables_tie_to_the_balance_sheet_and_have_no_codes(self):
        self.open("--methods", "none", "--comparative")
        report = self.json("report")
        last = {
            line["key"]: Decimal(line["amounts"][-1])
            for statement in report["statements"]
            for line in statement["lines"]
        }

        def totals(section, cell="last-child"):
            return [number(td.text) for td in self.find(f"{section} tfoot td:{cell}")]

        sides = ("insurance", "reinsurance")
        net = sum(last[f"{side}_liabilities"] - last[f"{side}_assets"] for side in sides)
        self.assertEqual(totals("#groups"), [net])
        self.assertEqual(number(self.find("#groups dd")[-1].text), net)
        self.assertEqual(totals("#holdings"), [last["investments"]])
        self.assertEqual(totals("#portfolios", "nth-last-child(2)"), [last["profit"]])
        debits, credits = self.find("#trial .total td")[-2:]
        self.assertEqual(debits.text, credits.text)
        text = self.find("main")[0].text
        self.assertEqual(len(re.findall(r"^Total assets [\d(]", text, re.MULTILINE)), 1)
        self.assertEqual(re.findall(r"\w+_\w+", text), [])
        self.assertIn("The notes tie", self.find("#ties")[0].text)

        Select(self.find("#units")[0]).select_by_value("thousands")
        self.assertEqual(totals("#holdings"), [round(last["investments"] / 1000)])
        self.assertIn("EUR thousands", self.find("#period")[0].text)

    def test_years_from_2027_are_under_ifrs_18(self):
        for day, expected in (("2026-12-31", False), ("2027-01-31", True)):
            self.ask(
                "close-report", "--to", self.folder / "c.html", "--as-of", day, "--methods=none"
            )
            self.assertEqual('"underIfrs18":true' in (self.folder / "c.html").read_text(), expected)

    def test_names_stay_text_and_it_prints(self):
        self.open()
        self.assertIn(HOSTILE, self.find("#groups")[0].text)
        self.assertEqual(self.find("img"), [])
        self.assertTrue(base64.b64decode(self.page.print_page()).startswith(b"%PDF"))
        self.page.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": "print"})
        self.assertFalse(self.find("nav")[0].is_displayed())

    def test_ten_thousand_groups_are_paged_and_searched(self):
        self.load([item for i in range(10_000) for item in group(f"n{i:05}", "flat", 100 + i)])
        self.open("--methods", "none")
        self.assertLess(len(self.find("#groups tbody tr")), 200)
        self.find("#groups input")[0].send_keys("n04321")
        self.assertEqual(
            [cell.text for cell in self.find("#groups tbody tr > :first-child")], ["n04321"]
        )
