"""What the pages and commands say, in the reader's units and words."""

import re

import numpy as np
import pytest

from greenshoots.dashboard.charts.catalogue import CHARTS
from greenshoots.dashboard.context.workspace import Workspace
from greenshoots.dashboard.pages import PAGES
from greenshoots.dashboard.wording import narrative
from greenshoots.dashboard.wording.formats import in_text, point_change
from greenshoots.data.monitor.definition import read_definition

from ...support.commands import run
from ...support.pages import drawn, texts
from ...support.reference import ROOT

US = read_definition(ROOT / "data/bundled/us/monitor.toml")
CALM, TURN = "2007-09-12", "2008-08-12"


@pytest.fixture(scope="module")
def folder(economy, tmp_path_factory):
    """GDP as a level that is announced at an annual rate, and output as a count that is announced as a change."""
    gdp = economy.rows["series"] == "gdp"
    levels = economy.rows["value"].mask(gdp, 100 * np.exp(economy.rows["value"][gdp].cumsum() / 100))
    changed = type(economy)(economy.head, economy.series, economy.rows.assign(value=levels))
    changed = changed.with_series("gdp", transform="growth", headline="annualised")
    changed = changed.with_series("output", headline="change", published_unit="tonnes")
    return changed.write(tmp_path_factory.mktemp("headlined"))


@pytest.fixture(scope="module")
def workspace(folder):
    return Workspace([folder])


def annual(modelled):
    return 100 * (np.exp(modelled / 100) ** 4 - 1)


@pytest.mark.parametrize(
    ("before", "after", "words"),
    [
        (0.021, 0.022, "was little changed at 2%"),
        (0.024, 0.036, "was little changed at 4%"),
        (0.063, 0.046, "was little changed at 5%"),
        (0.3, 0.3, "was unchanged at 30%"),
        (0.02, 0.09, "rose from 2% to 9%"),
        (0.999, 0.6, "fell from over 99% to 60%"),
    ],
)
def test_a_small_move_in_the_chance_is_little_change(before, after, words):
    assert narrative.chance_movement(before, after) == words


def test_the_nowcast_moves_at_an_annual_rate():
    assert narrative.target_movement(US, 0.71, 0.72) == "was little changed at +2.9% at an annual rate"
    assert narrative.target_movement(US, 0.72, -0.1) == "fell from +2.9% to −0.4% at an annual rate"


def test_no_change_is_one_points():
    assert [point_change(size) for size in (0.01, -0.123, 0.0001)] == ["+1.0 points", "−12 points", "under 0.1 points"]


@pytest.mark.parametrize(
    "words",
    [
        "nonfarm payrolls",
        "real GDP",
        "ten-year yield less the federal funds rate",
        "central bank activity index (IBC-Br)",
        "exports",
        "GDP (flash estimate)",
        "Belgian business survey",
        "Economic Sentiment Indicator",
        "Selic rate",
        "İhracat",
        "鉱工業生産",
        "",
    ],
)
def test_a_label_in_a_sentence_keeps_only_the_capitals_of_names(words):
    assert in_text(words[:1].upper() + words[1:]) == words


def test_a_label_with_a_comma_does_not_break_its_sentence():
    assert in_text("Retail sales, nominal") == "retail sales (nominal)"


def test_a_release_is_stated_as_it_was_announced(folder, economy):
    span = ("news", folder, "--from", "2008-08-01", "--to", TURN)
    (release,) = (row for row in run(*span, "--json").json()["contributions"] if row["series"] == "output")
    levels = economy.until(TURN).rows.query("series == 'output'").set_index("period")["value"]
    change = levels["2008-06"] - levels["2008-05"]
    assert release["actual"] == pytest.approx(100 * np.log(levels["2008-06"] / levels["2008-05"]))
    assert (release["headline_actual"], release["unit"]) == (pytest.approx(change), "tonnes, change on the month")
    assert release["headline_expected"] == pytest.approx(levels["2008-05"] * np.expm1(release["expected"] / 100))
    assert f"Output for June 2008 came in at {change:+.2f} tonnes on the month".replace("-", "−") in run(*span).out


def test_status_adds_annual_rates_beside_the_old_fields(folder):
    rows = run("status", folder, "--as-of", TURN, "--json").json()["gdp"]
    assert [row["headline_mean"] for row in rows] == pytest.approx([annual(row["mean"]) for row in rows])
    printed = run("status", folder, "--as-of", TURN).out
    assert "GDP, % at an annual rate" in printed
    assert f"{annual(rows[-1]['mean']):+.1f}%".replace("-", "−") in printed


def test_charts_of_gdp_are_at_an_annual_rate_and_still_add_up(workspace):
    search = f"day={TURN}&since=2008-06-01"
    nowcast = annual(drawn(lambda context: context.day.gdp["mean"]["2008Q3"], workspace, search))
    fan, steps, path = (drawn(CHARTS[name], workspace, search) for name in ("gdp", "gdp-news", "gdp-path"))
    assert {fan.y.title, steps.x.title, path.y.title} == {"% at an annual rate"}
    ends = fan.numbers["mean"]["2008Q3"], steps.numbers["level"].iloc[-1], path.numbers["Nowcast"].iloc[-1]
    assert ends == pytest.approx([nowcast] * 3)
    bars = path.numbers.drop(columns="Nowcast").sum(axis=1)
    assert bars.iloc[1:].tolist() == pytest.approx(path.numbers["Nowcast"].diff().iloc[1:].tolist())


def test_a_calm_week_is_drawn_small(workspace):
    chart = drawn(CHARTS["news"], workspace, f"day={CALM}")
    assert "little changed" in chart.title
    assert np.ptp(chart.numbers["level"]) < 0.02
    assert np.ptp(chart.x.limits) > 0.099


@pytest.mark.parametrize("day", [CALM, TURN])
@pytest.mark.parametrize("page", ["", "news", "indicators"])
def test_no_page_says_what_no_person_would(workspace, page, day):
    words = " | ".join(texts(drawn(PAGES[page].layout, workspace, f"day={day}")))
    assert "annual rate" in words
    assert not re.findall(
        r"from (\S+) to \1(?![\d.])|(?<![\d.,])1 (?:points|months|days)|\bnan\b|Source:|−0\.0+\b", words
    )


def test_a_release_can_be_typed_as_its_headline(workspace, economy):
    last = economy.rows.query("series == 'output'").sort_values(["period", "vintage"]).iloc[-1]
    search = "typed_series=output&typed_period=2012-05&vintage=2012-07-10&typed_headline=−1.5"
    words = texts(drawn(PAGES["data"].layout, workspace, search))
    assert last["period"] == "2012-04"
    assert {f"{last['value'] - 1.5:.10g}", "Headline (tonnes, change on the month)"} <= set(words)
    assert "Type the headline or the figure, but not both." in texts(
        drawn(PAGES["data"].layout, workspace, f"{search}&typed_value=50")
    )
