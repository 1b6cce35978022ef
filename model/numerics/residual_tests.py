"""Whether a model's errors are normal, unpredictable and of constant variance (Eklund 2007, section 5.3)."""

import numpy as np
import pandas as pd

from greenshoots.data.monitor.panel import Panel
from greenshoots.data.support.arrays import Floats

_TESTS = ("normality", "autocorrelation", "constant_variance")
_NO_ANSWER = (np.nan, np.nan)
_FEWEST = 12  # errors, beyond those that a regression uses up
_AUTOCORRELATION_MONTHS = 6
_ARCH_MONTHS = 3


def residual_tests(residuals: Panel) -> pd.DataFrame:
    """By series: `count`, then each statistic and its p-value. A small p-value rejects the property named.

    Jarque and Bera's test; the F test of six months of the error's own lags; Engle's test of three months of
    lagged squares. A quarterly series takes the quarters in those months.
    """
    rows = []
    for name in residuals.ids:
        errors, step = by_period(residuals.column(name))
        rows.append(
            (
                int(np.isfinite(errors).sum()),
                *_normality(errors[np.isfinite(errors)]),
                *_autocorrelation(errors, _AUTOCORRELATION_MONTHS // step),
                *variance_test(errors, lagged(errors**2, _ARCH_MONTHS // step)),
            )
        )
    columns = ["count", *(test + ending for test in _TESTS for ending in ("", "_p"))]
    return pd.DataFrame(rows, index=pd.Index(residuals.ids, name="series"), columns=columns)


def by_period(column: Floats) -> tuple[Floats, int]:
    """A column without the months between its quarters, if it is quarterly, and its months per period."""
    seen = np.flatnonzero(np.isfinite(column))
    if len(seen) > 1 and not (np.diff(seen) % 3).any():
        return column[seen[0] % 3 :: 3], 3
    return column, 1


def lagged(values: Floats, lags: int) -> Floats:
    """(periods, lags), NaN before the start."""
    padded = np.concatenate([np.full(lags, np.nan), values])
    return np.column_stack([padded[lags - lag : len(padded) - lag] for lag in range(1, lags + 1)])


def variance_test(errors: Floats, causes: Floats) -> tuple[float, float]:
    """The Lagrange multiplier statistic and p-value against a variance that moves with the columns of `causes`."""
    from scipy.special import chdtrc  # slow to import

    share, count = _explained(errors**2, causes)
    return count * share, float(chdtrc(causes.shape[1], count * share))


def _normality(errors: Floats) -> tuple[float, float]:
    if len(errors) < _FEWEST or np.ptp(errors) == 0:
        return _NO_ANSWER
    scores = (errors - errors.mean()) / errors.std()
    statistic = len(errors) / 6 * float(np.mean(scores**3) ** 2 + (np.mean(scores**4) - 3) ** 2 / 4)
    return statistic, float(np.exp(-statistic / 2))


def _autocorrelation(errors: Floats, lags: int) -> tuple[float, float]:
    from scipy.special import fdtrc

    share, count = _explained(errors, lagged(errors, lags))
    freedom = count - lags - 1
    statistic = share / max(1 - share, 1e-12) * freedom / lags
    return statistic, float(fdtrc(lags, freedom, statistic))


def _explained(target: Floats, regressors: Floats) -> tuple[float, int]:
    """R squared with a constant, and the number of complete rows. A lag never reaches across a gap."""
    complete = np.isfinite(target) & np.isfinite(regressors).all(1)
    target, regressors = target[complete], regressors[complete]
    if len(target) < _FEWEST + regressors.shape[1] or np.ptp(target) == 0:
        return np.nan, len(target)
    target, regressors = target - target.mean(), regressors - regressors.mean(0)
    fitted = regressors @ np.linalg.lstsq(regressors, target)[0]
    return float(fitted @ fitted / (target @ target)), len(target)
