"""Phases are written a letter a month from January 1970, which is month 0."""

from datetime import date

import pandas as pd
import pytest

from greenshoots.data.chronology.turning_points import Chronology, Recession, Turn
from greenshoots.model.evaluation.delays import delays, mean_delays
from greenshoots.model.real_time.phases import Call

PHASES = {".": "expansion", "w": "warning", "R": "recession", "x": "recession", "g": "green shoots"}


def judged(story, recessions, start=0, dated=range(100)):
    """`x` is a call that is reversed. The record leaves out the months before `start`."""
    days = pd.date_range("1970-01-31", periods=len(story), freq="ME")
    calls = []
    for day, before, letter in zip(days, f".{story}", story, strict=False):
        if letter != before and letter in "Rxg":
            calls.append(Call(PHASES[letter], day.date(), 0.5, "reversed" if letter == "x" else "held"))
    dates = tuple(Recession(Turn(peak), None if trough is None else Turn(trough)) for peak, trough in recessions)
    phases = pd.Series([PHASES[letter] for letter in story], days).iloc[start:]
    kept = tuple(call for call in calls if call.day >= days[start].date())
    return delays(phases, kept, Chronology("dates", dates, (dated,)))


def brief(table):
    """Each row's verdict and those of its delays that it has."""
    rows = table[["verdict", "months_to_warning", "months_to_call"]].to_numpy()
    return [" ".join([verdict, *(f"{n:.0f}" for n in months if pd.notna(n))]) for verdict, *months in rows]


@pytest.mark.parametrize(
    ("story", "expected"),
    [
        #      peak v     v trough
        ("............wwRRRRRggg......", ["called 2 4", "called 3"]),
        (".............RRRRRRggg......", ["called 3 3", "called 3"]),
        ("...........w..RRRRRggg......", ["called 1 4", "called 3"]),
        ("...........x..RRRRRggg......", ["called 1 4", "called 3"]),
        (".......wwRRRRRRggg..........", ["called -3 -1", "called -1"]),
        (".......wwww...RRRRRggg......", ["called -3 4", "called 3"]),
        (".......www....RRRRRggg......", ["called 4 4", "called 3"]),
        (".wwwwwwwwwwwRRRRRRRggg......", ["called -6 2", "called 3"]),
        ("...RRRRRRRRRRRRRRRRggg......", ["already called", "called 3"]),
        (".....RRRggg...RRRRRggg......", ["called 4 4", "called 3"]),
        ("...........RggRRRRRggg......", ["called 1 1", "called 3"]),
        ("...........Rggg.............", ["called 1 1", "too early -4"]),
        ("...........RRRRRRggRRgg.....", ["called 1 1", "called 1"]),
        ("......................RRgg..", ["called 12 12", "called 8"]),
        (".......................RRgg.", ["missed", "missed"]),
        ("............wx..............", ["missed 2", "missed"]),
        ("............ww......", ["not yet called 2", "not yet called"]),
        ("............RRRRRRRR", ["called 2 2", "not yet called"]),
        ("............RR", ["called 2 2"]),
        ("...........", []),
    ],
)
def test_one_recession_from_month_10_through_16(story, expected):
    assert brief(judged(story, [(10, 16)])) == expected


@pytest.mark.parametrize(
    ("story", "expected"),
    [
        ("....RRRRRRRRRRRRRRRRRRRRRRRggg....", ["called 2 2", "no green shoots", "already called", "called 3"]),
        ("....RRRRRRRggggggggwRRRRRRRggg....", ["called 2 2", "called 3", "called 1 2", "called 3"]),
        (".............RRRRRRRRRRRRRRggg....", ["missed", "missed", "called -5 -5", "called 3"]),
        ("....RRRRRRRggg....................", ["called 2 2", "called 3", "missed", "missed"]),
    ],
)
def test_a_double_dip(story, expected):
    assert brief(judged(story, [(2, 8), (18, 24)])) == expected


@pytest.mark.parametrize(
    ("story", "start", "expected"),
    [
        ("............RRRRRRRggg......", 14, ["before the record", "called 3"]),
        ("............RRRRRRRRRR", 14, ["before the record", "not yet called"]),
        ("............RRRggg..........", 16, ["before the record", "before the record"]),
        ("........RRRRRRRRRRRggg......", 9, ["already called", "called 3"]),
        ("............RRRRRRRggg......", 17, []),
    ],
)
def test_a_record_that_starts_late(story, start, expected):
    assert brief(judged(story, [(10, 16)], start)) == expected


def test_only_dated_turns_have_rows():
    story = "............RRRRRRRggg......"
    assert brief(judged(story, [(10, None)], dated=range(14))) == ["called 2 2"]
    assert brief(judged("." * 40, [(10, None)], dated=range(14))) == ["not yet called"]
    assert brief(judged(story, [(10, 16)], dated=range(13, 100))) == ["before the record", "called 3"]


def test_rows_name_their_days_and_means_take_only_turns_that_were_called():
    table = judged("...wRRRRRRg" + "." * 11 + "w" + "." * 20 + "wwwRgg" + "." * 12, [(2, 8), (20, 26), (40, 52)])
    assert table.iloc[0].tolist() == ["peak", "1970-03", "called", date(1970, 4, 30), 1, date(1970, 5, 31), 2]
    assert brief(table) == ["called 1 2", "called 2", "missed 2", "missed", "called 3 6", "too early -5"]
    assert mean_delays(table) == {"warning": 2, "call": 4, "green_shoots": 2}
