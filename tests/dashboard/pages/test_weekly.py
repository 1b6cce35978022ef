"""Weeks and days on the pages, in charts and in a briefing."""

import pandas as pd
import pytest

from greenshoots.dashboard.briefing.composing import compose
from greenshoots.dashboard.charts.catalogue import CHARTS
from greenshoots.dashboard.context.workspace import Workspace
from greenshoots.dashboard.pages import PAGES
from greenshoots.dashboard.wording.scenarios import summary
from greenshoots.model import Monitor

from ...support.commands import run
from ...support.pages import drawn, texts

DAY = "day=2009-07-16"  # a Thursday


@pytest.fixture(scope="module")
def workspace(weekly_folder):
    return Workspace([weekly_folder])


def words(workspace, page, search=""):
    return " ".join(texts(drawn(PAGES[page].layout, workspace, f"{DAY}&{search}"))).replace("\N{NO-BREAK SPACE}", " ")


@pytest.mark.parametrize(
    ("page", "search", "said"),
    [
        ("", "", "It counts the month so far, to 14 July."),
        ("", "", "week to 18 Jul 2009"),
        ("news", "since=2009-07-15", "Jobless claims week to 11 Jul 2009"),
        ("indicators", "revised=claims", "to 11 Jul"),
        ("what-if", "focus=claims", "week to 18 Jul 2009, due 23 Jul"),
    ],
)
def test_pages_name_weeks_and_days(workspace, page, search, said):
    assert said in words(workspace, page, search)


@pytest.mark.parametrize(
    ("search", "said"),
    [
        ("published.claims=400000", "400,000 in the week to 18 July 2009"),
        ("published.claims=400000_410000", "in the week to 18 July 2009 and the week to 25 July 2009"),
        ("published.tolls@2009-07-20=80", "on 20 July 2009"),
        ("published.claims@2009-09=400000", "400,000 in September 2009"),
    ],
)
def test_a_link_s_weeks_days_and_months_are_worded_and_drawn(workspace, search, said):
    assert said in drawn(summary, workspace, f"{DAY}&{search}")
    drawn_figures = drawn(CHARTS["scenario-figures"], workspace, f"{DAY}&{search}").numbers["scenario"].dropna()
    assert drawn_figures.tolist() == [float(one) for one in search.partition("=")[2].split("_")]


def test_an_indicator_shows_its_weeks_and_their_four_week_mean(workspace, weekly_folder):
    weeks = Monitor.open(weekly_folder).as_of("2009-07-16").readings("claims")
    chart = drawn(CHARTS["indicator"], workspace, f"{DAY}&item=claims")
    assert chart.numbers.iloc[-1].tolist() == pytest.approx([weeks.iloc[-1], weeks.iloc[-4:].mean()])
    assert chart.subtitle.startswith(f"{weeks.iloc[-1]:,.0f} in the week to 11 Jul 2009, as published")


def test_the_heatmap_has_every_thursday_and_says_which_week_came(workspace):
    chart = drawn(CHARTS["horizon-heatmap"], workspace, f"{DAY}&from=2009-05-01&to=2009-07-16")
    days = chart.numbers.index
    assert set(pd.date_range("2009-05-01", "2009-07-16", freq="W-THU")) <= set(days)
    assert "New for the week to 11 July 2009: jobless claims." in chart.marks[0].notes[-1]


def test_a_briefing_names_the_week_and_keeps_its_scenario(workspace):
    briefing = repr(drawn(compose, workspace, f"{DAY}&published.claims=400000"))
    assert "jobless claims at 400,000 in the week to 18 July 2009" in briefing


def test_the_command_takes_the_next_week(weekly_folder):
    found = run("what-if", weekly_folder, "--as-of", "2009-07-16", "--published", "claims=400000", "--json").json()
    assert [(one["period"], one["published"]) for one in found["figures"]] == [("2009-07-18", 400_000)]
