import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import signal, stats
from statsmodels.stats.diagnostic import het_arch

from greenshoots.data.monitor.panel import Panel
from greenshoots.model.numerics.residual_tests import residual_tests


def results(**columns):
    return residual_tests(Panel(tuple(columns), 0, np.column_stack(list(columns.values()))))


def regression(values, lags):
    past = pd.concat([pd.Series(values).shift(lag) for lag in range(1, lags + 1)], axis=1)
    return sm.OLS(values, sm.add_constant(past.to_numpy()), missing="drop").fit()


@pytest.mark.filterwarnings("ignore:acorr_lm:FutureWarning")
@pytest.mark.parametrize(("step", "lags", "arch_lags"), [(1, 6, 3), (3, 2, 1)])
def test_statistics_match_scipy_and_statsmodels(step, lags, arch_lags):
    errors = np.random.default_rng(0).standard_t(8, 120)
    column = np.full(120 * step, np.nan)
    column[step - 1 :: step] = errors
    own = regression(errors, lags)
    expected = [120, *stats.jarque_bera(errors), own.fvalue, own.f_pvalue, *het_arch(errors, nlags=arch_lags)[:2]]
    assert results(a=column).loc["a"].tolist() == pytest.approx(expected)


def test_a_lag_does_not_reach_across_a_gap():
    errors = np.random.default_rng(1).normal(size=150)
    errors[[0, 1, 40, 90, 91, 149]] = np.nan
    row, squares = results(a=errors).loc["a"], regression(errors**2, 3)
    assert row["count"] == 144
    assert row["autocorrelation_p"] == pytest.approx(regression(errors, 6).f_pvalue)
    assert row["constant_variance"] == pytest.approx(squares.nobs * squares.rsquared)


def test_each_test_finds_its_own_fault():
    rng = np.random.default_rng(2)
    noise = rng.normal(size=600)
    table = results(
        sound=noise,
        skewed=rng.exponential(size=600),
        persistent=signal.lfilter([1], [1, -0.4], noise),
        calming=noise * np.repeat([3, 1], 300),
    )
    rejected = table.filter(like="_p") < 0.01
    assert not rejected.loc["sound"].any()
    assert rejected.loc["skewed"].tolist() == [True, False, False]
    assert rejected.loc["persistent", "autocorrelation_p"]
    assert rejected.loc["calming", "constant_variance_p"]


def test_short_empty_and_constant_series_have_no_answer():
    table = results(short=np.r_[np.arange(5.0), np.full(45, np.nan)], empty=np.full(50, np.nan), flat=np.ones(50))
    assert table["count"].tolist() == [5, 0, 50]
    assert table.drop(columns="count").isna().all(axis=None)
