"""The explorer's journeys, in headless Chromium."""

import csv
import re
import shutil
from decimal import ROUND_HALF_UP, Decimal
from pathlib import Path
from urllib.parse import quote, urlencode

from browser import chromium, number
from insurer import HOSTILE, event, group
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.select import Select
from selenium.webdriver.support.wait import WebDriverWait
from serving import ALL, Served, bearer

ALL_OF = "return [...document.querySelectorAll(arguments[0])]"
CLAIM = {"group": HOSTILE, "amount": "1234.56", "policy": HOSTILE}
LATE = event(HOSTILE, "2022-11-20", benefit_paid=CLAIM) | {"source": "claims & <co>"}


def whole(text):
    return Decimal(text).quantize(1, ROUND_HALF_UP)


class InBrowser(Served):
    @classmethod
    def setUpClass(cls):
        cls.page = chromium()
        cls.addClassCleanup(cls.page.quit)

    def tearDown(self):
        self.page.get("about:blank")
        self.assertEqual(self.complaints(), [])

    def complaints(self):
        """Errors of scripts and of the security policy. A refusal by the server is none."""
        return [line for line in self.page.get_log("browser") if line["source"] != "network"]

    def until(self, holds):
        return WebDriverWait(self.page, 60, 0.02).until(lambda _: holds())

    def settle(self):
        # A change of address reaches the page as a task of its own.
        self.page.execute_async_script("setTimeout(arguments[0], 30)")
        self.until(lambda: self.find("#page")[0].get_attribute("aria-busy") == "false")
        self.assertEqual(self.find("#page img, #page script, dialog img"), [])

    def visit(self, page="", **settings):
        self.page.get(f"{self.url}#/{page}?{urlencode(settings)}")
        self.settle()

    def find(self, selector, within=None):
        return (within or self.page).find_elements(By.CSS_SELECTOR, selector)

    def text(self, selector="#page"):
        return self.find(selector)[0].text

    def controls(self, label, within="#page"):
        found = f"{ALL_OF}.filter(one => one.textContent === arguments[1])"
        return self.page.execute_script(found, f"{within} a, {within} button", label)

    def click(self, element):
        self.page.execute_script("arguments[0].scrollIntoView({block: 'center'})", element)
        element.click()
        self.settle()

    def choose(self, label, within="#page"):
        self.click(self.controls(label, within)[0])

    def rows(self, title, part="tbody"):
        """Each row's cells."""
        cells = f"{ALL_OF}.map(row => [...row.cells].map(cell => cell.textContent))"
        return self.page.execute_script(cells, f'table[aria-label="{title}"] {part} tr')

    def tiles(self):
        return {
            self.find("span", tile)[0].text: self.find("strong", tile)[0].text
            for tile in self.find(".tiles .card")
        }

    def line(self, key, *flags):
        statements = self.json("report", *flags)["statements"]
        return next(line for one in statements for line in one["lines"] if line["key"] == key)[
            "amounts"
        ][-1]


class Journeys(InBrowser):
    def test_the_first_page_has_the_year_and_what_needs_attention(self):
        curve = {"curve": HOSTILE, "points": [{"years": 1, "rate": 0.45}]}
        self.load([event("slip", "2022-12-31", curve_published=curve)])
        self.open()
        self.visit()
        self.assertEqual(self.text("h1"), "The year to 31 Dec 2022")
        for label, key in ("Profit", "profit"), ("OCI", "oci"), ("CSM of contracts issued", "csm"):
            self.assertEqual(number(self.tiles()[label]), whole(self.line(key)))
        self.assertIn(f"curve {HOSTILE}: its rates reach 45%", self.text(".attention"))
        trend = [row[1] for row in self.rows("Contractual service margin")]
        self.assertEqual(
            (len(trend), number(trend[11])), (24, whole(self.line("csm", "--as-of=2021-12-31")))
        )
        painted = (
            "return arguments[0].getContext('2d').getImageData(0, 0, 400, 200).data.some(Boolean)"
        )
        self.assertEqual(
            [self.page.execute_script(painted, one) for one in self.find("canvas")], [True] * 2
        )
        loaded = self.page.execute_script(
            "return performance.getEntriesByType('resource').map(one => one.name)"
        )
        self.assertEqual([name for name in loaded if not name.startswith(self.url)], [])

    def test_a_figure_opens_down_to_its_working_and_who_sent_its_events(self):
        self.open()
        self.visit("statements", units="exact")
        amount = f"{Decimal(self.line('csm_release')):,}"
        self.choose(amount)
        for title, name in ("By portfolio and pool", "extra"), ("By group and lot", HOSTILE):
            parts = {row[0]: row[-1] for row in self.rows(title)}
            self.assertEqual(sum(map(number, parts.values())), number(amount))
            amount = parts[name]
            self.choose(name)
        entries = self.rows("By entry")
        self.assertEqual(
            (len(entries), sum(number(row[-1]) for row in entries)), (1, number(amount))
        )
        self.choose(entries[-1][0])
        self.assertIn("IFRS 17.44(e), B119", self.text())
        # 50 falls due in ten years, on a curve that is flat at 2%.
        self.assertIn(f"{1.02**-10:.8f}", self.text())
        self.choose(f"g {HOSTILE}")
        sender = self.json("commits")["commits"][1]["sender"]
        self.assertIn(f"Sent by\n{sender}", self.text())
        self.assertIn(f"group\n{HOSTILE}", self.text(".fields"))
        self.page.back()
        self.settle()
        self.assertEqual(self.text("h1"), f"Entry {entries[-1][0]}")

    def test_the_dials_turn_both_times_and_a_link_keeps_them(self):
        self.load([LATE])
        self.open()
        self.visit(units="exact")
        now = number(self.tiles()["Profit"])
        self.click(self.find("#earlier-commit")[0])
        self.assertEqual(number(self.tiles()["Profit"]) - now, Decimal("1234.56"))
        self.assertEqual(self.page.switch_to.active_element.get_attribute("id"), "earlier-commit")
        self.click(self.find("#earlier-close")[0])
        self.choose("Statements", "#menu")
        expected = self.line("profit", "--as-of=2022-11-30", "--known-at=2")
        self.assertEqual(number(self.rows("Profit or loss")[-1][-1]), Decimal(expected))
        shared = self.controls("Copy link", "#dials")[0].get_attribute("data-text")
        self.load([LATE | {"id": "later"}])
        self.page.get("about:blank")
        self.page.get(shared)
        self.settle()
        self.assertEqual(number(self.rows("Profit or loss")[-1][-1]), Decimal(expected))
        time = self.json("commits")["commits"][0]["time"]
        self.find("#known-at")[0].send_keys(Keys.CONTROL, "a", Keys.NULL, time, Keys.ENTER)
        self.settle()
        self.assertEqual(self.find("#known-at")[0].get_attribute("value"), "1")

    def test_two_commits_stand_side_by_side_with_the_late_event_between(self):
        self.load([LATE])
        self.open()
        self.visit("changes", units="exact")
        self.assertIn(
            [
                f"claims & <co>/{HOSTILE}",
                "Benefit paid",
                "20 Nov 2022",
                "Late",
                "3",
                "asset:cash",
                "(1,234.56)",
            ],
            self.rows("The events that did it"),
        )
        _, before, after = self.rows("Profit or loss")[-1]
        self.assertEqual(number(before) - number(after), Decimal("1234.56"))

    def test_search_finds_each_kind_by_keyboard(self):
        self.load([LATE])
        self.open()
        self.visit()
        for text, kind, title in (
            (HOSTILE, "Policy", f"Policy {HOSTILE}"),
            (HOSTILE, "Event", f"Event claims & <co>/{HOSTILE}"),
            ("ONERROR", "Group", HOSTILE),
            ("dollar", "Lot", "dollar-2025"),
            ("1.400", "Entry", "Entry 1.400"),
        ):
            self.page.switch_to.active_element.send_keys("/")
            self.page.switch_to.active_element.send_keys(text, Keys.ENTER)
            self.settle()
            place = [row[1] for row in self.rows("Matches")].index(kind)
            self.find("#page tbody a")[place].send_keys(Keys.ENTER)
            self.settle()
            self.assertEqual(self.text("h1"), title)
            self.assertEqual(self.find(".trouble"), [])

    def test_a_group_has_its_waterfall_flows_crediting_and_curves(self):
        self.open()
        self.visit("group", group="savings-2021", units="exact")
        self.assertEqual(len(self.find("canvas")), 4)
        (measured,) = self.json("groups", "--group=savings-2021")["groups"]
        closing = self.rows("The CSM and the rest of the coverage, by reason")[-1]
        self.assertEqual(number(closing[3]), Decimal(measured["csm"]))
        self.assertEqual(self.rows("Crediting, as annual rates")[1][3], "1.00%")
        self.assertEqual(
            self.rows("Discount curves, as annual spot rates", "thead"),
            [["", "Locked", "Presentation", "Current"]],
        )

    def test_tiles_and_accounts_open_on_the_amount_that_they_show(self):
        onerous = group("onerous", "flat")
        onerous[0]["group_recognised"]["estimates"][1]["amounts"] = [500]
        self.load(onerous)
        self.open()
        opened = set()
        for name in "onerous", "term-quota-share", "motor-2022":
            self.visit("group", group=name, units="exact")
            tiles = self.tiles()
            links = [
                (self.find("span", a)[0].text, a.get_attribute("href"))
                for a in self.find(".tiles a")
            ]
            for label, address in (link for link in links if number(tiles[link[0]])):
                self.page.get(address)
                self.settle()
                self.assertEqual(self.tiles(), {"In all": tiles[label]}, (name, label))
                opened.add(label)
        self.assertLessEqual(
            {"CSM", "Loss component", "Incurred claims", "Risk adjustment"}, opened
        )
        self.visit("balances", units="exact")
        ((_, debits, credits),) = self.rows("Balances", "tfoot")
        self.assertEqual(
            (debits, number(credits)), (credits, sum(b for b in self.balances().values() if b > 0))
        )
        amount = f"{abs(self.balances()['liability:lrc:cash_flows']):,}"
        self.choose(amount)
        self.assertEqual(self.tiles(), {"In all": amount})

    def test_an_event_tells_what_became_of_it(self):
        lock = event("lock", "2022-12-31", period_locked={})
        self.load([lock])
        self.load([LATE])
        self.load(
            [event("undo", "2023-01-09", event_reversed={"id": HOSTILE, "source": LATE["source"]})]
        )
        self.open()
        self.visit("event", id=HOSTILE, source=LATE["source"])
        self.assertIn("has been reversed", self.text(".warning"))
        self.assertEqual(
            [row[:2] for row in self.rows("Entries")[::2]],
            [["4.0", "1 Jan 2023"], ["5.0", "1 Jan 2023"]],
        )

    def test_the_reader_keeps_the_place_and_the_period(self):
        self.open()
        self.visit("journal")
        self.choose("Next")
        rows = self.rows("Entries")
        self.choose(rows[-1][0])
        self.page.back()
        self.settle()
        self.assertEqual(self.rows("Entries"), rows)
        self.visit(**{"as-of": "2021-12-31"})
        self.click(self.find(".tiles a")[0])
        self.click(self.find("#later-close")[0])
        self.assertIn("1 Jan 2022 to 31 Jan 2022", self.text(".heading-row"))
        self.visit(**{"as-of": "2023-01-31"})
        self.assertEqual(self.text("h1"), "Month to 31 Jan 2023")
        self.assertIn("Blocks", self.text(".attention"))

    def test_every_page_fits_a_narrow_window_and_every_table_downloads(self):
        self.load([LATE, *group("w" * 190, "flat")])
        self.open()
        self.page.execute_cdp_cmd(
            "Emulation.setDeviceMetricsOverride",
            {"width": 390, "height": 800, "deviceScaleFactor": 1, "mobile": False},
        )
        self.addCleanup(self.page.execute_cdp_cmd, "Emulation.clearDeviceMetricsOverride", {})
        self.visit("notes")
        notes = [option.get_attribute("value") for option in Select(self.find("#only")[0]).options]
        known = self.get("/api/disclosures?only=none").json["message"].partition("use ")[2]
        self.assertCountEqual([*notes, "sensitivity"], known.split(", "))
        pages = [link.get_attribute("hash") for link in self.find(".pages a")]
        pages += [f"#/notes?only={key}" for key in notes]
        pages += [
            f"#/group?group={quote(name, safe='')}"
            for name in (HOSTILE, "w" * 190, "motor-2022", "term-quota-share")
        ]
        pages += [
            "#/statements?layout=ifrs18&period=month",
            "#/lot?lot=dollar-2025",
            "#/entry?entry=2.0",
        ]
        pages += [
            "#/figure?statement=analysis&line=release&column=csm",
            "#/?known-at=0",
            "#/statements?as-of=2023-01-15&provisional=true",
        ]
        for page in pages:
            with self.subTest(page=page):
                self.page.get(self.url + page)
                self.settle()
                self.assertEqual([box.text for box in self.find(".trouble")], [])
                self.assertLessEqual(
                    self.page.execute_script("return document.documentElement.scrollWidth"), 390
                )
                self.assertEqual(self.find("section:has(table):not(:has(.exports))"), [])
                self.assertNotRegex(self.text(), r"undefined|NaN|\[object")

    def test_a_download_has_every_digit_and_no_formula(self):
        self.open()
        self.page.execute_cdp_cmd(
            "Browser.setDownloadBehavior", {"behavior": "allow", "downloadPath": str(self.folder)}
        )
        self.visit("groups")
        self.choose("CSV")
        self.until((self.folder / "groups.csv").exists)
        with (self.folder / "groups.csv").open(encoding="utf-8-sig", newline="") as file:
            saved = {row["Group"]: row["CSM"] for row in csv.DictReader(file)}
        printed = self.ask("groups", "--format=csv")
        self.assertEqual(
            saved, {row["group"]: row["csm"] for row in csv.DictReader(printed.splitlines())}
        )
        self.assertIn("'" + HOSTILE, saved)
        address = self.controls("Address for Excel")[0].get_attribute("data-text")
        self.assertEqual(self.get(address.removeprefix(self.url[:-1])).body.decode(), printed)

    def test_long_work_can_be_cancelled_and_errors_say_what_to_do(self):
        self.load([one for n in range(200) for one in group(f"many-{n}", "flat")])
        self.open()
        self.page.get(f"{self.url}#/forecast?until=2062-12-31&period=month")
        self.until(lambda: self.find("progress[value]"))
        self.assertRegex(self.text(".waiting"), r"\d+ of \d+")
        self.choose("Cancel")
        self.assertIn("cancelled", self.text())
        for page, settings, words in (
            ("sensitivities", {"shocks": "rats+1"}, "rates+100bp"),
            ("entry", {"entry": "9.9"}, "take an id from the journal"),
            ("statements", {"as-of": HOSTILE}, "as in 2024-12-31"),
            ("statements", {"known-at": "99"}, "Go to the latest close"),
            ("constructor", {}, "choose one from the menu"),
        ):
            self.visit(page, **settings)
            self.assertIn(words, self.text(".trouble"))
        self.stop(self.server)
        self.visit("groups")
        self.assertIn("check that it is still running", self.text(".trouble"))

    def test_a_store_of_the_first_release_opens_as_it_is(self):
        shutil.rmtree(self.folder / "store")
        shutil.copytree(
            Path(__file__).parents[1] / "fixtures/format-1/store", self.folder / "store"
        )
        self.open()
        book = self.json("status")["books"][0]["basis"]["book"]
        self.visit(book=book, units="exact")
        equity = self.tiles()["Equity"]
        self.assertEqual(number(equity), Decimal(self.line("equity", f"--book={book}")))
        self.click(self.find(".tiles a")[-1])
        self.assertEqual(self.tiles(), {"In all": equity})
        for page in "close", "statements", "notes", "groups", "holdings", "changes", "events":
            self.visit(page, book=book)
            self.assertEqual([box.text for box in self.find(".trouble")], [], page)

    def test_several_books_are_offered(self):
        self.load(
            [event("open", "2022-01-01", book_opened={"currency": "JPY"}) | {"book": HOSTILE}]
        )
        self.open()
        self.visit()
        self.assertCountEqual(self.tiles().values(), [HOSTILE, "insurer"])
        self.click(self.find(".tiles a")[0])
        self.assertEqual(self.text("#menu .book b"), HOSTILE)
        self.assertEqual(self.tiles()["Profit"], "\u2013")


class Close(InBrowser):
    def sign_in(self, name):
        self.page.execute_cdp_cmd("Network.enable", {})
        self.page.execute_cdp_cmd(
            "Network.setExtraHTTPHeaders", {"headers": bearer(name) if name else {}}
        )
        self.page.get("about:blank")

    def states(self):
        return [badge.text for badge in self.find(".checklist .title .badge")]

    def confirm(self, label):
        """Gives the dry run's words."""
        before, shown = self.commit(), self.text("dialog")
        self.assertIn("Nothing is stored yet", shown)
        self.choose(label, "dialog")
        self.assertEqual((self.commit(), self.find("dialog")), (before + 1, []))
        return shown

    def test_a_period_is_acknowledged_closed_approved_and_locked(self):
        curve = {"curve": HOSTILE, "points": [{"years": 1, "rate": 0.45}]}
        controls = {"hold_locks": True, "approve_closes": True}
        self.load(
            [
                event(HOSTILE, "2023-01-31", curve_published=curve),
                event("controls", "2023-01-01", controls_set=controls),
            ]
        )
        self.serve(self.access(ann=ALL, bob=ALL, reader=["READ"]))
        self.addCleanup(self.sign_in, None)
        self.sign_in("reader")
        self.visit("close")
        self.choose("The next period, to 31 Jan 2023 \u203a")
        self.assertIn("reader lacks the CLOSE right", self.text())
        self.assertEqual(self.find(".checklist .plain"), [])

        self.sign_in("ann")
        self.visit("close", **{"as-of": "2023-01-31"})
        self.choose("Close the period")
        self.assertIn("would be pending: ann sent it", self.confirm("Close the period"))
        self.assertIn("Sent, and pending", self.states())
        self.assertEqual(self.controls("Approve"), [])

        self.sign_in("bob")
        self.visit("close", **{"as-of": "2023-01-31"})
        self.choose("Approve")
        foreseen = re.search(r"would post (\d+) entries", self.confirm("Approve"))[1]
        self.assertEqual(self.json("commits")["commits"][-1]["entries"], int(foreseen))
        self.choose("Lock the period")
        self.assertIn("blocking", self.text("dialog .trouble"))
        self.choose("Cancel", "dialog")
        for _ in self.controls("Acknowledge"):
            self.choose("Acknowledge")
            self.page.switch_to.active_element.send_keys(HOSTILE, Keys.ENTER)
            self.settle()
            self.confirm("Acknowledge")
        self.assertIn(f"Acknowledged by bob: {HOSTILE}", self.text())
        self.choose("Lock the period")
        self.confirm("Lock the period")
        self.assertEqual(
            self.states(), ["None is overdue", "None is open", "None", "Closed", "Locked"]
        )
        self.assertEqual(self.json("status")["books"][0]["locked_through"], "2023-01-31")

    def test_a_password_in_the_browser_signs_in(self):
        self.serve(self.access(ann=ALL))
        self.url = self.url.replace("//", "//ann:ann-token@")
        self.visit("close")
        self.choose("Lock the period")
        self.confirm("Lock the period")

    def test_open_shows_the_steps_and_offers_none(self):
        totals = {"from": "2022-12-01", "count": 99}
        self.load(
            [event("totals", "2022-12-31", control_totals_stated=totals) | {"source": HOSTILE}]
        )
        self.open()
        self.visit("close")
        self.assertEqual(
            self.states(), ["1 total differs", "1 open, 1 blocking", "None", "Closed", "Not locked"]
        )
        self.assertEqual(self.rows("Feeds")[0][0], HOSTILE)
        self.assertIn("only reads", self.text())
        self.assertEqual(self.find(".checklist .plain"), [])
