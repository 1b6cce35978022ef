"""The default model on the monitors that ship with it."""

import shutil

import pytest

from greenshoots.data.support.folders import saved_folder
from greenshoots.model import Monitor

from ..support.narrow_us import narrow_us
from ..support.reference import NBER, in_recession, qps


@pytest.fixture(scope="module")
def us():
    return Monitor.open("us")


@pytest.mark.parametrize("narrow", [True, False])
def test_every_us_recession_since_1969_is_found(us, narrow):
    day = (Monitor.open(narrow_us()) if narrow else us).as_of()
    history = day.history
    assert all(history["smoothed"][in_recession(history.index, [dates])].max() > 0.9 for dates in NBER)
    assert qps(history["filtered"], history.index, NBER) <= 0.030
    assert qps(history["smoothed"], history.index, NBER) <= 0.020
    assert day.warnings == ()


def test_a_saved_copy_of_the_narrower_us_opens_as_it_was(new_home):
    new_home()
    shutil.copytree(narrow_us(), saved_folder() / "us")
    assert set(Monitor.open("us").as_of().upcoming.index) >= {"gdp", "ip", "payrolls", "income", "sales"}
    assert "unemployment" not in Monitor.open("us").as_of().data


def test_the_backcast_sees_the_size_of_2020(us):
    day = us.as_of("2020-07-20")
    assert day.gdp["kind"]["2020Q2"] == "backcast"
    assert day.gdp["mean"]["2020Q2"] < -4
    assert ("payrolls", "2020-04") in set(zip(day.outliers["series"], day.outliers["period"], strict=True))


def test_the_plain_model_finds_only_april_2020_and_says_so():
    day = Monitor.open("us", robust=False).as_of()
    assert day.history.query("smoothed > 0.5").index.astype(str).tolist() == ["2020-04"]
    assert any("degenerate" in warning for warning in day.warnings)


def test_brazils_recessions_are_found():
    day = Monitor.open("brazil").as_of()
    smoothed = day.history["smoothed"]
    assert (
        min(smoothed["2008-10":"2008-12"].max(), smoothed["2015"].median(), smoothed["2020-03":"2020-05"].max()) > 0.5
    )
    assert smoothed["2004":"2007"].max() < 0.5
    assert day.basis == "mixed"


def test_the_readme_example(us):
    day = us.as_of("2008-09-30")
    assert day.probability > 0.5
    assert day.what_if(payrolls=-0.3).probability > day.what_if(payrolls=0.3).probability
    assert day.news(since="2008-08-31").after == day.probability
    assert day.basis == "pseudo real time"
