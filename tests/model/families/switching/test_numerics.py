"""The default model's arithmetic, against dense Gaussian algebra, enumeration and quadrature."""

from itertools import product
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.linalg import block_diag, null_space
from scipy.special import logsumexp
from scipy.stats import multivariate_normal

from greenshoots.model.families.switching import estimation, priors
from greenshoots.model.families.switching.estimation import Regressions, estimate_measurement, factor_posterior
from greenshoots.model.families.switching.filter import RegimeFilter
from greenshoots.model.families.switching.kernels.arrays import Figures, RegimeSystem
from greenshoots.model.families.switching.kernels.measurement import complete
from greenshoots.model.families.switching.specification import QUARTER, Equation
from greenshoots.model.families.switching.view import MemberView

SIZE, REGIMES = 11, len(priors.REGIMES)
FORMS = [Equation(np.ones(1), 1, 2), Equation(np.ones(1), 1, 1), Equation(QUARTER, 3)]
COEFFICIENTS, VARIANCES = np.array([[0.7, -0.3, 0.2], [-0.4, 0.5, 0], [1, 0, 0]]), np.array([0.5, 0.8, 0.4])
EQUATIONS = Regressions(FORMS).equations(COEFFICIENTS, VARIANCES)
NO_OWN_LAGS = EQUATIONS._replace(own=0 * EQUATIONS.own)
AS_USED = {"tail": priors.CYCLE.tail, "extreme": priors.EXTREME}
AS_USED |= {"collapse": priors.COLLAPSE, "collapse_gain": priors.COLLAPSE_GAIN, "collapse_most": priors.COLLAPSE_MOST}
ONE_REGIME = {"means": np.full(REGIMES, 0.3)}


def system(**changes):
    """With so distant a tail the noise is normal, and no figure is extreme."""
    signals = np.array([np.eye(SIZE)[0], np.pad(QUARTER, (0, SIZE - 5))])
    regimes = priors.CYCLE.transition(), priors.CYCLE.means(1.0), 1.2
    jolts = priors.JOLT_GAIN, priors.JOLT_ECHO, priors.JOLT_NOISE, priors.REBOUND
    model = RegimeSystem(EQUATIONS, signals, np.array([0, 0, 1]), COEFFICIENTS[:, 0].copy(), *regimes, 1e7, 1e7, *jolts)
    return model._replace(**changes)


def published(z, *gaps):
    """Each gap is (series, last month, periods): only their sum is published."""
    z, periods = z.copy(), 1 * ~np.isnan(z)
    for i, last, count in gaps:
        months = last - FORMS[i].step * np.arange(count)
        z[months, i], periods[months, i] = z[months, i].mean(), 0
        periods[last, i] = count
    return Figures(z, periods)


def values(months, seed=0, shift=0.0):
    z = np.random.default_rng(seed).normal(size=(months, 3)) + shift * np.array([1, -1, 1])
    z[np.arange(months) % 3 != 2, 2] = np.nan
    return z


def followed_by_nothing(z, months):
    return np.vstack([z, np.full((months, 3), np.nan)])


def given_path(model, figures, path):
    """The log density of the figures, and the factor's conditional mean and covariance, for known regimes.

    Every period of every series is written out in the factor and the shocks, published or not.
    """
    months, lead_in, equations = len(path), SIZE - 1, model.equations
    mean = np.concatenate([np.zeros(lead_in), model.means[list(path)]])
    covariance = np.diag([1.0] * lead_in + [model.shock] * months)
    rows, observed, noises = [], [], []
    for i, step in enumerate(equations.steps):
        on_factor, on_itself, variances = np.zeros((months, len(mean))), np.eye(months), np.full(months, VARIANCES[i])
        for t in range(months):
            on_factor[t, lead_in + t - np.arange(5)] = equations.rows[i]
            for lag, weight in enumerate(equations.own[i], start=1):
                if t >= lag * step:
                    on_itself[t, t - lag * step] = -weight
                else:
                    variances[t] += weight**2
        ends = np.flatnonzero(figures.periods[:, i])
        sums = np.zeros((len(ends), months))
        for row, t in zip(sums, ends, strict=True):
            row[t - step * np.arange(figures.periods[t, i])] = 1
        on_shocks = sums @ np.linalg.inv(on_itself)
        rows.append(on_shocks @ on_factor)
        unfinished = np.diag(figures.blur[ends, i]) if figures.blur.size else 0.0
        noises.append(on_shocks * variances @ on_shocks.T + unfinished)
        observed.append(sums @ np.nan_to_num(figures.values[:, i]))
    rows, observed = np.vstack(rows), np.concatenate(observed)
    spread = rows @ covariance @ rows.T + block_diag(*noises)
    gain = covariance @ rows.T @ np.linalg.inv(spread)
    density = multivariate_normal.logpdf(observed, rows @ mean, spread)
    return density, mean + gain @ (observed - rows @ mean), covariance - gain @ rows @ covariance


def enumerated(model, figures):
    """The log likelihood and the smoothed probabilities (months, regimes), over every possible path."""
    start = null_space(model.transition.T - np.eye(REGIMES))[:, 0]
    paths, logs = [], []
    for path in product(range(REGIMES), repeat=len(figures.values)):
        chance = start[path[0]] / start.sum() * model.transition[path[:-1], path[1:]].prod()
        if chance > 0:
            paths.append(path)
            logs.append(np.log(chance) + given_path(model, figures, path)[0])
    shares = np.exp(logs - logsumexp(logs))
    return logsumexp(logs), np.einsum("p,ptk->tk", shares, np.eye(REGIMES)[np.array(paths)])


@pytest.mark.parametrize("shift", [0.0, -1.5, -9.0, 9.0])
@pytest.mark.parametrize(
    ("months", "gaps", "tolerance"),
    [(2, [], 1e-6), (2, [(0, 1, 2)], 1e-6), (5, [], 0.02), (5, [(0, 4, 3), (1, 4, 2)], 0.05)],
)
def test_the_filter_matches_enumeration_of_all_regime_paths(months, gaps, tolerance, shift):
    """It is exact until it first merges paths, and close after."""
    model = system(equations=NO_OWN_LAGS if gaps and months == 2 else EQUATIONS)
    figures = published(values(months, shift=shift), *gaps)
    log_likelihood, smoothed = enumerated(model, figures)
    run = RegimeFilter(model).run(figures)
    assert run.tape.log_densities.sum() == pytest.approx(log_likelihood, abs=5 * tolerance)
    assert run.smoothed == pytest.approx(smoothed, abs=tolerance)


@pytest.mark.parametrize(
    ("equations", "gaps"),
    [
        (EQUATIONS, []),
        (EQUATIONS, [(0, 39, 2)]),
        (EQUATIONS, [(0, 39, 7), (1, 39, 3), (2, 38, 2)]),
        (NO_OWN_LAGS, [(0, 33, 4), (0, 36, 3), (1, 20, 11), (2, 35, 3)]),
        (NO_OWN_LAGS, [(0, last, 3) for last in range(2, 36, 3)]),
    ],
    ids=["no gap", "a month missing", "all just back", "earlier gaps", "a quarterly stretch"],
)
def test_with_equal_regimes_it_is_a_kalman_filter(equations, gaps):
    model, z = system(equations=equations, **ONE_REGIME), values(40)
    density, mean, covariance = given_path(model, published(followed_by_nothing(z, 3), *gaps), [0] * 43)
    run = RegimeFilter(model).run(published(z, *gaps))
    ahead = RegimeFilter(model).forecast(run, 3)
    assert run.tape.log_densities.sum() == pytest.approx(density)
    assert ahead.means[3, 0] == pytest.approx(mean[::-1][:SIZE])
    assert ahead.covariances[3, 0] == pytest.approx(covariance[::-1, ::-1][:SIZE, :SIZE])


@pytest.mark.parametrize("gap", [(0, 37, 3), (1, 38, 2), (0, 39, 20), (2, 38, 5)], ids=str)
def test_it_is_close_where_own_lags_fall_in_a_gap_or_that_outlasts_the_state(gap):
    model, z = system(**ONE_REGIME), values(40)
    z[gap[1], gap[0]] -= 8
    exact = given_path(model, published(z, gap), [0] * 40)[1][::-1][:SIZE]
    run = RegimeFilter(model).run(published(z, gap))
    unread = RegimeFilter(model).run(published(np.where(published(z, gap).periods == 1, z, np.nan)))
    ours, without = (np.linalg.norm(one.tape.means[one.slots(39), 0] - exact) for one in (run, unread))
    assert ours < without / 2


def test_a_month_so_far_is_its_figure_with_more_noise():
    model, blur = system(), np.zeros((2, 3))
    blur[-1, :2] = 3.0, 0.4
    resuming, whole = RegimeFilter(model), published(values(2, shift=-1.5))
    runs = [resuming.run(figures) for figures in (whole, whole._replace(blur=blur), whole)]
    log_likelihood, smoothed = enumerated(model, whole._replace(blur=blur))
    assert runs[1].tape.log_densities.sum() == pytest.approx(log_likelihood)
    assert runs[1].smoothed == pytest.approx(smoothed, abs=1e-6)
    assert runs[1].smoothed != pytest.approx(runs[0].smoothed, abs=1e-3)
    assert np.array_equal(runs[2].smoothed, runs[0].smoothed)


def test_a_month_so_far_is_completed_between_its_figure_and_the_model_s():
    figures, factor = published(values(12)), np.random.default_rng(1).normal(size=12)
    found = []
    for variance in (1e-12, VARIANCES[0], 1e12):
        filled = Figures(figures.values.copy(), figures.periods, np.zeros((12, 3)))
        filled.blur[-1, 0] = variance
        complete(filled, 0, EQUATIONS, factor)
        found.append(filled.values[-1, 0])
    expected = COEFFICIENTS[0] @ [factor[-1], *figures.values[[-2, -3], 0]]
    assert found == pytest.approx([figures.values[-1, 0], (figures.values[-1, 0] + expected) / 2, expected])


def test_completed_periods_add_up_to_the_change_across_their_gap():
    figures = published(values(24), (0, 20, 4), (2, 17, 2))
    filled = Figures(figures.values.copy(), figures.periods)
    complete(filled, 6, EQUATIONS, np.random.default_rng(1).normal(size=18))
    assert filled.values[17:21, 0].sum() == pytest.approx(figures.values[17:21, 0].sum())
    assert filled.values[[14, 17], 2].sum() == pytest.approx(figures.values[[14, 17], 2].sum())
    assert np.ptp(filled.values[17:21, 0]) > 0.1
    assert np.array_equal(filled.values[figures.periods == 1], figures.values[figures.periods == 1])


def view(model, z):
    unscaled = {"design": SimpleNamespace(scaling=None), "standardise": lambda figures: figures}
    return MemberView(SimpleNamespace(filter=RegimeFilter(model), **unscaled), published(z))


@pytest.mark.parametrize("position", [10, 33, 39, 41, 52])
def test_a_quarters_growth_has_the_dense_mean_and_deviation(position):
    """Long ago it is seen from six months later; lately, from the last month; and ahead, as a forecast."""
    model, z = system(**ONE_REGIME), values(40)
    found = view(model, z).sums(np.array([position]), QUARTER)
    known = followed_by_nothing(z[: position + 7], max(position - 39, 0))
    _, mean, covariance = given_path(model, published(known), [0] * len(known))
    months = SIZE - 1 + position - np.arange(5)
    assert found.mean == pytest.approx(QUARTER @ mean[months])
    assert found.deviation**2 == pytest.approx(QUARTER @ covariance[np.ix_(months, months)] @ QUARTER)


def last_month(value, series=0, months=9, seed=0, shift=-0.5, alone=True):
    z = values(months, seed, shift)
    z[-1] = np.nan if alone else z[-1]
    z[-1, series] = value
    return RegimeFilter(system(**AS_USED)).run(published(z))


def test_the_heavy_tailed_density_integrates_to_one():
    model, z = system(tail=priors.CYCLE.tail, extreme=1e30), followed_by_nothing(values(8), 1)

    def density(u):
        z[-1, 0] = np.sinh(u)
        return np.exp(RegimeFilter(model).run(published(z)).tape.log_densities[-1]) * np.cosh(u)

    assert quad(density, -25, 25, limit=200)[0] == pytest.approx(1.0, abs=1e-4)


@given(st.sampled_from([0, 2]), st.integers(0, 99), st.sampled_from([-30, -3, -1, 0, 2, 30]), st.booleans())
def test_a_worse_figure_is_worse_news_however_extreme_it_or_the_past(series, seed, shift, alone):
    figures = np.sinh(np.linspace(5, -5, 21))
    runs = [last_month(value, series, 9, seed, shift, alone) for value in figures]
    for ahead in (0, 1, 2):
        carried = np.linalg.matrix_power(priors.CYCLE.transition(), ahead) @ priors.IN_RECESSION
        chances = np.array([run.filtered[-1] @ carried for run in runs])
        assert (np.maximum.accumulate(chances) - chances).max() < 0.002
        assert chances[-1] > chances[0]


def test_alone_an_outlier_is_no_recession_and_a_collapse_is():
    outlier, collapse = (last_month(value, shift=0.7).filtered[-1] @ priors.IN_RECESSION for value in (-10, -40))
    assert outlier < 0.5 < 0.95 < collapse


def test_a_collapse_in_every_series_is_a_jolt_at_its_true_size_and_in_one_is_not():
    model, z = system(equations=NO_OWN_LAGS, **AS_USED), values(24)
    calm = view(model, z)
    together, alone = z.copy(), z.copy()
    together[-1] += -60 * EQUATIONS.rows[:, 0]
    alone[-1, 1] += 24
    assert not calm.jolts(30).any()
    assert view(model, together).factor(23, 24).mean == pytest.approx(-60, rel=0.25)
    assert abs(view(model, alone).factor(23, 24).mean) < priors.EXTREME


def test_jolts_never_move_the_regimes():
    z = values(30)
    z[20:23] += np.outer([-30, -60, 40], EQUATIONS.rows[:, 0])
    with_jolts, without = (RegimeFilter(system(**AS_USED, jolt_gain=gain)).run(published(z)) for gain in (60.0, 0.0))
    assert with_jolts.tape.jolts.max() > 30 > without.tape.jolts.max()
    assert np.array_equal(with_jolts.smoothed, without.smoothed)


@given(st.lists(st.tuples(st.integers(1, 70), st.integers(4, 69), st.integers(1, 4)), min_size=2, max_size=6))
def test_resuming_gives_exactly_what_a_fresh_run_does(changes):
    model = system(**AS_USED)
    resuming = RegimeFilter(model)
    for months, changed, periods in changes:
        z = values(70)
        z[changed] -= 20 * EQUATIONS.rows[:, 0]
        figures = Figures(*(part[:months] for part in published(z, (0, changed, periods))))
        ours, fresh = resuming.run(figures), RegimeFilter(model).run_whole(figures)
        recent = np.arange(max(months - 12, 0), months)
        assert np.array_equal(ours.smoothed, fresh.smoothed)
        assert np.array_equal(ours.tape.covariances[ours.slots(recent)], fresh.tape.covariances[fresh.slots(recent)])


def regressions(z, lead_in):
    """A row per figure: its weights on the whole factor path, itself less its lags, and its noise."""
    for t, i in np.argwhere(~np.isnan(z)):
        row, value, noise = np.zeros(lead_in + len(z)), z[t, i], VARIANCES[i]
        row[lead_in + t - np.arange(5)] = EQUATIONS.rows[i]
        for lag, weight in enumerate(COEFFICIENTS[i, 1:], start=1):
            known = t >= lag * FORMS[i].step and not np.isnan(z[t - lag * FORMS[i].step, i])
            value, noise = (
                (value - weight * z[t - lag * FORMS[i].step, i], noise) if known else (value, noise + weight**2)
            )
        yield row, value, noise


def test_the_factors_posterior_is_the_dense_one():
    z = values(20)
    z[7, 1] = np.nan
    weights = np.random.default_rng(1).uniform(0.2, 1.2, z.shape)
    differences = (np.eye(24) - 0.6 * np.eye(24, k=-1))[4:]
    rows, figures, noise = map(np.array, zip(*regressions(z, 4), strict=True))
    weighted = rows.T * weights[~np.isnan(z)] / noise
    covariance = np.linalg.inv(np.diag([0.5] * 4 + [0] * 20) + differences.T @ differences / 0.7 + weighted @ rows)
    mean, band = factor_posterior(published(z), EQUATIONS, weights, 0.7)
    assert mean == pytest.approx(covariance @ weighted @ figures)
    for lag in range(5):
        assert band[lag:, lag] == pytest.approx(np.diag(covariance, -lag))


def simulated(months, seed=0):
    random = np.random.default_rng(seed)
    factor, z = np.zeros(months), np.zeros((months, 3))
    for t in range(5, months):
        factor[t] = 0.6 * factor[t - 1] + 0.9 * random.normal()
        z[t] = COEFFICIENTS[:, 0] * [factor[t], factor[t], factor[t : t - 5 : -1] @ QUARTER]
        z[t] += COEFFICIENTS[:, 1] * z[t - 1] + COEFFICIENTS[:, 2] * z[t - 2]
        z[t] += np.sqrt(VARIANCES) * random.normal(size=3)
    z[np.arange(months) % 3 != 2, 2] = np.nan
    return z


def test_with_normal_noise_estimation_recovers_the_equations(monkeypatch):
    monkeypatch.setattr(estimation, "_FREEDOM", 1e6)
    found = estimate_measurement(published(simulated(6000)), Regressions(FORMS), 2, np.ones(6000))
    assert found.converged
    assert found.coefficients == pytest.approx(COEFFICIENTS, abs=0.08)
    assert found.variances == pytest.approx(VARIANCES, rel=0.2)


def test_a_loading_is_learnt_from_changes_across_gaps_alone():
    every_third_month = published(simulated(3000), *[(1, last, 3) for last in range(2, 3000, 3)])
    found = estimate_measurement(every_third_month, Regressions(FORMS), 2, np.ones(3000))
    lasting_effect = COEFFICIENTS[1, 0] / (1 - COEFFICIENTS[1, 1])
    assert found.coefficients[1, 0] / (1 - found.coefficients[1, 1]) == pytest.approx(lasting_effect, abs=0.2)


def test_a_crash_hardly_moves_the_estimates():
    z = simulated(300)
    crashed = z.copy()
    crashed[260:266] += np.outer([-20, -60, 30, 25, 10, 0], [1.0, 0.2, 0.6])
    before, after = (estimate_measurement(published(one), Regressions(FORMS), 2, np.ones(300)) for one in (z, crashed))
    assert after.coefficients == pytest.approx(before.coefficients, abs=0.06)
