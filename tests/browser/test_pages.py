import re
from urllib.parse import parse_qs, urlsplit

import pandas as pd
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from greenshoots.dashboard.pages import PAGES
from greenshoots.dashboard.wording.formats import percent
from greenshoots.model import Monitor

from ..support.server import serving, serving_in_threads, settle


@pytest.fixture(scope="module")
def monitor(economy_folder):
    return Monitor.open(economy_folder)


def query(page):
    return {name: values[0] for name, values in parse_qs(urlsplit(page.url).query).items()}


def grab(page, series):
    """Press on a slider's thumb; returns a function that moves it to a share of its track."""
    slider = page.locator(f".slider[data-series='{series}']")
    slider.scroll_into_view_if_needed()
    thumb, track = slider.get_by_role("slider").bounding_box(), slider.locator(".guides").bounding_box()
    y = thumb["y"] + thumb["height"] / 2
    page.mouse.move(thumb["x"] + thumb["width"] / 2, y)
    page.mouse.down()
    return lambda share: page.mouse.move(track["x"] + share * track["width"], y, steps=6)


@pytest.fixture(scope="module")
def address(economy_folder):
    """With worker processes, as users run it."""
    with serving(economy_folder) as address:
        yield address


def test_changing_the_day_moves_every_page_back(visit, monitor):
    page = visit()
    page.get_by_role("textbox", name="As of").fill("2009-01-15")
    page.keyboard.press("Enter")
    expect(page.locator("h1")).to_contain_text(f"January 2009 is {percent(monitor.as_of('2009-01-15').probability)}")
    expect(page.locator("#phase")).to_have_text("Recession")
    page.get_by_role("link", name="Previous release").click()
    expect(page).to_have_url(re.compile("day=2009-01-10"))
    settle(page)
    page.get_by_role("link", name="News", exact=True).click()
    expect(page.locator("h1")).to_contain_text("and 10 January 2009")
    page.go_back()
    expect(page.locator("#phase")).to_be_visible()


def test_jumping_to_an_episode(visit):
    page = visit()
    page.locator(".field", has_text="Episode").get_by_role("button").click()
    page.get_by_role("option", name=re.compile("Double dip")).click()
    expect(page.locator("#phase")).to_have_text("Double dip, provisional")


def test_dragging_updates_before_release_and_the_url_restores_it(visit, monitor):
    page, day = visit("what-if?day=2010-08-20"), monitor.as_of("2010-08-20")
    shown = page.locator("#scenario-probability")
    expect(shown).to_have_text(percent(day.probability))
    assert "published.jobs" not in query(page)
    grab(page, "jobs")(0.1)
    expect(shown).not_to_have_text(percent(day.probability))
    page.mouse.up()
    grab(page, "mood")(0.3)
    page.mouse.up()
    expect(page.locator(".slider.touched")).to_have_count(2)
    expected = percent(
        day.what_if({name: float(query(page)[f"published.{name}"]) for name in ("jobs", "mood")}).probability
    )
    expect(shown).to_have_text(expected)
    expect(page.locator("#response h2")).to_contain_text("mood")
    page.reload()
    expect(shown).to_have_text(expected)
    page.get_by_role("link", name="Reset all").click()
    expect(shown).to_have_text(percent(day.probability))


def test_a_slider_works_by_keyboard(visit):
    page = visit("what-if?day=2010-08-20")
    page.get_by_role("slider", name="Jobs").focus()
    page.keyboard.press("Home")
    expect(page.locator(".slider.touched .reading")).to_contain_text("−")


def test_clicking_the_heatmap_goes_to_that_row_and_dragging_zooms(visit, monitor):
    page = visit("real-time?zoom=35")
    plot = page.locator("#heatmap-graph .nsewdrag")
    box = plot.bounding_box()
    plot.click(position={"x": box["width"] / 5, "y": box["height"] / 2})
    expect(page).to_have_url(re.compile(r"day=2009-(09|10|11)"))
    assert pd.Timestamp(query(page)["day"]).date() in monitor.days
    settle(page)
    before = page.locator("#heatmap h2").inner_text()
    box = plot.bounding_box()
    page.mouse.move(box["x"] + 100, box["y"] + 50)
    page.mouse.down()
    page.mouse.move(box["x"] + 300, box["y"] + 150, steps=5)
    page.mouse.up()
    expect(page.locator("#heatmap h2")).not_to_have_text(before)
    assert query(page)["rows_from"] < query(page)["rows_to"] < query(page)["day"]


def test_downloading_a_chart_with_the_scenario_just_dragged(visit):
    page = visit("what-if?day=2010-08-20")
    grab(page, "jobs")(0.1)
    page.mouse.up()
    expect(page.locator("#scenario-factor h2")).to_contain_text("lowers")
    files = {}
    for kind in ("PNG", "CSV"):
        with page.expect_download() as download:
            page.locator("#scenario-factor").get_by_role("link", name=f"Download as {kind}").click()
        files[kind] = download.value.path()
    assert download.value.suggested_filename == "ruritania-scenario-factor-2010-08-20.csv"
    assert files["PNG"].read_bytes().startswith(b"\x89PNG")
    last = pd.read_csv(files["CSV"]).iloc[-1]
    assert last["scenario"] < last["now"] - 0.5


def test_an_outside_index_is_overlaid_with_its_correlation(visit, monitor, tmp_path):
    (-2 * monitor.as_of().factor("quarterly")["mean"]).rename("Rival").to_csv(tmp_path / "rival.csv")
    page = visit()
    page.locator("#factor input[type=file]").set_input_files(tmp_path / "rival.csv")
    expect(page.locator("#factor")).to_contain_text("Correlation with Rival: −1.00")


@pytest.mark.parametrize("path", PAGES)
def test_pages_fit_a_phone_are_accessible_and_say_the_data_are_simulated(visit, path):
    page = visit(f"{path}?day=2009-06-15", width=390, scheme="dark")
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    assert [(fault["id"], fault["nodes"][0]["html"]) for fault in Axe().run(page).response["violations"]] == []
    expect(page.locator(".notice.problem")).to_have_count(0)
    expect(page.locator("main > .notice.warning")).to_have_text(
        [re.compile("SIMULATED")] if PAGES[path].needs_model else []
    )
    assert all("SIMULATED" in line for line in page.locator(".source").all_inner_texts())


@pytest.mark.parametrize(
    ("path", "message"),
    [
        ("?day=1066-10-14", "is not a day"),
        ("?day=1999-01-01", "before the first data"),
        ("?economy=../x", "no economy"),
        ("what-if?set.jobs=nan", "not a number"),
        ("nowhere", "no such page"),
    ],
)
def test_a_bad_link_says_what_to_do(visit, path, message):
    page = visit(path)
    expect(page.get_by_role("alert")).to_contain_text(message)
    if "economy" in path:
        expect(page.locator(".field", has_text="Economy").get_by_role("button")).to_have_text("../x")
    page.get_by_role("link", name="Start again").click()
    expect(page.locator("#phase")).to_be_visible()


def test_labels_stay_text(visit, economy, tmp_path):
    label = "<img src=x><b>%{x}</b> $1$"
    with serving_in_threads(
        economy.with_series("jobs", label=label).with_series("gdp", label=label).write(tmp_path)
    ) as address:
        for path in ("", "news?day=2009-01-10", "what-if?focus=jobs"):
            page = visit(path, at=address)
            expect(page.locator("main")).to_contain_text(label)
            assert page.locator("main img, main b").count() == 0
        expect(page.locator("#response-graph .g-xtitle")).to_contain_text(label)


def test_the_euro_monitor_shows_13_indicators_and_the_bnb_s_curve(visit, reference):
    with serving_in_threads(reference / "monitors" / "euro-area-2007-2012") as address:
        page = visit("what-if?day=2009-01-17", at=address)
        expect(page.get_by_role("slider")).to_have_count(13)
        move = grab(page, "bnb")
        for share, shown in ((0.02, r"9\d%$"), (0.98, r"^(under )?[12]?\d%$")):  # from over 90% to under 30%
            move(share)
            expect(page.locator("#scenario-probability")).to_have_text(re.compile(shown))
        page.mouse.up()
        expect(page.locator("#response h2")).to_contain_text("(BNB) below")
        curve = page.evaluate("document.querySelector('#response-graph .js-plotly-plot').data[0].y")
    assert curve == sorted(curve, reverse=True)
    assert sum(0.05 < probability < 0.95 for probability in curve) > 5


def test_the_models_page_sets_the_models_side_by_side_and_the_picker_changes_every_page(visit):
    page = visit("models?alone=on&records=on")
    linear = page.get_by_role("region", name="Models today").get_by_role("row", name="Linear factor model")
    expect(linear).to_contain_text("gives none")
    expect(page.get_by_role("region", name="What each model would have said").get_by_role("row")).to_have_count(6)
    page.get_by_role("region", name="What each indicator says alone").get_by_role("link", name="Sales").click()
    expect(page.locator(".source")).to_contain_text("Single-indicator model")
    page.get_by_role("link", name="Now", exact=True).click()
    expect(page.locator(".source")).to_contain_text("Single-indicator model on Sales")
    expect(page.locator("main")).to_contain_text("gives no GDP forecast")


def test_from_the_reasons_on_now_to_a_block_of_news_in_the_briefing(visit, monitor):
    page = visit("?day=2008-10-20")
    expect(page.locator("#controls")).not_to_contain_text("Model")
    neutral = percent(monitor.as_of("2008-10-20").explain().baseline)
    expect(page.locator("#why h2")).to_contain_text(f"against a neutral {neutral}")
    page.get_by_role("link", name="Over a year").click()
    expect(page.locator("#why-history .key")).to_contain_text("Labour")
    page.get_by_role("link", name="News", exact=True).click()
    page.locator("#impacts").get_by_role("link", name="Add to briefing").click()
    expect(page).to_have_url(re.compile("chart.impacts=by%3Dblock"))
    page.get_by_role("link", name="By series").first.click()
    expect(page.locator("#impacts .key")).to_contain_text("Jobs")
    page.get_by_role("link", name="Briefing", exact=True).click()
    expect(page.locator("#briefing-charts #impacts .key")).to_contain_text("Labour")


def test_long_work_shows_its_progress_and_can_be_cancelled(visit):
    page = visit()
    page.goto(page.url + "?model=stacked:draws=200000")
    expect(page.locator("progress[value]")).to_be_visible(timeout=120_000)
    page.get_by_role("link", name="Cancel").click()
    expect(page.locator("#phase")).to_be_visible()
