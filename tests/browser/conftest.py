from contextlib import ExitStack

import pytest
from playwright.sync_api import Error, expect, sync_playwright

from ..support.reference import skip_or_fail
from ..support.server import launch_chromium, serving_in_threads, settle

expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def launch():
    with sync_playwright() as playwright, ExitStack() as opened:

        def start(profile=None):
            try:
                return opened.enter_context(launch_chromium(playwright, profile))
            except Error as error:
                skip_or_fail(f"Chromium did not start: {error}")

        yield start


@pytest.fixture(scope="module")
def browser(launch):
    return launch()


@pytest.fixture(scope="module")
def returning_browser(launch, tmp_path_factory):
    """It has the scripts of earlier tests compiled, which halves the time to draw a page."""
    return launch(tmp_path_factory.getbasetemp() / "chromium")


@pytest.fixture(scope="module")
def address(economy_folder):
    with serving_in_threads(economy_folder) as address:
        yield address


@pytest.fixture
def visit(request, returning_browser, address):
    """Opens pages, and fails the test on any console error or request to another host."""
    faults, pages = [], []

    def open_page(path="", *, at=address, width=1440, scheme="light", touch=False):
        page = request.getfixturevalue("browser").new_page(has_touch=True) if touch else returning_browser.new_page()
        pages.append(page)
        at.visitors.callback(page.close)
        page.set_viewport_size({"width": width, "height": 900})
        page.emulate_media(color_scheme=scheme)
        forgotten = {"origin": at, "storageTypes": "local_storage,cookies"}
        page.context.new_cdp_session(page).send("Storage.clearDataForOrigin", forgotten)
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("request", lambda request: request.url.startswith((at, "data:", "blob:")) or faults.append(request.url))
        page.goto(at + path)
        settle(page)
        return page

    yield open_page
    for page in pages:
        page.close()
    assert faults == []
