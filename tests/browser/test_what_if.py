"""Typing a value, drawing a path, asking what it would take, and comparing scenarios."""

import re
from urllib.parse import parse_qsl, urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from greenshoots.dashboard.wording.formats import day_name, percent
from greenshoots.dashboard.wording.scenarios import verdict
from greenshoots.model import Monitor

from ..support.server import settle

PAGE = "what-if?day=2010-08-20"


@pytest.fixture(scope="module")
def day(economy_folder):
    return Monitor.open(economy_folder).as_of("2010-08-20")


def query(page):
    return dict(parse_qsl(urlsplit(page.url).query))


def type_in(page, name, text):
    box = page.get_by_role("spinbutton", name=name)
    box.fill("")
    box.press_sequentially(text)
    box.press("Enter")
    return box


def test_a_typed_headline_moves_the_thumb_and_a_wrong_one_is_refused(visit, day):
    page, scenario = visit(PAGE), day.what_if(published={"output": -2.345})
    assert page.locator(".slider").evaluate_all("all => all.map(one => one.dataset.series)") == list(day.ranking.index)
    box, thumb = type_in(page, "Output", "-2.345"), page.get_by_role("slider", name="Output")
    expect(page.locator("#scenario-probability")).to_have_text(percent(scenario.probability))
    expect(page.locator("#scenario-likelihood")).to_have_text(verdict(day.likelihood(scenario).chance))
    expect(thumb).to_have_attribute("aria-valuenow", re.compile(r"^-2\.3"))
    for text, message in (("-150", "not a possible figure"), ("1,5 m", "not a number")):
        type_in(page, "Output", text)
        page.wait_for_function(
            "([box, text]) => box.validationMessage.includes(text)", arg=[box.element_handle(), message]
        )
        assert query(page)["published.output"] == "-2.345"
    thumb.press("End")
    expect(box).to_have_value(thumb.get_attribute("aria-valuemax"))
    type_in(page, "Output", "")
    expect(page.locator(".slider.touched")).to_have_count(0)
    expect(page.locator("#scenario-probability")).to_have_text(percent(day.probability))


def test_a_first_release_link_opens_the_same_view(visit, day):
    page = visit(f"{PAGE}&set.output=-3&set.jobs=-0.2&focus=jobs&compare=2008-08-08&linear=off")
    expect(page.locator("#scenario-probability")).to_have_text(percent(day.what_if(output=-3, jobs=-0.2).probability))
    expect(page.get_by_role("spinbutton", name="Output")).to_have_value("-2.96")  # as a percent change
    expect(page.locator("#response")).to_contain_text("As of 8 Aug 2008")
    expect(page.locator("#response-graph .g-xtitle")).to_contain_text("Jobs")
    page.locator(".slider[data-series=output]").get_by_role("link", name="Clear").click()
    expect(page.locator("#scenario-probability")).to_have_text(percent(day.what_if(jobs=-0.2).probability))


def test_a_path_is_drawn_then_typed_over_and_revised(visit, day):
    page = visit(f"{PAGE}&tab=paths&focus=output")
    area = page.locator("#scenario-figures-graph .nsewdrag").bounding_box()
    page.mouse.move(area["x"] + 0.62 * area["width"], area["y"] + 0.7 * area["height"])
    page.mouse.down()
    page.mouse.move(area["x"] + 0.78 * area["width"], area["y"] + 0.85 * area["height"], steps=3)
    expect(page.locator("#scenario-path h2")).to_contain_text("would be")  # before the button is let go
    page.mouse.up()
    drawn = [float(part) for part in query(page)["published.output"].split("_")]
    low, high = page.evaluate("document.querySelector('#scenario-figures-graph .js-plotly-plot').layout.yaxis.range")
    assert (len(drawn), drawn) == (6, sorted(drawn, reverse=True))
    assert drawn[-1] == pytest.approx(low + 0.15 * (high - low), abs=0.1)
    expect(page.get_by_role("spinbutton", name="Output, December 2010")).to_have_value(f"{drawn[-1]:g}")

    type_in(page, "Output, December 2010", "")
    type_in(page, "Output, January 2011", "-4")  # December is filled in between
    type_in(page, "Output, May 2010", "-1")
    figures = [float(part) if part else None for part in query(page)["published.output@2010-05"].split("_")]
    assert figures == [-1, None, *drawn[:5], pytest.approx((drawn[4] - 4) / 2, abs=0.01), -4]
    scenario = day.what_if(published={"output@2010-05": figures})
    called = day.phases(scenario).query("phase == 'double dip'").index[0]
    for _ in ("as edited", "as reloaded"):
        expect(page.locator("#scenario-phase")).to_contain_text(f"double dip about {day_name(called)}")
        expect(page.locator("#scenario-probability")).to_have_text(percent(scenario.probability))
        lines = page.evaluate("document.querySelector('#scenario-path-graph .js-plotly-plot').data")
        assert lines[1]["y"] == pytest.approx(scenario.path["probability"].tolist(), abs=1e-5)
        page.reload()
        settle(page)


def test_two_named_scenarios_are_compared_and_held_in_the_url(visit, day):
    page, names = visit(PAGE), ["Weak <b>jobs</b> & more", "Scenario 1"]
    type_in(page, "Jobs", "-0.3")
    page.get_by_role("textbox", name="Name this scenario").fill(names[0])
    page.get_by_role("button", name="Keep to compare").click()
    page.get_by_role("link", name="Paths and revisions").click()
    page.get_by_role("link", name="A replay").click()
    expect(page.get_by_role("link", name="A replay")).to_have_attribute("aria-current", "true")
    settle(page)
    page.get_by_role("button", name="Keep to compare").click()
    expect(page.get_by_role("link", name="Compare (2)")).to_be_visible()
    scenarios = day.what_if(), day.what_if(jobs=-0.3), day.what_if(jobs=-0.3, path=query(page)["path"])

    page = visit("what-if?" + urlsplit(page.url).query, width=390, scheme="dark")
    expect(page.get_by_role("columnheader")).to_have_text(["Scenario", "As it stands", *names])
    row = page.get_by_role("row", name="Recession in August 2010").get_by_role("cell")
    expect(row).to_have_text([re.compile("Recession"), *(percent(one.probability) for one in scenarios)])
    expect(page.locator("#scenarios .key li")).to_have_text([*names, "As it stands"])
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    assert Axe().run(page).response["violations"] == []
    page.get_by_role("link", name="Remove Scenario 1").click()
    expect(page.get_by_role("link", name="Compare (1)")).to_be_visible()
    page.get_by_role("link", name="Open", exact=True).click()
    expect(page.locator("#scenario-probability")).to_have_text(percent(scenarios[1].probability))
    assert "path" not in query(page)


def test_the_releases_that_would_signal_do_so_when_they_are_tried(visit):
    page = visit("what-if?day=2008-12-15&tab=inverse&months=2&across=jobs&up=mood", width=390)
    expect(page.locator("#signal h2")).to_contain_text(re.compile(r"would signal green shoots by \d+ February 2009"))
    expect(page.locator("#response-map-graph .g-xtitle")).to_contain_text("Jobs")
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    page.get_by_role("link", name="Try this scenario").click()
    expect(page.locator("#scenario-phase")).to_contain_text("from recession to green shoots")
    settle(page)
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    assert Axe().run(page).response["violations"] == []


def test_a_financial_slider_moves_the_outlook_alone(visit, day):
    page = visit(PAGE)
    page.get_by_role("slider", name="shares").press("Home")
    expect(page.locator("#response h2")).to_contain_text("the year’s outlook between")
    within = day.what_if(shares=float(query(page)["published.shares"])).outlook["within"].iloc[-1]
    assert percent(within) != percent(day.outlook["within"].iloc[-1])
    expect(page.locator("#scenario-outlook")).to_have_text(percent(within))
    expect(page.locator("#scenario-probability")).to_have_text(percent(day.probability))


SHAPES = """() => [...document.querySelectorAll('.results :is(.js-line, .js-fill, .point, .textpoint text)')].flatMap(
    (shape) => Object.values(shape.getBoundingClientRect().toJSON()).slice(0, 4))"""
STATE = """() => {
  const react = Plotly.react;
  Object.assign(window, { replots: 0, drawn: 0, settled: 0 });
  Plotly.react = (...given) => (window.replots++, react(...given));
  for (const name of ['drawn', 'settled']) document.addEventListener(`scenario-${name}`, () => window[name]++);
}"""


@pytest.mark.parametrize(("tab", "box"), [("next", "Output"), ("paths", "Output, July 2010")])
def test_shapes_that_are_shifted_during_a_move_land_where_plotly_puts_them(visit, tab, box):
    page, held = visit(f"{PAGE}&tab={tab}&focus=output"), []
    page.set_viewport_size({"width": 1440, "height": 1400})
    page.evaluate(STATE)
    type_in(page, box, "-0.5")
    page.wait_for_function("window.settled > 0")
    page.route(lambda url: "scenario.json" in url and "moving" not in url, lambda route: held.append(route))
    before, (replots, drawn) = page.evaluate(SHAPES), page.evaluate("[replots, drawn]")
    page.get_by_role("spinbutton", name=box).fill("-0.9")
    page.keyboard.press("Enter")
    page.wait_for_function(f"window.drawn > {drawn}")
    shifted = page.evaluate(SHAPES)
    assert page.evaluate("replots") == replots
    while not held:
        page.wait_for_timeout(50)
    page.evaluate("window.settled = 0")
    held[0].continue_()
    page.wait_for_function("window.settled > 0")
    assert before != pytest.approx(shifted, abs=1.5)
    assert page.evaluate(SHAPES) == pytest.approx(shifted, abs=1.5)
