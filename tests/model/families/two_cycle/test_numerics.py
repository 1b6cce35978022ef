"""The two-cycle sampler against the model written out directly: enumeration, dense normals and its own prior."""

import numpy as np
import pytest
from scipy import stats
from scipy.special import softmax

from greenshoots.model.families.two_cycle.chain import TwoCycleChain
from greenshoots.model.families.two_cycle.estimation import log_bayes_factors
from greenshoots.model.families.two_cycle.kernels import arrays, banded, mode_jumps
from greenshoots.model.families.two_cycle.kernels import regimes as linked
from greenshoots.model.families.two_cycle.kernels.arrays import (
    MARGIN,
    Latent,
    Modes,
    TwoCycleLayout,
    TwoCycleModel,
    TwoCycleParameters,
    TwoCyclePriors,
)
from greenshoots.model.families.two_cycle.kernels.measurement import draw_noise
from greenshoots.model.families.two_cycle.kernels.mode_jumps import to_vector
from greenshoots.model.families.two_cycle.kernels.regimes import log_density_by_kind
from greenshoots.model.families.two_cycle.modes import log_masses
from greenshoots.model.families.two_cycle.specification import KINDS
from greenshoots.model.numerics.cholesky import solve_upper

MONTHS = 18
PAIRS = [(a, b) for a in range(-8, 9) for b in range(-8, 9) if abs(a - b) <= 6]
# A monthly and a quarterly economic series, and a financial one.
LAYOUT = TwoCycleLayout(
    blocks=np.array([0, 0, 1]),
    steps=np.array([1, 3, 1]),
    orders=np.array([2, 1, 1]),
    spans=np.array([1, 5, 1]),
    weights=np.array([[1, 0, 0, 0, 0], [1 / 3, 2 / 3, 1, 2 / 3, 1 / 3], [1, 0, 0, 0, 0]]),
    widths=np.array([8, 2]),
)
SEEN = np.ones((3, MONTHS), dtype=bool)
SEEN[0, [7, 17]], SEEN[1], SEEN[2, :2] = False, np.arange(MONTHS) % 3 == 2, False
PRIOR = TwoCyclePriors(
    loading_precision=4.0,
    directions=np.array([[1.0, 0.5, 0], [0, 0, 0]]),
    noise_ar=np.tile([0.2, 6.0], (3, 2, 1)),
    variances=np.tile([4.0, 3.0], (3, 1)),
    cycles=np.array(
        [[(0.3, 4), (-1, 4), (0.1, 16), (9, 1), (6, 2)], [(0.2, 4), (-0.8, 2), (0.2, 16), (5, 1), (4, 3)]], dtype=float
    ),
    breaks=np.array([3, 14]),
)


def shifted(economy, leads, months):
    """Equation 10 as the paper words it: each month claims the one its lead before, and the longer lead prevails."""
    window = np.stack([economy[..., 8 + lead : 8 + lead + months] for lead in range(min(leads), max(leads) + 1)])
    return window.max(0) if leads[1] > leads[0] else window.min(0)


def noise_matrix(i, coefficients):
    """Takes a series' noise to its shocks."""
    matrix = np.eye(MONTHS)
    for lag in range(LAYOUT.orders[i]):
        matrix -= coefficients[lag] * np.eye(MONTHS, k=-(lag + 1) * LAYOUT.steps[i])
    return matrix[SEEN[i]][:, SEEN[i]]


def sum_matrix(i):
    return sum(weight * np.eye(MONTHS, k=-lag) for lag, weight in enumerate(LAYOUT.weights[i]))[SEEN[i]]


SUMS = [sum_matrix(i) for i in range(3)]


def all_paths(months, stay):
    paths = (np.arange(2**months)[:, None] >> np.arange(months) & 1).astype(np.int8)
    before = np.asarray(stay)[paths[:, :-1]]
    chances = np.where(paths[:, 1:] == paths[:, :-1], before, 1 - before).prod(1)
    return paths, chances * np.where(paths[:, 0], arrays.FIRST_RECESSION, 1 - arrays.FIRST_RECESSION)


def test_the_linked_chain_equals_enumerating_every_path():
    rng, months, cycle = np.random.default_rng(0), 2, np.array([0, 0, 0, 0.8, 0.7])
    paths, prior = all_paths(months + 16, cycle[3:])
    economy, finance = np.ones((2, months + 2 * MARGIN))
    economy[8:-8], finance[MARGIN:-MARGIN] = rng.lognormal(size=months + 16), rng.lognormal(0, 2, months)
    alone = prior * np.where(paths, economy[8:-8], 1).prod(1)
    for leads in [(0, 0), (3, 3), (2, 8), (5, 1), (-8, -4), (-1, 2), (1, -5), (0, 1)]:
        followers = shifted(paths, leads, months)
        joint = alone * np.where(followers, finance[MARGIN:-MARGIN], 1).prod(1)
        link, states = linked.link_for(cycle, *map(float, leads)), np.zeros((len(economy), linked.STATES))
        out = np.zeros((2, len(economy)))
        assert linked.forward(link, economy, finance, states, 8, len(economy) - 8) == pytest.approx(np.log(joint.sum()))
        linked.backward(link, economy, finance, states, 8, len(economy) - 8, out)
        assert out[0, 8:-8] == pytest.approx(joint @ paths / joint.sum())
        assert out[1, MARGIN:-MARGIN] == pytest.approx(joint @ followers / joint.sum())


def test_each_kind_of_link_is_weighed_as_enumeration_weighs_it():
    cycles, factors = np.array([[0.3, -1, 0, 0.9, 0.8], [0.2, -2, 0, 0.7, 0.6]]), np.array([[-1.5], [-2.5]])
    ratios = stats.norm.pdf(factors[:, 0] - cycles[:, 1]) / stats.norm.pdf(factors[:, 0] - cycles[:, 0])
    paths, prior = all_paths(17, cycles[0, 3:])
    economy = prior * np.where(paths[:, 8], ratios[0], 1)
    fits = {pair: economy @ np.where(shifted(paths, pair, 1)[:, 0], ratios[1], 1) for pair in PAIRS}
    apart = economy.sum() * (all_paths(17, cycles[1, 3:])[1] @ np.where(paths[:, 8], ratios[1], 1))
    found = np.zeros(4)
    log_density_by_kind(cycles, factors, 0.0, found)
    expected = np.mean(list(fits.values())), np.mean([fits[k, k] for k in range(-8, 9)]), fits[0, 0], apart
    assert np.exp(found) == pytest.approx(expected)
    # With a sign required of linked cycles, independent ones average the density of finance and of its mirror image.
    chance = all_paths(9, cycles[1, 3:])[1][256:].sum()
    upright, mirrored = stats.norm.pdf(np.array([[-2.5], [2.5]]) - cycles[1, :2]) @ [1 - chance, chance]
    log_density_by_kind(cycles, factors * [[1], [-1]], -1.0, found)
    assert np.exp(found) == pytest.approx([*expected[:3], apart * (1 + mirrored / upright) / 2])


def test_the_simulation_smoother_has_the_exact_moments():
    rng = np.random.default_rng(1)
    data, precisions = np.where(SEEN, rng.normal(size=SEEN.shape), np.nan), rng.gamma(3, size=SEEN.shape)
    series, persistence = np.array([[0.8, 1, 1, 0.5, -0.3], [0.4, 1, 1, 0.6, 0], [1, 1, 1, 0, 0]]), 0.4
    intercepts = rng.choice([0.3, -1.5], MONTHS)
    spread = np.linalg.inv(np.eye(MONTHS) - persistence * np.eye(MONTHS, k=-1))
    mean, covariance = spread @ intercepts, spread @ spread.T
    for i in range(2):
        design, colour = series[i, 0] * SUMS[i], np.linalg.inv(noise_matrix(i, series[i, 3:]))
        total = design @ covariance @ design.T + colour / precisions[i, SEEN[i]] @ colour.T
        gain = covariance @ design.T @ np.linalg.inv(total)
        mean, covariance = mean + gain @ (data[i, SEEN[i]] - design @ mean), covariance - gain @ design @ covariance

    factor, scaled_mean = banded.condition_factor(data, LAYOUT, series, precisions, 0, persistence, MONTHS)
    scaled_mean += banded.intercept_term(factor, persistence, intercepts)
    basis, draws = np.vstack([scaled_mean, np.eye(MONTHS)]), np.tile(scaled_mean, (10_000, 1))
    for row in basis:
        solve_upper(factor, row)
    assert basis[0] == pytest.approx(mean, abs=1e-10)
    assert basis[1:].T @ basis[1:] == pytest.approx(covariance, abs=1e-10)
    for row in draws:
        banded.draw_normal(rng, factor, row)
    assert draws.mean(0) == pytest.approx(mean, abs=0.03)
    assert np.cov(draws.T) == pytest.approx(covariance, abs=0.03)


def draw_prior(rng, kind):
    def normal(table, allowed):
        while not allowed(values := rng.normal(table[..., 0], table[..., 1] ** -0.5)):
            pass
        return values

    series, cycles = np.zeros((3, 5)), np.zeros((2, 5))
    series[:, 0] = normal(
        np.tile([0, PRIOR.loading_precision], (3, 1)), lambda drawn: min(PRIOR.directions @ drawn) >= 0
    )
    series[:, 1:3] = PRIOR.variances[:, 1:] / rng.gamma(PRIOR.variances[:, :1], size=(3, 2))
    for i, order in enumerate(LAYOUT.orders):
        series[i, 3 : 3 + order] = normal(PRIOR.noise_ar[i, :order], lambda c: abs(c[-1]) < 1 > abs(c[0]) + c[1:].sum())
    regimes, factors = np.zeros((2, MONTHS + 2 * MARGIN), dtype=np.int64), np.zeros((2, MONTHS))
    for cycle, table, path in zip(cycles, PRIOR.cycles, regimes, strict=True):
        cycle[:] = *normal(table[:3], lambda c: c[0] > c[1] and abs(c[2]) < 1), *rng.beta(*table[3:].T)
        path[8] = rng.random() < arrays.FIRST_RECESSION
        for t, uniform in enumerate(rng.random(MONTHS + 15), 9):
            path[t] = path[t - 1] ^ (uniform > cycle[3 + path[t - 1]])
    leads = {"shifted": PAIRS[rng.integers(len(PAIRS))], "single-shift": (rng.integers(-8, 9),) * 2}.get(kind, (0, 0))
    if kind != "independent":
        regimes[1, MARGIN:-MARGIN] = shifted(regimes[0, 8:], leads, MONTHS)
    for factor, cycle, path in zip(factors, cycles, regimes, strict=True):
        for t, move in enumerate(cycle[path[MARGIN:-MARGIN]] + rng.normal(size=MONTHS)):
            factor[t] = cycle[2] * factor[t - 1] + move
    last, freedom = rng.integers(3, 15), np.exp(rng.uniform(*np.log([arrays.LEAST_FREEDOM, arrays.MOST_FREEDOM])))
    variances = np.where(np.arange(MONTHS) > last, series[:, 2:3], series[:, 1:2])
    precisions = rng.gamma(freedom / 2, 2 / freedom, SEEN.shape) / variances
    return TwoCycleParameters(series, cycles, np.array([*leads, last, freedom])), Latent(factors, regimes, precisions)


def draw_data(rng, current, latent):
    data = np.full(SEEN.shape, np.nan)
    for i, seen in enumerate(SEEN):
        shocks = rng.normal(size=seen.sum()) / np.sqrt(latent.precisions[i, seen])
        noise = np.linalg.solve(noise_matrix(i, current.series[i, 3:]), shocks)
        data[i, seen] = current.series[i, 0] * SUMS[i] @ latent.factors[LAYOUT.blocks[i]] + noise
    return data


def features(current, latent):
    regimes, factors = latent.regimes[:, MARGIN:-MARGIN], latent.factors
    of_paths = [regimes.mean(1), (regimes * factors).mean(1), np.abs(factors).mean(1), [regimes.prod(0).mean()]]
    vector = np.concatenate([current.shared[:3], to_vector(current), *of_paths, np.log(latent.precisions[:, 8])])
    return np.concatenate([vector, vector**2])


def chain_from_prior(rng, kind):
    current, latent = draw_prior(rng, kind)
    chain = TwoCycleChain(rng, TwoCycleModel(KINDS.index(kind), draw_data(rng, current, latent), LAYOUT, PRIOR))
    chain.current, chain.latent = current, latent
    return chain


def made_up_modes(rng, kind):
    """Any will do. These differ in all that a mode jump reads, the factors' signs included."""
    vectors = np.array([to_vector(draw_prior(rng, kind)[0]) for _ in range(100)])
    spread, orientation = vectors.std(0), np.array([[1.0, 1], [-1, 1], [1, -1]])
    centres = vectors.mean(0) + 0.15 * spread * rng.normal(size=(3, len(spread)))
    spreads = np.where(spread, spread * rng.lognormal([[0], [0.03], [-0.03]], 0.05, centres.shape), 1.0)
    spreads[:, [5, 10]] *= orientation
    allowed = {"shifted": PAIRS, "single-shift": [(k, k) for k in range(-8, 9)]}.get(kind, [(0, 0)])
    leads = np.zeros((3, 17 * 17))
    leads[:, (np.array(allowed) + 8) @ [17, 1]] = softmax(np.outer([0.04, 0.08, 0.06], np.sum(allowed, 1)), 1)
    breaks, weights = rng.dirichlet(np.full(MONTHS, 3), 3), rng.uniform(0.6, 1, (3, 3, MONTHS))
    evidence = np.pad(rng.lognormal(0, 0.4, (3, 2, MONTHS)), [(0, 0), (0, 0), (MARGIN, MARGIN)], constant_values=1)
    return Modes(np.array([0.5, 0.2, 0.3]), centres, spreads, orientation, leads, breaks, weights, evidence)


@pytest.mark.parametrize(("kind", "count"), [("shifted", 8000), ("single-shift", 3000), ("independent", 3000)])
def test_the_sampler_keeps_the_joint_distribution(kind, count):
    """Geweke (2004): alternating the sampler with fresh data must leave the parameters with their prior."""
    rng = np.random.default_rng(0)
    direct = np.array([features(*draw_prior(rng, kind)) for _ in range(count // 2)])
    chain, rows = chain_from_prior(rng, kind), []
    chain.modes = made_up_modes(rng, kind)
    for _ in range(count):
        chain.sweep(1)
        rows.append(features(chain.current, chain.latent))
        chain.model = chain.model._replace(data=draw_data(rng, chain.current, chain.latent))
    batches = np.reshape(rows, (25, -1, direct.shape[1])).mean(1)
    error = np.sqrt(batches.var(0, ddof=1) / len(batches) + direct.var(0) / len(direct))
    assert (np.abs(batches.mean(0) - direct.mean(0)) <= 4 * error).all()


@pytest.mark.parametrize("kind", ["shifted", "independent"])
def test_mode_jumps_keep_the_joint_distribution(kind):
    """Started from the prior and its data, they too must leave every feature's mean where it was."""
    rng = np.random.default_rng(0)
    modes, changes, heavier = made_up_modes(rng, kind), [], []
    for _ in range(2000):
        chain = chain_from_prior(rng, kind)
        current, latent, model = chain.current, chain.latent, chain.model
        before = np.append(features(current, latent), mode_jumps._responsibilities(modes, current))
        shocks = mode_jumps.evaluate_state(rng, model, modes, 0, current, latent).shocks
        for _ in range(16):
            at = mode_jumps.jump_modes(rng, model, modes, current, latent, shocks)
            current, latent, shocks = at.draw, at.latent, at.shocks
        heavier.append(
            at.log_target - mode_jumps.evaluate_state(rng, model, modes, at.mode, current, latent).log_target
        )
        draw_noise(rng, PRIOR, current, latent.precisions, shocks)
        changes.append(np.append(features(current, latent), mode_jumps._responsibilities(modes, current)) - before)
    assert np.mean(np.array(changes)[:, 3] != 0) > 0.1  # only a mode jump moves a loading
    assert np.nanmax(np.abs(heavier)) < 1e-8  # the way back starts from the density that was landed on
    assert (np.abs(np.mean(changes, 0)) <= 4 * np.std(changes, 0) / np.sqrt(len(changes))).all()


def test_the_masses_of_modes_follow_from_jumps_that_are_rarely_accepted():
    rng, masses, loss = np.random.default_rng(0), np.array([-2, 0, -9, -0.5]), 8
    ratios = (masses - masses[:, None])[..., None] + rng.normal(-loss, np.sqrt(2 * loss), (4, 4, 400))
    ratios[..., ::10] = -np.inf  # outside the prior
    assert log_masses(ratios) == pytest.approx(masses, abs=0.4)


def test_bridge_sampling_finds_known_constants_within_its_error():
    rng, centres, logs = np.random.default_rng(2), np.array([0, 0.5, 2, -1.5]), np.array([-3, 0, -40, -1.0])
    runs = []
    for _ in range(20):
        draws = rng.normal(centres[:, None, None], size=(4, 2, 100)).repeat(3, -1)  # autocorrelated
        runs.append(log_bayes_factors(stats.norm.logpdf(draws[..., None], centres) + logs))
    estimates, errors = np.transpose(runs, (2, 0, 1))
    assert estimates.mean(0) == pytest.approx(logs, abs=0.06)
    assert errors.mean(0) == pytest.approx(estimates.std(0), rel=0.45)
