"""What a page does when the server is slow, gone, or back."""

from urllib.parse import urlsplit

import pytest
import requests
from playwright.sync_api import expect

from ..support.pages import eventually
from ..support.server import serving, settle


@pytest.fixture
def page(browser):
    """Unlike `visit`, it puts up with failed requests."""
    page = browser.new_page(viewport={"width": 1440, "height": 900})
    yield page
    page.close()


def test_a_page_says_that_the_server_is_gone_and_catches_up(page, economy_folder):
    with serving(economy_folder) as address:
        page.goto(f"{address}what-if?day=2010-08-20")
        settle(page)
    probability = page.locator("#scenario-probability")
    before = probability.inner_text()
    page.locator(".slider [role=slider]").first.press("Home")
    expect(page.get_by_role("alert")).to_contain_text("The figures below are stale")
    assert page.evaluate("getComputedStyle(document.querySelector('main h1'), '::after').content") == '"stale"'
    assert probability.inner_text() == before
    with serving(economy_folder, port=urlsplit(address).port):
        expect(page.locator("#offline")).to_have_count(0)
        expect(probability).not_to_have_text(before, timeout=120_000)
    expect(page.locator("#offline")).to_be_visible()  # with nothing touched, the heartbeat notices


def test_an_early_page_completes_itself(page, economy_folder, new_home):
    new_home()
    with serving(economy_folder) as address:
        page.goto(f"{address}?refit=month")
        expect(page.locator("#probability-now")).to_be_visible(timeout=180_000)
        settle(page)
        expect(page.locator("main")).not_to_contain_text("still being worked out")


def test_a_slow_download_shows_its_progress_and_can_be_cancelled(page, address):
    page.goto(address)
    settle(page)
    link, report = page.locator("a.download").first, page.locator("#downloads-under-way")
    link.evaluate("link => link.search = '?model=stacked:draws=200000'")
    link.click()
    expect(report).to_contain_text("Preparing the PNG file")
    with page.expect_response(lambda reply: "/cancel/" in reply.url) as cancelled:
        report.get_by_role("button", name="Cancel").click()
    assert cancelled.value.json() == {"stopped": True}
    assert eventually(lambda: requests.get(f"{address}queue", timeout=60).json() == {"running": 0, "waiting": 0})
    link.evaluate("link => link.search = '?day=soon'")
    link.click()
    expect(report).to_contain_text("soon")
