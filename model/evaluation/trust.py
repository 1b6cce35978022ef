"""Two checks on a monitor: whether its probability has beaten a constant, and whether its factor follows its target."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from greenshoots.data.arrays import Floats
from greenshoots.data.chronology.turning_points import Chronology
from greenshoots.data.definition import Series
from greenshoots.data.periods import months_in
from greenshoots.data.transforms import QUARTER_WEIGHTS
from greenshoots.model.real_time.day import Day

from .probabilities import scores

LEAST_CORRELATION = 0.5  # below it, the factor accounts for under a quarter of the target's movement
_FEWEST_QUARTERS = 16


@dataclass(frozen=True)
class RecordAgainstConstant:
    """The probability for the latest month with data, at month ends, in the dated months from `first` to `last`."""

    first: pd.Period
    last: pd.Period
    recessions: int
    constant: float  # the best fixed guess: the share of those months that were in recession
    qps: float
    qps_constant: float

    @property
    def skill(self) -> float:
        """The share of the constant's error that the model avoids; NaN if the constant makes none."""
        return 1 - self.qps / self.qps_constant if self.qps_constant else math.nan


def record_against_constant(replayed: pd.DataFrame, chronology: Chronology) -> RecordAgainstConstant | None:
    """Score the rows of a `Replay.table`. None if the chronology dates none of their months."""
    ends = replayed.drop_duplicates("month", keep="last").dropna(subset="latest_probability")
    ends = ends[chronology.covers(months_in(ends["latest_month"]))]
    if ends.empty:
        return None
    months = months_in(ends["latest_month"])
    scored, slumps = scores(ends["latest_probability"].to_numpy(), months, chronology), chronology.in_recession(months)
    return RecordAgainstConstant(
        first=ends["latest_month"].min(),
        last=ends["latest_month"].max(),
        recessions=sum(any(one.overlaps(month, month) for month in months[slumps]) for one in chronology.recessions),
        constant=float(slumps.mean()),
        qps=scored["qps"],
        qps_constant=scored["qps_constant"],
    )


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
