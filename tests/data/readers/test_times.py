"""Dates with a time of day: another zone's midnight, or a true time."""

from datetime import datetime, timedelta

import pandas as pd
import pytest
from arro3.core import Array, DataType

from ...support.sheets import as_text, as_xlsx, read, rows_of, series_of
from .test_formats import as_parquet


def dated(stamps):
    return read(as_text([["date", "x"], *([stamp, k + 0.5] for k, stamp in enumerate(stamps))]), for_monitor=True)


def days(step, zone=None):
    return pd.date_range("2022-01-01", periods=14, freq=step, tz=zone)


@pytest.mark.parametrize("step", ["MS", "QS", "ME", "B", "D", "W-SUN"])
@pytest.mark.parametrize("zone", ["Europe/London", "Pacific/Auckland", "Pacific/Honolulu"])
def test_local_midnight_in_utc_is_the_local_day(zone, step):
    assert rows_of(dated(days(step, zone).tz_convert("UTC"))) == rows_of(dated(days(step).date))


@pytest.mark.parametrize(
    "stamps",
    [
        days("MS", "Europe/Athens").tz_convert(None),
        days("MS", "UTC").tz_convert("America/Sao_Paulo"),
        days("MS", "Asia/Tokyo").tz_convert(None).strftime("%m/%d/%Y %I:%M %p UTC"),
        (days("ME", "America/New_York") + pd.Timedelta("23:59:59")).tz_convert("UTC"),
    ],
    ids=["zone dropped", "UTC's midnight on a local clock", "twelve hours", "last second in the west"],
)
def test_a_moved_day_gets_a_notice(stamps):
    reading = dated(stamps)
    assert rows_of(reading) == rows_of(dated(days("MS").date))
    assert "taken as midnight in another time zone" in reading.notices[0]


@pytest.mark.parametrize(
    ("step", "time", "is_doubtful"),
    [
        ("ME", "T00:00:00Z", False),
        ("ME", "T23:59:59Z", False),
        ("BME", "T21:00:00Z", False),
        ("B", "T22:00:00Z", False),
        ("MS", "T00:00:00+09:00", False),
        ("ME", "T12:00:00Z", True),
        ("ME", " 17:00", True),
        ("W-FRI", "T21:00:00Z", True),
    ],
)
def test_a_true_time_keeps_its_day(step, time, is_doubtful):
    reading = dated(f"{day}{time}" for day in days(step).date)
    assert rows_of(reading) == rows_of(dated(days(step).date))
    assert ["taken as written" in notice for notice in reading.notices] == [True] * is_doubtful


@pytest.mark.parametrize(("time", "day"), [("23:00", "2022-02-16"), ("13:30", "2022-02-15")])
def test_a_release_moves_only_late_at_night(time, day):
    assert rows_of(read(f"period,vintage,x\n2022-01,2022-02-15T{time}:00Z,1.5")) == [("x", "2022-01", day, 1.5)]


def test_binary_files_keep_their_times():
    stamps = pd.to_datetime(["2023-09-30 22:00", "2023-12-31 23:00"])
    assert series_of(read(as_xlsx([["date", "x"], *zip(stamps, [1, 2], strict=True)]))) == {"x": "2023Q4=1 2024Q1=2"}
    seconds = Array([int(stamp.timestamp()) * 1000 for stamp in stamps] * 2, DataType.int64())
    assert series_of(read(as_parquet(seconds.cast(DataType.timestamp("ms", tz="UTC")))))["FR"] == "2023Q4=7.3 2024Q1=8"


def test_old_time_zones_were_no_round_distance_from_utc():
    moments = [datetime(1930 + k // 12, k % 12 + 1, 1) - timedelta(seconds=1172) for k in range(12)]
    reading = read("date,x\n" + "".join(f"{moment:%Y-%m-%dT%H:%M:%SZ},1.5\n" for moment in moments))
    assert reading.rows["period"].iloc[0] == "1930-01"
