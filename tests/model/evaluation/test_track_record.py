"""`Monitor.score` against what `Monitor.as_of` said on each day, and what the economy then did."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from greenshoots.model import Monitor
from greenshoots.model.evaluation.track_record import HEADLINE, MONTH_ENDS

MODEL = "switching"  # any with a probability and a GDP forecast would do
START, END = "2008-01-01", "2009-12-31"
MONTHS = pd.period_range(START, END, freq="M")


@pytest.fixture(scope="module")
def releases(economy):
    """By quarter: GDP as first published, and as revised on the last day."""
    rows = economy.until("2011-12-31").rows.query("series == 'gdp' and period >= '2007'").set_index("period")
    revised = rows["value"] + np.random.default_rng(0).normal(0, 0.3, len(rows)).round(2)
    return pd.DataFrame({"first": rows["value"], "final": revised})


@pytest.fixture(scope="module")
def monitor(economy, releases, tmp_path_factory):
    revisions = [("gdp", quarter, "2012-06-30", value) for quarter, value in releases["final"].items()]
    return Monitor.open(economy.plus(*revisions).write(tmp_path_factory.mktemp("revised")), model=MODEL)


@pytest.fixture(scope="module")
def record(monitor):
    return monitor.score(START, END)


@pytest.fixture(scope="module")
def month_ends(monitor):
    return [monitor.as_of(month.end_time) for month in MONTHS]


@pytest.fixture(scope="module")
def daily(economy, monitor):
    """What was said of the day's own month on each release day, and what happened."""
    days = [monitor.as_of(day) for day in monitor.days if START <= str(day) <= END]
    return np.array([day.probability for day in days]), np.array([economy.recessions[day.month] for day in days])


@pytest.mark.parametrize("release", ["first", "final"])
@pytest.mark.parametrize(("horizon", "count"), [("backcast", 16), ("nowcast", 24), ("forecast", 24)])
def test_gdp_errors_are_those_of_each_month_ends_unpublished_quarters(
    record, month_ends, releases, horizon, count, release
):
    said = pd.concat([day.gdp for day in month_ends]).query("kind == @horizon")
    actual = releases[release][said.index.astype(str)].to_numpy()
    misses = said["mean"] - actual
    expected = {"count": count, "bias": misses.mean(), "mse": (misses**2).mean()}
    for band in (68, 90):
        expected[f"coverage{band}"] = ((said[f"low{band}"] <= actual) & (actual <= said[f"high{band}"])).mean()
    found = record.gdp.set_index(["horizon", "release", "sample", "model"]).loc[horizon, release, "all", MODEL]
    assert {name: found[name] for name in expected} == pytest.approx(expected)


@pytest.mark.parametrize("horizon", [-3, -2, -1, 0])
def test_horizons_score_what_each_month_end_said_of_the_recent_past(economy, record, month_ends, horizon):
    said = np.array([day.history["smoothed"][day.month + horizon] for day in month_ends])
    qps = np.mean((said - economy.recessions[MONTHS + horizon].to_numpy()) ** 2)
    assert record.horizons.set_index("horizon")["qps"][horizon] == pytest.approx(qps, abs=1e-6)


def test_each_kind_of_probability_is_scored_on_its_own_months(economy, monitor, record, month_ends, daily):
    truth = economy.recessions.astype(float)
    history = monitor.as_of().history["2007-12":"2009-12"]  # on the first day, the latest data are December's
    misses = {
        HEADLINE: daily[0] - daily[1],
        MONTH_ENDS: [day.latest_probability - truth[day.latest_month] for day in month_ends],
        "in sample: filtered": history["filtered"] - truth[history.index],
        "in sample: smoothed": history["smoothed"] - truth[history.index],
    }
    for name, gaps in misses.items():
        found = record.probabilities.loc[name]
        assert (found["count"], found["qps"]) == pytest.approx((len(gaps), np.mean(np.square(gaps)))), name


def test_month_ends_score_the_chances_that_each_day_shows(economy, record, month_ends):
    truth = economy.recessions
    within = [(day.outlook["within"].iloc[-1], truth[day.outlook.index].any()) for day in month_ends]
    pairs = {
        "this month": [(day.probability, truth[day.month]) for day in month_ends],
        "within a year": within,
        "within a year, from expansions": [
            pair for pair, slump in zip(within, truth[MONTHS], strict=True) if not slump
        ],
        "twelve months ahead": [(day.outlook["probability"].iloc[-1], truth[day.month + 12]) for day in month_ends],
    }
    for name, one in pairs.items():
        said, happened = np.array(one, float).T
        expected = [len(one), happened.mean(), np.mean((said - happened) ** 2), happened.var()]
        found = record.month_ends.loc[name, ["count", "base_rate", "qps", "qps_constant"]]
        assert found.tolist() == pytest.approx(expected, abs=1e-6), name


def test_calibration_sorts_the_release_days_by_what_was_said(record, daily):
    said, happened = daily
    bins = pd.DataFrame({"said": said, "happened": happened}).groupby(np.minimum(said // 0.2, 4))
    found = record.calibration.query("count > 0")
    assert found["count"].tolist() == bins.size().tolist()
    assert_allclose(found[["said", "happened"]], bins.mean())
