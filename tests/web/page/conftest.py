"""Headless Chromium in New York, on the tests' clock, that may reach only the service."""

import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support import NOW

expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    names = os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome"
    if not (path := next(filter(None, map(shutil.which, names)), None)):
        assert not os.environ.get("CI"), "CI must install Chromium"
        pytest.skip("no Chromium was found on PATH or in $CHROMIUM")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=path, args=["--disable-background-networking"]
        )


@pytest.fixture
def page(browser, address):
    context = browser.new_context(base_url=address, timezone_id="America/New_York", locale="en-GB")
    page, faults = context.new_page(), []
    page.clock.set_fixed_time(NOW)
    page.on("pageerror", faults.append)
    page.on("dialog", faults.append)
    page.on(
        "request",
        lambda r: (
            r.url.removeprefix("blob:").startswith((address, "data:")) or faults.append(r.url)
        ),
    )
    yield page
    context.close()
    assert faults == []
