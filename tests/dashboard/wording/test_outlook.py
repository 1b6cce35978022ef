from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from greenshoots.dashboard.briefing.composing import compose
from greenshoots.dashboard.charts.catalogue import CHARTS
from greenshoots.dashboard.context.workspace import Workspace
from greenshoots.dashboard.pages import PAGES
from greenshoots.dashboard.wording import outlook, record
from greenshoots.dashboard.wording.formats import percent
from greenshoots.model import Monitor
from greenshoots.model.charts.chart import Line
from greenshoots.model.evaluation.month_ends import FROM_EXPANSIONS
from greenshoots.model.evaluation.skill import Reach

from ...support.commands import run
from ...support.models import QUICK_MODELS
from ...support.pages import drawn, texts

DAY = "2011-05-20"


@pytest.fixture(scope="module")
def workspace(economy_folder):
    return Workspace([economy_folder])


@pytest.fixture(scope="module")
def monitor(economy_folder):
    return Monitor.open(economy_folder)


def test_the_skill_on_a_day_is_that_of_its_earlier_outlooks_by_the_dates_then_known(economy, workspace, monitor):
    ends = pd.Series(monitor.days, pd.DatetimeIndex(monitor.days).to_period("M")).groupby(level=0).last()
    outlooks = [monitor.as_of(day).outlook["probability"] for day in ends[:"2011-02"]]
    found = drawn(outlook.reach_of, workspace, "day=2012-03-01")
    for horizon in (1, 6, 12):
        # On 1 March 2012 the peak of March 2011 is not yet known, and the months until then are settled.
        said = pd.concat([one.iloc[[horizon - 1]] for one in outlooks])[:"2011-03"]
        happened = economy.recessions[said.index].astype(float)
        expected = 1 - np.mean((said - happened) ** 2) / happened.var(ddof=0)
        assert found.skill[horizon] == pytest.approx(expected, abs=1e-5)
    assert found.recessions == 1


@pytest.mark.parametrize(
    ("skill", "recessions", "words"),
    [
        ([0.6, 0.3, 0.04], 3, ["single month, skill ends 1 month ahead", "further, 4% less", "3 dated recessions."]),
        ([0.6, -0.2], 1, ["ends at the current month", "further, 20% more", "1 dated recession, too few"]),
        ([0.001], 4, ["little or no skill", "the same error as a constant"]),
        ([0.2] * 13, 4, ["lasted all 12 months ahead: that far, it had at least 10% less error than a constant. "]),
        ([np.nan], 0, ["too short to say"]),
    ],
)
def test_where_skill_ends_in_words(skill, recessions, words):
    said = outlook.skill_sentences(Reach(pd.Series(skill), recessions), "true vintages")
    assert [part for part in words if part not in said] == []


@pytest.mark.parametrize(
    ("chances", "words"),
    [
        ([0.8, 0.1, 0.0], "mild"),
        ([0.1, 0.2, 0.0], "severe, though it may be mild"),
        ([0.0, 0.1, 0.9], "like a crash"),
        ([0.0, 0.0, 0.0], ""),
    ],
)
def test_depth_names_a_second_kind_only_if_it_is_likely(chances, words):
    depth = pd.DataFrame({"probability": chances}, ["mild", "severe", "crash"])
    assert outlook.depth_of(SimpleNamespace(depth=depth)) == words


def test_now_the_briefing_and_status_give_the_same_range_depth_and_outlook(workspace, monitor, economy_folder):
    day, search = monitor.as_of(DAY), f"day={DAY}"
    page = "".join(texts(drawn(PAGES[""].layout, workspace, search)))
    briefing = repr(drawn(compose, workspace, f"{search}&briefing.annex=on"))
    status = run("status", economy_folder, "--as-of", DAY).out
    for text in (page, briefing, status):
        assert percent(day.probability_range[1]) in text
        assert day.depth["probability"].idxmax() in text
        assert percent(day.outlook["within"].iloc[-1]) in text
    for told in (drawn(outlook.outlook_record, workspace, search), drawn(outlook.key_figure, workspace, search)[2]):
        assert told in page
        assert told in briefing


@pytest.mark.parametrize(
    ("day", "name", "scored"),
    [
        ("2010-10-31", "A recession by October 2011", "within a year, from expansions"),
        ("2011-10-31", "Recession in October 2012", "twelve months ahead"),
    ],
)
def test_the_twelve_month_figure_stands_beside_its_own_score(workspace, monitor, day, name, scored):
    score = monitor.score(as_of=day, gdp=False).month_ends.loc[scored]
    title, _, beside = drawn(outlook.key_figure, workspace, f"day={day}")
    assert title == name
    assert f": {percent(score['base_rate'])}." in beside
    assert record.error_against(score["skill"]) in beside


@pytest.mark.parametrize(
    ("skill", "recessions", "words"),
    [
        (0.25, 3, "25% less error than the base rate."),
        (0.096, 3, "Little or no skill: 9% less error than the base rate."),
        (-0.2, 2, "Little or no skill, on few recessions: 20% more error than the base rate."),
        (0.25, 2, "Too few recessions to judge: 25% less error than the base rate."),
    ],
)
def test_a_score_in_brief(skill, recessions, words):
    scores = {FROM_EXPANSIONS: {"skill": skill, "recessions": recessions, "base_rate": 0.14}}
    assert record.in_brief(scores, FROM_EXPANSIONS, "true vintages") == f"Base rate in expansions: 14%. {words}"
    scores[FROM_EXPANSIONS]["skill"] = np.nan
    assert record.in_brief(scores, FROM_EXPANSIONS, "true vintages") == "Its record is too short to score."


def test_score_and_models_give_the_month_ends_and_the_delays(workspace, monitor, economy_folder):
    found, scored = monitor.score(gdp=False), run("score", economy_folder, "--json").json()
    assert {row["probability"]: row["qps"] for row in scored["month_ends"]} == found.month_ends["qps"].to_dict()
    assert [row["month"] for row in scored["delays"]] == found.delays["month"].tolist() != []
    assert scored["mean_delays"] == found.mean_delays
    for text in (run("score", economy_folder).out, "".join(texts(drawn(PAGES["models"].layout, workspace)))):
        assert record.mean_delays(found) in text
        assert all(cell in text for row in (*record.score_rows(found), *record.delay_rows(found)) for cell in row)


def test_score_says_where_skill_ends(economy_folder):
    scored = run("score", economy_folder, "--from", "2010-01-01", "--json").json()
    skilful = [row["qps"] <= 0.9 * row["qps_constant"] for row in scored["horizons"] if row["horizon"] >= 0]
    assert (len(skilful), scored["skill_horizon"]) == (13, [*skilful, False].index(False) - 1)


@pytest.mark.parametrize("model", [name for name in QUICK_MODELS if name != "linear"])
def test_every_model_looks_twelve_months_ahead(economy_folder, model):
    day = Monitor.open(economy_folder, model=model).as_of("2007-01-20")
    assert day.outlook.index.tolist() == [day.month + k for k in range(1, 13)]
    assert day.outlook["probability"].between(0, 1).all()
    if model != "leading":  # a tendency has no chance of beginning
        assert day.outlook["within"].between(day.outlook["probability"], 1).all()
        assert day.outlook["within"].diff().min() > -1e-12


def test_the_outlook_s_causes_add_up_and_include_a_financial_series(workspace, monitor, economy_folder):
    news = run("news", economy_folder, "--from", "2011-04-20", "--to", DAY, "--json").json()
    assert news["outlook_after"] == pytest.approx(monitor.as_of(DAY).outlook["within"].iloc[-1])
    impacts = {row["series"]: row["outlook_impact"] for row in news["contributions"]}
    assert impacts["shares"] != 0
    levels = drawn(CHARTS["outlook-news"], workspace, f"day={DAY}&since=2011-04-20").numbers["level"]
    assert levels.iloc[[0, -1]].tolist() == pytest.approx([news["outlook_before"], news["outlook_after"]])


@pytest.mark.parametrize(
    ("search", "unit"), [("", "quarterly growth"), ("model=two-regime", "monthly shock"), ("method=plain", "shock")]
)
def test_the_factor_s_unit_is_that_of_the_model_in_use(workspace, search, unit):
    assert unit in drawn(CHARTS["factor"], workspace, search).y.title


def test_each_model_has_a_colour_of_its_own(workspace):
    lines = {mark.name: mark.colour for mark in drawn(CHARTS["models"], workspace).marks if isinstance(mark, Line)}
    assert "Two-regime factor model" in lines
    assert len(set(lines.values())) == len(lines)
