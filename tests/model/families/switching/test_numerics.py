"""The default model's arithmetic, against dense Gaussian algebra, enumeration and quadrature."""

from itertools import product
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.special import logsumexp
from scipy.stats import multivariate_normal

from greenshoots.model.families.switching import priors
from greenshoots.model.families.switching.estimation import Regressions, estimate_measurement, factor_posterior
from greenshoots.model.families.switching.filter import RegimeFilter
from greenshoots.model.families.switching.kernels.arrays import RegimeSystem
from greenshoots.model.families.switching.specification import QUARTER, Equation
from greenshoots.model.families.switching.view import MemberView

SIZE, AT_THE_START = 12, [0.85, 0.1, 0.05, 0, 0]
FORMS = [Equation(np.ones(1), 1, 2), Equation(np.ones(1), 1, 1), Equation(QUARTER, 3)]
COEFFICIENTS, VARIANCES = np.array([[0.7, -0.3, 0.2], [-0.4, 0.5, 0], [1, 0, 0]]), np.array([0.5, 0.8, 0.3])
EQUATIONS = Regressions(FORMS).equations(COEFFICIENTS, VARIANCES)


def system(tail=1e7, **changes):
    """With so distant a tail the noise is normal."""
    signals = np.array([np.eye(SIZE)[0], np.pad(QUARTER, (0, SIZE - 5))])
    cycle = priors.CYCLE
    regimes = cycle.transition(), cycle.means(1.0), cycle.shocks, priors.TURBULENT, np.array([1.0, 8.0])
    return RegimeSystem(
        EQUATIONS, signals, np.array([0, 0, 1]), COEFFICIENTS[:, 0].copy(), *regimes, 0.4, tail
    )._replace(**changes)


def figures(months, seed=0, shift=0.0):
    z = np.random.default_rng(seed).normal(size=(months, 3)) + shift * np.array([1, -1, 1])
    z[np.arange(months) % 3 != 2, 2] = np.nan
    z[1:2, 1] = np.nan
    return z


def regressions(z, lead_in):
    """A row per figure: its month, its weights on the whole factor path, itself less its lags, and its noise."""
    for t, i in np.argwhere(~np.isnan(z)):
        row, value, noise = np.zeros(lead_in + len(z)), z[t, i], VARIANCES[i]
        for back, weight in enumerate(FORMS[i].signal):
            row[lead_in + t - back] = COEFFICIENTS[i, 0] * weight
        for lag, weight in enumerate(COEFFICIENTS[i, 1:], start=1):
            known = t >= lag * FORMS[i].step and not np.isnan(z[t - lag * FORMS[i].step, i])
            value, noise = (
                (value - weight * z[t - lag * FORMS[i].step, i], noise) if known else (value, noise + weight**2)
            )
        yield t, row, value, noise


def given_path(model, z, path):
    """The log density of the figures, and the factor's conditional mean and covariance, for known regimes."""
    months, path, lead_in = len(z), list(path), SIZE - 1
    steps = np.subtract.outer(np.arange(months), np.arange(-1, months))
    responses = np.where(steps >= 0, model.persistence ** np.abs(steps), 0)
    covariance = np.eye(lead_in + months)
    covariance[lead_in:, lead_in:] = responses * [1, *model.shocks[0, path]] @ responses.T + np.diag(
        model.shocks[1, path]
    )
    mean = np.concatenate([np.zeros(lead_in), model.means[path]])
    when, rows, values, noise = map(np.array, zip(*regressions(z, lead_in), strict=True))
    spread = rows @ covariance @ rows.T + np.diag(noise * model.noise_factors[model.turbulent[path]][when])
    gain = covariance @ rows.T @ np.linalg.inv(spread)
    density = multivariate_normal.logpdf(values, rows @ mean, spread)
    return density, mean + gain @ (values - rows @ mean), covariance - gain @ rows @ covariance


def enumerated(model, z):
    """The log likelihood and the smoothed probabilities (months, regimes), over every possible path."""
    paths, logs = [], []
    for path in product(range(5), repeat=len(z)):
        chance = (AT_THE_START @ model.transition)[path[0]] * model.transition[path[:-1], path[1:]].prod()
        if chance > 0:
            paths.append(path)
            logs.append(np.log(chance) + given_path(model, z, path)[0])
    shares = np.exp(logs - logsumexp(logs))
    return logsumexp(logs), np.einsum("p,ptk->tk", shares, np.eye(5)[np.array(paths)])


@pytest.mark.parametrize("shift", [0.0, -1.5, -9.0, 9.0])
@pytest.mark.parametrize(("months", "tolerance"), [(2, 1e-6), (4, 0.02)])
def test_the_filter_matches_enumeration_of_all_regime_paths(months, tolerance, shift):
    """It is exact until it first merges paths, and close after."""
    model, z = system(), figures(months, shift=shift)
    log_likelihood, smoothed = enumerated(model, z)
    run = RegimeFilter(model).run(z)
    assert run.tape.log_densities.sum() == pytest.approx(log_likelihood, abs=5 * tolerance)
    assert run.smoothed == pytest.approx(smoothed, abs=tolerance)


def test_with_equal_regimes_it_is_a_kalman_filter():
    model = system(means=np.full(5, 0.3), shocks=np.array([[1.2] * 5, [0.4] * 5]), noise_factors=np.ones(2))
    z, kalman = figures(40), RegimeFilter(model)
    density, mean, covariance = given_path(model, np.vstack([z, np.full((3, 3), np.nan)]), [0] * 43)
    run = kalman.run(z)
    ahead = kalman.forecast(run, 3)
    assert run.tape.log_densities.sum() == pytest.approx(density)
    assert ahead.means[3, 0, :-1] == pytest.approx(mean[:-SIZE:-1])
    assert ahead.covariances[3, 0, :-1, :-1] == pytest.approx(covariance[:-SIZE:-1, :-SIZE:-1])


@pytest.mark.parametrize("position", [10, 33, 39, 41, 52])
def test_a_quarters_growth_has_the_dense_mean_and_deviation(position):
    """Long ago it is seen from six months later; lately, from the last month; and ahead, as a forecast."""
    model = system(means=np.full(5, 0.3), shocks=np.array([[1.2] * 5, [0.4] * 5]), noise_factors=np.ones(2))
    z, unscaled = figures(40), SimpleNamespace(scaling=SimpleNamespace(standardise=lambda values: values))
    found = MemberView(SimpleNamespace(filter=RegimeFilter(model), design=unscaled), z).sums(
        np.array([position]), QUARTER
    )
    known = np.vstack([z[: position + 7], np.full((max(position - 39, 0), 3), np.nan)])
    _, mean, covariance = given_path(model, known, [0] * len(known))
    months = SIZE - 1 + position - np.arange(5)
    assert found.mean == pytest.approx(QUARTER @ mean[months])
    assert found.deviation**2 == pytest.approx(QUARTER @ covariance[np.ix_(months, months)] @ QUARTER)


def last_month(value):
    z = figures(7, shift=-0.5)
    z[-1] = value, np.nan, np.nan
    return RegimeFilter(system(priors.TAIL)).run(z)


def test_the_heavy_tailed_density_integrates_to_one():
    def density(u):
        return np.exp(last_month(np.sinh(u)).tape.log_densities[-1]) * np.cosh(u)

    assert quad(density, -25, 25, limit=200)[0] == pytest.approx(1.0, abs=1e-4)


def test_a_worse_figure_is_worse_news_however_extreme():
    chances = [last_month(value).filtered[-1] @ priors.IN_RECESSION for value in np.linspace(-60, 3, 64)]
    assert np.diff(chances).max() < 0
    assert chances[0] > 0.8
    assert max(last_month(value).filtered[-1] @ priors.IN_RECESSION for value in range(4, 60)) < 0.02


@given(st.lists(st.tuples(st.integers(1, 70), st.integers(0, 69)), min_size=2, max_size=6))
def test_resuming_gives_exactly_what_a_fresh_run_does(changes):
    model = system(priors.TAIL)
    resuming = RegimeFilter(model)
    for months, changed in changes:
        z = figures(70)
        z[changed, 0] += 1
        ours, fresh = resuming.run(z[:months]), RegimeFilter(model).run_whole(z[:months])
        recent = np.arange(max(months - 12, 0), months)
        assert np.array_equal(ours.smoothed, fresh.smoothed)
        assert np.array_equal(ours.tape.covariances[ours.slots(recent)], fresh.tape.covariances[fresh.slots(recent)])


def test_the_factors_posterior_is_the_dense_one():
    z, random = figures(20), np.random.default_rng(1)
    weights, shocks = random.uniform(0.2, 1.2, z.shape), random.uniform(0.5, 2, 20)
    differences = (np.eye(24) - 0.6 * np.eye(24, k=-1))[4:]
    _, rows, values, noise = map(np.array, zip(*regressions(z, 4), strict=True))
    weighted = rows.T * weights[~np.isnan(z)] / noise
    covariance = np.linalg.inv(np.diag([0.5] * 4 + [0] * 20) + differences.T * shocks @ differences + weighted @ rows)
    mean, band = factor_posterior(z, EQUATIONS, weights, shocks)
    assert mean == pytest.approx(covariance @ weighted @ values)
    for lag in range(5):
        assert band[lag:, lag] == pytest.approx(np.diag(covariance, -lag))


def simulated(months, seed=0):
    random = np.random.default_rng(seed)
    factor, z = np.zeros(months), np.zeros((months, 3))
    for t in range(5, months):
        factor[t] = 0.6 * factor[t - 1] + 0.7 * random.standard_t(4)
        z[t] = COEFFICIENTS[:, 0] * [factor[t], factor[t], factor[t : t - 5 : -1] @ QUARTER]
        z[t] += COEFFICIENTS[:, 1] * z[t - 1] + COEFFICIENTS[:, 2] * z[t - 2]
        z[t] += np.sqrt(VARIANCES) * random.standard_t(4, 3)
    z[np.arange(months) % 3 != 2, 2] = np.nan
    return z


def test_estimation_recovers_the_equations():
    found = estimate_measurement(simulated(6000), Regressions(FORMS), 2, np.ones(6000))
    assert found.converged
    assert found.coefficients == pytest.approx(COEFFICIENTS, abs=0.08)
    assert found.variances == pytest.approx(VARIANCES, rel=0.2)


def test_a_crash_hardly_moves_the_estimates():
    z = simulated(300)
    crashed = z.copy()
    crashed[260:266] += np.outer([-20, -60, 30, 25, 10, 0], [1.0, 0.2, 0.6])
    before, after = (estimate_measurement(one, Regressions(FORMS), 2, np.ones(300)) for one in (z, crashed))
    assert after.coefficients == pytest.approx(before.coefficients, abs=0.06)
