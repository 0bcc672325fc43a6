"""The auditor's extract, checked by its files alone."""

import csv
import hashlib
import json
import os
import subprocess
from collections import Counter
from decimal import Decimal

from insurer import HOSTILE, WithInsurer, event, run


class Extract(WithInsurer):
    def send(self, sender, item):
        """Whether or not it is pending."""
        words = [os.environ["ACCRETE"], "ingest", "--store", self.folder / "store", "-"]
        done = subprocess.run(
            [*words, "--sender", sender],
            input=json.dumps(item).encode(),
            capture_output=True,
            check=False,
        )
        self.assertIn(done.returncode, (0, 3), done.stderr)

    def table(self, start):
        (path,) = (self.folder / "audit").glob(f"{start}*.csv")
        with path.open(newline="") as file:
            return list(csv.DictReader(file))

    def test_the_journal_leads_from_the_opening_to_the_closing_balances(self):
        lines = [{"account": "pnl:tax", "debit": "5"}, {"account": "asset:cash", "credit": "5"}]
        proposal = {"reason": HOSTILE, "lines": lines}
        self.send("proposer", event("tax", "2022-03-01", manual_entry_proposed=proposal))
        self.send("approver", event("ok", "2022-03-01", manual_entry_approved={"id": "tax"}))
        self.send("closer", event("lock", "2021-12-31", period_locked={}))
        paid = {"group": "term-2021", "amount": "12.34"}
        self.send("late", event("late", "2021-05-05", premium_received=paid))
        self.send("lost", event("lost", "2022-05-05", premium_received=paid | {"group": "none"}))
        self.ask("extract", "--to", self.folder / "audit")

        journal = self.table("GL_Detail_20220101_20221231")
        moved, entries = Counter(), Counter()
        for line in journal:
            sign = {"D": 1, "C": -1}[line["Amount_Credit_Debit_Indicator"]]
            moved[line["GL_Account_Number"]] += sign * Decimal(line["Amount"])
            entries[line["Journal_ID"]] += sign * Decimal(line["Amount"])
        self.assertEqual(set(entries.values()), {0})
        trial = {row["GL_Account_Number"]: row for row in self.table("Trial_Balance_20221231")}
        self.assertLessEqual(set(moved), set(trial))
        closing = {account: Decimal(row["Amount_Ending"]) for account, row in trial.items()}
        for account, row in trial.items():
            self.assertEqual(Decimal(row["Amount_Beginning"]) + moved[account], closing[account])
        self.assertEqual({a: b for a, b in closing.items() if b}, self.balances())

        def named(start, *columns):
            return {tuple(row[column] for column in columns) for row in self.table(start)}

        self.assertEqual(named("Chart", "GL_Account_Number"), {(account,) for account in trial})
        self.assertNotIn(("",), named("Chart", "FS_Caption"))
        for listing, own, there in (
            ("Source_Listing", ["Source"], ["Source"]),
            ("User_Listing", ["Entered_By"], ["User_ID"]),
            ("Commits", ["Commit"], ["Commit"]),
            ("Events", ["Event_Source", "Event_ID"], ["Event_Source", "Event_ID"]),
        ):
            self.assertLessEqual(named("GL_Detail", *own), named(listing, *there), listing)
        self.assertIn(
            ("proposer", "approver", "'" + HOSTILE, "2022", "M03"),
            named(
                "GL_Detail",
                "Entered_By",
                "Approved_By",
                "JE_Header_Description",
                "Fiscal_Year",
                "Period",
            ),
        )
        self.assertIn(("late", "20220101"), named("GL_Detail", "Event_ID", "Effective_Date"))
        self.assertEqual(
            [row["Event_ID"] for row in self.table("Events") if row["Pending_Reason"]], ["lost"]
        )

    def test_the_manifest_has_each_hash_and_a_checkpoint_that_verifies(self):
        key, public, audit = (self.folder / name for name in ("key.pem", "key.pub", "audit"))
        run("openssl", "genpkey", "-algorithm", "ed25519", "-out", key)
        run("openssl", "pkey", "-in", key, "-pubout", "-out", public)
        self.ask(
            "extract",
            "--to",
            audit,
            "--as-of",
            "2021-12-31",
            "--known-at",
            "1",
            "--signing-key",
            key,
        )
        manifest = json.loads((audit / "manifest.json").read_text())
        self.assertEqual(
            {file["name"]: file["sha256"] for file in manifest["files"]},
            {
                path.name: hashlib.sha256(path.read_bytes()).hexdigest()
                for path in audit.iterdir()
                if path.name not in ("manifest.json", "SHA256SUMS")
            },
        )
        subprocess.run(["sha256sum", "--check", "--quiet", "SHA256SUMS"], cwd=audit, check=True)
        self.assertEqual(int(manifest["basis"]["commit"]), 1)
        self.assertIn(manifest["basis"]["hash"], manifest["checkpoint"])
        self.ask("verify", "--checkpoint", audit / "commit.checkpoint", "--public-key", public)
        with self.assertRaisesRegex(AssertionError, "gave 2"):
            self.ask("extract", "--to", audit)
