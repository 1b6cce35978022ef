import os
import tempfile
import time
from urllib.request import urlopen

from playwright.sync_api import sync_playwright

from ..support.server import launch_chromium, serving, settle

USABLE = """() => document.querySelector('#phase') && document.querySelector('#probability-now')
    && [...document.querySelectorAll('main .dash-graph')].every(graph => graph.querySelector('.main-svg'))"""


def start_up():
    """from launching `serve` to its first answer, to a usable Now page for the US, and to that page with its record"""
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as compiled:
        browser = launch_chromium(playwright)
        for cache in ("empty cache, nothing compiled", *["warm cache"] * 3):
            page, start = browser.new_page(), time.perf_counter()
            with serving(env=os.environ | {"NUMBA_CACHE_DIR": compiled}) as address:
                urlopen(address).close()
                answered = time.perf_counter() - start
                page.goto(address)
                page.wait_for_function(USABLE, timeout=180_000)
                usable = time.perf_counter() - start
                settle(page)
                yield (
                    f"{cache}: answers {answered:.1f} s, usable {usable:.1f} s, "
                    f"complete {time.perf_counter() - start:.1f} s"
                )
                page.close()


BENCHMARKS = {"start-up": start_up}
