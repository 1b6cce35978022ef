from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from greenshoots.dashboard.controls.typed import typed_day, typed_number, typed_period
from greenshoots.dashboard.wording.formats import day_name, number
from greenshoots.model import Monitor, MonitorError


@pytest.mark.parametrize(
    ("text", "value"),
    [("−275", -275), ("-0,5", -0.5), ("158,900", 158900), ("1.234", 1.234), ("1.234,5", 1234.5), (" +4.6% ", 4.6)],
)
def test_numbers(text, value):
    assert typed_number(text) == value


@given(st.floats(-1e7, 1e7), st.integers(0, 4), st.dates(date(1900, 1, 1), date(2100, 1, 1)), st.booleans())
def test_whatever_a_page_prints_can_be_pasted_back(value, decimals, day, short):
    assert typed_number(number(value, decimals, signed=short)) == round(value, decimals)
    assert typed_day(day_name(day, short=short)) == day


@pytest.mark.parametrize(
    ("text", "day"),
    [("16/05/2008", "2008-05-16"), ("5/16/2008", "2008-05-16"), ("5.6.2008", "2008-06-05"), ("Aug 2026", "2026-08-31")],
)
def test_days(text, day):
    assert str(typed_day(text)) == day


def test_periods():
    assert [typed_period(text, "monthly") for text in ("Aug 2026", "2026M08", "2026-08-01")] == ["2026-08"] * 3
    assert [typed_period(text, "quarterly") for text in ("Q3 2026", "2026 Q3")] == ["2026Q3"] * 2


@pytest.mark.parametrize(
    ("read", "text", "why"),
    [
        (typed_number, "4.6 m", "not a number"),
        (typed_number, "1,2,3", "not a number"),
        (typed_number, "1e400", "too large"),
        (typed_day, "2008-02-30", "not a day"),
        (typed_day, "2008", "not a day"),
        (typed_day, "05/06/2008", "could be 6 May 2008 or 5 June 2008"),
        (lambda text: typed_period(text, "quarterly"), "Aug 2026", "is quarterly"),
    ],
)
def test_a_refusal_says_why(read, text, why):
    with pytest.raises(MonitorError, match=why):
        read(text)


@pytest.mark.parametrize(
    ("series", "figure", "fix"),
    [
        ("payrolls", -275000, "in thousands, so −275,000 is typed as -275"),
        ("payrolls", 275000, "in thousands"),
        ("unemployment", -5, "from 0 to 100"),
        ("unemployment", 150, "from 0 to 100"),
    ],
)
def test_a_figure_that_cannot_be_is_refused_but_those_of_2020_are_not(series, figure, fix):
    day = Monitor.open("us").as_of("2020-04-30")
    with pytest.raises(MonitorError, match=fix):
        day.what_if(published={series: figure})
    assert day.what_if(published={"payrolls": -20500, "unemployment": 14.7}).probability > day.probability
