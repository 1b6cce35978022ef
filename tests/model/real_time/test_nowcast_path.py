from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

from greenshoots.model import Monitor, MonitorError


@pytest.fixture(scope="module")
def monitor(economy_folder):
    return Monitor.open(economy_folder)


def published(economy, series, period):
    return economy.rows.query("series == @series and period == @period")["value"].iloc[0]


def test_it_runs_from_a_month_before_to_the_eve_of_the_flash_estimate(monitor, economy):
    steps = []
    path = monitor.as_of().gdp_path("2008Q4", progress=lambda *step: steps.append(step))
    assert [f"{day:%F}" for day in path.nowcast.index[[0, -1]]] == ["2008-08-31", "2009-02-08"]
    assert (path.published_on, path.published) == (date(2009, 2, 9), published(economy, "flash", "2008Q4"))
    assert set(path.contributions["kind"]) == {"release", "revision", "re-estimation"}
    days = sum(date(2008, 8, 31) < day < path.published_on for day in monitor.days)
    assert steps == [(done, days) for done in range(days)]


def test_it_agrees_with_the_news_and_knows_nothing_of_later_days(monitor):
    day = monitor.as_of("2008-12-20")
    path, news = day.gdp_path(), day.news("2008-08-31")
    assert (path.published_on, np.isnan(path.published), path.nowcast.index[-1].date()) == (None, True, day.as_of)
    ours, theirs = (one.contributions.groupby(["kind", "series"])["gdp_impact"].sum() for one in (path, news))
    pd.testing.assert_series_equal(ours, theirs)


def test_a_monthly_target_is_out_with_the_quarters_last_month(economy, tmp_path):
    path = Monitor.open(economy.headed(target="jobs").write(tmp_path)).as_of().gdp_path("2008Q3")
    standing = economy.until("2008-10-10").rows.query("series == 'jobs'").groupby("period")["value"].last()
    assert path.published_on == date(2008, 10, 10)
    assert path.published == pytest.approx(standing.iloc[-5:] @ np.array([1, 2, 3, 2, 1]) / 3)


def test_it_starts_when_a_refit_first_takes_up_the_target(economy, tmp_path):
    young = economy.only("gdp", "jobs", "output", "sales")
    young = replace(young, rows=young.rows.query("series != 'gdp' or period >= '2006Q3'"))
    day = Monitor.open(young.write(tmp_path)).as_of("2009-03-01")
    assert day.gdp_path("2008Q2").nowcast.empty
    assert day.gdp_path("2008Q2").contributions.empty
    path = day.gdp_path()
    assert path.nowcast.index[0].year == 2009
    assert path.contributions["gdp_impact"].sum(skipna=False) == pytest.approx(np.diff(path.nowcast).sum())


@pytest.mark.parametrize("quarter", ["2006Q4", "2009Q1", "2008-09"])
def test_a_quarter_without_a_path_is_refused(monitor, quarter):
    with pytest.raises(MonitorError, match="Choose a quarter from 2007Q1 to 2008Q4"):
        monitor.as_of("2008-11-30").gdp_path(quarter)
