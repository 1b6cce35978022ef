"""What every model promises: no look-ahead, news that adds up, and what-ifs equal to a re-run."""

from datetime import timedelta

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal

from greenshoots.model import Monitor, MonitorError

from ...support.models import QUICK_MODELS


@pytest.fixture(scope="module", params=QUICK_MODELS)
def model(request):
    return request.param


@pytest.fixture(scope="module")
def monitor(economy_folder, model):
    return Monitor.open(economy_folder, model=model)


def same(number, tolerance=0.0):
    return pytest.approx(number, abs=tolerance, rel=0, nan_ok=True)


@pytest.mark.parametrize(("day", "refit"), [("2008-11-20", "year"), ("2009-01-03", "year"), ("2007-05-12", "every")])
def test_deleting_all_later_rows_changes_nothing(economy, economy_folder, model, tmp_path, new_home, day, refit):
    whole = Monitor.open(economy_folder, model=model, refit=refit).as_of(day)
    expected = whole.history, whole.gdp, whole.upcoming, whole.outlook, whole.fit().table
    headline = whole.probability, whole.phase, whole.provisional
    new_home()
    cut = Monitor.open(economy.until(day).write(tmp_path), model=model, refit=refit).as_of(day)
    for ours, theirs in zip((cut.history, cut.gdp, cut.upcoming, cut.outlook, cut.fit().table), expected, strict=True):
        assert_frame_equal(ours, theirs, check_exact=True)
    assert (same(cut.probability), cut.phase, cut.provisional) == headline


@settings(max_examples=12)
@given(st.integers(0, 1900), st.integers(0, 200))
def test_news_adds_up_between_any_two_days(monitor, offset, length):
    since = monitor.days[0] + timedelta(days=offset)
    day = monitor.as_of(since + timedelta(days=length))
    news = day.news(since)
    assert news.after == same(day.probability)
    assert news.gdp_after == same(day.gdp["mean"].get(news.quarter, np.nan), 1e-9)
    assert news.outlook_after == same(day.outlook["within"].iloc[-1])
    changes = news.after - news.before, news.gdp_after - news.gdp_before, news.outlook_after - news.outlook_before
    for column, change in zip(("impact", "gdp_impact", "outlook_impact"), changes, strict=True):
        assert np.isnan(change) or news.contributions[column].sum(skipna=False) == same(change, 1e-9)


@pytest.mark.parametrize(("as_of", "quarter"), [("2009-06-01", "2008Q4"), ("2008-09-20", "2008Q4")])
def test_the_nowcast_path_is_what_each_day_said_and_adds_up(monitor, as_of, quarter):
    path = monitor.as_of(as_of).gdp_path(quarter)
    assert path.nowcast.empty == monitor.as_of(as_of).gdp.empty
    for day, nowcast in path.nowcast.items():
        assert nowcast == same(monitor.as_of(day).gdp["mean"][quarter], 1e-9)
    moves = path.contributions.groupby(pd.to_datetime(path.contributions["day"]))["gdp_impact"].sum()
    assert set(moves.index) <= set(path.nowcast.index[1:])
    assert moves.reindex(path.nowcast.index[1:], fill_value=0).to_numpy() == same(np.diff(path.nowcast), 1e-9)


def test_news_starts_from_what_the_earlier_day_said(monitor):
    news = monitor.as_of("2008-05-28").news("2008-05-02")
    assert news.before == same(monitor.as_of("2008-05-02").probability)
    assert news.contributions[["impact", "gdp_impact"]].abs().max(axis=None) > 0.001


def test_the_order_of_series_and_rows_changes_nothing(economy, monitor, model, tmp_path, new_home):
    expected = monitor.as_of("2009-02-20").news("2008-10-01").contributions
    new_home()
    shuffled = Monitor.open(economy.reordered().write(tmp_path), model=model)
    assert_frame_equal(shuffled.as_of("2009-02-20").news("2008-10-01").contributions, expected, check_exact=True)


def test_a_what_if_equals_adding_the_rows(economy, monitor, model, tmp_path, new_home):
    day = "2008-06-15"
    scenario = monitor.as_of(day).what_if(jobs=-0.4, mood=41.0, flash=-0.2, output=-1.5)
    april = economy.until(day).rows.query("series == 'output' and period == '2008-04'")["value"].iloc[0]
    rows = [("jobs", "2008-06", day, -0.4), ("mood", "2008-06", day, 41.0), ("flash", "2008Q2", day, -0.2)]
    extended = economy.until(day).plus(*rows, ("output", "2008-05", day, april * np.exp(-0.015)))
    new_home()
    rerun = Monitor.open(extended.write(tmp_path), model=model).as_of(day)
    assert scenario.baseline == same(monitor.as_of(day).probability)
    assert scenario.probability == same(rerun.probability, 1e-9)
    assert_frame_equal(scenario.gdp, rerun.gdp, atol=1e-7)
    assert_frame_equal(scenario.outlook, rerun.outlook, atol=1e-7)


def test_the_outlook_is_a_probability_that_accumulates(monitor, model):
    for day in map(monitor.as_of, ("2007-09-15", "2008-12-15")):
        inside, within = day.outlook["probability"], day.outlook["within"]
        assert list(inside.index) == [day.month + k for k in range(1, 13)]
        if model in ("linear", "leading"):  # no regimes
            assert within.isna().all()
        else:
            assert within.iloc[0] == pytest.approx(inside.iloc[0])
            assert (np.diff(within) > 0).all()
            assert (within.between(inside, 1)).all()


def test_diagnostics_see_a_crash_at_its_true_size(economy, model, tmp_path):
    """An error that dwarfs the other n takes the Jarque-Bera statistic towards its limit of n³ / 24."""
    crashed = economy.plus(("jobs", "2012-06", "2012-06-30", -15.0))  # a hundred deviations
    opened = Monitor.open(crashed.write(tmp_path), model=model.replace("univariate", "univariate:series=jobs"))
    row = opened.as_of().diagnostics.loc["jobs"]
    assert row["normality"] > row["count"] ** 3 / 48


def test_replay_says_what_each_day_says(monitor):
    replay = monitor.replay("2008-03-01", "2009-12-31")
    for vintage, row in replay.table.iloc[::7].iterrows():
        day = monitor.as_of(vintage)
        assert (row["probability"], row["latest_probability"]) == same((day.probability, day.latest_probability))
        assert (row["month"], row["latest_month"]) == (day.month, day.latest_month)
        assert row["phase"] == day.phase or (pd.isna(row["phase"]) and day.phase is None)
        path = replay.paths.loc[vintage]
        assert path[day.history.index].to_numpy() == same(day.history["smoothed"].to_numpy(), 1e-6)
        assert path.last_valid_index() == (None if day.phase is None else day.month + 12)
        assert path[day.outlook.index].to_numpy() == same(day.outlook["probability"].to_numpy(), 1e-6)


def test_too_many_series_are_refused_before_any_fit(economy_folder, monkeypatch):
    monkeypatch.setattr("greenshoots.model.real_time.refits.MOST_SERIES", 6)
    with pytest.raises(MonitorError, match="has 7 series for the model, and the limit is 6"):
        Monitor.open(economy_folder)
    assert Monitor.open(economy_folder, model="two-regime").days  # it does not read the seventh
