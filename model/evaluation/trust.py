"""Whether a monitor's factor follows its target."""

import numpy as np
import pandas as pd

from greenshoots.data.calendar.periods import months_in
from greenshoots.data.monitor.definition import Series
from greenshoots.data.monitor.transforms import QUARTER_WEIGHTS
from greenshoots.data.support.arrays import Floats
from greenshoots.model.real_time.day import Day

LEAST_CORRELATION = 0.5  # below it, the factor accounts for under a quarter of the target's movement
_FEWEST_QUARTERS = 16


def factor_correlation(day: Day, target: Series) -> float:
    """Spearman's correlation of the smoothed factor with the target, by quarter; NaN on too few quarters.

    By ranks, because 2020 alone makes any two series agree. A change in a level may rightly have either sign, as
    unemployment's has, so there it is the absolute value.
    """
    factor = day.history["factor"]
    annual = target.is_survey_level or target.transform == "annual_growth"
    sides = {
        "factor": _summed(factor.to_numpy(), (1.0,) * 12 if annual else QUARTER_WEIGHTS),
        "target": _summed(
            day.data[target.id].reindex(factor.index).to_numpy(), (1.0,) if target.step > 1 else target.quarter_weights
        ),
    }
    quarters = pd.DataFrame(sides)[months_in(factor.index) % 3 == 2]
    correlation = float(quarters.corr("spearman", min_periods=_FEWEST_QUARTERS).to_numpy()[0, 1])
    return abs(correlation) if target.transform == "difference" else correlation


def _summed(values: Floats, weights: tuple[float, ...]) -> Floats:
    """Weights run from each month back; NaN where they reach a missing month, or before the first."""
    return np.convolve(np.r_[np.full(len(weights) - 1, np.nan), values], weights, "valid")
