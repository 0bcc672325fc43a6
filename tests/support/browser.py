"""Headless Chromium, which reaches nothing but loopback."""

import shutil
from decimal import Decimal

from selenium import webdriver
from selenium.webdriver.chrome.service import Service


def chromium():
    settings = webdriver.ChromeOptions()
    for flag in ("headless", "no-sandbox", "disable-dev-shm-usage", "window-size=1300,1000"):
        settings.add_argument(f"--{flag}")
    settings.add_argument("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
    return webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=settings)


def number(text):
    """An amount as a page writes it."""
    return Decimal(text.replace(",", "").replace("(", "-").replace("\u2013", "0").rstrip(")"))
