import re

import pytest
from playwright.sync_api import expect

from greenshoots.model import Monitor

from ..support.server import serving_in_threads, settle


def test_from_now_to_a_past_quarter_with_an_outside_forecast(visit, economy, tmp_path):
    folder, upload = economy.write(tmp_path / "monitor"), tmp_path / "forecasts.csv"

    def send(text):
        upload.write_text(text)
        with page.expect_file_chooser() as chooser:
            page.get_by_role("button", name="Add outside forecasts").click()
        chooser.value.set_files(upload)

    def heights(name):
        traces = page.evaluate("document.querySelector('#gdp-path .js-plotly-plot').data")
        return next(trace["y"] for trace in traces if trace.get("mode") == "lines" and trace["name"] == name)

    with serving_in_threads(folder) as address:
        page = visit("?day=2009-06-15", at=address, width=390)
        expect(page.locator("#trust")).to_contain_text("error than always saying")
        expect(page.locator("#trust .warning")).to_contain_text("too few dated recessions")
        page.get_by_role("link", name="See its path").click()
        card = page.locator("#gdp-path")
        expect(card.locator("h2")).to_contain_text("The nowcast for 2009 Q2")
        expect(card.locator("h2")).to_be_in_viewport()
        card.locator(".field", has_text="Quarter").get_by_role("button").click()
        page.get_by_role("option", name="2008 Q4").click()
        expect(page).to_have_url(re.compile("quarter=2008Q4"))
        expect(card.locator("h2")).to_contain_text("the outcome was")

        send("quarter,Staff\n2008Q3,1\n2008Q4,2\n")
        expect(page.get_by_role("alert")).to_contain_text("does not say on which day")
        settle(page)
        send("published,quarter,Staff\n2008-11-15,2008Q4,-4\n")
        page.get_by_role("button", name="Keep as % at an annual rate").click()
        expect(card.locator(".key")).to_contain_text("Staff")

        page.reload()
        settle(page)
        assert heights("Staff") == pytest.approx([100 * (0.96**0.25 - 1)] * 2, abs=0.001)
        assert heights("Nowcast")[-1] == pytest.approx(
            Monitor.open(folder).as_of("2009-02-08").gdp["mean"]["2008Q4"], abs=1e-5
        )
        assert page.evaluate("document.documentElement.scrollWidth") <= 390
        page.get_by_role("button", name="Remove Staff").click()
        expect(card.locator(".key")).not_to_contain_text("Staff")
        settle(page)
