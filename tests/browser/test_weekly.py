"""A weekly series' slider and path."""

from urllib.parse import parse_qsl, urlsplit

import pytest
from playwright.sync_api import expect

from greenshoots.dashboard.wording.formats import percent
from greenshoots.model import Monitor

from ..support.server import serving_in_threads, settle

DAY = "2009-07-03"


@pytest.fixture(scope="module")
def address(weekly_folder):
    with serving_in_threads(weekly_folder) as address:
        yield address


def test_a_path_of_weeks_is_typed_kept_in_the_link_and_cleared(visit, weekly_folder):
    day = Monitor.open(weekly_folder).as_of(DAY)
    page = visit(f"what-if?day={DAY}&focus=claims")
    page.get_by_role("link", name="Paths and revisions").click()
    box = page.get_by_role("spinbutton", name="Jobless claims, week to 18 July 2009")
    box.fill("250,000")
    box.press("Enter")
    page.wait_for_url("**2009-07-18=250000**")
    entries = {
        key.removeprefix("published."): float(value)
        for key, value in parse_qsl(urlsplit(page.url).query)
        if "claims" in key
    }
    assert list(entries) == ["claims", "claims@2009-07-11", "claims@2009-07-18"]
    shown = percent(day.what_if(published=entries).probability)
    assert shown != percent(day.probability)
    expect(page.locator("#scenario-probability")).to_have_text(shown)
    page.reload()
    settle(page)
    expect(box).to_have_value("250000")
    page.get_by_role("link", name="Clear").click()
    expect(page.locator("#scenario-probability")).to_have_text(percent(day.probability))
