"""A copy of a bundled monitor from an earlier version catches up, and is then refreshed."""

import re
import shutil

import pytest
from playwright.sync_api import expect

from greenshoots.data import catalogue
from greenshoots.data.support.folders import BUNDLED, saved_folder

from ..support.offices import stock_bundled
from ..support.pages import eventually
from ..support.publishers import publishers as publishers
from ..support.server import serving_in_threads


@pytest.fixture
def address(publishers):
    stock_bundled(publishers, catalogue.find("brazil"))
    definition = shutil.copytree(BUNDLED / "brazil", saved_folder() / "brazil") / "monitor.toml"
    definition.write_text(re.sub(r"source = .*\n", "", definition.read_text()))
    with serving_in_threads() as address:
        yield address


def test_an_old_copy_gains_its_sources_and_one_cause_is_said_once(visit, address, publishers):
    page = visit("data?economy=brazil")
    expect(page.locator("main")).to_contain_text("has more than your copy: sources for 9 series")
    page.get_by_role("button", name="Merge the bundled data").click()
    expect(page.get_by_role("button", name="Merge the bundled data")).to_have_count(0)
    publishers.faults = ["stall"]
    page.get_by_role("button", name="Refresh").click()
    expect(page.locator("main")).to_contain_text("Downloading from the publishers. 0 of 9 done.")
    page.get_by_role("link", name="Cancel").click()
    assert eventually(lambda: page.request.get(f"{address}queue").json()["running"] == 0)
    expect(page.get_by_role("link", name="Cancel")).to_have_count(0)
    assert len(publishers.requests) == 1

    publishers.faults = [407]
    page.get_by_role("button", name="Refresh").click()
    expect(page.locator("main")).to_contain_text("Added 5 figures.")
    expect(page.get_by_role("alert")).to_contain_text("Services volume were not updated. Your proxy asks")
