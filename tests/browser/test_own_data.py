"""From a publisher's download to a briefing, as a new user would."""

import re
import shutil

import pandas as pd
import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from greenshoots.data.store import apply_import

from ..data.store.test_imports import table
from ..data.store.test_weeks import WEEKS
from ..support.cycles import Cycle
from ..support.publishers import publishers as publishers
from ..support.server import serving, serving_in_threads, settle


@pytest.fixture
def address(economy_folder, tmp_path, new_home):
    new_home()
    with serving_in_threads(shutil.copytree(economy_folder, tmp_path / "ruritania")) as address:
        yield address


def choose(page, label, option, search=None):
    page.locator(".field", has_text=label).get_by_role("button").first.click()
    if search:
        page.keyboard.type(search)
    page.get_by_role("option", name=option).first.click()


def test_from_the_fred_md_file_to_a_briefing(visit, reference):
    page = visit("data")
    page.locator("main input[type=file]").set_input_files(reference / "formats" / "fredmd_2026-02-MD.csv")
    expect(page.locator("#read-summary")).to_contain_text("FRED-MD: 126 series")
    page.get_by_role("link", name="Build a new monitor").click()
    for chosen, name in enumerate(("INDPRO", "PAYEMS", "W875RX1", "CMRMTSPLx"), start=1):
        choose(page, "Add a series", name, search=name)
        expect(page.locator(".chosen-series")).to_have_count(chosen)
    choose(page, "Recession dates", "NBER")
    expect(page).to_have_url(re.compile("chronology=nber"))
    settle(page)
    page.get_by_role("textbox", name="Name").fill("My economy")
    page.get_by_role("button", name="Create the monitor").click()
    expect(page.locator("h1")).to_contain_text("My economy: the economy is expanding", timeout=180_000)
    page.locator("#factor").get_by_role("link", name="Add to briefing").click()
    expect(page.locator("#factor .keep")).to_have_text("Remove from briefing")
    page.get_by_role("link", name="Briefing", exact=True).click()
    with page.expect_download() as download:
        page.locator(".toolbar").get_by_role("link", name="Download as PDF").click()
    text = " ".join(" ".join(sheet.extract_text().split()) for sheet in PdfReader(download.value.path()).pages)
    assert "My economy: the economy is expanding" in text
    assert "The common factor" in text


def test_from_a_weekly_file_to_a_moved_slider_and_a_briefing(visit, reference):
    page = visit("data")
    page.locator("main input[type=file]").set_input_files(reference / "weekly" / "us_claims.csv")
    page.get_by_role("link", name="Build a new monitor").click()
    expect(page.locator(".chosen-series")).to_have_count(2)
    page.get_by_role("textbox", name="Name").fill("Claims")
    page.get_by_role("button", name="Create the monitor").click()
    expect(page.locator("h1")).to_contain_text("Claims: ", timeout=180_000)
    page.get_by_role("link", name="What if", exact=True).click()
    slider = page.locator(".slider[data-series=initial]")
    expect(slider).to_contain_text("week to")
    settle(page)
    slider.get_by_role("slider").press("End")
    expect(page.locator("#scenario-probability-change")).to_contain_text(re.compile(r"^\+.* points from"))
    supposed, shown = slider.locator(".reading").inner_text(), page.locator("#scenario-probability").inner_text()
    page.get_by_role("link", name="Briefing", exact=True).click()
    with page.expect_download() as download:
        page.locator(".toolbar").get_by_role("link", name="Download as PDF").click()
    text = " ".join(" ".join(sheet.extract_text().split()) for sheet in PdfReader(download.value.path()).pages)
    assert f"at {supposed} in the week to" in text
    assert f"would be {shown}" in text


def test_a_file_is_previewed_confirmed_and_undone(visit, tmp_path):
    (tmp_path / "new.csv").write_text("month;jobs\n2012-05;9,5\n2012-06;-1,25\n")
    stored = tmp_path / "ruritania" / "vintages.csv"
    before, page = stored.read_text(), visit("data")
    page.locator("main input[type=file]").set_input_files(tmp_path / "new.csv")
    expect(page.locator("#plan-summary")).to_contain_text(re.compile("1 new, 1 revised|1 revised, 1 new"))
    assert stored.read_text() == before
    page.get_by_role("button", name="Confirm").click()
    expect(page.locator("#flash")).to_contain_text("Added 2 figures")
    assert ",-1.25" in stored.read_text().removeprefix(before)
    page.get_by_role("button", name="Undo it").click()
    expect(page.locator("#flash")).to_contain_text("Undone")
    assert stored.read_text() == before
    page.get_by_role("button", name="Redo it").click()
    expect(page.locator("#flash")).to_contain_text("Redone: import of new.csv")
    assert ",-1.25" in stored.read_text().removeprefix(before)


def test_weeks_are_held_back_from_a_monthly_series_or_kept(visit, tmp_path):
    weeks = (WEEKS[:14] / 1000).set_axis(pd.date_range("2012-05-05", periods=14, freq="7D"))
    weeks.rename("jobs").to_csv(tmp_path / "weeks.csv", index_label="week ending")
    settings, page = tmp_path / "ruritania" / "monitor.toml", visit("data")
    before = settings.read_text()
    page.locator("main input[type=file]").set_input_files(tmp_path / "weeks.csv")
    expect(page.locator("main")).to_contain_text("2012-08 is held back")
    page.get_by_role("link", name="Keep the weeks").click()
    expect(page.locator("main")).to_contain_text("week to 4 August 2012")
    page.get_by_role("button", name="Confirm").click()
    expect(page.locator("#flash")).to_contain_text("Added 14 figures")
    assert 'frequency = "weekly"' in settings.read_text()
    page.get_by_role("button", name="Undo it").click()
    expect(page.locator("#flash")).to_contain_text("Undone")
    assert settings.read_text() == before


def test_the_data_page_follows_a_colleague_and_never_undoes_her_change(visit, tmp_path):
    def colleague(period):
        rows = table({period: 0.2}, "2012-09-10", "jobs")
        apply_import(tmp_path / "ruritania", rows, description=f"jobs for {period}")

    page = visit("data?typed_series=jobs")
    colleague("2012-06")
    expect(page.locator("main")).to_contain_text("Last change: jobs for 2012-06")
    page.get_by_role("textbox", name="Figure").fill("nan")
    colleague("2012-07")
    expect(page.locator("#flash")).to_contain_text("changed elsewhere")
    expect(page.get_by_role("textbox", name="Figure")).to_have_value("nan")
    page.get_by_role("button", name="Undo it").click()
    expect(page.locator("#flash")).to_contain_text("Nothing was undone")
    expect(page.locator("main")).to_contain_text("Last change: jobs for 2012-07")
    page.get_by_role("textbox", name="Figure").fill("nan")
    page.get_by_role("button", name="Preview").click()
    expect(page.locator("#flash")).to_contain_text("“nan” is not a number")


def test_a_typed_release_reaches_an_open_dashboard_without_a_reload(visit):
    watching, page = visit(), visit("data?typed_series=jobs")
    expect(page.get_by_role("textbox", name="Period")).to_have_value("2012-06")
    page.get_by_role("textbox", name="Published on").fill("2012-07-10")
    for typed, reply in (("-0.9 points", "not a number"), ("−0,9", "1 new")):
        page.get_by_role("textbox", name="Figure").fill(typed)
        page.get_by_role("button", name="Preview").click()
        expect(page.locator("body")).to_contain_text(reply)
    page.get_by_role("button", name="Confirm").click()
    expect(watching.locator("h1")).to_contain_text("July 2012", timeout=60_000)


def test_the_empty_euro_area_offers_a_download_or_a_simulation(visit):
    page = visit("?economy=euro-area")
    expect(page.get_by_role("button", name="Download the data")).to_be_visible()
    page.get_by_role("button", name="Try a simulation").click()
    expect(page.locator("h1")).to_contain_text("Simulated euro area", timeout=180_000)
    expect(page.locator(".source").first).to_contain_text("SIMULATED")


def test_a_dragged_scenario_comes_along_to_the_briefing_under_a_path_prefix(visit, economy_folder):
    with serving(economy_folder, "--prefix", "/cycle") as address:
        page = visit("what-if?day=2010-08-20", at=address)
        page.get_by_role("slider", name="Jobs").press("Home")
        expect(page.locator("#scenario-factor h2")).to_contain_text("lowers")
        page.get_by_role("link", name="Briefing", exact=True).click()
        expect(page.locator("main")).to_contain_text("Suppose the next releases put jobs at −")
        assert "/cycle/briefing" in page.url


def test_from_a_wide_file_to_an_adopted_variant_and_back_by_undo(visit, tmp_path):
    cycle = Cycle(3, years=16)
    folder = cycle.economy({"output": cycle.indicator(0.4)}).write(tmp_path / "narrow")
    cycle.wide_file(tmp_path / "wide.csv", good=1, useless=11)
    before = {path.name: path.read_bytes() for path in folder.iterdir()}
    with serving_in_threads(folder) as address:
        page = visit("models", at=address)
        page.get_by_role("link", name="Variants").click()
        expect(page.locator("h1")).to_have_text("Variants of Cycle")
        page.locator("main input[type=file]").set_input_files(tmp_path / "wide.csv")
        page.get_by_role("link", name="Propose a small set").click()
        expect(page.get_by_role("heading", name="1 of 12 candidates proposed")).to_be_visible(timeout=120_000)
        page.get_by_role("button", name="Make a draft with these").click()
        expect(page.get_by_role("region", name="Scores")).to_contain_text("The procedure", timeout=120_000)
        page.get_by_role("textbox", name="Reason").fill("An <b>early</b> series")
        assert {name: (folder / name).read_bytes() for name in before} == before
        page.get_by_role("button", name="Adopt the draft").click()
        expect(page.locator("#history")).to_contain_text("(added good0). Reason: An <b>early</b> series")
        assert "good0" in (folder / "vintages.csv").read_text()
        page.get_by_role("button", name="Undo it").click()
        expect(page.locator("#flash")).to_contain_text("Undone: adopted")
    assert {name: (folder / name).read_bytes() for name in before} == before


def test_the_refresh_button_updates_what_it_can_and_names_what_failed(visit, economy, tmp_path, publishers):
    sourced = economy.with_series("mood", source="nbb:DF_BUSSURVM/M.SYNC.BE.A999.S").with_series(
        "sales", source="nowhere:x"
    )
    mood = economy.rows.query("series == 'mood'")
    publishers.nbb = dict(zip(mood["period"], mood["value"], strict=True)) | {"2012-07": 51.5}
    with serving_in_threads(sourced.write(tmp_path / "sourced")) as address:
        page = visit("data", at=address)
        page.get_by_role("button", name="Refresh").click()
        expect(page.locator("main")).to_contain_text("Added 1 figure.")
        expect(page.get_by_role("alert")).to_contain_text("Sales was not updated")


def test_fiscal_quarters_and_a_stamp_are_settled_on_the_page(visit, tmp_path):
    (tmp_path / "india.csv").write_text("Code,gdp\nRelease date,31-08-2012\n2011-12 Q4,0.5\n2012-13 Q1,-0.25\n")
    page = visit("data")
    page.locator("main input[type=file]").set_input_files(tmp_path / "india.csv")
    expect(page.locator("main")).to_contain_text("look like fiscal quarters")
    choose(page, "Fiscal year starts in", "April")
    expect(page.locator("main")).to_contain_text("'2011-12 Q4' is 2012Q1")
    settle(page)
    page.get_by_text("Change how it is read").click()
    choose(page, "Day of release in the file", "Dates the figures")
    expect(page.locator("#read-summary")).to_contain_text("2 figures, 1 vintage")
    expect(page.get_by_role("row", name="2012Q2")).to_contain_text("2012-08-31")
