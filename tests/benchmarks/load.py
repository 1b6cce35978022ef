"""Many users at once, against a server started here on loopback."""

import subprocess
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import requests
from playwright.sync_api import sync_playwright

from greenshoots.dashboard.pages import PAGES
from greenshoots.dashboard.wording.formats import figure
from greenshoots.model import Monitor

from ..support.server import launch_chromium, serving, settle
from .timing import seconds

USERS, SECONDS = 20, 60
MOVES_A_DRAG, BETWEEN_MOVES, BETWEEN_DRAGS = 6, 0.25, 2.0


def draw_page(session, address, page, search):
    outputs = [{"id": name, "property": "children"} for name in ("pages", "controls", "page")]
    body = {
        "output": "..pages.children...controls.children...page.children..",
        "outputs": outputs,
        "inputs": [{"id": "address", "property": "data", "value": {"page": page, "search": search}}],
        "changedPropIds": ["address.data"],
    }
    while '"waiting"' in (reply := session.post(f"{address}_dash-update-component", json=body, timeout=60)).text:
        pass
    assert reply.ok
    assert "cannot be shown" not in reply.text
    return reply


def megabytes(pid):
    return int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(pid)])) / 1000


def users():
    """20 users for a minute: each picks a day, makes three drags of six moves, and picks another"""
    days = Monitor.open("us").days[-1500:]
    with serving("us") as address:
        draw_page(requests, address, "models", "")  # leaves the switching and the linear fits in the cache
        stop = time.monotonic() + SECONDS

        def user(seed):
            rng, session, replies = np.random.default_rng(seed), requests.Session(), []
            time.sleep(rng.uniform(0, 10))
            while time.monotonic() < stop:
                day = rng.choice(days)
                draw_page(session, address, "what-if", f"?day={day}")
                for series in rng.choice(["payrolls", "ip", "income"], 3):
                    time.sleep(rng.uniform(0.5, 1.5) * BETWEEN_DRAGS)
                    for value in rng.normal(0, 0.3, MOVES_A_DRAG):
                        reply = session.get(
                            f"{address}scenario.json?day={day}&set.{series}={value:.2f}&moving=1", timeout=60
                        )
                        assert reply.json()["texts"][f"reading-{series}"].startswith(figure(float(f"{value:.2f}")))
                        replies.append(1000 * reply.elapsed.total_seconds())
                        time.sleep(BETWEEN_MOVES)
            return replies

        with ThreadPoolExecutor(USERS) as pool:
            running, memory = [pool.submit(user, seed) for seed in range(USERS)], []
            for _ in range(4):
                time.sleep(SECONDS / 4)
                memory.append(f"{megabytes(address.pid):.0f}")
            replies = np.concatenate([one.result() for one in running])
    yield "{} slider replies, no error: median {:.0f} ms, 95% within {:.0f} ms".format(
        len(replies), *np.quantile(replies, [0.5, 0.95])
    )
    yield f"server memory every 15 s: {', '.join(memory)} MB"


def pages():
    """moving to each page of the US monitor in Chromium, with a warm cache"""
    with serving("us") as address, sync_playwright() as playwright:
        sizes = {path: len(draw_page(requests, address, path, "").content) / 1e6 for path in PAGES}
        page = launch_chromium(playwright).new_page(viewport={"width": 1440, "height": 900})
        for visit in ("first load in this browser", "reload"):
            yield f"{visit}: {seconds(lambda: (page.goto(address), settle(page))):.1f} s"
        page.get_by_role("link", name="Data", exact=True).click()
        settle(page)
        for path, described in PAGES.items():
            link = page.locator("nav").get_by_role("link", name=described.title, exact=True)
            yield (
                f"{described.title}: {seconds(lambda link=link: (link.click(), settle(page))):.1f} s, "
                f"{sizes[path]:.2f} MB"
            )
        page.close()


BENCHMARKS = {"users": users, "pages": pages}
