"""The models on real vintages, against the committees and the paper."""

import pandas as pd
import pytest

from greenshoots.model import Monitor

from ...support.reference import CEPR, NBER, qps


@pytest.fixture(scope="module")
def euro(reference):
    return reference / "monitors" / "euro-area-2007-2012"


def test_the_plain_model_refitted_on_each_vintage_retells_the_paper(euro):
    monitor = Monitor.open(euro, robust=False, refit="every")
    assert monitor.as_of("2008-07-24").probability >= 0.9
    assert monitor.as_of("2009-04-24").probability <= 0.2
    assert monitor.as_of("2011-09-22").probability > 0.5


def test_the_plain_estimates_are_near_the_papers(euro):
    fit = Monitor.open(euro, robust=False).as_of("2011-07-06").fit()
    assert fit.means == pytest.approx({"expansion": 0.24, "recession": -2.57}, abs=0.2)
    assert fit.stay == pytest.approx({"expansion": 0.98, "recession": 0.91}, abs=0.02)
    surveys = {"esi": 0.07, "bnb": 0.09, "ifo": 0.07, "pmi_manufacturing": 0.09, "pmi_services": 0.08}
    assert {name: fit.loadings[name] for name in surveys} == pytest.approx(surveys, abs=0.02)


def test_the_robust_recipe_calls_green_shoots_and_the_double_dip(euro):
    replay = Monitor.open(euro, model="two-regime").replay()
    assert [call.phase for call in replay.calls] == ["recession", "green shoots", "double dip"]
    assert [call.day.year for call in replay.calls] in ([2008, 2009, 2011], [2008, 2009, 2012])
    assert qps(replay.table["probability"], replay.table["month"], CEPR) <= 0.10


def test_the_robust_recipe_on_four_euro_recessions(reference):
    history = Monitor.open(reference / "monitors" / "euro-area-2023", model="two-regime").as_of().history
    assert qps(history["filtered"], history.index, CEPR) <= 0.06


def test_the_robust_recipe_on_true_us_vintages_broken_ones_included(reference):
    replay = Monitor.open(reference / "monitors" / "us-vintages", model="two-regime").replay("2000-01-01")
    ends = replay.table[replay.table.index.is_month_end]
    assert qps(ends["latest_probability"], ends["latest_month"], NBER) <= 0.027
    assert [call.phase for call in replay.calls] == ["recession", "green shoots"] * 3
    for call, announced in zip(replay.calls[::2], ("2001-11-26", "2008-12-01", "2020-06-08"), strict=True):
        assert announced[:4] <= str(call.day) < announced
    theirs = pd.read_csv(reference / "reference" / "chauvet_piger_first_release.csv", parse_dates=["date"])
    recent = ends[ends["latest_month"] >= "2014-03"]
    assert qps(recent["latest_probability"], recent["latest_month"], NBER) < qps(
        theirs["first_release"] / 100, theirs["date"].dt.to_period("M"), NBER
    )
