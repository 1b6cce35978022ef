import time

import numpy as np
from playwright.sync_api import sync_playwright

from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.context.view import View
from greenshoots.dashboard.context.workspace import Workspace
from greenshoots.dashboard.pages.what_if import redraw
from greenshoots.model import Monitor

from ..support.server import launch_chromium, serving, settle
from .timing import MONITORS

SLIDERS = {"us": ("2008-05-16", "payrolls", -400, 200), "euro": ("2009-01-17", "bnb", -35, -10)}
MOVES = 41

# From an event to the frame after the last chart in sight has been redrawn.
TIME_A_MOVE = """(event) => {
  window.moved = new Promise((resolve) => window.addEventListener(event, () => {
    const start = performance.now();
    const painted = () => requestAnimationFrame(() => resolve(performance.now() - start));
    document.addEventListener("scenario-drawn", painted, { once: true });
  }, { once: true, capture: true }));
}"""


def processor_milliseconds(work):
    start = time.process_time()
    work()
    return 1000 * (time.process_time() - start)


def _spread(milliseconds):
    return "median {:.0f} ms, 95% within {:.0f} ms".format(*np.quantile(milliseconds, [0.5, 0.95]))


def _slider_moves(page, series):
    page.locator(f".slider[data-series={series}] [role=slider]").focus()
    return "keydown", lambda _: page.keyboard.press("ArrowLeft")


def _path_moves(page, _):
    """Up and down at the end of a year's path."""
    area = page.locator("#scenario-figures-graph .nsewdrag").bounding_box()
    x, y = area["x"] + 0.98 * area["width"], area["y"] + area["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    page.wait_for_timeout(1500)
    return "pointermove", lambda k: page.mouse.move(x, y + 2 * (k + 1))


def _repaints(page, event, move):
    """By the clock, and in the processor time of Chromium's main thread."""
    devtools, clock, processor = page.context.new_cdp_session(page), [], []
    devtools.send("Performance.enable", {"timeDomain": "threadTicks"})

    def used():
        return 1000 * next(
            m["value"] for m in devtools.send("Performance.getMetrics")["metrics"] if m["name"] == "TaskDuration"
        )

    for k in range(MOVES):
        page.wait_for_timeout(150)
        page.evaluate(TIME_A_MOVE, event)
        before = used()
        move(k)
        clock.append(page.evaluate("window.moved"))
        processor.append(used() - before)
    return f"Chromium's processor time {_spread(processor[1:])}; repaint by the clock {_spread(clock[1:])}"


def slider():
    """one move of a slider or a drawn path: the server's processor time, Chromium's, and the wait for the repaint"""
    with sync_playwright() as playwright:
        browser = launch_chromium(playwright)
        for name, monitor in MONITORS.items():
            (day, series, least, most), workspace = SLIDERS[name], Workspace([monitor])
            with serving(monitor) as address:
                for tab, periods, moves in (("next", 1, _slider_moves), ("paths", 12, _path_moves)):
                    search, computing = f"day={day}&tab={tab}&focus={series}", []
                    for value in np.linspace(least, most, MOVES).astype(str):
                        view = View.parse("", f"{search}&published.{series}={'_'.join([value] * periods)}")
                        context = PageContext(workspace, view)
                        computing.append(processor_milliseconds(lambda c=context: redraw(c, moving=True)))
                    page = browser.new_page(viewport={"width": 1440, "height": 900})
                    page.goto(f"{address}what-if?{search}")
                    settle(page)
                    yield f"{name}, {tab}: server {_spread(computing[1:])}; {_repaints(page, *moves(page, series))}"
                    page.close()


def questions():
    """processor time of the ranking, the map of its first two releases, and the inverse question over one month"""
    for name, monitor in MONITORS.items():
        day = Monitor.open(monitor).as_of(SLIDERS[name][0])
        day.likelihood(day.what_if(path="repeat:1")), day.phase  # the fit, the replay and the imports
        works = {
            "ranking": lambda day=day: day.ranking,
            "map": lambda day=day: day.response_map(*day.ranking.index[:2]).contour(),
            "inverse": day.what_would_signal,
        }
        yield f"{name}: " + ", ".join(f"{label} {processor_milliseconds(work):.0f} ms" for label, work in works.items())


BENCHMARKS = {"slider": slider, "questions": questions}
