"""The profiles and recipes of downloads.md, on made-up figures in the publishers' layouts."""

import datetime
import json
import math
import re
import zipfile

import openpyxl
from pages import DOCS, InEmptyFolder, read

PAGE = read(DOCS / "downloads.md")


def recipe(heading):
    return re.search(r"```ini\n(.*?)```", PAGE.partition(f"## {heading}")[2], re.S)[1]


class Downloads(InEmptyFolder):
    def setUp(self):
        super().setUp()
        opening = {"id": "o", "book": "b", "date": "2021-01-01", "book_opened": {"currency": "USD"}}
        self.run_script(f"echo '{json.dumps(opening)}' | accrete ingest --store s -")

    def load(self, options):
        """The payloads that the store then has, by id. They may wait for a group or a lot."""
        self.run_script(f"accrete ingest --store s {options} || [ $? = 3 ]")
        lines = self.run_script("accrete events --store s --format jsonl").splitlines()[1:]
        return {event["id"]: list(event.values())[-1] for event in map(json.loads, lines)}

    def cook(self, heading, lines, options):
        (self.folder / "profile").write_text(recipe(heading))
        (self.folder / "t.csv").write_text("\n".join(lines))
        return self.load(f"--profile profile t.csv {options}")

    def save(self, name, sheets):
        book = openpyxl.Workbook()
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        book.save(self.folder / name)
        with zipfile.ZipFile(self.folder / "download.zip", "w") as archive:
            archive.write(self.folder / name, name)
            archive.writestr("Other.xlsx", "")

    def test_the_bank_of_englands_continuous_rates_discount_as_such(self):
        days = [datetime.date(2021, 1, day) for day in (1, 4, 5)]
        head = [
            [None, "UK nominal spot curve"],
            [],
            ["Maturity"],
            ["years:", 0.5, 1, 10],
            ["#VALUE!"],
        ]
        rows = [[days[0]], [days[1], None, 4.25, 4.5], [days[2], 4, 4.125, 5]]
        command = "--profile bank-of-england --set curve=gbp"
        self.save(
            "GLC Nominal.xlsx", {"2. fwd curve": head, "4. nominal spot curve": head + rows[:2]}
        )
        self.assertEqual(list(self.load(f"{command} 'GLC Nominal.xlsx'")), ["gbp-2021-01-04"])
        self.save("GLC Nominal.xlsx", {"2. fwd curve": head, "4. spot curve": head + rows})
        curves = self.load(f"{command} download.zip")
        self.assertEqual(len(curves), 2)
        self.assertEqual(curves["gbp-2021-01-05"]["points"][1], {"years": 1, "rate": 0.04125})

        claim = {"kind": "CLAIM", "start": "2031-02-01", "amounts": [1000]}
        terms = {"group": "g", "curve": "gbp", "coverage_end": "2031-02-01", "estimates": [claim]}
        event = {"id": "g", "book": "b", "date": "2021-02-01", "group_recognised": terms}
        self.run_script(f"echo '{json.dumps(event)}' | accrete ingest --store s -")
        (group,) = json.loads(self.run_script("accrete groups --store s --format json"))["groups"]
        self.assertEqual(group["future_cash_flows"], f"{1000 * math.exp(-0.05 * 10):.2f}")

    def test_eiopas_column_is_read_below_its_parameters(self):
        for number, corner in enumerate(("Main menu", None)):
            rows = [[], [None, corner, "Euro", "United Kingdom"], [None, None, "EUR_X", "GB_X"]]
            rows += [[None, "LLP", 20, 50], [None, "alpha", 0.05, 0.1], [None, "VA"]]
            rows += [[None, 1, 0.011, 0.031], [None, 2, -0.002, 0.032]]
            self.save("EIOPA_Term_Structures.xlsx", {"RFR_spot_no_VA": rows, "VA": [["x"]]})
            options = f"--profile eiopa --set curve=c{number} --set date=2021-01-31 download.zip"
            curve = self.load(f"{options} --column Euro=rate")[f"c{number}-2021-01-31"]
            self.assertEqual(
                curve["points"], [{"years": 1, "rate": 0.011}, {"years": 2, "rate": -0.002}]
            )
            self.assertIn(
                "United Kingdom", self.run_script(f"! accrete ingest --store s {options}")
            )

    def test_an_amount_that_is_formatted_in_another_currency_is_refused(self):
        ours = ['"$"#,##0.00', "[$USD] 0", "[$-407]0.00", "0.00_\u20ac;[Red]0"]
        for shown in [*ours, "[$\u20ac-407] 0.00", '0 "CHF"', "\u00a30"]:
            book = openpyxl.Workbook()
            book.active.append(["id", "date", "pool", "amount"])
            book.active.append([1, "2021-01-01", "p", 5000])
            book.active["D2"].number_format = shown
            book.save(self.folder / "pool_cash_moved.xlsx")
            said = self.run_script(
                "accrete ingest --store s --dry-run pool_cash_moved.xlsx || true"
            )
            self.assertIn("1 event to store" if shown in ours else "is not in USD", said, shown)

    def test_cash_flows_with_a_column_for_each_month(self):
        lines = ["@@Main,,,,,", "ReportingNode,Year,,,,", "CH,2020,,,,", "@@Cashflow,,,,,"]
        lines += ["DataNode,AmountType,EstimateType,AocType,Values0,Values1"]
        lines += ["G,PR,BE,BOP,9,9", "G,PR,BE,CL,70,0", "G,NIC,BE,CL,-20,-30", "G,,RA,CL,-1,-2"]
        options = "--set date=2020-12-31 --periods 0=2021-01"
        series = self.cook("Cash flows", lines, options)["G-2020-12-31"]["estimates"]
        self.assertEqual(
            [(one["kind"], one["start"], one["amounts"]) for one in series],
            [
                ("PREMIUM", "2021-01-31", [70, 0]),
                ("CLAIM", "2021-01-31", [20, 30]),
                ("RISK_ADJUSTMENT", "2021-01-31", [1, 2]),
            ],
        )

    def test_a_projection_with_a_row_for_each_month(self):
        lines = ["t,discount_rate,premium,pv_premiums", "0,2.0,10.0,21", "1,1.9,1.1e1,11"]
        options = "--set group=g --set date=2020-12-31 --periods 0=2021-01"
        self.assertEqual(
            self.cook("A projection", lines, options)["g-2020-12-31"]["estimates"],
            [{"kind": "PREMIUM", "start": "2021-01-31", "step_months": 1, "amounts": [10, 11]}],
        )

    def test_a_funds_holdings(self):
        lines = ["A Bond Fund", 'Fund Holdings as of,"Jan 29, 2021"', ""]
        lines += ["Name,Asset Class,Market Value,ISIN,Price,Currency,Maturity"]
        lines += [
            'CASH,Cash,"5,000.00",-,100,USD,-',
            'A CO,Fixed Income,"1,234.50",XS01,92.7,USD,"Feb 01, 2046"',
        ]
        self.assertEqual(
            self.cook("A fund's", [*lines, " ", '"A notice, at length."'], "--set date=2021-01-29"),
            {"XS01-2021-01-29": {"lot": "XS01", "value": "1234.50"}},
        )

    def test_a_claims_triangle(self):
        lines = ["GRCODE,AccidentYear,DevelopmentYear,IncurLoss,CumPaidLoss,LOB"]
        lines += ["1,2020,2020,9,2,auto", "1,2020,2021,9,5,auto", "1,2020,2020,7,1,home"]
        paid = self.cook("A claims", [*lines, "2,2020,2021,9,8,auto"], "--where GRCODE=1")
        self.assertEqual(
            {name: payload["amount"] for name, payload in paid.items()},
            {
                "1-auto-2020-2020-12-31": "2000",
                "1-auto-2020-2021-12-31": "3000",
                "1-home-2020-2020-12-31": "1000",
            },
        )
