import re
from datetime import date

import pandas as pd
import pytest
from playwright.sync_api import expect

from greenshoots.dashboard.wording.formats import day_name, percent, period_label
from greenshoots.model import Monitor

from ..support.server import settle
from .test_pages import query

PATH = "document.querySelector('.player-path').data.find(trace => trace.name === 'Outlook').y"
MARKERS = """([chart, sign]) => document.querySelector(`#${chart} .js-plotly-plot`).data
    .filter(trace => trace.type === 'scatter').findIndex(trace => trace.marker?.symbol === `triangle-${sign}`)"""


@pytest.fixture(scope="module")
def monitor(economy_folder):
    return Monitor.open(economy_folder)


def test_playing_an_episode_day_by_day(visit, monitor):
    page = visit("real-time?day=2010-06-30")
    expect(page.get_by_role("link", name=re.compile("Recession, .* 2008"))).to_have_attribute("aria-current", "true")
    title, veil, slider = (
        page.locator(".player-title strong"),
        page.locator(".veil"),
        page.get_by_label("Release day", exact=True),
    )
    expect(veil).to_have_count(0)
    page.get_by_role("button", name="Play").click()
    expect(veil).to_have_count(1)
    page.wait_for_function("document.querySelector('#player input').value >= 3")
    page.get_by_role("button", name="Pause").click()
    day, covered = monitor.as_of(query(page)["frame"]), veil.bounding_box()["width"]
    expect(title).to_have_text(day_name(day.as_of))
    expect(page.locator(".player-chance")).to_contain_text(f"{period_label(day.month)}: {percent(day.probability)}")
    assert page.evaluate(PATH) == pytest.approx([day.probability, *day.outlook["probability"]], abs=1e-3)

    slider.press("ArrowRight")
    following = monitor.days[monitor.days.index(day.as_of) + 1]
    expect(title).to_have_text(day_name(following))
    assert veil.bounding_box()["width"] < covered
    page.reload()
    expect(title).to_have_text(day_name(following))

    slider.fill(str(int(slider.get_attribute("max")) - 3))
    page.get_by_label("Speed").select_option("Fast")
    page.get_by_role("button", name="Play").click()
    expect(veil).to_have_count(0)
    expect(page.get_by_role("button", name="Play")).to_be_visible()
    assert "frame" not in query(page)
    last = title.inner_text()
    page.get_by_role("link", name="See what they did").click()
    expect(page.locator("h1")).to_contain_text(f"and {last}")


def test_another_episode_takes_over_from_the_one_playing(visit):
    page = visit("real-time")
    page.get_by_role("button", name="Play").click()
    page.get_by_role("link", name=re.compile("Recession, .* 2008")).click()
    expect(page.locator(".player-title strong")).to_contain_text(re.compile("2009|2010"))
    expect(page.get_by_role("button", name="Play")).to_be_visible()
    expect(page.locator(".veil")).to_have_count(0)


def test_hovering_names_a_day_s_releases_and_a_click_stays_in_the_episode(visit, monitor):
    page = visit("real-time?day=2010-06-30")
    cells = page.locator("#horizon-heatmap .nsewdrag")
    box = cells.bounding_box()
    assert box["width"] > 1150
    first, last = map(
        pd.Timestamp, page.evaluate("document.querySelector('#horizon-heatmap .js-plotly-plot').layout.xaxis.range")
    )
    # Three months ahead of a day that lies before the call.
    spot = {"x": box["width"] * ((pd.Timestamp("2008-07-17") - first) / (last - first)), "y": box["height"] * 9.5 / 25}
    cells.hover(position=spot)
    chance = percent(monitor.as_of("2008-07-10").outlook["probability"]["2008-10"])
    expect(page.get_by_role("tooltip").locator("p")).to_have_text(
        [
            f"October 2008: {chance}",
            "As seen on 10 July 2008",
            re.compile("June 2008: jobs and shares. Revised: jobs and sales.$"),
        ]
    )
    cells.click(position=spot)
    expect(page.locator(".player-title strong")).to_have_text("10 July 2008")
    assert (query(page)["day"], date.fromisoformat(query(page)["rows_from"])) == ("2008-07-10", first.date())
    settle(page)
    page.get_by_role("link", name="By month").click()
    expect(page.locator("#heatmap")).to_be_visible()


def test_on_a_phone_a_swipe_scrolls_the_player_steps_and_a_call_can_be_tapped(visit, monitor):
    page = visit("real-time?day=2010-06-30", width=390, touch=True)
    (cells := page.locator("#horizon-heatmap .nsewdrag")).scroll_into_view_if_needed()
    box, scrolled, finger = cells.bounding_box(), page.evaluate("scrollY"), page.context.new_cdp_session(page)
    for step, kind in enumerate(["touchStart", *["touchMove"] * 5]):
        point = {"x": box["x"] + 50 + 8 * step, "y": box["y"] + 200 - 30 * step}
        finger.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [point]})
    finger.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    page.wait_for_function(f"scrollY > {scrolled} + 50")
    assert "rows_from" not in query(page)

    called, over = (call.day for call in monitor.replay("2008-01-01", "2010-06-30").calls[-2:])
    title = page.locator(".player-title")
    page.get_by_role("button", name=f"Recession call of {day_name(called)}").tap()
    expect(title).to_have_text(f"{day_name(called)} Recession Called on this day")
    for name, day in (("Step forward", monitor.days[monitor.days.index(called) + 1]), ("Step back", called)):
        page.get_by_role("button", name=name).tap()
        expect(title.locator("strong")).to_have_text(day_name(day))
        assert query(page)["frame"] == str(day)

    for chart, sign, day in (("real-time", "up", over), ("horizon-heatmap", "down", called)):
        settle(page)
        position = page.evaluate(MARKERS, [chart, sign])
        marker = page.locator(f"#{chart} .scatterlayer .trace").nth(position).locator(".point").last
        marker.tap(force=True)
        expect(page).to_have_url(re.compile(f"day={day}"))
    settle(page)
