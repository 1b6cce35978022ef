"""The leading model's filter, gradient and probabilities against brute force."""

import numpy as np
import pytest
from scipy import signal, stats

from greenshoots.data.monitor.definition import Definition, Series
from greenshoots.data.monitor.panel import Panel
from greenshoots.model.families.leading.estimation import LeadingProblem
from greenshoots.model.families.leading.inference import LeadingInference, LeadingModel, with_state
from greenshoots.model.families.leading.specification import ordered, specify
from greenshoots.model.families.leading.tendency import Ranking, Tendency, resample
from greenshoots.model.preparation.sample import Sample
from greenshoots.model.preparation.scaling import Scaling

MONTHS, AHEAD, START = 80, 6, 4
SERIES = [
    Series(id="gdp", frequency="quarterly", lags=1),
    Series(id="jobs", loading_lags=1),
    Series(id="mood", role="soft", window=3, lags=1),
    Series(id="credit", role="leading", frequency="quarterly"),
    Series(id="shares", role="financial"),
    Series(id="flash", frequency="quarterly", estimate_of="gdp"),
]
WINDOWS = {1: [1 / 3, 2 / 3, 1, 2 / 3, 1 / 3], 2: [1], 3: [1, 1, 1]}
SETTLING = [0, 3, 2, 1, 2, 2, 0]


@pytest.fixture(scope="module")
def model():
    rng = np.random.default_rng(0)
    values = rng.normal(size=(MONTHS, len(SERIES)))
    values[np.ix_((START + np.arange(MONTHS)) % 3 != 2, [0, 3, 5])] = np.nan
    values[rng.uniform(size=values.shape) < 0.1] = np.nan
    values[:10, 4] = values[-2:, 1] = values[30] = np.nan
    panel = Panel(tuple(series.id for series in SERIES), START, values)
    sample = ordered(Sample(Definition(format=1, name="a", series=SERIES), panel, False, {"lags": "2"}))
    assert sample.panel.ids == panel.ids
    specification = specify(sample)
    vector = rng.uniform(-0.4, 0.4, len(specification.terms) + len(SERIES))
    unscaled = Scaling(np.zeros((1, 6)), np.ones(6), np.full(6, np.inf))
    return LeadingModel(sample, unscaled, specification, vector)


class BruteForce:
    """Equations 1 to 4 as written, each variable a row of weights on all the shocks."""

    def __init__(self, model):
        months, terms = MONTHS + AHEAD, model.specification.terms
        variances = np.r_[1, 1e-4 + np.exp(2 * model.vector[len(terms) :])]
        shocks = np.diag(np.sqrt(variances + (np.arange(months)[:, None] < SETTLING)).ravel()).reshape(months, 7, -1)
        # Long enough that a lag before the first month wraps round to zeros.
        self.paths, noise, self.led = (np.zeros((months + 12, *shape, 7 * months)) for shape in ((7,), (7,), ()))
        for t in range(months):
            for j in range(7):
                if j in (1, 4, 6) and (START + t) % 3 != 2:
                    continue
                own = [(k, lag, c) for (i, k, lag), c in zip(terms, model.vector, strict=False) if i == j]
                if j in WINDOWS:
                    noise[t, j] = shocks[t, j] + sum(c * noise[t - lag, j] for k, lag, c in own if k == j)
                    common = [(c * w, lag + b) for k, lag, c in own if k == 0 for b, w in enumerate(WINDOWS[j])]
                    self.paths[t, j] = noise[t, j] + sum(c * self.paths[t - lag, 0] for c, lag in common)
                else:
                    self.paths[t, j] = shocks[t, j] + sum(c * self.paths[t - lag, k] for k, lag, c in own)
                if j == 0:
                    self.led[t] = sum(c * (self.paths[t - lag, k] if k else self.led[t - lag]) for k, lag, c in own)
            self.paths[t, 6] += self.paths[t, 1]
        data = with_state(model.sample.panel.values)
        self.cells = np.nonzero(~np.isnan(data))
        self.seen, self.values = self.paths[self.cells], data[self.cells]

    def given(self, rows, month=MONTHS):
        seen, values = (part[self.cells[0] <= month] for part in (self.seen, self.values))
        gain = np.linalg.solve(seen @ seen.T, seen @ rows.T).T
        return gain @ values, np.linalg.norm(rows - gain @ seen, axis=-1)


@pytest.fixture(scope="module")
def brute(model):
    return BruteForce(model)


@pytest.fixture(scope="module")
def inference(model):
    return LeadingInference(model, model.sample.panel.values)


def test_likelihood_and_errors_are_those_of_the_joint_normal(model, brute, inference):
    covariance = brute.seen @ brute.seen.T
    assert model.in_sample.log_likelihood == pytest.approx(
        stats.multivariate_normal(cov=covariance).logpdf(brute.values)
    )
    errors = np.linalg.solve(np.linalg.cholesky(covariance), brute.values)
    np.testing.assert_allclose(with_state(inference.residuals().values)[brute.cells], errors, atol=1e-8)


def test_the_state_and_forecasts_are_conditional_moments(brute, inference):
    stop, state = MONTHS + AHEAD, brute.paths[:, 0]
    quarters = signal.lfilter(WINDOWS[1], [1], state, axis=0)
    cases = [
        (inference.factor(START, START + stop), state[:stop]),
        (inference.factor(START + 70, START + stop, quarterly=True), quarters[70:stop]),
    ]
    for j, series in enumerate(SERIES, 1):
        cases.append((inference.forecast(series.id, START + np.array([79, 82, 85])), brute.paths[[79, 82, 85], j]))
    for found, rows in cases:
        np.testing.assert_allclose([found.mean, found.deviation], brute.given(rows), atol=1e-7)


def test_probabilities_use_the_filtered_and_the_smoothed_state(model, brute, inference):
    filtered, smoothed = inference.probabilities(START + MONTHS + AHEAD)
    for t in (3, 9, 30, 31, 60, MONTHS - 1, MONTHS + AHEAD - 1):
        rows = np.array([brute.paths[t, 0], brute.led[t]])
        assert filtered[t] == pytest.approx(model.tendency(*brute.given(rows, t)[0]), abs=1e-7)
        assert smoothed[t] == pytest.approx(model.tendency(*brute.given(rows)[0]), abs=1e-7)


def test_the_gradient_matches_differences(model):
    problem, vector = LeadingProblem(model.specification, with_state(model.sample.panel.values), START), model.vector
    steps = 1e-6 * np.eye(len(vector))
    differences = [
        (problem.log_likelihood(vector + step) - problem.log_likelihood(vector - step)) / 2e-6 for step in steps
    ]
    np.testing.assert_allclose(problem.objective(vector)[1], differences, atol=1e-5)


@pytest.mark.parametrize("method", ["normal", "simple"])
def test_the_tendency_is_equation_8_counted_over_replications(method):
    rng = np.random.default_rng(1)
    own, pushes = np.array([0.4, 0.0, 0.3]), 0.5 * rng.normal(size=300)
    shocks = stats.zscore(rng.exponential(size=300))
    drawn = rng.normal(size=(4000, 300)) if method == "normal" else rng.choice(shocks, (4000, 300))
    state, led, replications = (signal.lfilter([1], np.r_[1, -own], pushes + e) for e in (shocks, 0, drawn))
    a, b = (replications >= state).mean(0), (state[:, None] >= state).mean(0)
    found = Tendency(Ranking.among(resample(shocks, own, method, 0)), Ranking.among(state))(state, led)
    assert np.abs(found - a * b / (a * b + (1 - a) * (1 - b)))[20:].max() < 0.04


def test_only_blocks_keep_the_shocks_autocorrelation():
    shocks = signal.lfilter([1], [1, -0.6], np.random.default_rng(2).normal(size=2000))
    simple, blocks = (resample(shocks, np.zeros(1), method, 0) for method in ("simple", "blocks"))
    assert np.corrcoef(simple[1:], simple[:-1])[0, 1] == pytest.approx(0, abs=0.01)
    assert np.corrcoef(blocks[1:], blocks[:-1])[0, 1] == pytest.approx(0.6 * 11 / 12, abs=0.04)
