from datetime import date

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from scipy import stats
from statsmodels.tsa.ar_model import AutoReg

from greenshoots.data.chronology.turning_points import Chronology, Recession, Turn
from greenshoots.model import Monitor, MonitorError
from greenshoots.model.evaluation.dating import next_turn
from greenshoots.model.evaluation.gdp_errors import accuracy
from greenshoots.model.evaluation.gdp_forecasts import autoregression
from greenshoots.model.evaluation.probabilities import area_under_roc, calibration, scores
from greenshoots.model.evaluation.significance import clark_mccracken, diebold_mariano, null_distributions
from greenshoots.model.evaluation.track_record import HEADLINE

RNG = np.random.default_rng
TRUTH = Chronology("test", (Recession(Turn(1), Turn(3)),), (range(6),))


def test_scores_by_hand():
    found = scores(np.array([0.1, 0.0, 0.6, 1.0, 0.5, np.nan]), np.arange(6), TRUTH)
    expected = {"count": 5, "qps": 0.42 / 5, "qps_turning_points": 0.41 / 2, "auc": 1, "qps_constant": 0.24}
    assert found == pytest.approx(expected)


def test_months_outside_the_chronology_are_not_judged():
    narrow = Chronology("test", TRUTH.recessions, (range(1, 4),))
    said = np.array([1.0, 0.0, 0.7, 1.0, 1.0, 1.0])
    found = scores(said, np.arange(6), narrow)
    assert (found["count"], found["qps"]) == pytest.approx((3, 0.03))
    assert calibration(said, np.arange(6), narrow)["count"].sum() == 3


def test_calibration_bins():
    table = calibration(np.array([0.1, 0.1, 0.9, 1.0, 0.8]), np.arange(5), TRUTH)
    assert table["count"].tolist() == [2, 0, 0, 0, 3]
    assert table.iloc[-1][["said", "happened"]].tolist() == pytest.approx([0.9, 2 / 3])


def test_the_area_under_the_roc_curve_is_mann_whitneys_u():
    outcomes = RNG(0).random(200) < 0.2
    probabilities = (RNG(1).random(200) + 0.3 * outcomes).round(1)
    u = stats.mannwhitneyu(probabilities[outcomes], probabilities[~outcomes]).statistic
    assert area_under_roc(probabilities, outcomes) == pytest.approx(u / outcomes.sum() / (~outcomes).sum())


def test_diebold_mariano_one_step_ahead_is_the_paired_t_test():
    ours, theirs = RNG(2).chisquare(1, (2, 40))
    assert diebold_mariano(ours, theirs, 1) == pytest.approx(tuple(stats.ttest_rel(ours, theirs)))


def test_diebold_mariano_further_ahead_is_a_hac_regression_with_the_small_sample_factor():
    gaps = np.convolve(RNG(3).normal(0.2, 1, 62), np.ones(3), "valid")
    fit = sm.OLS(gaps, np.ones(60)).fit(
        cov_type="HAC", cov_kwds={"maxlags": 2, "kernel": "uniform", "use_correction": False}
    )
    assert diebold_mariano(gaps, np.zeros(60), 3).statistic == pytest.approx(
        fit.tvalues[0] * np.sqrt((61 - 6 + 6 / 60) / 60)
    )


def test_clark_mccracken_has_its_size_under_the_null_and_power_otherwise():
    def p_values(strength, rng):
        x = rng.normal(size=160)
        y = strength * x + rng.normal(size=160)
        slopes = (np.cumsum(x * y) / np.cumsum(x * x))[79:-1]
        return [test.p_value for test in clark_mccracken(y[80:], y[80:] - slopes * x[80:], 1, 80).values()]

    rng = RNG(4)
    assert np.mean(np.array([p_values(0, rng) for _ in range(1500)]) < 0.1, axis=0) == pytest.approx(
        [0.1, 0.1], abs=0.03
    )
    assert np.mean(np.array([p_values(0.4, rng) for _ in range(100)]) < 0.1) > 0.9


def test_the_limit_of_enc_new_has_the_variance_theory_gives():
    assert null_distributions(2, 1.0)["ENC-NEW"].var() == pytest.approx(2 * np.log(2), rel=0.1)


def test_theils_shares():
    forecasts, actuals = RNG(5).normal([[0.5], [0]], [[0.5], [1]], (2, 50))
    found = accuracy(forecasts, actuals)
    unexplained = 2 * (1 - np.corrcoef(forecasts, actuals)[0, 1]) * forecasts.std() * actuals.std()
    assert found["theil_covariance"] == pytest.approx(unexplained / found["mse"])
    assert accuracy(actuals + 1, actuals)["theil_bias"] == pytest.approx(1)


@pytest.mark.parametrize("signals", [0, 2])
def test_the_benchmarks_are_statsmodels_autoregressions(signals):
    target, extra = RNG(6).normal(size=40), RNG(7).normal(size=(43, signals))
    fit = AutoReg(target, 2, exog=extra[:40] if signals else None).fit()
    assert_allclose(
        autoregression(np.r_[target, [np.nan] * 3], extra)[40:], fit.forecast(3, exog=extra[40:] if signals else None)
    )


def test_the_chauvet_piger_rule():
    path = np.array([0.1, 0.9, 0.9, 0.2, 0.4, 0.6, 0.8, 0.9, 0.9, 0.6, 0.4, 0.2, 0.1, 0.1])
    assert next_turn(path[:8], -1, in_recession=False) is None
    assert next_turn(path[:9], -1, in_recession=False) == 4
    assert next_turn(path, 4, in_recession=True) == 9


@pytest.fixture(scope="module")
def monitor(economy_folder):
    return Monitor.open(economy_folder)


def test_the_track_record_agrees_with_the_replay_and_with_each_days_nowcast(economy, monitor):
    perfect = economy.recessions.astype(float)
    record, table = monitor.score(outside={"oracle": perfect}), monitor.replay().table
    errors = table["probability"].to_numpy() - perfect[table["month"]].to_numpy()
    assert record.probabilities["qps"][HEADLINE] == pytest.approx((errors**2).mean())
    assert record.probabilities["qps"]["outside: oracle"] == 0
    assert record.horizons["horizon"].tolist() == list(range(-3, 13))
    assert record.dating["kind"].tolist() == ["peak", "trough"] * 2
    assert record.dating["months_off"].abs().max() <= 2

    actual = monitor.as_of().data["gdp"]
    ends = pd.period_range("2007Q1", "2012Q1", freq="Q")
    misses = [monitor.as_of(quarter.end_time).gdp["mean"][quarter] - actual[quarter.asfreq("M")] for quarter in ends]
    gdp = record.gdp.set_index(["horizon", "release", "sample", "model"]).sort_index()["rmse"][
        "nowcast", "final", "month 3"
    ]
    assert gdp["switching"] == pytest.approx(np.sqrt(np.mean(np.square(misses))))
    assert gdp["switching"] < gdp["AR(2)"]
    assert set(gdp.index) == {"switching", "linear", "AR(2)", "augmented AR(2)"}


def test_percentages_are_not_taken_for_probabilities(economy, monitor):
    with pytest.raises(MonitorError, match="outside 0 to 1"):
        monitor.score(outside={"theirs": 100.0 * economy.recessions})


def test_revisions_are_first_against_latest(economy, monitor):
    rows = economy.rows.query("series == 'jobs' and period == '2008-03'")
    assert monitor.as_of().revisions("jobs").loc["2008-03"].tolist() == [date(2008, 4, 10), *rows["value"]]


def test_without_a_committee_a_recession_still_under_way_is_no_false_alarm(economy, tmp_path):
    record = Monitor.open(economy.until("2008-12-31").headed(chronology=None).write(tmp_path)).score(gdp=False)
    assert record.calls["verdict"].tolist() == ["not yet dated"]
    assert str(record.dated_through) == "2007-12"
    assert record.probabilities["count"][HEADLINE] == economy.until("2007-12-31").rows["vintage"].nunique()
