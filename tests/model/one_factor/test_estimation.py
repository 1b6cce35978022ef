from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import norm
from statsmodels.tools.numdiff import approx_hess3

from greenshoots.data.monitor.transforms import QUARTER_WEIGHTS
from greenshoots.model import Monitor
from greenshoots.model.numerics.mixture import Mixture
from greenshoots.model.numerics.optimise import maximise
from greenshoots.model.one_factor.estimation import FactorProblem, Solution
from greenshoots.model.one_factor.likelihood import Likelihood
from greenshoots.model.one_factor.priors import FactorPrior
from greenshoots.model.one_factor.report import parameter_table
from greenshoots.model.one_factor.specification import FactorParameters, FactorSpecification, Indicator

from ...support import textbook
from ...support.monitors import wide_economy

SPECIFICATION = FactorSpecification(
    (Indicator("gdp", QUARTER_WEIGHTS, QUARTER_WEIGHTS, 0), *(Indicator(n, lags=1) for n in "abc"))
)
TRUTH = np.array([0.4, 0.7, 0.5, -0.6, 0.3, -0.2, 0.5, 0.5, 0.6, 0.8, 0.7, 0.4, -2.0, 0.97, 0.88])


def from_table(values):
    loadings, partials, deviations, means, stay = np.split(values, [4, 7, 11, 13])
    return FactorParameters(loadings[:, None], np.r_[0, partials, 0][:, None], np.r_[deviations**2, 1], means, stay)


@pytest.fixture(scope="module")
def recovered():
    data, _ = textbook.simulate(textbook.dense(SPECIFICATION, from_table(TRUTH)), 2400, np.random.default_rng(0))
    data[np.arange(len(data)) % 3 != 2, 0] = np.nan
    problem = FactorProblem(SPECIFICATION, data, FactorPrior(np.zeros(15), np.zeros(15)), np.eye(4)[0])
    optimum = problem.search()
    assert optimum.converged
    return data, parameter_table(Solution(problem, optimum.vector))


def test_parameters_are_recovered_from_a_simulation(recovered):
    _, table = recovered
    assert (np.abs(table["estimate"] - TRUTH) < 3.5 * table["standard_error"]).all()
    assert (table["standard_error"] < 0.12).all()


def test_standard_errors_equal_those_of_a_numerical_hessian_in_natural_units(recovered):
    data, table = recovered
    likelihood = Likelihood(SPECIFICATION, data)
    hessian = approx_hess3(
        table["estimate"].to_numpy(), lambda values: likelihood(SPECIFICATION.pack(from_table(values)))
    )
    assert_allclose(table["standard_error"], np.sqrt(np.diag(np.linalg.inv(-hessian))), rtol=0.01)


def test_a_step_into_nan_is_not_called_convergence():
    def objective(x):
        return (float(x[0]), np.ones(1)) if x[0] <= 0 else (np.nan, np.full(1, np.nan))

    assert not maximise(objective, np.zeros(1), np.eye(1)).converged


@pytest.fixture(params=["two-regime", "switching"])
def open_monitor(request):
    """What holds for this library's model must hold for the default too."""
    return partial(Monitor.open, model=request.param)


@pytest.mark.parametrize("robust", [True, False])
def test_the_factor_rises_with_activity_even_if_most_series_fall(open_monitor, economy, tmp_path, robust):
    rows = economy.rows.copy()
    rows.loc[rows["series"].isin(["jobs", "sales", "mood"]), "value"] *= -1
    day = open_monitor(replace(economy, rows=rows).write(tmp_path), robust=robust).as_of()
    estimates, smoothed = day.fit(), day.history["smoothed"]
    assert estimates.converged
    assert estimates.loadings["gdp"] > 0 > estimates.loadings["jobs"]
    assert estimates.means["recession"] < 0 < estimates.means["expansion"]
    assert ((smoothed - economy.recessions) ** 2).mean() < 0.05


@pytest.mark.parametrize(
    ("ids", "target"),
    [(["jobs"], None), (["gdp"], "gdp"), (["jobs", "output"], "output"), (["gdp", "flash", "mood"], "flash")],
)
def test_small_monitors_work(open_monitor, economy, tmp_path, ids, target):
    day = open_monitor(economy.only(*ids).headed(target=target, chronology=None).write(tmp_path)).as_of("2009-03-15")
    assert day.latest_probability > 0.5
    assert len(day.gdp) >= 3 if target else day.gdp.empty
    assert set(day.upcoming.index) == set(ids)


def test_a_monthly_target_is_nowcast_as_its_quarterly_growth(open_monitor, economy, tmp_path):
    day = open_monitor(economy.headed(target="output").write(tmp_path)).as_of("2011-05-20")
    growth = day.data["output"]["2010-11":"2011-03"]
    assert day.gdp["mean"]["2011Q1"] == pytest.approx(growth @ np.array(QUARTER_WEIGHTS), abs=1e-6)


def test_a_crash_is_a_recession_and_gdp_sees_its_true_size(open_monitor, economy_folder):
    day = open_monitor(economy_folder).as_of("2010-08-20")
    small, huge = (
        day.what_if({"output@2010-08": -6 * size, "sales@2010-08": -6 * size}, mood=35, jobs=-size) for size in (2, 10)
    )
    assert day.probability < 0.1
    assert 0.8 < small.probability < huge.probability
    assert huge.gdp["mean"]["2010Q3"] < 3 * small.gdp["mean"]["2010Q3"] < -3


def test_a_series_with_a_short_history_is_left_out_with_a_warning(open_monitor, economy, tmp_path):
    rows = economy.rows[(economy.rows["series"] != "sales") | (economy.rows["period"] > "2009")]
    monitor = open_monitor(replace(economy, rows=rows).write(tmp_path))
    assert "Sales is left out" in monitor.as_of("2010-06-01").warnings[0]
    assert monitor.as_of("2012-06-01").warnings == ()


def test_bands_are_quantiles_of_the_mixture_and_not_of_one_normal():
    mixture = Mixture(np.array([[0.7, 0.3]]), np.array([[1.0, -4.0]]), np.array([[0.5, 1.0]]))
    low, high = mixture.quantiles([0.05, 0.95])[:, 0]
    assert 0.7 * norm.cdf([low, high], 1, 0.5) + 0.3 * norm.cdf([low, high], -4, 1) == pytest.approx([0.05, 0.95])


def test_a_wide_panel_with_holes_keeps_a_small_state(tmp_path):
    wide = wide_economy(40, 200, holes=0.03)
    day = Monitor.open(wide.write(tmp_path), model="two-regime").as_of()
    assert ((day.history["smoothed"] - wide.recessions) ** 2).mean() < 0.05
    assert day._inference._space.size == 8


def test_an_early_estimate_with_no_figures_has_no_parameter(open_monitor, economy, tmp_path):
    empty = replace(economy.with_series("flash", optional=True), rows=economy.rows.query("series != 'flash'"))
    day = open_monitor(empty.write(tmp_path)).as_of()
    assert ("flash" not in day.fit().loadings, day.warnings) == (True, ())


def test_the_units_of_a_series_do_not_matter(open_monitor, economy, economy_folder, tmp_path):
    rows = economy.rows.assign(value=economy.rows["value"].mask(economy.rows["series"] == "jobs", lambda v: 1e12 * v))
    ours, usual = (
        open_monitor(f).as_of("2010-08-20") for f in (replace(economy, rows=rows).write(tmp_path), economy_folder)
    )
    fall = usual.what_if(jobs=-0.6).probability
    assert fall > 1.5 * usual.probability
    assert ours.what_if(jobs=-0.6e12).probability == pytest.approx(fall, rel=1e-2)
