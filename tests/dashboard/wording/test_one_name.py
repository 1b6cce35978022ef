"""One name, one number: any figure other than the headline says what it is."""

import re
from datetime import date

import pandas as pd
import pytest

from greenshoots.dashboard.briefing.composing import compose
from greenshoots.dashboard.briefing.contents import change
from greenshoots.dashboard.briefing.figures import first_chart
from greenshoots.dashboard.charts import world
from greenshoots.dashboard.charts.catalogue import CHARTS
from greenshoots.dashboard.context.view import View
from greenshoots.dashboard.context.workspace import Workspace
from greenshoots.dashboard.pages import PAGES
from greenshoots.dashboard.wording import narrative, outlook, scenarios
from greenshoots.data.support.numerals import percent

from ...support.commands import run
from ...support.monitors import small_economy
from ...support.pages import drawn, texts
from ...support.world import board_of

CALM = "2010-08-20"
A_CHANCE = r"(?i:(?:chance|probability) of recession|the (?:chance|probability)\b|more likely than not)|Recession in "


@pytest.fixture(scope="module")
def workspace(economy_folder):
    return Workspace([economy_folder])


def context_of(workspace, search=""):
    return drawn(lambda context: context, workspace, search)


def words(workspace, page, search):
    return " ".join(texts(drawn(PAGES[page].layout, workspace, search)))


def record(workspace, search=""):
    return context_of(workspace, search).real_time.table


def test_news_across_the_turn_of_a_month_starts_from_a_forecast_and_says_what_was_shown(workspace, economy_folder):
    search = "day=2008-10-16&since=2008-08-29"
    shown = (
        f"The headline then was for August 2008: {percent(context_of(workspace, 'day=2008-08-29').day.probability)}."
    )
    chart = drawn(CHARTS["news"], workspace, search)
    assert re.match(r"The chance of recession in October 2008 .*from a forecast of", chart.title)
    assert chart.subtitle.endswith(shown)
    assert set(chart.numbers["month"]) == {"2008-10"}
    first, second = drawn(change, workspace, search).paragraphs
    assert ("from a forecast of" in first, shown in second) == (True, True)
    assert f"{chart.title}." in run("news", economy_folder, "--from", "2008-08-29", "--to", "2008-10-16").out
    assert "forecast" not in drawn(CHARTS["news"], workspace, "day=2008-10-16&since=2008-10-01").title


def test_a_call_that_the_own_month_never_shows_is_in_the_title(workspace):
    table = record(workspace, "economy=brazil&method=plain")
    day = table.index[(table["latest_probability"] >= 0.8) & (table["probability"] < 0.5)]
    day = next(one for one in day if table["phase"].shift()[one] != table["phase"][one])
    search = f"economy=brazil&method=plain&day={day:%F}"
    title = drawn(CHARTS["horizon-heatmap"], workspace, f"{search}&rows_from={day:%F}&rows_to={day:%F}").title
    month, chance = table.loc[day, ["latest_month", "latest_probability"]]
    assert f"at {percent(chance)} for {month.strftime('%B %Y')}, though the chance for each day’s own month" in title
    assert f" in {month.strftime('%B %Y')} ({percent(chance)}). The" in drawn(narrative.headline, workspace, search)


def test_a_phase_that_this_month_contradicts_is_dated(workspace):
    table = record(workspace, "economy=brazil")
    days = table.index[table["phase"].isin(["recession", "double dip"]) & (table["latest_probability"] > 0.5)]
    day = next(one for one in days if table["probability"][one] < 0.5)
    assert re.search(
        r"the economy was in .+ \(\d+%\)\.", drawn(narrative.headline, workspace, f"economy=brazil&day={day:%F}")
    )


@pytest.mark.parametrize("page", ["", "news", "real-time", "what-if"])
def test_a_tendency_is_never_called_a_chance(workspace, page):
    said = words(workspace, page, f"model=leading&day={CALM}&set.jobs=-1")
    assert "endency" in said
    assert not re.findall(A_CHANCE, said)


def test_nor_in_a_briefing_or_at_a_terminal(workspace, economy_folder):
    briefing = drawn(compose, workspace, f"model=leading&day={CALM}")
    said = [text for part in (*briefing.first_page.sections, *briefing.background) for text in part.paragraphs]
    said += [run(command, economy_folder, "--model", "leading").out for command in ("status", "news", "what-if")]
    assert not re.findall(A_CHANCE, " ".join(said))


def test_a_year_s_rise_of_several_points_is_a_rise(workspace):
    for day in record(workspace).index[::-9]:
        chart = drawn(first_chart, workspace, f"day={day:%F}")
        year = chart.numbers["smoothed"].dropna().iloc[-13:]
        if 0.03 < year.iloc[-1] - year.iloc[0] < 0.1:
            break
    assert f"rose from a smoothed {percent(year.iloc[0])} to {percent(year.iloc[-1])}" in chart.title


def test_a_recession_between_two_calm_months_is_not_passed_over(workspace):
    assert "peaked at over 99% in " in drawn(first_chart, workspace, "economy=brazil&day=2021-01-29").title


def test_revised_figures_are_not_called_published(workspace):
    said = words(workspace, "indicators", "economy=brazil&day=2012-05-31")
    assert ", as revised" in said
    assert not re.findall(r", as published|had been published", said)
    chart = drawn(CHARTS["gdp"], workspace, "economy=brazil&day=2012-05-31")
    assert "as revised, then" in chart.subtitle
    assert chart.key[0].name == "Partly as revised"


def test_the_world_s_peak_is_not_that_of_one_economy_alone(tmp_path):
    young = small_economy(4).headed(name="Germany", simulated=None, start="2005-09").write(tmp_path / "germany")
    old = small_economy(3).headed(name="France", simulated=None).write(tmp_path / "france")
    chart = world.index_chart(board_of([old, young], as_of=date(2011, 6, 30)), View.parse("", "span=all"))
    index = chart.numbers["weakness"]
    assert index.idxmax() < pd.Period("2005-09")
    assert chart.title.endswith(f"{index['2005-09':].idxmax().strftime('%B %Y')}, counting from September 2005 on")


def test_a_revision_is_not_worded_as_a_coming_release(workspace):
    said = drawn(scenarios.summary, workspace, f"day={CALM}&set.jobs@2010-06=-1_-1_-1_-1_-1")
    assert said.startswith("Suppose revisions and the next releases put jobs on a path from ")
    assert "June 2010 (revised) to" in said
    assert drawn(scenarios.summary, workspace, f"day={CALM}&set.jobs@2010-06=-1").startswith("Suppose revisions put")


def test_two_tipping_points_for_one_release_have_two_names(workspace):
    day = (record(workspace)["probability"] - 0.5).abs().idxmin()
    plain = drawn(compose, workspace, f"day={day:%F}&briefing.annex=on")
    tipping = re.search(r"(?:above|below) .+", plain.charts["response"].title)[0]
    assert any(f"if it comes in {tipping}" in text for text in plain.first_page.sections[-1].paragraphs)
    focus, other = context_of(workspace, f"day={day:%F}").day.ranking.index[:2]
    figure = context_of(workspace, f"day={day:%F}").day.upcoming["low90"][other]
    both = drawn(compose, workspace, f"day={day:%F}&focus={focus}&chart.response=focus%3D{focus}&set.{other}={figure}")
    assert both.charts["response"].title.startswith("With the rest of the scenario, ")
    assert any("if it alone comes in" in text for text in both.first_page.sections[-2].paragraphs)


def test_the_causes_named_add_up_to_the_change(workspace):
    context = context_of(workspace, "day=2008-10-16")
    news = context.day.news("2008-03-01")
    parts = re.findall(
        r": ([+−][\d.]*\d)(?: points of probability)?\.",
        narrative.largest_cause(context.definition, context.family.measure, news),
    )
    assert sum(float(one.replace("−", "-")) for one in parts) == pytest.approx(100 * (news.after - news.before), abs=1)
    assert len(parts) == 2


def test_the_depth_of_an_unlikely_recession_does_not_come_first(workspace):
    day = (record(workspace)["probability"] - 0.25).abs().idxmin()
    context = context_of(workspace, f"day={day:%F}")
    assert outlook.depth(context.definition, context.day).startswith("Expansion is more likely. Were ")


def test_the_inverse_question_names_its_month_and_trying_it_shows_that_month(workspace, economy_folder):
    (card, _), day = drawn(PAGES["what-if"].layout, workspace, f"day={CALM}&tab=inverse&months=3")[1:], CALM
    month, chance = re.search(r"recession in (\w+ \d{4}), by then .*? to (\d+%)", " ".join(texts(card))).groups()
    assert (chance, month != "August 2010") == ("80%", True)
    (link,) = (one.href for one in card._traverse() if texts(one) == ["Try this scenario"] and hasattr(one, "href"))
    tried = words(workspace, "what-if", link.partition("?")[2])
    assert f"Recession in {month[:3]} {month[-4:]} 80%" in tried
    assert f"The chance of recession in {month} would be 80%" in tried
    printed = run("what-if", economy_folder, "--as-of", day, "--signal", "recession", "--months", "3").out
    assert f"in {month}, by then the last month with data, to 80%" in printed
