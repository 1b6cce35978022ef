"""The days on which releases are expected."""

from datetime import date, timedelta

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pandas.tseries.holiday import USFederalHolidayCalendar

from greenshoots.data.calendar.periods import month_of
from greenshoots.data.calendar.release_rules import business_days, on_business_day, parse_rule
from greenshoots.data.monitor.dataset import read_dataset
from greenshoots.data.monitor.next_releases import next_releases
from greenshoots.data.store import apply_import
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.folders import locate
from greenshoots.model import Monitor

from ..store.test_imports import table

US = business_days("US")
FEDERAL = USFederalHolidayCalendar()
days = st.dates(date(1990, 1, 1), date(2040, 12, 31))


def due(dataset, day):
    return {one.series.id: one.day for one in next_releases(dataset, day)}


def test_payrolls_are_expected_on_the_days_the_employment_situation_came_out():
    published = {2023: [6, 3, 10, 7, 5, 2, 7, 4, 1, 6, 3, 8], 2024: [5, 2, 8, 5, 3, 7, 5, 2, 6, 4, 1, 6]}
    actual = [date(year, month, day) for year, days in published.items() for month, day in enumerate(days, 1)]
    actual += [date(2020, 5, 8), date(2020, 7, 2), date(2021, 1, 8), date(2025, 7, 3)]
    us = read_dataset(locate("us"))
    assert [due(us, day - timedelta(days=15))["payrolls"] for day in actual] == actual


@pytest.mark.parametrize(
    ("rule", "offset"),
    [
        ("first friday", pd.offsets.WeekOfMonth(week=0, weekday=4)),
        ("4th Tuesday", pd.offsets.WeekOfMonth(week=3, weekday=1)),
        ("last thursday", pd.offsets.LastWeekOfMonth(weekday=3)),
        ("last business day", pd.offsets.BMonthEnd()),
        ("31st day", pd.offsets.BMonthEnd()),
        ("first business day", pd.offsets.BMonthBegin()),
    ],
)
@given(days)
def test_rules_agree_with_pandas(rule, offset, day):
    expected = offset.rollforward(pd.Timestamp(day.replace(day=1))).date()
    assert parse_rule(rule).day_in(month_of(day), business_days(None)) == expected


@given(days)
def test_business_days_skip_federal_holidays(day):
    month = pd.Period(day, "M")
    closed = FEDERAL.holidays(month.start_time, month.end_time)
    working = pd.bdate_range(month.start_time, month.end_time).difference(closed).date
    assert parse_rule("12th business day").day_in(month.ordinal, US) == working[11]
    assert parse_rule("second last business day").day_in(month.ordinal, US) == working[-2]
    assert on_business_day(day, US) == next((one for one in working if one >= day), working[-1])


@pytest.mark.parametrize("name", ["us", "brazil"])
def test_no_bundled_series_is_due_at_a_weekend_or_far_from_its_delay(name):
    dataset = read_dataset(locate(name))
    for day in pd.date_range("2024-01-10", "2025-12-31", freq="23D").date:
        for one in next_releases(dataset, day):
            delay = (one.day - pd.Period(ordinal=one.period, freq="M").end_time.date()).days
            assert one.day.weekday() < 5
            assert abs(delay - one.series.delay_days) <= 10, one


@pytest.mark.parametrize(
    ("head", "keys", "expected"),
    [
        ({}, {}, "2010-10-11"),  # ten days after September is a Sunday
        ({"holidays": "US"}, {}, "2010-10-12"),
        ({"holidays": "SA"}, {}, "2010-10-10"),
        ({}, {"release": "second friday"}, "2010-10-08"),
        ({}, {"release": "second friday", "delay_days": 40}, "2010-11-12"),
        ({}, {"release": "second friday", "release_days": {"2010-09": "2010-10-23"}}, "2010-10-23"),
        ({}, {"release_days": {"2010-08": "2010-09-03"}}, "2010-10-11"),
    ],
)
def test_the_user_sets_the_calendar(economy, tmp_path, head, keys, expected):
    folder = economy.headed(**head).with_series("jobs", **keys).write(tmp_path)
    assert str(due(read_dataset(folder), date(2010, 9, 20))["jobs"]) == expected


def test_a_calendar_moves_the_due_day_and_no_stored_day_or_result(economy, tmp_path):
    undated = economy.rows.query("series != 'mood' or period < '2007'")
    pseudo = type(economy)(economy.head, economy.series, undated).plus(("mood", "2007-01", "", 50.0))
    ruled = pseudo.headed(holidays="US").with_series("mood", release="last tuesday")
    before, after = (Monitor.open(one.write(tmp_path / str(k))) for k, one in enumerate((pseudo, ruled)))
    assert before.days == after.days
    before, after = before.as_of("2007-01-29"), after.as_of("2007-01-29")
    assert before.probability == after.probability
    assert after.upcoming["due"]["mood"] == date(2007, 2, 27)


def test_a_monitor_with_announced_days_takes_imports(economy, tmp_path):
    folder = economy.with_series("jobs", release_days={"2012-07": "2012-08-03"}).write(tmp_path)
    definition = folder / "monitor.toml"
    definition.write_text(definition.read_text().replace('"2012-08-03"', "2012-08-03"))
    apply_import(folder, table({"2012-06": 0.1}, "2012-07-06", "jobs"))
    assert due(read_dataset(folder), date(2012, 7, 6))["jobs"] == date(2012, 8, 3)


@pytest.mark.parametrize(
    ("head", "keys", "message"),
    [
        ({}, {"release": "fridays"}, "in series 'jobs', release: 'fridays' is not a rule"),
        ({}, {"release": "6th friday"}, "not a rule"),
        ({}, {"release": "last friday after the week of the 12th"}, "not a rule"),
        ({}, {"release_days": ["2010-10-08"]}, "give each period its day"),
        ({}, {"release_days": {"2010Q3": "2010-10-08"}}, "which is monthly"),
        ({}, {"release_days": {"2010-09": "8/10/2010"}}, "is not a day"),
        ({}, {"release_days": {"2010-09": "2009-10-08"}}, "has not begun"),
        ({"holidays": "Germany"}, {}, "not a country's code"),
        ({"holidays": "XX"}, {}, "not a known country"),
        ({"holidays": "DE-XY"}, {}, "not a known country"),
    ],
)
def test_a_calendar_that_cannot_be_meant_is_refused(economy, tmp_path, head, keys, message):
    with pytest.raises(MonitorError, match=message):
        due(read_dataset(economy.headed(**head).with_series("jobs", **keys).write(tmp_path)), date(2010, 9, 20))
