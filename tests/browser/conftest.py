import pytest
from playwright.sync_api import Error, expect, sync_playwright

from ..support.reference import skip_or_fail
from ..support.server import launch_chromium, serving_in_threads, settle

expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        try:
            chromium = launch_chromium(playwright)
        except Error as error:
            skip_or_fail(f"Chromium did not start: {error}")
        yield chromium
        chromium.close()


@pytest.fixture(scope="module")
def address(economy_folder):
    with serving_in_threads(economy_folder) as address:
        yield address


@pytest.fixture
def visit(browser, address):
    """Opens pages, and fails the test on any console error or request to another host."""
    faults, contexts = [], []

    def open_page(path="", *, at=address, width=1440, scheme="light", touch=False):
        viewport = {"width": width, "height": 900}
        contexts.append(browser.new_context(viewport=viewport, color_scheme=scheme, has_touch=touch))
        at.visitors.callback(contexts[-1].close)
        page = contexts[-1].new_page()
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("request", lambda request: request.url.startswith((at, "data:", "blob:")) or faults.append(request.url))
        page.goto(at + path)
        settle(page)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []
