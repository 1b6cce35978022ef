"""The default model on real economies: a few monitors of the bench, true US vintages and the euro area's releases."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

from greenshoots.model import Monitor

from ....support.economies import case, slider_reversals, states
from ....support.reference import CEPR, qps

pytestmark = pytest.mark.usefixtures("reference")


@cache
def opened(name):
    return Monitor.open(case(name).folder)


@pytest.mark.parametrize(("name", "most"), [("canada", 0.03), ("netherlands", 0.11), ("uk-releases", 0.07)])
def test_it_beats_a_constant_in_real_time(name, most):
    said, happened = case(name).real_time(Monitor.open(case(name).folder))
    assert np.mean((said - happened) ** 2) < min(most, 0.75 * happened.var())


@pytest.mark.parametrize("name", ["italy", "spain"])
def test_the_double_dip_survives_2020(name):
    assert Monitor.open(case(name).folder).as_of().history["smoothed"]["2011-10":"2013-03"].mean() >= 0.8


def test_no_green_shoots_in_the_depth_of_the_british_recession():
    phases = Monitor.open(case("uk-releases").folder).replay("2008-10-01", "2009-03-31").table["phase"]
    assert "green shoots" not in set(phases)
    assert phases.iloc[-1] == "recession"


def test_the_euro_areas_three_calls():
    replay = Monitor.open(case("euro-area-2007-2012").folder).replay()
    assert [(call.phase, call.day.year) for call in replay.calls] == [
        ("recession", 2008),
        ("green shoots", 2009),
        ("double dip", 2012),
    ]
    assert qps(replay.table["probability"], replay.table["month"], CEPR) <= 0.10


def test_a_slump_is_expected_to_persist():
    gdp = Monitor.open(case("euro-area-2007-2012").folder).as_of("2009-01-17").gdp["mean"]
    assert max(gdp["2009Q1"], gdp["2009Q2"]) < 0


@pytest.mark.parametrize("name", ["australia", "germany-releases", "spain"])
@pytest.mark.parametrize("day", ["2008-12-31", "2009-06-30", "2019-01-31", "2020-04-30", "2020-06-30", "2020-12-31"])
def test_a_worse_figure_is_worse_news(name, day):
    assert max(slider_reversals(opened(name).as_of(day)).values()) < 0.02


@pytest.mark.parametrize("state", ["us-ca", "us-ny", "us-tx"])
def test_two_smooth_series_show_2008(state):
    folder = next(one.folder for one in states() if one.name == state)
    assert Monitor.open(folder).as_of().history["smoothed"]["2008":"2009"].max() > 0.5


def test_a_collapse_that_a_few_series_share_reaches_the_nowcast():
    assert opened("uk").as_of("2020-06-25").gdp["mean"]["2020Q2"] < -4


def test_true_us_vintages_broken_ones_included():
    us = case("us-vintages")
    monitor = Monitor.open(us.folder)
    said, happened = us.real_time(monitor)
    assert np.mean((said - happened) ** 2) <= 0.025
    assert [call.phase for call in monitor.replay("2000-01-01").calls] == ["recession", "green shoots"] * 3
    calm, crash = (monitor.as_of(f"{year}-05-20").gdp.loc[pd.Period(f"{year}Q2")] for year in (2019, 2020))
    assert crash["high90"] - crash["low90"] > 3 * (calm["high90"] - calm["low90"])
