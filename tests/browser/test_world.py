import re
import threading

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from greenshoots.dashboard.wording.formats import percent
from greenshoots.data import catalogue
from greenshoots.data.support import folders
from greenshoots.model import Monitor
from greenshoots.model.world.entry import Entry

from ..support.offices import NOW, stock
from ..support.publishers import publishers as publishers
from ..support.server import serving_in_threads, settle
from ..support.world import DAY


@pytest.fixture
def world(world_folders, economy, tmp_path, monkeypatch):
    """A server in this process, with three monitors, a broken one, and none bundled."""
    monkeypatch.setattr(folders, "BUNDLED", tmp_path / "none")
    broken = economy.headed(name="<b>Broken</b>").plus(("jobs", "2008-13", "", 1)).write(tmp_path / "broken")
    with serving_in_threads(broken, *world_folders) as address:
        yield address


def line(page, name):
    return page.locator("#board tr", has=page.get_by_role("link", name=name, exact=True))


def test_the_page_fills_around_a_slow_monitor_and_a_row_opens_its_economy(visit, world, world_folders, monkeypatch):
    released, usual = threading.Event(), Entry.summary

    def slow(entry, *days, **options):
        assert entry.key != "germany" or released.wait(120)
        return usual(entry, *days, **options)

    monkeypatch.setattr(Entry, "summary", slow)
    page = visit("nowhere", at=world)
    page.goto(f"{world}world?day={DAY}")
    spain = Monitor.open(world_folders[1]).as_of(DAY)
    expect(line(page, "Spain")).to_contain_text(spain.phase.capitalize())
    expect(line(page, "Spain")).to_contain_text(percent(spain.probability))
    expect(line(page, "Germany")).to_contain_text("Working…")
    expect(line(page, "<b>Broken</b>")).to_contain_text("2008-13")
    expect(page.locator(".source")).to_contain_text("Without Germany")
    released.set()
    expect(page.locator("h1")).to_contain_text("3 economies")
    settle(page)
    assert [fault["id"] for fault in Axe().run(page).response["violations"]] == []

    cells = page.locator("#economies .nsewdrag")
    box = cells.bounding_box()
    lowest = {"x": box["width"] - 30, "y": box["height"] * 5 / 6}
    cells.hover(position=lowest, force=True)
    expect(page.locator("#economies .hovertext")).to_contain_text(re.compile(r"^Spain, \w+ 2008: \d+%"))
    cells.click(position=lowest, force=True)
    expect(page).to_have_url(f"{world}?economy=spain&day={DAY}")
    expect(page.locator("#probability-now")).to_have_text(percent(spain.probability))


def test_the_search_box_adds_an_economy(publishers, visit, world):
    stock(publishers, [catalogue.find("netherlands")], editions=[NOW - 1], first=NOW - 90)
    page = visit(f"world?day={DAY}", at=world)
    page.get_by_role("link", name="A month earlier").click()
    expect(page.locator("h1")).to_contain_text("June 2008")
    page.get_by_role("link", name="Latest release").click()
    expect(page.locator("h1")).to_contain_text("June 2009")
    settle(page)
    page.locator("#controls button[id*=addition]").click()
    page.keyboard.type("holland")
    expect(page.get_by_role("option")).to_have_count(1)
    page.get_by_role("option", name="Netherlands").click()
    page.get_by_role("button", name="Add", exact=True).click()
    expect(page.locator("#world")).to_contain_text("Netherlands: added")
    expect(line(page, "Netherlands")).to_contain_text("100.0%")  # the others' figures ended long ago
