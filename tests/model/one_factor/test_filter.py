"""The kernels against things computed independently."""

import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from statsmodels.tsa.regime_switching.markov_regression import MarkovRegression

from greenshoots.data.monitor.transforms import QUARTER_WEIGHTS
from greenshoots.model.numerics.autoregression import partials_of
from greenshoots.model.numerics.mixture import Mixture
from greenshoots.model.one_factor.filter import KimFilter
from greenshoots.model.one_factor.likelihood import Likelihood
from greenshoots.model.one_factor.specification import FactorParameters, FactorSpecification, Indicator
from greenshoots.model.one_factor.state_space import state_space_for

from ...support import textbook


def quarterly(name, **options):
    return Indicator(name, QUARTER_WEIGHTS, QUARTER_WEIGHTS, **options)


MONTHLY = (Indicator("a"), Indicator("b", lags=1, loading_lags=2), Indicator("survey", (1.0,) * 12))
CHAIN = (quarterly("gdp"), quarterly("first", estimate_of="gdp"), quarterly("flash", estimate_of="first"))
MODELS = {
    "no quarterly series": FactorSpecification(MONTHLY),
    "one quarterly series": FactorSpecification((quarterly("gdp"), *MONTHLY), factor_lags=2),
    "several, with a revision chain": FactorSpecification((*CHAIN, quarterly("jobs", lags=6), *MONTHLY), factor_lags=1),
    "only quarterly": FactorSpecification((quarterly("gdp", lags=0),)),
    "a monthly flash": FactorSpecification(
        (Indicator("pmi"), Indicator("flash", estimate_of="pmi"), Indicator("c", lags=0))
    ),
}
every_model = pytest.mark.parametrize("specification", MODELS.values(), ids=MODELS)


def draw(specification, months, seed, holes=0.0):
    """Parameters, and data from them with late starts, a ragged edge and perhaps holes."""
    rng = np.random.default_rng(seed)
    vector = rng.normal(0, 0.35, len(specification.owners))
    vector[specification.sections[0]] += 0.5
    vector[-4:] += [0.3, 0.6, 2.5, 1.5]
    data, _ = textbook.simulate(textbook.dense(specification, specification.unpack(vector)), months, rng)
    for column, indicator in zip(data.T, specification.indicators, strict=True):
        if len(indicator.noise_weights) > 1:
            column[np.arange(months) % 3 != 2] = np.nan
        column[: rng.integers(months // 4)] = column[months - rng.integers(3) :] = np.nan
        if rng.random() < 0.6:
            column[rng.random(months) < holes] = np.nan
    return vector, data


def filter_and_smooth(specification, parameters, data):
    """Filtered probabilities, smoothed probabilities and the smoothed factor."""
    kim = KimFilter(state_space_for(specification, data), parameters)
    weights, means, variances = kim.smooth(data, 0, len(data), np.eye(kim.space.size)[0])
    filtered = np.exp(kim.run(data, 0, 0).log_probabilities[:, 1])
    return filtered, weights[:, 1], Mixture(weights, means, np.sqrt(variances))


@given(st.sampled_from(list(MODELS.values())), st.integers(0, 10_000), st.sampled_from([0.0, 0.3]))
def test_equals_the_textbook_kim_filter_on_the_full_state(specification, seed, holes):
    vector, data = draw(specification, 24, seed, holes)
    parameters = specification.unpack(vector)
    densities, filtered = textbook.kim(textbook.dense(specification, parameters), data)
    assert_allclose(Likelihood(specification, data).by_month(vector), densities, atol=1e-8)
    assert_allclose(filter_and_smooth(specification, parameters, data)[0], filtered, atol=1e-8)


def test_is_exact_over_all_regime_paths_when_the_state_has_no_memory():
    specification = FactorSpecification((Indicator("a", lags=0), Indicator("b", lags=0)))
    vector, data = draw(specification, 9, seed=1, holes=0.2)
    parameters = specification.unpack(vector)
    likelihood, smoothed, factor = textbook.enumerate_paths(textbook.dense(specification, parameters), data)
    _, ours, our_factor = filter_and_smooth(specification, parameters, data)
    assert Likelihood(specification, data)(vector) == pytest.approx(likelihood, abs=1e-9)
    assert_allclose(ours, smoothed, atol=1e-9)
    assert_allclose(our_factor.mean, factor, atol=1e-3)


@every_model
def test_kims_collapse_stays_close_to_all_regime_paths(specification):
    vector, data = draw(specification, 9, seed=2)
    parameters = specification.unpack(vector)
    likelihood, smoothed, factor = textbook.enumerate_paths(textbook.dense(specification, parameters), data)
    filtered, ours, our_factor = filter_and_smooth(specification, parameters, data)
    # A survey remembers twelve months of regimes and the collapse only one, so it costs more there.
    tolerance = 1.0 if "survey" in specification.ids else 0.1
    assert Likelihood(specification, data)(vector) == pytest.approx(likelihood, abs=tolerance)
    assert filtered[-1] == pytest.approx(smoothed[-1], abs=0.02)
    assert np.abs(ours - smoothed).mean() < 0.08
    assert np.abs(our_factor.mean - factor).mean() < 0.1


@every_model
@pytest.mark.parametrize("holes", [0.0, 0.2])
def test_with_equal_means_it_is_statsmodels_kalman_filter_and_smoother(specification, holes):
    vector, data = draw(specification, 60, seed=3, holes=holes)
    vector[-3] = -60
    parameters = specification.unpack(vector)
    theirs = textbook.statsmodels_filter(textbook.dense(specification, parameters), data).smooth()
    factor = filter_and_smooth(specification, parameters, data)[2]
    assert Likelihood(specification, data)(vector) == pytest.approx(theirs.llf, abs=1e-7)
    assert_allclose(factor.mean, theirs.smoothed_state[0], atol=1e-6)
    assert_allclose(factor.deviation**2, theirs.smoothed_state_cov[0, 0], atol=1e-6)


def test_one_series_with_white_noise_is_statsmodels_markov_regression():
    specification = FactorSpecification((Indicator("a", lags=0),))
    parameters = FactorParameters(
        np.array([[0.8]]), np.zeros((2, 1)), np.array([0.3, 1]), np.array([0.5, -2]), np.array([0.95, 0.8])
    )
    data, _ = textbook.simulate(textbook.dense(specification, parameters), 200, np.random.default_rng(4))
    theirs = MarkovRegression(data, k_regimes=2).smooth([0.95, 0.2, 0.8 * 0.5, 0.8 * -2, 0.8**2 + 0.3])
    filtered, smoothed, _ = filter_and_smooth(specification, parameters, data)
    assert Likelihood(specification, data)(specification.pack(parameters)) == pytest.approx(theirs.llf, abs=1e-8)
    assert_allclose(filtered, theirs.filtered_marginal_probabilities[:, 1], atol=1e-9)
    assert_allclose(smoothed, theirs.smoothed_marginal_probabilities[:, 1], atol=1e-9)


@given(st.sampled_from(list(MODELS.values())), st.integers(0, 10_000), st.sampled_from([0.0, 0.3]))
def test_the_gradient_equals_differences(specification, seed, holes):
    vector, data = draw(specification, 30, seed, holes)
    likelihood = Likelihood(specification, data)
    value, gradient = likelihood.with_gradient(vector)
    steps = 1e-6 * np.eye(len(vector))
    assert value == pytest.approx(likelihood(vector), abs=1e-9)
    assert_allclose(gradient, [(likelihood(vector + h) - likelihood(vector - h)) / 2e-6 for h in steps], atol=2e-5)


def test_a_month_a_thousand_deviations_out_neither_overflows_nor_underflows():
    specification = MODELS["one quarterly series"]
    vector, data = draw(specification, 40, seed=5)
    data[20, 1:3] = -1000
    value, gradient = Likelihood(specification, data).with_gradient(vector)
    filtered, smoothed, factor = filter_and_smooth(specification, specification.unpack(vector), data)
    assert np.isfinite([value, *gradient, *smoothed, *factor.mean]).all()
    assert filtered[20] == 1


def test_a_wide_panel_does_not_underflow_the_determinant():
    specification = FactorSpecification(tuple(Indicator(str(k), lags=0) for k in range(150)))
    vector = np.r_[np.ones(150), np.full(150, -4.0), 0, -60, 1, 1]
    model = textbook.dense(specification, specification.unpack(vector))
    data, _ = textbook.simulate(model, 4, np.random.default_rng(6))
    assert Likelihood(specification, data)(vector) == pytest.approx(textbook.statsmodels_filter(model, data).loglike())


def test_resuming_from_a_checkpoint_changes_no_digit():
    specification = MODELS["several, with a revision chain"]
    vector, data = draw(specification, 80, seed=7)
    space, parameters = state_space_for(specification, data), specification.unpack(vector)
    used = KimFilter(space, parameters)
    for month in (77, 30, 77):
        used.run(data, 78, 85)
        data = data.copy()
        data[month] += 1
        assert np.array_equal(used.run(data, 78, 85).moments, KimFilter(space, parameters).run(data, 78, 85).moments)


class TestKimAndNelson:
    """Their regime 0 is our recession, and they leave the first month out of the likelihood."""

    specification = FactorSpecification(
        (*map(Indicator, ("ip", "gmyxpq", "mtq")), Indicator("lpnag", loading_lags=2)), 2
    )

    @pytest.fixture
    def published(self, reference):
        return json.loads((reference / "reference" / "kim_nelson_factor_model.json").read_text())

    def data(self, published, standardised=False):
        growth = 100 * np.diff(np.log([published["data"][name] for name in self.specification.ids]).T, axis=0)
        return np.ascontiguousarray((growth - growth.mean(0)) / (growth.std(0, ddof=1) if standardised else 1))

    def parameters(self, values):
        loadings = np.zeros((4, 3))
        loadings[:, 0], loadings[3, 1:] = values[2:6], values[6:8]
        partials = np.array([partials_of(values[k : k + 2]) for k in (10, 12, 14, 16, 8)])
        regimes = np.array([values[23], values[22]]), np.array([1 - values[1], values[0]])
        return FactorParameters(loadings, partials, np.r_[values[18:22], 1], *regimes)

    def test_probabilities(self, published):
        parameters = self.parameters(published["start_params_nonstd_data"])
        filtered, smoothed, _ = filter_and_smooth(self.specification, parameters, self.data(published))
        assert_allclose(filtered[-len(published["prtt0"]) :], published["prtt0"], atol=5e-4)
        assert_allclose(smoothed[-len(published["smooth0"]) :], published["smooth0"], atol=5e-4)

    @pytest.mark.parametrize("scaling", ["nonstd", "std"])
    def test_optimised_likelihoods(self, published, scaling):
        vector = self.specification.pack(self.parameters(published[f"optimized_params_{scaling}_data"]))
        by_month = Likelihood(self.specification, self.data(published, scaling == "std")).by_month(vector)
        assert by_month[1:].sum() == pytest.approx(published[f"optimized_loglike_{scaling}_data"], abs=0.005)
