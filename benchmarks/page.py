"""Each view of the page as it first opens, in Chromium: its bytes, and its picture's delay."""

import os
import shutil

import numpy as np

from benchmarks.measure import Row
from benchmarks.serving import serving

VIEWS = "rendezvous", "moon", "planets", "blackouts", "stage"
# In each frame, from the moment that a view is asked for until all of its pictures are drawn.
TIMED = """(name) => new Promise((done) => {
    const [began, view] = [performance.now(), document.getElementById(name)];
    let numbers;
    location.hash = name;
    (function look() {
        const now = (performance.now() - began) / 1000;
        if (view.querySelector(".next")) numbers ??= now;
        const drawn = view.querySelector(".picture svg")
            && !view.querySelector(".waiting, .chart:empty");
        drawn ? done([numbers, now]) : requestAnimationFrame(look);
    })();
})"""


def rows():
    from playwright.sync_api import sync_playwright

    if not (path := shutil.which(os.environ.get("CHROMIUM", "chromium"))):
        return
    with serving() as (url, _), sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=path, args=["--disable-background-networking"]
        )
        for name in VIEWS:
            size_kb = _size_kb(browser, f"{url}#{name}")
            yield Row(f"The page's {name} view, unpacked", "its limit", size_kb, 500, 1, unit="kB")
            numbers_s, picture_s = np.median([_times_s(browser, url, name) for _ in range(5)], 0)
            yield Row("Its pictures", "its numbers", picture_s, numbers_s, 3)


def _size_kb(browser, link):
    with browser.new_context() as context:
        page, replies = context.new_page(), []
        page.on("response", replies.append)
        page.goto(link, wait_until="networkidle")
        return sum(len(reply.body()) for reply in replies) / 1e3


def _times_s(browser, url, name):
    with browser.new_context() as context:
        page = context.new_page()
        page.goto(f"{url}#{'blackouts' if name == 'stage' else 'stage'}", wait_until="networkidle")
        return page.evaluate(TIMED, name)
