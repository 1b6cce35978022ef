from datetime import date

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from greenshoots.data.calendar.periods import period_name
from greenshoots.data.monitor.dataset import read_dataset
from greenshoots.data.monitor.definition import Series
from greenshoots.data.monitor.next_releases import next_releases
from greenshoots.data.monitor.vintage_file import Row
from greenshoots.data.monitor.vintages import Vintages


def dataset(folder, series, rows):
    (folder / "monitor.toml").write_text(f'format = 1\nname = "Test"\n[[series]]\nid = "a"\n{series}')
    (folder / "vintages.csv").write_text("series,period,vintage,value\n" + "".join(f"a,{row}\n" for row in rows))
    return read_dataset(folder)


def seen(data, day):
    return {
        str(month): value for month, value in data.vintages.as_of(date.fromisoformat(day)).frame()["a"].dropna().items()
    }


@given(
    st.lists(
        st.tuples(st.sampled_from("ab"), st.integers(0, 4), st.integers(1, 6), st.sampled_from([1.0, 2.0, np.nan])),
        min_size=1,
    ),
    st.integers(1, 6),
)
def test_as_of_is_the_last_row_by_that_day_less_withdrawals(cells, today):
    rows = [Row(name, month, date(2000, 1, day), value, True) for name, month, day, value in cells]
    expected = {(r.series, r.period): r.value for r in sorted(rows, key=lambda r: r.vintage) if r.vintage.day <= today}
    panel = Vintages([Series(id="b"), Series(id="a")], rows).as_of(date(2000, 1, today))
    for name in "ab":
        for month in range(5):
            assert panel.value(name, month) == pytest.approx(expected.get((name, month), np.nan), nan_ok=True)


def test_an_empty_vintage_is_the_periods_end_plus_the_delay(tmp_path):
    data = dataset(tmp_path, 'frequency = "quarterly"\ndelay_days = 45', ["2011Q3,,1.5"])
    assert data.vintages.days == [date(2011, 11, 14)]
    assert (seen(data, "2011-11-13"), seen(data, "2011-11-14")) == ({}, {"2011-09": 1.5})
    assert data.basis(date(2012, 1, 1), ["a"]) == "pseudo real time"


def test_growth_is_taken_within_one_vintage_and_never_across_a_gap(tmp_path):
    rows = ["2011-01,2011-03-01,200", "2011-02,2011-03-01,202", "2011-01,2011-04-01,100", "2011-02,2011-04-01,101"]
    data = dataset(tmp_path, 'transform = "growth"', [*rows, "2011-04,2011-04-01,105"])
    assert seen(data, "2011-03-01") == seen(data, "2011-04-01") | {"2011-02": pytest.approx(100 * np.log(1.01))}
    assert list(seen(data, "2011-04-01")) == ["2011-02"]


@pytest.mark.parametrize(
    ("transform", "expected"),
    [("difference", 8.0), ("growth", 100 * np.log(2)), ("annual_growth", 100 * np.log(16)), ("none", 16.0)],
)
def test_quarterly_transforms(tmp_path, transform, expected):
    rows = [f"{quarter},2012-01-01,{2**k}" for k, quarter in enumerate(pd.period_range("2010Q1", "2011Q1", freq="Q"))]
    assert seen(dataset(tmp_path, f'frequency = "quarterly"\ntransform = "{transform}"', rows), "2012-01-01")[
        "2011-03"
    ] == pytest.approx(expected)


def test_the_calendar_learns_the_delay_and_notices_a_series_that_stopped(economy, tmp_path):
    rows = economy.rows[(economy.rows["series"] != "sales") | (economy.rows["vintage"] < "2009")]
    wrong = type(economy)(economy.head, economy.with_series("jobs", delay_days=99).series, rows)
    calendar = {due.series.id: due for due in next_releases(read_dataset(wrong.write(tmp_path)), date(2010, 5, 20))}
    assert (period_name(calendar["jobs"].period), calendar["jobs"].day) == ("2010-05", date(2010, 6, 10))
    assert [name for name, due in calendar.items() if due.stopped] == ["sales"]
