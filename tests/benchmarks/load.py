"""Many users at once, against a server started here on loopback."""

import contextlib
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import psutil
import requests
from playwright.sync_api import sync_playwright

from greenshoots.dashboard.pages import PAGES
from greenshoots.dashboard.server.waiting import VISITOR_HEADER
from greenshoots.model import Monitor

from ..support.pages import drawing
from ..support.server import launch_chromium, serving, settle
from .timing import seconds

MOVES_A_DRAG, BETWEEN_MOVES, BETWEEN_DRAGS, BETWEEN_POLLS = 6, 0.25, 2.0, 0.4
SLOW_MODELS = ("two-cycle", "stacked", "leading")
DOWNLOADS = ("briefing.pdf", "briefing.pptx", "briefing.xlsx", "chart/probability.png")
POLLING = {"Prefer": "respond-async"}


def keep_asking(ask, is_pending, until=np.inf):
    """As a page does. The last reply is still pending if the user has given up."""
    while True:
        asked, reply = time.monotonic(), ask()
        reply.raise_for_status()
        if not is_pending(reply) or time.monotonic() > until:
            return reply
        time.sleep(max(asked + BETWEEN_POLLS - time.monotonic(), 0))


def draw_page(session, address, page, search, until=np.inf, *, whole=False):
    reply = keep_asking(
        lambda: session.post(f"{address}_dash-update-component", json=drawing(page, search), timeout=120),
        lambda reply: '"waiting"' in reply.text or (whole and '"unfinished"' in reply.text),
        until,
    )
    assert "cannot be shown" not in reply.text, f"{page}{search} cannot be shown"
    return reply


def download(session, address, name, until=np.inf):
    return keep_asking(
        lambda: session.get(address + name, headers=POLLING, timeout=120), lambda reply: reply.status_code == 202, until
    )


class Crowd:
    """Users of one server until `stop`, and what they saw."""

    def __init__(self, address, days, stop):
        self.address, self.days, self.stop = address, days, stop
        self.moves, self.pages, self.health, self.errors, self.abandoned = [], [], [], [], []

    def visit(self, habit, seed, arrival):
        rng, session = np.random.default_rng(seed), requests.Session()
        session.headers[VISITOR_HEADER] = str(seed)
        time.sleep(arrival)
        while time.monotonic() < self.stop:
            try:
                habit(rng, session)
            except (AssertionError, requests.RequestException) as error:
                self.errors.append(error)
                time.sleep(1)

    def slide(self, rng, session):
        day = rng.choice(self.days)

        def scenario(query):
            reply = keep_asking(
                lambda: session.get(f"{self.address}scenario.json?day={day}&{query}", timeout=120),
                lambda reply: reply.json().get("pending"),
            )
            assert reply.json().get("figures"), reply.text[:200]

        self.pages.append(seconds(lambda: draw_page(session, self.address, "what-if", f"?day={day}")))
        for series in rng.choice(["payrolls", "ip", "income"], 3):
            time.sleep(rng.uniform(0.5, 1.5) * BETWEEN_DRAGS)
            if time.monotonic() > self.stop:
                return
            for value in rng.normal(0, 0.3, MOVES_A_DRAG):
                query = f"set.{series}={value:.2f}&focus={series}"
                self.moves.append(seconds(lambda query=query: scenario(f"{query}&moving=1")))
                time.sleep(BETWEEN_MOVES)
            scenario(query)  # the slower results, once the slider has come to rest

    def abandon(self, rng, session):
        day, model, name = rng.choice(self.days), rng.choice(SLOW_MODELS), rng.choice(DOWNLOADS)
        patience, kind = rng.uniform(1, 4), rng.integers(4)
        until = time.monotonic() + patience
        if kind < 2:
            left = '"waiting"' in draw_page(session, self.address, "", f"?day={day}&model={model}", until).text
        elif kind == 2:
            left = download(session, self.address, f"{name}?day={day}", until).status_code == 202
        else:  # a script, which hangs up
            left = True
            with contextlib.suppress(requests.ReadTimeout):
                session.get(f"{self.address}{name}?day={day}&model={model}", timeout=patience).raise_for_status()
                left = False
        self.abandoned += [time.monotonic()] * left
        time.sleep(rng.uniform(1, 3))

    def watch(self, _, session):
        self.health.append(seconds(lambda: session.get(f"{self.address}healthz", timeout=120).raise_for_status()))
        time.sleep(0.25)


def warm_up(address):
    """Use each model and file type once, so that the quick models' fits are in the cache."""
    for search in ("", "?model=linear"):
        draw_page(requests, address, "", search, whole=True)
    for model in SLOW_MODELS:
        draw_page(requests, address, "indicators", f"?model={model}")
    for name in DOWNLOADS:
        download(requests, address, name)


def family(server):
    return [server, *server.children()]


def processor_seconds(server):
    return sum(sum(one.cpu_times()[:2]) for one in family(server))


def users(sliding=20, abandoning=10, duration=120, lingering=15):
    """20 users on sliders while 10 others, for two minutes, open and abandon slow models and downloads"""
    days = Monitor.open("us").days[-1500:]
    with serving("us") as address:  # compiles, which leaves memory behind in the process that does it
        warm_up(address)
    with serving("us") as address:
        warm_up(address)
        server, leaving = psutil.Process(address.pid), time.monotonic() + duration
        staying, passing = Crowd(address, days, leaving + lingering), Crowd(address, days, leaving)
        habits = [(staying, staying.watch), *[(staying, staying.slide)] * sliding]
        with ThreadPoolExecutor(1 + sliding + abandoning) as pool:
            visits = [
                pool.submit(crowd.visit, habit, seed, seed * 3.7 % 10)
                for seed, (crowd, habit) in enumerate([*habits, *[(passing, passing.abandon)] * abandoning])
            ]
            memory, began, used = [], time.monotonic(), processor_seconds(server)
            while time.monotonic() < leaving or not all(one.done() for one in visits[len(habits) :]):
                time.sleep(0.5)
                memory.append(_megabytes(family(server)))
            busy = 100 * (processor_seconds(server) - used) / (time.monotonic() - began)
            while any(requests.get(f"{address}queue", timeout=120).json().values()):
                time.sleep(0.1)
            gone = time.monotonic() - max(passing.abandoned, default=leaving)
            for one in visits:
                one.result()
        time.sleep(1)
        used = processor_seconds(server)
        time.sleep(2)
        idle = 50 * (processor_seconds(server) - used)
    errors, moves = staying.errors + passing.errors, 1000 * np.array(staying.moves)
    yield f"errors: {len(errors)}" + "".join(f"; {error}" for error in errors[:3])
    yield f"{len(moves)} slider replies: median {np.median(moves):.0f} ms, 95% within {np.quantile(moves, 0.95):.0f} ms"
    middle, late = np.quantile(staying.pages, [0.5, 0.95])
    yield f"{len(staying.pages)} What if pages for a new day: median {middle:.1f} s, 95% within {late:.1f} s"
    yield f"{len(staying.health)} /healthz replies: the slowest took {max(staying.health):.2f} s"
    yield f"{len(passing.abandoned)} views and downloads abandoned: the queue was empty {gone:.1f} s after the last"
    yield f"the server and its workers used {busy:.0f}% of a core under the load, and {idle:.0f}% once all had left"
    for name, readings in zip(("shared pages counted once", "resident"), np.transpose(memory), strict=True):
        peaks = (f"{max(part):.0f}" for part in np.array_split(readings, 6))
        yield f"their peak memory together in each sixth of the load, {name}: {', '.join(peaks)} MB"


def _megabytes(processes):
    """Each process's resident size holds the libraries that all share. Only Linux can count them once."""
    sizes = []
    for one in processes:
        with contextlib.suppress(psutil.NoSuchProcess):
            size = one.memory_full_info()
            sizes.append((getattr(size, "pss", size.rss), size.rss))
    return np.sum(sizes, 0) / 1e6


def pages():
    """moving to each page of the US monitor in Chromium, with a warm cache"""
    with serving("us") as address, sync_playwright() as playwright:
        sizes = {path: len(draw_page(requests, address, path, "", whole=True).content) / 1e6 for path in PAGES}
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


def users_for_long():
    """the same as `users` for eight minutes, to see where the memory settles"""
    return users(duration=480)


BENCHMARKS = {"users": users, "users-long": users_for_long, "pages": pages}
