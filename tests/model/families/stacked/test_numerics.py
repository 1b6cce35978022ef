"""The stacked model's sampler and filter against the paper's state space, brute force and their own prior."""

import numpy as np
import pytest
from scipy.linalg import block_diag, solve_discrete_lyapunov, toeplitz
from scipy.special import logsumexp, softmax
from scipy.stats import multivariate_normal
from statsmodels.tsa.arima_process import arma_acovf
from statsmodels.tsa.statespace.kalman_smoother import KalmanSmoother

from greenshoots.data.monitor.definition import Series
from greenshoots.model.families.stacked.estimation import StackedChain
from greenshoots.model.families.stacked.filter import StackedFilter
from greenshoots.model.families.stacked.kernels.arrays import StackedPriors
from greenshoots.model.families.stacked.kernels.gibbs import draw_factor
from greenshoots.model.families.stacked.kernels.smoothing import FACTOR
from greenshoots.model.families.stacked.kernels.textbook import draw_by_quarters
from greenshoots.model.families.stacked.specification import StackedSpecification, lay_out
from greenshoots.model.numerics.mixture import Mixture

LEAD = 12
SERIES = [Series(id="gdp", frequency="quarterly"), Series(id="ip"), Series(id="jobs", loading_lags=1)]

pytestmark = pytest.mark.parametrize("switching_mean", [True, False], ids=["mean", "intercept"])


def small_model(switching_mean, means=(0.4, -1.6)):
    layout = lay_out(SERIES, [(1.0, 1.0, 1.0), (1.0,), (1.0,)], 2, switching_mean)
    specification = StackedSpecification(tuple(SERIES), ((0,), (1,), (2,)), layout)
    vector = np.zeros(specification.size)
    truth = specification.unpack(vector)
    truth.loadings[:] = [[0.4, 0], [0.8, 0], [0.5, 0.3]]
    truth.autoregressions[:] = [[-0.3, 0.2], [0.2, -0.2], [0.3, 0.4], [0.3, 0.2]]
    truth.variances[:], truth.means[:], truth.stay[:] = [0.3, 0.5, 0.2], means, [0.9, 0.8]
    return specification, vector, truth


def ragged(months):
    """GDP every third month, a late start and a ragged edge."""
    values = np.random.default_rng(0).normal(size=(LEAD + months, 3)) - 0.5
    values[:LEAD] = values[0::3, 0] = values[1::3, 0] = values[-1, 1] = values[LEAD, 2] = np.nan
    return values


def lagged(months, weights):
    return sum(weight * np.eye(months, k=-lag) for lag, weight in enumerate(weights))


def designs(truth, months):
    weights = [np.full(3, truth.loadings[0, 0]), truth.loadings[1], truth.loadings[2]]
    return [lagged(months, one) for one in weights]


def dense(truth, switching_mean, months):
    """The factor, then each series, for all months: the response to the regime means, and the covariance."""
    impulse = np.linalg.inv(lagged(months, [1, *-truth.autoregressions[3]]))
    design = np.vstack([np.eye(months), *designs(truth, months)])
    noises = [np.zeros((months, months))]
    for series, lags, variance in zip(SERIES, truth.autoregressions, truth.variances, strict=False):
        own = toeplitz(arma_acovf([1, *-lags], [1], months, variance))
        noises.append(np.kron(own, np.eye(series.step))[:months, :months])
    response = design if switching_mean else design @ impulse
    return response, design @ impulse @ impulse.T @ design.T + block_diag(*noises)


def exact_posterior(truth, switching_mean, values, paths, log_priors):
    """For every regime path: its weight and the mean of everything; then the covariance and the likelihood."""
    response, covariance = dense(truth, switching_mean, len(values))
    figures = np.concatenate([np.full(len(values), np.nan), *values.T])
    seen = ~np.isnan(figures)
    means, among = truth.means[paths] @ response.T, covariance[np.ix_(seen, seen)]
    errors, gain = figures[seen] - means[:, seen], np.linalg.solve(among, covariance[seen])
    logs = log_priors + multivariate_normal(cov=among).logpdf(errors)
    return softmax(logs), means + errors @ gain, covariance - covariance[:, seen] @ gain, logsumexp(logs)


def smoothed_sum(kim, values, regimes, column, month, over_time):
    weights, means, variances = kim.smoothed_sums(values, regimes, column, np.array([month]), np.array(over_time))
    mixture = Mixture(weights, means, np.sqrt(variances))
    return mixture.mean[0], mixture.deviation[0]


def companion(lags, size):
    return np.vstack([np.pad(lags, (0, size - 2)), np.eye(size)[:-1]])


def stacked_smoother(truth, switching_mean, values, regimes):
    """The paper's Appendix B in statsmodels: a step per quarter, with its three months stacked."""
    quarters, lags = len(values) // 3, truth.autoregressions
    transitions, shocks = [companion(lags[0], 2)], [np.diag([truth.variances[0], 0])]
    for own, variance in zip(lags[1:], [*truth.variances[1:], 1], strict=True):
        powers = [np.linalg.matrix_power(companion(own, 4), k) for k in range(4)]
        transitions.append(powers[3])
        shocks.append(variance * sum(np.outer(power[:, 0], power[:, 0]) for power in powers[:3]))
    design = np.zeros((7, 14))  # the states: GDP's noise, two monthly noises, the factor; each latest first
    design[0, 0], design[0, 10:13] = 1, truth.loadings[0, 0]
    for i in (1, 2):
        for month in range(3):
            row = 3 * i - 2 + month
            design[row, 4 * i - month], design[row, 12 - month : 14 - month] = 1, truth.loadings[i]
    path = truth.means[regimes]
    if not switching_mean:
        path = np.linalg.solve(lagged(len(path), [1, *-lags[3]]), path)
    centred = values - np.column_stack([one @ path for one in designs(truth, len(values))])
    smoother = KalmanSmoother(7, 14, design=design, selection=np.eye(14))
    smoother.bind(np.column_stack([centred[2::3, 0], *(centred[:, i].reshape(quarters, 3) for i in (1, 2))]).copy())
    smoother["transition"], smoother["state_cov"] = block_diag(*transitions), block_diag(*shocks)
    stationary = map(solve_discrete_lyapunov, transitions[:3], shocks)
    smoother.initialize_known(np.zeros(14), block_diag(*stationary, shocks[3]))
    result = smoother.smooth()
    within_quarters = result.smoothed_state_cov[12:9:-1, 12:9:-1].transpose(2, 0, 1)
    return path + result.smoothed_state[12:9:-1].T.ravel(), within_quarters


def test_the_simulation_smoother_has_the_moments_of_the_stacked_state_space(switching_mean):
    specification, vector, truth = small_model(switching_mean)
    values, regimes = ragged(18), np.repeat([0, 1, 0], [17, 7, 6])
    mean, within_quarters = stacked_smoother(truth, switching_mean, values, regimes)
    _, means, covariance, _ = exact_posterior(truth, switching_mean, values, regimes[None], 0.0)
    covariance = covariance[:30, :30]
    assert means[0, :30] == pytest.approx(mean, abs=1e-9)
    assert [covariance[t : t + 3, t : t + 3] for t in range(0, 30, 3)] == pytest.approx(within_quarters, abs=1e-9)

    model = values, specification.depths(values), specification.layout, specification.system(vector), 1.0 * regimes
    rng, draws = np.random.default_rng(0), np.empty((20_000, 30))
    for draw in draws:
        draw_factor(rng, *model, draw)
    white = np.linalg.solve(np.linalg.cholesky(covariance), (draws - mean).T) / np.sqrt(len(draws))
    assert np.abs(white.sum(1)).max() < 4
    assert np.abs(white @ white.T - np.eye(30)).max() < 0.04


def test_the_textbook_sampler_draws_each_quarter_given_its_own_data_and_the_next_quarter(switching_mean):
    specification, vector, truth = small_model(switching_mean)
    values, regimes = ragged(8), np.repeat([0, 1], [15, 5])
    model = values, specification.depths(values), specification.layout, specification.system(vector), 1.0 * regimes
    rng, draws = np.random.default_rng(0), np.empty((20_000, 20))
    for draw in draws:
        draw_by_quarters(rng, *model, draw, 0)
    shocks = []
    for start in range(LEAD, 20, 3):
        own, later = slice(start, min(start + 3, 20)), slice(start + 3, min(start + 6, 20))
        so_far = np.where(np.arange(20)[:, None] < start + 3, values, np.nan)
        _, (mean,), covariance, _ = exact_posterior(truth, switching_mean, so_far, regimes[None], 0.0)
        gain = np.linalg.solve(covariance[later, later], covariance[later, own])
        spread = np.linalg.cholesky(covariance[own, own] - covariance[own, later] @ gain)
        shocks.append(np.linalg.solve(spread, (draws[:, own] - mean[own] - (draws[:, later] - mean[later]) @ gain).T))
    white = np.concatenate(shocks) / np.sqrt(len(draws))
    assert np.abs(white.sum(1)).max() < 4
    assert np.abs(white @ white.T - np.eye(len(white))).max() < 0.04


SUMS = [(FACTOR, -3, [1.0]), (FACTOR, 1, [1.0, 2.0]), (0, 2, [1.0]), (1, -1, [1.0]), (2, 1, [1.0, 2.0, 3.0, 2.0])]


def exact_sums(weights, means, covariance, months, known):
    for column, offset, over_time in SUMS:
        chosen = (column + 1) * months + known + offset - np.arange(len(over_time))
        by_path = means[:, chosen] @ over_time
        within = over_time @ covariance[np.ix_(chosen, chosen)] @ over_time
        yield weights @ by_path, np.sqrt(within + weights @ (by_path - weights @ by_path) ** 2)


def test_with_equal_means_the_filter_is_exact(switching_mean):
    specification, vector, truth = small_model(switching_mean, means=(0.3, 0.3))
    values, kim = ragged(150), StackedFilter(specification, vector[None])
    padded, regimes = np.vstack([values, np.full((3, 3), np.nan)]), kim.regimes(values, 3)
    *exact, likelihood = exact_posterior(truth, switching_mean, padded, np.zeros((1, len(padded)), int), np.zeros(1))
    assert regimes.log_likelihoods[0] == pytest.approx(likelihood, abs=1e-8)
    ours = [smoothed_sum(kim, values, regimes, column, len(values) + k, over_time) for column, k, over_time in SUMS]
    assert np.array(ours) == pytest.approx(np.array([*exact_sums(*exact, len(padded), len(values))]), abs=1e-9)
    response, covariance = dense(truth, switching_mean, len(values))
    order = [(i + 1) * len(values) + t for t, i in np.argwhere(~np.isnan(values))]
    errors = values[~np.isnan(values)] - 0.3 * response[order].sum(1)
    innovations = np.linalg.solve(np.linalg.cholesky(covariance[np.ix_(order, order)]), errors)
    assert kim.residuals(values)[~np.isnan(values)] == pytest.approx(innovations, abs=1e-8)


def test_the_filter_is_close_to_enumerating_the_regime_paths(switching_mean):
    specification, vector, truth = small_model(switching_mean)
    response, covariance = dense(truth, switching_mean, LEAD + 6)
    noise = np.linalg.cholesky(covariance) @ np.random.default_rng(0).normal(size=len(covariance))
    drawn = (response @ truth.means[np.repeat([0, 1], [LEAD + 3, 3])] + noise).reshape(4, -1)
    values, kim = 0 * ragged(6) + drawn[1:].T, StackedFilter(specification, vector[None])
    padded, regimes = np.vstack([values, np.full((3, 3), np.nan)]), kim.regimes(values, 3)
    # The first months lie too far before the data to matter, and only set the odds of the next.
    skipped, stay = 6, truth.stay
    paths = np.pad(np.arange(2**15)[:, None] >> np.arange(15) & 1, ((0, 0), (skipped, 0)))
    transition = np.array([[stay[0], 1 - stay[0]], [1 - stay[1], stay[1]]])
    opening = np.linalg.matrix_power(transition, skipped + 1)[0, paths[:, skipped]]
    log_priors = np.log(opening) + np.log(transition[paths[:, skipped:-1], paths[:, skipped + 1 :]]).sum(1)
    *exact, likelihood = exact_posterior(truth, switching_mean, padded, paths, log_priors)
    expected = (exact[0] @ paths)[LEAD:]
    assert np.ptp(expected) > 0.15
    assert regimes.smoothed[0, LEAD:, 1::2].sum(1) == pytest.approx(expected, abs=0.05)
    assert regimes.log_likelihoods[0] == pytest.approx(likelihood, abs=0.03)
    ours = [smoothed_sum(kim, values, regimes, column, len(values) + k, over_time) for column, k, over_time in SUMS]
    assert np.array(ours) == pytest.approx(np.array([*exact_sums(*exact, len(padded), len(values))]), abs=0.02)


def prior_draws(specification, priors, rng, count):
    vectors = np.zeros((count, specification.size))
    loadings, lags, variances, means, stay = specification.unpack(vectors)
    loadings[:] = rng.normal(size=loadings.shape) / np.sqrt(priors.loading_precisions) * [[1, 0], [1, 0], [1, 1]]
    lags[:] = rng.normal(priors.autoregression_centres, priors.autoregression_precisions**-0.5, lags.shape)
    variances[:] = priors.variance_scales / rng.gamma(priors.variance_shapes, size=variances.shape)
    level, gap = rng.normal(priors.mean_centres, priors.mean_precisions**-0.5, means.shape).T
    means[:] = level[:, None] + gap[:, None] * [priors.anchor, priors.anchor - 1]
    stay[:] = rng.beta(np.diag(priors.transitions), priors.transitions[[0, 1], [1, 0]], stay.shape)
    stationary = ((np.abs(lags[..., 0]) < 1 - lags[..., 1]) & (lags[..., 1] > -1)).all(1)
    return vectors[stationary & (gap > 0) & (loadings.sum(2) @ priors.activity > 0)]


def redraw_data(chain, runs, rng):
    """Given the factor and the parameters; each run of figures has stationary noise of its own."""
    loadings, lags, variances = (part.tolist() for part in chain.state[:3])
    factor = chain.paths[0]
    for i, months in runs:
        (a, b), noise = lags[i], (rng.standard_normal(len(months)) * variances[i] ** 0.5).tolist()
        correlation = a / (1 - b)
        noise[0] /= ((1 - b * b) * (1 - correlation**2)) ** 0.5
        noise[1] = correlation * noise[0] + noise[1] / (1 - b * b) ** 0.5
        for t in range(2, len(noise)):
            noise[t] += a * noise[t - 1] + b * noise[t - 2]
        weights = loadings[i] if i else loadings[i][:1] * 3
        chain.values[months, i] = np.convolve(factor, weights)[months] + noise


def test_the_sampler_passes_gewekes_joint_distribution_test(switching_mean):
    """Alternating a sweep with fresh data must leave the prior in place."""
    specification, rng = small_model(switching_mean)[0], np.random.default_rng(1)
    priors = StackedPriors(
        loading_precisions=np.full((3, 2), 9.0),
        autoregression_centres=np.tile([0.2, 0.0], (4, 1)),
        autoregression_precisions=np.array([[6.0, 9.0]] * 3 + [[25.0, 25.0]]),
        variance_shapes=np.full(3, 5.0),
        variance_scales=np.full(3, 4.0),
        anchor=int(switching_mean),
        mean_centres=np.array([-0.3, 1.0]),
        mean_precisions=np.array([9.0, 2.0]),
        transitions=np.array([[8.0, 2.0], [3.0, 6.0]]),
        activity=np.array([1.0, 1.0, 0.0]),
    )
    runs = [(0, np.arange(14, 24, 3)), (1, np.arange(12, 17)), (1, np.arange(19, 23)), (2, np.arange(14, 24))]
    values = np.full((24, 3), np.nan)
    for i, months in runs:
        values[months, i] = 0.0
    chain, draws, cycle = StackedChain(specification, priors, values, rng), [], []
    for _ in range(30_000):
        draws.append(chain.advance(1)["vectors"][0])
        cycle.append(chain.paths[:, -3:].copy())
        redraw_data(chain, runs, rng)

    expected, draws = prior_draws(specification, priors, rng, 200_000), np.array(draws)
    for vectors in (expected, draws):  # the squares of variances are too skewed for a normal test
        variances = specification.unpack(vectors).variances
        np.log(variances, out=variances)
    centre, scores = expected.mean(0), {}
    for k in np.flatnonzero(expected.std(0)):
        for power in (1, 2):
            scores[k, power] = (draws[:, k] - centre[k]) ** power - np.mean((expected[:, k] - centre[k]) ** power)
    _, lags, _, means, stay = specification.unpack(draws)
    factor, regimes = np.array(cycle).transpose(1, 0, 2)
    centres = np.take_along_axis(means, regimes.astype(int), 1)
    past = factor - centres if switching_mean else factor
    shocks = factor[:, 2] - centres[:, 2] - lags[:, 3, 0] * past[:, 1] - lags[:, 3, 1] * past[:, 0]
    surprises = regimes[:, 2] - np.where(regimes[:, 1], stay[:, 1], 1 - stay[:, 0])
    scores |= {"shock": shocks, "its square": shocks**2 - 1, "regime": surprises, "both": shocks * regimes[:, 1]}
    batches = np.reshape(list(scores.values()), (len(scores), 100, -1))
    errors = batches.mean(2).std(1, ddof=1) / 10
    assert (errors < 0.05 * batches.std((1, 2))).all()
    assert np.abs(batches.mean((1, 2)) / errors).max() < 3.8
