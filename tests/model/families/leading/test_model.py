from dataclasses import replace

import numpy as np
import pytest

from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.progress import listening
from greenshoots.model import Monitor
from greenshoots.model.evaluation.probabilities import area_under_roc
from greenshoots.model.families.leading.estimator import ESTIMATOR
from greenshoots.model.numerics.residual_tests import residual_tests

from ....benchmarks.leading import LOADINGS, TABLE_A6, beside_the_paper, fit_iceland, simulate_iceland
from ....support.reference import NBER, in_recession


@pytest.fixture(scope="module")
def iceland():
    table = simulate_iceland(6000)
    return table, fit_iceland(table)


def test_the_simulation_has_the_spread_of_table_a6(iceland):
    assert iceland[0].std().to_dict() == pytest.approx(TABLE_A6, rel=0.12)


def test_table_a2_is_recovered(iceland):
    table, fit = iceland
    estimates = fit.estimates()
    found = beside_the_paper(table, estimates.table)
    gaps = (found["estimate"] - found["paper"]).abs()
    assert estimates.converged
    assert (found["estimate"] != 0).all()
    assert (found["paper"] == 0).sum() <= 12
    assert gaps.max() < 0.07
    assert 0.6 < np.sqrt(((gaps / found["standard_error"])[found["paper"] != 0] ** 2).mean()) < 1.5


def test_elimination_leaves_only_significant_terms(iceland):
    estimates = iceland[1].estimates()
    kept = estimates.table[estimates.table["parameter"].str.contains("lag")]
    assert (kept["estimate"] / kept["standard_error"]).abs().min() > 1.959
    assert estimates.tables["Eliminated terms"]["t_ratio"].abs().max() < 1.96


def test_the_true_model_passes_the_residual_tests(iceland):
    fit = iceland[1]
    assert residual_tests(fit.infer(fit.sample.panel).residuals()).filter(like="_p").min(axis=None) > 0.001
    assert fit.estimates().tables["Joint tests of constant variance"]["p_value"].min() > 0.01


def test_impulse_responses_follow_table_a2(iceland):
    table, fit = iceland
    curves = fit.estimates().curves
    state = curves["A shock to the state: the state and the leading series"].iloc[:, 0]
    assert state[:4].tolist() == pytest.approx([1, 0.409, 0.167, 0.068 + 0.414 - 0.299 * 0.3815], abs=0.05)
    assert abs(state[35]) < 0.05
    cement = curves["A shock to the state: the coincident series"]["CEM"] * table["CEM"].std() / 0.5168**0.5
    np.testing.assert_allclose(cement, LOADINGS["CEM"] * state, atol=0.02)


def test_hold_out_errors_are_those_of_a_fit_that_never_saw_the_last_year():
    table = simulate_iceland(200)
    earlier = fit_iceland(table[:-12])
    forecast = earlier.infer(earlier.sample.panel).forecast("CEM", range(188, 200)).mean
    expected = np.mean((table["CEM"][-12:] - forecast) ** 2) / table["CEM"][:-12].var(ddof=0)
    assert fit_iceland(table).estimates().tables["Hold-out errors"]["mse"]["CEM"] == pytest.approx(expected)


def test_us_recessions_rank_above_other_months():
    day = Monitor.open("us", model="leading").as_of()
    history = day.history
    for column in ("filtered", "smoothed"):
        assert area_under_roc(history[column].to_numpy(), in_recession(history.index, NBER)) > 0.85
        assert history[column].mean() == pytest.approx(0.5, abs=0.05)
        assert history[column]["2020-04"] > 0.95
    assert day.gdp.empty
    assert set(day.upcoming.index) == set(day.data.columns)


def test_a_slider_moves_the_tendency_smoothly_and_the_right_way(economy_folder):
    day = Monitor.open(economy_folder, model="leading").as_of("2010-06-15")
    steps = np.diff(day.response("jobs", np.linspace(-0.2, 0.4, 200)).curve["probability"])
    assert -0.02 < steps.min() <= steps.max() < 0
    assert steps.sum() < -0.3


def test_options_reach_the_model(economy_folder):
    def day(options):
        return Monitor.open(economy_folder, model=f"leading:{options}").as_of()

    usual = day("bootstrap=simple")
    for options, most in (("seed=1", 0.01), ("bootstrap=normal", 0.1), ("bootstrap=blocks", 0.1)):
        assert 0 < (day(options).history - usual.history).abs().max(axis=None) < most
    assert len(day("significance=50").fit().table) > len(usual.fit().table)
    assert usual.fit().extras["leading_series"] == ["shares"]


@pytest.mark.parametrize("names", [("jobs",), ("gdp",), ("mood", "shares"), ("gdp", "flash", "output")])
@pytest.mark.parametrize("robust", [True, False])
def test_small_monitors_work(economy, tmp_path, names, robust):
    folder = economy.only(*names).headed(target=None).write(tmp_path)
    day = Monitor.open(folder, model="leading", robust=robust).as_of()
    history = day.history
    assert area_under_roc(history["smoothed"].to_numpy(), economy.recessions[history.index].to_numpy()) > 0.75
    assert set(day.upcoming.index) == set(names)
    assert any("no leading series" in warning for warning in day.fit().warnings) == ("shares" not in names)


def test_a_repeated_leading_series_does_no_harm():
    table = simulate_iceland(300)
    fits = fit_iceland(table), fit_iceland(table.assign(TWIN=table["CRED"]))
    once, twice = (fit.infer(fit.sample.panel).probabilities(300)[1] for fit in fits)
    assert np.corrcoef(once, twice)[0, 1] > 0.9


def test_leading_series_alone_are_refused(iceland):
    sample = iceland[1].sample
    with pytest.raises(MonitorError, match="needs a hard or soft series"):
        ESTIMATOR.estimate(replace(sample, panel=sample.panel.select(("EMP",))), None)


def test_estimation_can_be_cancelled(iceland):
    def cancel(done, total):
        raise InterruptedError

    with listening(cancel), pytest.raises(InterruptedError):
        ESTIMATOR.estimate(iceland[1].sample, None)
