"""Which recessions a monitor has, and for which months that list is complete."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

from greenshoots.data.calendar.periods import parse_period, period_name
from greenshoots.data.chronology.bbq import reach, turning_points
from greenshoots.data.chronology.choosing import chronology
from greenshoots.data.monitor.dataset import read_dataset
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.folders import locate

from ...support.commands import run


def test_a_recession_is_shaded_only_once_it_was_announced():
    us = read_dataset(locate("us"))
    last = [chronology(us, day).recessions[-1] for day in (date(2008, 11, 30), date(2008, 12, 1), date(2010, 9, 20))]
    assert [period_name(r.peak.month) for r in last] == ["2001-03", "2007-12", "2007-12"]
    assert last[1].trough is None
    assert period_name(last[2].trough.month) == "2009-06"


@pytest.mark.parametrize(("committee", "monitor"), [("nber", "us-vintages"), ("cepr", "euro-area-2023")])
def test_announcement_days_match_the_reference(reference, committee, monitor):
    recessions = chronology(read_dataset(reference / "monitors" / monitor), date(2030, 1, 1)).recessions
    ours = {turn.month: str(turn.announced) for r in recessions for turn in (r.peak, r.trough) if turn.announced}
    table = pd.read_csv(reference / "reference" / f"{committee}_announcements.csv")
    periods = table["month" if committee == "nber" else "quarter"]
    assert ours == {parse_period(period)[0]: day for period, day in zip(periods, table["announced"], strict=True)}


@pytest.mark.parametrize(
    ("growth", "expected"),
    [
        ([1, 1, 1, -1, -1, 1, 1, 1], [(2, 4)]),
        ([1, 1, 1, -1, 2, 1, 1, 1], []),
        ([1, 1, 1, -0.5, 0.1, 0.1, 1, 1], []),
        ([1, 1, 1, -12, 6, 1, 1, 1], [(2, 3)]),
        ([1, 1, 1, -1, -1, -1], [(2, None)]),
    ],
)
def test_bbq(growth, expected):
    assert turning_points(np.cumsum(growth), "quarterly") == expected


def test_without_a_committee_recessions_are_dated_from_the_target():
    dated = chronology(read_dataset(locate("brazil")), date(2026, 10, 1)).recessions
    quarters = [tuple(period_name(turn.month, "quarterly") for turn in (r.peak, r.trough)) for r in dated]
    assert quarters[-3:] == [("2008Q3", "2009Q1"), ("2014Q1", "2016Q4"), ("2019Q4", "2020Q2")]


@pytest.fixture
def dated(economy, tmp_path):
    """The small economy (1998 to mid-2012) taken as real, with other keys. With hindsight unless a day is given."""

    def build(day=None, rows=economy.rows, **head):
        dataset = read_dataset(replace(economy, rows=rows).headed(**{"simulated": None} | head).write(tmp_path))
        return chronology(dataset, date.fromisoformat(day or "2012-06-30"), hindsight=day is None)

    return build


def spans(found):
    return [(period_name(span[0]), period_name(span[-1])) for span in found.spans]


def pairs(found):
    return [[period_name(turn.month) for turn in (one.peak, one.trough) if turn] for one in found.recessions]


EARLY = [["2001-02", "2002-01"]]


@pytest.mark.parametrize(
    ("head", "expected"),
    [
        ({"chronology": EARLY}, [("1998-01", "2011-06")]),
        ({"chronology": EARLY, "simulated": True}, [("1998-01", "2012-06")]),
        ({"chronology": [["2011-03", "2011-12"]]}, [("1998-01", "2011-12")]),
        ({"chronology": [["2011-09"]]}, [("1998-01", "2011-10")]),
        ({"chronology": EARLY, "dated_from": "2000Q2", "dated_through": "2005Q1"}, [("2000-04", "2005-03")]),
        ({"chronology": EARLY, "dated_through": "2012-05", "day": "2008-03-15"}, [("1998-01", "2007-03")]),
        ({"chronology": "nber", "day": "2008-11-30"}, [("1945-11", "2007-11")]),
        ({"chronology": "nber", "day": "2010-09-19"}, [("1945-11", "2008-12")]),
        ({"chronology": "nber", "day": "2010-09-20"}, [("1945-11", "2009-09")]),
        ({"chronology": "cepr", "day": "2003-09-21"}, []),
        ({"chronology": "cepr", "day": "2003-09-22"}, [("1970-01", "2002-09")]),
        ({"chronology": "nber", "dated_through": "2090-12"}, [("1945-11", "2090-12")]),
        ({"chronology": ["nber", ["2080-01", "2081-03"]]}, [("1945-11", "2081-03")]),
    ],
)
def test_the_months_that_a_list_covers(dated, head, expected):
    assert spans(dated(**head)) == expected


@pytest.mark.parametrize("committee", ["nber", "cepr"])
def test_a_committees_dates_lapse_and_say_how_to_extend_them(dated, committee):
    late = dated("2090-01-01", chronology=committee)
    assert late.spans == dated(chronology=committee).spans
    assert f"through {spans(late)[0][1]}" in late.coverage
    assert "dated_through" in late.coverage
    assert "dated_through" not in dated("2012-01-01", chronology=committee).coverage


def test_the_users_dates_add_to_a_committees_and_replace_those_they_overlap(dated):
    found = dated(chronology=["nber", ["2007-10", "2009-03"], ["2080-01"]])
    assert pairs(found)[-4:] == [["2001-03", "2001-11"], ["2007-10", "2009-03"], ["2020-02", "2020-04"], ["2080-01"]]
    assert found.name == "NBER and the monitor's dates"


@pytest.mark.parametrize(
    ("head", "message"),
    [
        ({"chronology": None, "dated_through": "2010-01"}, "describe a chronology"),
        ({"dated_through": "2010-01"}, "before 2011-12"),
        ({"chronology": "nber", "dated_from": "2011-01", "dated_through": "2010-01"}, "before 2011-01"),
        ({"dated_from": "2010"}, "dated_from: '2010' is not a period"),
        ({"chronology": [["2001-02"], ["2004-08", "2005-05"]]}, "peaks and troughs"),
        ({"chronology": [*EARLY, "nber"]}, "peaks and troughs"),
        ({"chronology": ["2001-02", "2002-01"]}, "peaks and troughs"),
    ],
)
def test_dates_that_cannot_be_meant_are_refused(dated, head, message):
    with pytest.raises(MonitorError, match=message):
        dated(**head)


def without_gdp(economy, first, last):
    rows = economy.rows
    return rows[(rows["series"] != "gdp") | ~rows["period"].between(first, last)]


@pytest.mark.parametrize(
    ("missing", "expected"),
    [
        (("1998Q1", "2005Q4"), [("2006-10", "2011-09")]),
        (("2007Q1", "2012Q4"), [("1998-10", "2006-09")]),
        (("2003Q1", "2003Q4"), [("1998-10", "2002-12"), ("2004-01", "2011-09")]),
        (("1998Q1", "2011Q1"), []),
    ],
)
def test_the_rule_dates_only_the_months_that_its_target_reaches(economy, dated, missing, expected):
    found = dated("2012-09-30", without_gdp(economy, *missing), chronology=None)
    assert spans(found) == expected


def test_a_fall_with_which_the_series_opens_is_not_an_expansion():
    level = np.cumsum([-1, -1, -1, -1, -1, 1, 1, 1, 1, 1])
    assert turning_points(level, "quarterly") == []
    assert list(range(10)[reach(level, "quarterly")]) == [5, 6, 7, 8]


def test_a_true_recession_before_the_target_begins_is_no_false_alarm(economy, tmp_path):
    late = replace(economy, rows=without_gdp(economy, "1998Q1", "2009Q2")).headed(chronology=None)
    result = run("score", late.write(tmp_path), "--to", "2009-01-31", "--json")
    record = result.json()
    assert {call["verdict"] for call in record["calls"]} - {"reversed"} == {"not dated"}
    assert (record["false_alarms"], record["qps"], record["dated_from"]) == (0, None, "2010-04")
    assert "dated from 2010-04" in result.err
