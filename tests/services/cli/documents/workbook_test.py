"""Workbooks out and in, as openpyxl reads and writes them."""

import datetime
import os

import openpyxl
from insurer import HOSTILE, WithInsurer, event, run
from openpyxl.utils.datetime import CALENDAR_MAC_1904, CALENDAR_WINDOWS_1900


class Workbook(WithInsurer):
    def test_figures_are_numbers_and_names_are_text(self):
        self.ask("workbook", "--to", self.folder / "close.xlsx")
        book = openpyxl.load_workbook(self.folder / "close.xlsx")
        statements = self.json("report")["statements"]
        for sheet, statement in zip(book.worksheets[1:], statements, strict=False):
            self.assertEqual(
                [list(row) for row in sheet.iter_rows(min_row=5, values_only=True)],
                [[line["label"], *map(float, line["amounts"])] for line in statement["lines"]],
            )
        for name in ("By component", "Groups", "Maturity", "Ties", "IFRS 18 Profit or loss"):
            self.assertIn(name, book.sheetnames)
        cash = self.json("report", "--layout", "ifrs18")["statements"][4]["lines"][-1]["amounts"]
        self.assertEqual(list(book["Cash flows"].values)[-1], ("Closing cash", *map(float, cash)))
        self.assertIn("not stated", [cell.value for cell in book["Policies"]["B"]])
        cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
        self.assertEqual([cell for cell in cells if cell.data_type == "f"], [])
        self.assertIn(HOSTILE, [cell.value for cell in cells])

    def test_open_checks_have_a_sheet_and_templates_have_notes(self):
        curve = {"curve": HOSTILE, "points": [{"years": 1, "rate": 0.45}]}
        self.load([event("slip", "2022-12-31", curve_published=curve)])
        self.ask("workbook", "--to", self.folder / "close.xlsx")
        rows = openpyxl.load_workbook(self.folder / "close.xlsx")["Checks"].values
        self.assertIn(("per_cent", "blocking", f"curve {HOSTILE}"), [row[:3] for row in rows])

        run(os.environ["ACCRETE"], "template", "asset_priced", "--to", self.folder / "t.xlsx")
        notes = {
            cell.value: cell.comment.text
            for cell in openpyxl.load_workbook(self.folder / "t.xlsx").active[1]
        }
        self.assertIn("not a price per 100", notes["value"])

    def test_date_and_number_cells_give_the_events_of_json(self):
        paid = {"group": HOSTILE, "amount": "0.30"}
        self.load([event("7", "2022-03-04", premium_received=paid)])
        for epoch in (CALENDAR_WINDOWS_1900, CALENDAR_MAC_1904):
            book = openpyxl.Workbook()
            book.epoch = epoch
            for row in (["March"], [], ["ID", "Date", "Amount"]):
                book.active.append(row)
            book.active.append([7, datetime.date(2022, 3, 4), 0.1 + 0.2])
            path = self.folder / "premium_received.xlsx"
            book.save(path)
            receipt = self.json("ingest", path, "--set", f"group={HOSTILE}")["receipts"][0]
            self.assertEqual(int(receipt["duplicates"]), 1)
