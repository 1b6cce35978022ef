"""Weeks and days gathered into months, against pandas on a calendar of single days."""

from datetime import date

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from greenshoots.data.calendar.periods import month_of, period_name
from greenshoots.data.monitor.dataset import assemble, read_dataset
from greenshoots.data.monitor.definition import checked_definition
from greenshoots.data.monitor.next_releases import next_releases
from greenshoots.data.monitor.vintage_file import Row
from greenshoots.data.support.errors import MonitorError

from ...support.monitors import Economy
from ...support.weekly import by_days, rows_of

RULES = {"weekly": "W-SAT", "daily": "B"}


def defined(top=None, **keys):
    return checked_definition({"format": 1, "name": "x", "series": [{"id": "x"} | keys]} | (top or {}), "test")


def dataset_of(figures, more=(), top=None, **keys):
    """Each figure comes out five days after its period."""
    rows = [Row("x", day.toordinal(), (day + pd.Timedelta(days=5)).date(), one, True) for day, one in figures.items()]
    return assemble(defined(top, **keys), [*more, *rows])


def wandering(start, end, frequency, seed=0):
    days = pd.date_range(start, end, freq=RULES[frequency])
    return pd.Series(100 * np.exp(np.random.default_rng(seed).normal(0, 0.02, len(days)).cumsum()), days)


def months(dataset, day=date.max):
    return dataset.vintages.published(day).frame()["x"].dropna()


@given(st.sampled_from(list(RULES)), st.integers(0, 400), st.integers(70, 500))
def test_months_are_means_by_days_and_only_whole_ones_count_as_published(frequency, offset, length):
    start = pd.Timestamp("2019-01-01") + pd.Timedelta(days=offset)
    figures = wandering(start, start + pd.Timedelta(days=length), frequency, offset)
    dataset = dataset_of(figures, frequency=frequency, transform="growth")
    means, last = by_days(figures, frequency), figures.index[-1]
    is_whole = last.is_month_end or (frequency == "daily" and (last + pd.offsets.BDay()).month != last.month)
    opening = figures.index[0] - pd.Timedelta(days=6 * (frequency == "weekly"))
    whole = means.iloc[int(opening.day > (1 if frequency == "weekly" else 4)) : len(means) - (not is_whole)]
    pd.testing.assert_series_equal(months(dataset), whole, check_names=False)
    unfinished = dataset.vintages.as_of(date.max).unfinished()
    assert len(unfinished) == (not is_whole)
    for (_, month), span in unfinished.items():
        assert (month, span.share) == (month_of(last), last.day / last.days_in_month)
        assert span.change == pytest.approx(100 * np.log(means.iloc[-1] / means.iloc[-2]))


def test_rates_flows_and_stocks_are_gathered_apart():
    figures = pd.Series(7.0 * np.arange(1, 15), pd.date_range("2021-01-02", periods=14, freq="7D"))
    found = {
        gather: months(dataset_of(figures, frequency="weekly", gather=gather))["2021-02"]
        for gather in ("mean", "total", "end")
    }
    # February has 6 days of the week to the 6th, three whole weeks, and one day of the week to 6 March.
    mean = (6 * 42 + 7 * (49 + 56 + 63) + 70) / 28
    assert found == pytest.approx({"mean": mean, "total": mean / 7 * 365.25 / 12, "end": 63 + 1})


def test_a_steady_flow_shows_no_cycle_from_the_lengths_of_months():
    figures = wandering("2020-01-01", "2021-12-31", "daily") * 0 + 3
    assert months(dataset_of(figures, frequency="daily", gather="total")).to_numpy() == pytest.approx(3 * 21.74, 1e-3)


def test_a_daily_stock_is_that_of_the_last_business_day():
    figures = wandering("2021-01-01", "2021-03-10", "daily")
    assert months(dataset_of(figures, frequency="daily", gather="end"))["2021-02"] == figures["2021-02-26"]


def test_a_month_that_ends_on_a_holiday_is_whole_on_the_business_day_before():
    figures = wandering("2021-01-01", "2021-05-28", "daily")  # the 31st was Memorial Day
    assert str(months(dataset_of(figures, top={"holidays": "US"}, frequency="daily")).index[-1]) == "2021-05"
    assert str(months(dataset_of(figures, frequency="daily")).index[-1]) == "2021-04"


def test_matching_weeks_takes_out_a_season_that_is_tied_to_them():
    days = pd.date_range("2015-01-03", "2021-03-13", freq="7D")
    weeks = np.arange(len(days))
    figures = pd.Series(np.exp(0.001 * weeks) * np.where(weeks % 52 == 8, 3, 1), days)
    keys = {"frequency": "weekly", "transform": "annual_growth"}
    matched = dataset_of(figures, match_weeks=True, **keys).vintages.as_of(date.max)
    assert matched.frame()["x"].dropna().to_numpy() == pytest.approx(5.2)
    assert [span.change for span in matched.unfinished().values()] == pytest.approx([5.2])
    assert dataset_of(figures, **keys).vintages.as_of(date.max).frame()["x"].max() > 6


def test_weeks_take_the_place_of_a_monthly_history_from_the_day_that_they_come():
    history = [Row("x", month, date(2020, 1, 1), 50.0 + month, True) for month in range(590, 600)]  # to December 2019
    figures = wandering("2019-10-19", "2020-01-11", "weekly")
    weeks = [Row("x", day.toordinal(), date(2020, 1, 16), one, True) for day, one in figures.items()]
    dataset = assemble(defined(frequency="weekly", monthly_history=True, delay_days=5), history + weeks)
    assert months(dataset, date(2020, 1, 15)).tolist() == [50.0 + month for month in range(590, 600)]
    assert months(dataset)[:"2019-10"].tolist() == [50.0 + month for month in range(590, 598)]
    assert months(dataset)["2019-11":].tolist() == pytest.approx(by_days(figures, "weekly")["2019-11":"2019-12"])
    coming = [period_name(next_releases(dataset, date(2020, 1, day))[0].period) for day in (15, 16)]
    assert coming == ["2020-01", "2020-01-18"]


def test_the_next_week_is_due_on_its_weekday_or_the_day_before_a_holiday():
    keys = {"top": {"holidays": "US"}, "frequency": "weekly", "delay_days": 6, "release": "thursday"}
    dataset = dataset_of(wandering("2020-01-01", "2020-11-14", "weekly"), **keys)
    due = [next_releases(dataset, day)[0] for day in (date(2020, 11, 12), date(2020, 11, 19))]
    assert [(period_name(one.period), str(one.day)) for one in due] == [
        ("2020-11-14", "2020-11-19"),
        ("2020-11-21", "2020-11-25"),
    ]


def test_a_left_out_week_is_missing_from_its_month_and_is_not_awaited():
    figures = wandering("2021-01-01", "2021-03-06", "weekly")
    dataset = dataset_of(figures, frequency="weekly", delay_days=5, leave_out=["2021-02-13", "2021-03-13"])
    days = figures["2021-02-06":].drop(pd.Timestamp("2021-02-13"))
    assert months(dataset)["2021-02"] == pytest.approx(np.average(days, weights=[6, 7, 7, 1]))
    assert period_name(next_releases(dataset, date(2021, 3, 11))[0].period) == "2021-03-20"


def test_an_empty_vintage_is_the_last_day_plus_the_delay_and_a_first_of_the_month_stays_a_day(tmp_path):
    rows = rows_of("x", wandering("2020-01-01", "2020-04-04", "weekly"), 0).assign(vintage="")
    economy = Economy({"format": 1}, [{"id": "x", "frequency": "weekly", "delay_days": 5}], rows)
    vintages = read_dataset(economy.write(tmp_path / "good")).vintages
    assert period_name(vintages.readings("x", date(2020, 2, 6)).last) == "2020-02-01"
    assert period_name(vintages.readings("x", date(2020, 2, 5)).last) == "2020-01-25"
    with pytest.raises(MonitorError, match="2020-05 is a monthly period, but the series is weekly"):
        read_dataset(economy.plus(("x", "2020-05", "", 1.0)).write(tmp_path / "bad"))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"gather": "end"}, "gather applies to weekly and daily series only"),
        ({"frequency": "weekly", "release": "first friday"}, "not a day of the week"),
        ({"frequency": "daily", "given_as": "year_to_date"}, "does not apply to a daily series"),
        ({"frequency": "weekly", "match_weeks": True}, "match_weeks goes with"),
        ({"leave_out": ["2020-03-21"]}, "but the series is monthly"),
    ],
)
def test_keys_that_do_not_fit_the_frequency_are_refused(keys, message):
    with pytest.raises(MonitorError, match=message):
        defined(**keys)
