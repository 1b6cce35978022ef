"""The static site, from a shared drive and under a path of a web host."""

import json
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import feedparser
import pytest
from axe_playwright_python.sync_playwright import Axe
from icalendar import Calendar
from playwright.sync_api import expect

from greenshoots.dashboard.site import replacing
from greenshoots.dashboard.wording.formats import percent
from greenshoots.model import Monitor

from ..support.briefings import pages_of
from ..support.commands import run

EARLIER, DAY = "2008-09-20", "2008-10-20"
NAME, LABEL = "<i>Ruritania</i> & co", "</script><b>Jobs;"


@pytest.fixture(scope="module")
def published(economy, tmp_path_factory):
    root = tmp_path_factory.mktemp("host")
    folder = economy.headed(name=NAME).with_series("jobs", label=LABEL).write(root / "my monitor")
    for day in (EARLIER, DAY):
        outcome = run("publish", folder, "--as-of", day, "--out", root / "site")
        assert outcome.code == 0, outcome.err
        if day == EARLIER:
            (root / "site" / "reports").symlink_to(folder)
            (root / "site").chmod(0o750)
    return folder, root / "site"


@pytest.fixture
def host(published):
    class Quiet(SimpleHTTPRequestHandler):
        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Quiet, directory=published[1].parent)) as server:
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/site/"
        server.shutdown()


@pytest.mark.parametrize("where", ["drive", "host"])
def test_it_shows_the_figures_and_needs_no_one(browser, published, host, where):
    folder, site = published
    top, day, asked, faults = host if where == "host" else f"{site.as_uri()}/", Monitor.open(folder).as_of(DAY), [], []
    page = browser.new_page(viewport={"width": 390, "height": 800})
    page.on("request", lambda request: asked.append(request.url))
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))

    def check(drawn):
        page.wait_for_load_state()
        page.wait_for_function(f"document.querySelectorAll('.js-plotly-plot').length >= {drawn}")
        assert page.evaluate("document.documentElement.scrollWidth") <= 390
        assert where == "drive" or [one["id"] for one in Axe().run(page).response["violations"]] == []

    page.goto(f"{top}index.html")
    check(1)
    page.get_by_role("link", name=NAME).click(position={"x": 5, "y": 5})
    expect(page.locator("h1")).to_contain_text(f"{NAME}: ")
    expect(page.locator(".statistic-value").first).to_have_text(percent(day.probability))
    assert not any("plotly" in url for url in asked[asked.index(page.url) :])
    page.locator(".plot").first.hover()
    check(1)
    for title, charts in ({"Real time": 2, "News": 2, "Calendar": 0, "Files": 0, "What if": 0}).items():
        page.get_by_role("link", name=title, exact=True).click()
        check(charts)
    page.get_by_role("slider", name=LABEL).press("Home")
    worst = day.what_if(jobs=day.response("jobs").curve.index[0]).probability
    expect(page.locator(".slider", has_text=LABEL).locator("b").nth(1)).to_have_text(percent(worst))
    page.close()
    assert (faults, [url for url in asked if not url.startswith((top, "data:", "blob:"))]) == ([], [])


def test_its_files_feed_calendar_and_archive(published):
    folder, site = published
    own = site / "my monitor"
    assert json.loads((own / "status.json").read_text()) == run("status", folder, "--as-of", DAY, "--json").json()
    feed = feedparser.parse((site / "feed.xml").read_bytes())
    assert (feed.bozo, [one.title.startswith(NAME) for one in feed.entries]) == (False, [True, True])
    lines = run("record", folder, "--json").json()
    archived = [json.loads((own / "archive" / f"{line['id']}.json").read_text())["as_of"] for line in lines]
    assert (archived, (site / "reports").readlink(), site.stat().st_mode & 0o777) == ([EARLIER, DAY], folder, 0o750)
    events = Calendar.from_ical((own / "releases.ics").read_bytes()).walk("VEVENT")
    (jobs,) = (one for one in events if LABEL in one["summary"])
    assert jobs.decoded("dtstart") == Monitor.open(folder).as_of(DAY).upcoming["due"]["jobs"]
    assert run("reproduce", lines[0]["id"], "--json").json()["briefing_matches"]


def test_a_withheld_series_stays_out_and_a_failed_edition_changes_nothing(economy, tmp_path, monkeypatch):
    marked = economy.until(DAY).plus(("mood", "2008-10", DAY, 31.7))
    folder, site = marked.write(tmp_path / "monitor"), tmp_path / "site"

    def telling():
        assert run("publish", folder, "--out", site).code == 0
        files = [path for path in (site / "monitor").rglob("*.*") if path.suffix != ".svg"]
        texts = {path: " ".join(pages_of(path)) if path.suffix == ".pdf" else path.read_text() for path in files}
        return {
            path.suffix
            for path, text in texts.items()
            if any(f"{one}31.7{end}" in text for one in " ,>" for end in " ,<\n")
        }

    assert telling() == {".html", ".pdf", ".csv", ".json"}
    marked.with_series("mood", redistribute=False).write(folder)
    monkeypatch.setattr(replacing, "_exchange", lambda *_: False)
    assert telling() == set()
    before = {path: path.read_bytes() for path in site.rglob("*.*")}
    assert "Nothing was published" in run("publish", folder, "--as-of", "1950-01-01", "--out", site).err
    assert {path: path.read_bytes() for path in site.rglob("*.*")} == before
    assert "something else" in run("publish", folder, "--out", folder).err
