import os
import tempfile
import time
from urllib.request import urlopen

import numpy as np
from playwright.sync_api import sync_playwright

from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.context.view import View
from greenshoots.dashboard.context.workspace import Workspace
from greenshoots.dashboard.pages.what_if import redraw

from ..support.server import launch_chromium, serving, settle
from .timing import MONITORS, seconds

SLIDERS = {"us": ("2008-03-10", "payrolls", -0.5, 0.3), "euro": ("2009-01-17", "bnb", -35, -10)}

# From a key press on the thumb to the frame after the last of the three charts has been redrawn.
TIME_A_MOVE = """() => {
  window.moved = new Promise((resolve) => document.addEventListener("keydown", () => {
    const start = performance.now();
    const painted = () => requestAnimationFrame(() => resolve(performance.now() - start));
    document.addEventListener("scenario-drawn", painted, { once: true });
  }, { once: true, capture: true }));
}"""


def slider():
    """one slider move: the server's computing, and the time until Chromium has repainted"""
    with sync_playwright() as playwright:
        browser = launch_chromium(playwright)
        for name, monitor in MONITORS.items():
            day, series, least, most = SLIDERS[name]
            workspace = Workspace([monitor])
            views = [
                View.parse("what-if", f"day={day}&set.{series}={value}") for value in np.linspace(least, most, 101)
            ]
            computing = [1000 * seconds(lambda v=view, w=workspace: redraw(PageContext(w, v))) for view in views][1:]
            with serving(monitor) as address:
                page = browser.new_page(viewport={"width": 1440, "height": 900})
                page.goto(f"{address}what-if?day={day}&focus={series}")
                settle(page)
                page.locator(f".slider[data-series={series}] [role=slider]").focus()
                repaints = []
                for _ in range(41):
                    page.wait_for_timeout(150)
                    page.evaluate(TIME_A_MOVE)
                    page.keyboard.press("ArrowLeft")
                    repaints.append(page.evaluate("window.moved"))
                page.close()
            yield f"{name}: computing {_spread(computing)}; repaint {_spread(repaints[1:])}"


def _spread(milliseconds):
    return "median {:.0f} ms, 95% within {:.0f} ms".format(*np.quantile(milliseconds, [0.5, 0.95]))


def start_up():
    """from launching `serve` to its first answer, to the progress bar, and to the complete US page"""
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as compiled:
        browser = launch_chromium(playwright)
        for cache in ("empty cache, nothing compiled", *["warm cache"] * 3):
            page, start = browser.new_page(), time.perf_counter()
            with serving(env=os.environ | {"NUMBA_CACHE_DIR": compiled}) as address:
                urlopen(address).close()
                answered = time.perf_counter() - start
                page.goto(address)
                page.wait_for_selector("progress, #phase")
                shown = time.perf_counter() - start
                settle(page)
                yield (
                    f"{cache}: answers {answered:.1f} s, shows {shown:.1f} s, "
                    f"complete {time.perf_counter() - start:.1f} s"
                )
                page.close()


BENCHMARKS = {"slider": slider, "start-up": start_up}
