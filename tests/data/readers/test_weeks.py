"""Weeks and days: kept for a monitor or when asked for, and otherwise averaged."""

from datetime import date, timedelta

import numpy as np
import pytest

from greenshoots.data.monitor.definition import Series
from greenshoots.data.monitor.readings import Readings
from greenshoots.data.readers import KnownSeries
from greenshoots.data.store import suggest_series
from greenshoots.data.support.errors import MonitorError

from ...support.sheets import as_text, as_xlsx, read, rows_of, series_of

WEEKLY = (KnownSeries(frozenset({"x"}), "weekly"),)


def weeks(count, first=date(2020, 1, 4)):
    return [first + timedelta(weeks=k) for k in range(count)]


def sheet(days, heading="date", name="x", values=None):
    return as_text([[heading, name], *zip(days, values or range(1, len(days) + 1), strict=True)])


@pytest.mark.parametrize("options", [{"frequency": "weekly"}, {"frequency": "daily"}, {"for_monitor": True}])
def test_weeks_are_kept_when_asked_for(options):
    assert series_of(read(sheet(weeks(6)))) == {"x": "2020-01=2.5 2020-02=5.5"}
    assert read(sheet(weeks(6)), **options).rows["period"].tolist() == list(map(str, weeks(6)))


def test_each_series_of_a_file_has_its_own_frequency():
    days = {
        "w": weeks(6),
        "d": [date(2020, 1, day) for day in (2, 3, 6, 7, 8)],
        "m": [date(2020, month, 1) for month in (1, 2, 3)],
        "q": [date(2020, month, 1) for month in (1, 4, 7)],
    }
    rows = [[name, day, 5 + k] for name, own in days.items() for k, day in enumerate(own)]
    for options in ({"for_monitor": True}, {"frequency": "weekly"}):
        offered = suggest_series(read(as_text([["series", "date", "value"], *rows]), **options))
        assert {one.file_id: (one.series.frequency, one.last) for one in offered} == {
            "w": ("weekly", "2020-02-08"),
            "d": ("daily", "2020-01-08"),
            "m": ("monthly", "2020-03"),
            "q": ("quarterly", "2020Q3"),
        }


@pytest.mark.parametrize(
    "content",
    [
        "series,date,vintage,value\nx,2020-03-14,2020-03-19,1\nx,2020-03-14,2020-03-26,2\nx,2020-03-21,2020-03-26,3",
        "observation_date,x_20200319,x_20200326\n2020-03-14,1,2\n2020-03-21,,3",
        "period_start_date,x,realtime_start_date,realtime_end_date\n"
        "2020-03-14,1,2020-03-19,2020-03-25\n2020-03-14,2,2020-03-26,\n2020-03-21,3,2020-03-26,",
        "series,period,vintage,value\nx,2020-03-14,2020-03-19,1\nx,2020-03-14,2020-03-26,2\nx,2020-03-21,2020-03-26,3",
    ],
    ids=["long", "ALFRED wide", "ALFRED long", "own"],
)
def test_weeks_keep_their_vintages(content):
    expected = "2020-03-14@2020-03-19=1 2020-03-14@2020-03-26=2 2020-03-21@2020-03-26=3"
    assert series_of(read(content, for_monitor=True)) == {"x": expected}


def test_a_triangle_of_weeks():
    rows = [["week ending", "2020-03-05", "2020-03-12"], ["2020-02-29", 1, 2], ["2020-03-07", None, 3]]
    expected = "2020-02-29@2020-03-05=1 2020-02-29@2020-03-12=2 2020-03-07@2020-03-12=3"
    assert series_of(read(as_xlsx(x=rows), for_monitor=True)) == {"x": expected}


def test_a_monitors_own_file_keeps_the_months_before_the_weeks():
    rows = ["x,2019-11,,7", "x,2019-12,,8", "x,2020-01,,9", *(f"x,{day},,2" for day in weeks(5))]
    content = "\n".join(["series,period,vintage,value", *rows])
    kept = read(content, for_monitor=True)
    assert [f"{name},{period},,{value:g}" for name, period, _, value in rows_of(kept)] == rows
    assert suggest_series(kept)[0].series.monthly_history
    assert series_of(read(content)) == {"x": "2019-11=7 2019-12=8 2020-01=2 2020-02=2"}


@pytest.mark.parametrize("count", [1, 2, 8])
@pytest.mark.parametrize("heading", ["Week beginning", "week commencing", "Week starting", "Week of", "week_start"])
def test_a_week_headed_by_its_first_day_is_dated_by_its_last(heading, count):
    reading = read(sheet(weeks(count, date(2019, 12, 29)), heading), for_monitor=True)
    assert reading.rows["period"].tolist() == list(map(str, weeks(count)))
    assert "dated by their last" in reading.notices[0]


def test_numbered_weeks_end_on_sundays():
    reading = read(sheet(["2020-W52", "2020-W53", "2021-W01"]), frequency="weekly")
    assert series_of(reading) == {"x": "2020-12-27=1 2021-01-03=2 2021-01-10=3"}
    assert "Sunday" in reading.notices[0]


@pytest.mark.parametrize(
    ("days", "periods"),
    [
        (["2020-08-01"], None),
        (["2020-02-29", "2020-03-07"], None),
        (["2020-02-08", "2020-03-14"], None),
        (["2020-02-01", "2020-03-01"], ["2020-02", "2020-03"]),
    ],
)
def test_a_few_dates_of_a_weekly_series_are_weeks_unless_they_are_plainly_months(days, periods):
    assert read(sheet(days), for_monitor=True, known=WEEKLY).rows["period"].tolist() == (periods or days)


def test_two_weeks_of_january_do_not_pass_for_april_and_november():
    with pytest.raises(MonitorError, match="day or the month first"):
        read(sheet(["04/01/2020", "11/01/2020"]), for_monitor=True, known=WEEKLY)


def test_months_for_a_monitor_are_whole_and_share_the_weeks_that_straddle_them():
    days = weeks(14, date(2020, 1, 18))
    reading = read(sheet(days), for_monitor=True, frequency="monthly")
    periods = np.array([day.toordinal() for day in days])
    gathered = Readings(Series(id="x", frequency="weekly"), periods, np.arange(1.0, 15), {}).months.values
    assert rows_of(reading) == [("x", "2020-02", "", gathered[1]), ("x", "2020-03", "", gathered[2])]
    assert "2020-01 and 2020-04 are held back" in reading.notices[1]


def test_a_month_is_published_with_the_week_that_completes_it():
    rows = [["x", day, day + timedelta(5), 4] for day in weeks(6)]
    reading = read(as_text([["series", "date", "vintage", "value"], *rows]), for_monitor=True, frequency="monthly")
    assert series_of(reading) == {"x": "2020-01@2020-02-06=4"}


def test_a_series_that_ends_a_week_before_the_others_comes_a_week_later():
    rows = [[day, 5 + k, 9 + k if k < 5 else ""] for k, day in enumerate(weeks(6))]
    offered = suggest_series(read(as_text([["date", "a", "b"], *rows]), for_monitor=True))
    assert [one.series.delay_days for one in offered] == [5, 12]


@pytest.mark.parametrize(
    ("name", "role", "gather"),
    [
        ("Initial jobless claims", "hard", "mean"),
        ("Card spending", "hard", "total"),
        ("Card spending index", "hard", "mean"),
        ("Loans outstanding", "financial", "end"),
    ],
)
def test_suggestions_for_weeks(name, role, gather):
    values = (3e5 * np.exp(np.random.default_rng(1).normal(0.001, 0.01, 400).cumsum())).round().tolist()
    values[100] = values[200] = -999
    (offered,) = suggest_series(read(sheet(weeks(400), name=name, values=values), for_monitor=True))
    series = offered.series
    assert (series.role, series.gather, series.transform, series.delay_days) == (role, gather, "growth", 5)
    assert series.missing == (-999,)
