"""The two-step and single-indicator models, what an indicator is worth, and the Monte Carlo study."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats
from statsmodels.tsa.regime_switching.markov_regression import MarkovRegression
from statsmodels.tsa.statespace.kalman_filter import KalmanFilter

from greenshoots.model import Monitor, MonitorError
from greenshoots.model.one_factor.information_gain import factor_persistence, information_gain, weights_on_the_past
from greenshoots.model.simulation.monte_carlo import Cell, monte_carlo, run_cell

from ...support import textbook
from ...support.reference import NBER, qps


def test_the_plain_univariate_model_with_white_noise_is_statsmodels_markov_regression(economy, tmp_path):
    folder = economy.with_series("jobs", lags=0).write(tmp_path)
    day = Monitor.open(folder, model="univariate:series=jobs", robust=False, refit="every").as_of()
    fit, jobs = day.fit(), day.data["jobs"].dropna()
    loading, noise = fit.table["estimate"].iloc[:2]
    theirs = MarkovRegression(((jobs - jobs.mean()) / jobs.std(ddof=0)).to_numpy(), k_regimes=2)
    ours = [
        fit.stay["expansion"],
        1 - fit.stay["recession"],
        *(loading * mean for mean in fit.means.values()),
        loading**2 + noise**2,
    ]
    assert fit.log_likelihood == pytest.approx(theirs.loglike(np.array(ours)), abs=1e-6)
    assert fit.log_likelihood >= theirs.fit().llf - 1e-4
    assert_allclose(day.history["smoothed"], theirs.smooth(ours).smoothed_marginal_probabilities[:, 1], atol=1e-8)


def test_the_univariate_model_reads_one_series_and_names_what_it_cannot(economy_folder):
    day = Monitor.open(economy_folder, model="univariate:series=sales").as_of("2010-08-20")
    assert day.what_if(jobs=-1).probability == day.probability < day.what_if(sales=-2).probability
    assert day.gdp.empty
    for model, message in (
        ("series=flash", "not an early estimate"),
        ("series=job", "Did you mean"),
        ("serie=jobs", "no option"),
    ):
        with pytest.raises(MonitorError, match=message):
            Monitor.open(economy_folder, model=f"univariate:{model}").as_of().fit()


def test_two_steps_are_statsmodels_kalman_filter_and_then_its_markov_regression(economy_folder):
    day = Monitor.open(economy_folder, model="two-step", robust=False, refit="every").as_of()
    linear = day._fit.linear
    dense = textbook.dense(linear.model.specification, linear.model.parameters)
    factor = textbook.statsmodels_filter(dense, linear.solution.problem.data).filter().filtered_state[0]
    theirs = MarkovRegression(factor, k_regimes=2).fit(start_params=[0.95, 0.1, 0.5, -2, 1], gtol=1e-8)
    assert_allclose(day.history["filtered"], theirs.filtered_marginal_probabilities[:, 1], atol=2e-3)
    assert list(day.fit().means.values()) == pytest.approx(theirs.params[2:4], abs=2e-3)


def test_two_steps_on_the_us():
    history = Monitor.open("us", model="two-step").as_of().history
    assert qps(history["filtered"], history.index, NBER) <= 0.06


def test_the_information_gain_equals_numerical_integration():
    loadings, variances, gap = np.array([0.7, -0.4, 0.5]), np.array([0.3, 0.9, 0.6]), 2.2
    joint = np.outer(loadings, loadings) + np.diag(variances)

    def log_density(value, mean):  # of the last indicator, given the others at any fixed values
        point = np.array([0.3, -1.0, value])
        return stats.multivariate_normal(mean * loadings, joint).logpdf(point) - stats.multivariate_normal(
            mean * loadings[:2], joint[:2, :2]
        ).logpdf(point[:2])

    divergence, _ = integrate.quad(
        lambda y: np.exp(log_density(y, -gap)) * (log_density(y, -gap) - log_density(y, 0)), -12, 12
    )
    ratios = loadings**2 / variances
    assert information_gain(ratios[2], ratios[:2].sum(), gap) == pytest.approx(divergence, abs=1e-8)


def test_the_weights_on_the_past_are_a_kalman_filters_response_to_one_figure():
    kalman, impulse = KalmanFilter(1, 1), np.eye(60)[50]
    kalman.bind(impulse)
    kalman["design"], kalman["obs_cov"], kalman["transition"] = [[1.0]], [[1 / 0.8]], [[0.6]]
    kalman["selection"], kalman["state_cov"] = [[1.0]], [[1.0]]
    kalman.initialize_stationary()
    response = kalman.filter().filtered_state[0, 50:55]
    assert_allclose(weights_on_the_past(0.8, 0.6, 5), response / response[0], atol=1e-8)


def test_the_factors_persistence_is_its_autocorrelation():
    chain, stationary, means = np.array([[0.9, 0.1], [0.3, 0.7]]), np.array([0.75, 0.25]), np.array([0.5, -1.5])
    expected = (stationary * means) @ chain @ means / (stationary @ means**2 + 1)
    assert factor_persistence(2, np.diag(chain)) == pytest.approx(expected)


def test_indicators_are_worth_what_they_were_simulated_to_be(economy_folder):
    estimates = Monitor.open(economy_folder, robust=False).as_of().fit()
    worth = estimates.information_gain
    assert estimates.tables["What each indicator is worth"].equals(worth)
    truth = {"output": (0.6 / 0.5) ** 2, "jobs": 1.0, "sales": (0.5 / 0.7) ** 2}
    assert worth["signal_to_noise"][list(truth)].tolist() == pytest.approx(list(truth.values()), rel=0.5)
    assert worth["information_gain"]["output"] > worth["information_gain"]["sales"]


def test_residuals_of_the_linear_model_are_statsmodels_one_at_a_time_errors(economy, tmp_path):
    day = Monitor.open(
        economy.only("jobs", "output").headed(target=None).write(tmp_path), model="linear", robust=False, refit="every"
    ).as_of()
    fit = day._fit
    kalman = textbook.statsmodels_filter(
        textbook.dense(fit.model.specification, fit.model.parameters), fit.solution.problem.data
    )
    kalman.filter_univariate = True
    theirs, ours = kalman.filter(), day._inference.residuals().values
    both = ~np.isnan(ours).any(1)
    assert_allclose(
        ours[both], theirs.forecasts_error.T[both] / np.sqrt(theirs.forecasts_error_cov.diagonal()[both]), atol=1e-7
    )


def test_the_monte_carlo_has_the_papers_findings():
    table = (
        monte_carlo(60, 200, 0, estimated=False)
        .set_index(["table", "method", "variance", "gap", "indicators"])
        .sort_index()
    )
    one, two = table.loc[1, "one step"], table.loc[1, "two steps"]
    assert (one["qps"] < two["qps"] + 0.001).all()
    assert ((two - one)["qps_turning_points"] > (two - one)["qps"]).mean() > 0.7
    gains = -table.loc[2]["qps"].unstack().diff(axis=1).to_numpy()[:, 1:]
    assert (gains > 0).all()
    assert (np.diff(gains) < 0).all()
    assert one["qps"][0.5, 2, 3] == pytest.approx(0.087, abs=0.008)  # an independent filter's figure


def test_estimating_the_parameters_costs_accuracy():
    true, estimated = (run_cell(Cell(1, "one step", 1.5, 2, 3, 0), 12, 200, 0, flag)["qps"] for flag in (False, True))
    assert true < estimated < 2 * true


def test_a_series_whose_history_is_withdrawn_on_a_refit_day_keeps_its_parameters(economy, tmp_path):
    periods = economy.rows.query("series == 'jobs' and period < '2008-06'")["period"].unique()
    broken = economy.plus(*[("jobs", period, "2008-12-30", None) for period in periods])
    assert Monitor.open(broken.write(tmp_path), model="univariate:series=jobs").as_of("2009-02-15").probability > 0.5


def test_a_series_that_rises_in_recessions_is_read_the_right_way_up(economy, tmp_path):
    rows = economy.rows.assign(value=economy.rows["value"].mask(economy.rows["series"] == "jobs", lambda v: -v))
    day = Monitor.open(replace(economy, rows=rows).write(tmp_path), model="univariate:series=jobs").as_of()
    assert day.fit().loadings["jobs"] < 0
    assert ((day.history["smoothed"] - economy.recessions) ** 2).mean() < 0.08
    assert set(day.news("2012-01-15").contributions["series"]) == {"jobs"}


def test_hamiltons_model_finds_well_separated_regimes_every_time():
    assert run_cell(Cell(1, "two steps", 0.5, 10, 3, 0), 15, 200, 0, estimated=True)["qps"] < 0.001
