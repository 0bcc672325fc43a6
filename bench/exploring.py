"""The explorer's pages in Chromium, on the lifelike book in its tenth year and on 10,000 groups."""

import csv
import os
import re
import statistics
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import ageing
import closing
from harness import ACCRETE, run, running, show
from selenium import webdriver
from selenium.webdriver.chrome.service import Service

# It answers once nothing on the page is loading, and says whether a part has failed.
UP = """
const done = arguments[0], page = document.getElementById("page");
const look = () => page.ariaBusy === "false" && done(page.querySelector(".trouble")?.textContent);
new MutationObserver(look).observe(page, { attributes: true });
look();
"""


@contextmanager
def chromium() -> Iterator[Any]:
    settings: Any = webdriver.ChromeOptions()
    flags = ["headless", "disable-dev-shm-usage", "window-size=1300,1000"]
    flags += ["host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
    for flag in flags + (["no-sandbox"] if os.geteuid() == 0 else []):
        settings.add_argument(f"--{flag}")
    browser = webdriver.Chrome(service=Service("/usr/bin/chromedriver"), options=settings)
    try:
        yield browser
    finally:
        browser.quit()


def seconds_for(browser: Any, address: str) -> float:
    """From a blank tab until its last part is drawn, as the median of three."""
    times = []
    for _ in range(3):
        browser.get("about:blank")
        start = time.perf_counter()
        browser.get(address)
        trouble = browser.execute_async_script(UP)
        times.append(time.perf_counter() - start)
        if trouble:
            raise SystemExit(f"bench: {address}: {trouble}")
    return statistics.median(times)


def pages_of(store: Path, year: int) -> dict[str, str]:
    def last_row(*words: str) -> dict[str, str]:
        printed = run(ACCRETE, *words, "--store", store, "--format=csv").output
        return list(csv.DictReader(printed.splitlines()))[-1]

    group, lot = last_row("groups", "--group=g000001"), last_row("holdings", "--pool=pool0001")
    figure = f"figure?statement=balance_sheet&line=liabilities&from={year}-01-01"
    portfolio = f"{figure}&within=portfolio={group['portfolio']}"
    return {
        "the first page": "",
        "the close": "close",
        "statements": "statements",
        "statements under IFRS 18, by month": "statements?layout=ifrs18&period=month",
        "analysis of change": "analysis",
        "groups": "groups",
        "a group": "group?group=g000001",
        "holdings": "holdings",
        "a pool's lots": "holdings?pool=pool0001",
        "a lot": f"lot?lot={lot['lot']}",
        "trial balance": "balances",
        "a figure, by portfolio": figure,
        "  by group": portfolio,
        "  by entry": f"{portfolio}&within=group=g000001",
        "what the last commit changed": "changes",
        "journal": "journal",
        "events": "events",
        "search": "search?text=g0001",
    }


def explore(store: Path, year: int) -> None:
    log = store.with_suffix(".log")
    with running(log, ACCRETE, "open", "--store", store), chromium() as browser:
        while not (found := re.search(r"http\S+", log.read_text())):
            time.sleep(0.01)
        home = f"{found[0]}#/"
        seconds_for(browser, f"{home}notes")
        notes = browser.execute_script("return [...only.options].map((one) => one.value)")
        pages = pages_of(store, year) | {f"the note {key}": f"notes?only={key}" for key in notes}
        for name, page in pages.items():
            show(name, seconds_for(browser, home + page), "s", most=1)
        journal = "journal", "--group=g000001", "--step=interest_accretion", "--format=csv"
        entry = run(ACCRETE, *journal, "--store", store).output.splitlines()[-1].split(",")[0]
        # It is calculated again, and so has no target.
        show("the working of an entry", seconds_for(browser, f"{home}entry?entry={entry}"), "s")


def main(work: Path, tenfold: bool) -> None:
    print("The explorer, on a lifelike book of 200 groups and 2,000 lots in its tenth year")
    ageing.load(work, 200)
    explore(work / "store", 2030)
    print("The explorer, on 10,000 groups and 50,000 lots")
    closing.close_each_month(work / "large", closing.book_of(work / "book", 10_000, 12))
    explore(work / "large", 2021)
