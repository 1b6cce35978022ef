"""How far ahead a model's probability has beaten a constant."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from greenshoots.data.calendar.periods import months_in
from greenshoots.data.chronology.turning_points import Chronology

from .probabilities import errors_by_horizon

LEAST_SKILL = 0.1
FEWEST_RECESSIONS = 3


@dataclass(frozen=True, eq=False)
class Reach:
    """The outlook's record at month ends.

    `skill` is, by months after the day's own, the share of the best constant's error that the model avoided. It is NaN
    where the months judged were all of one kind, so that the constant made no error.
    """

    skill: "pd.Series[float]"
    recessions: int  # among the months judged

    @property
    def horizon(self) -> int | None:
        """The last of the unbroken run of horizons with skill, from the day's own month on; None if that has none."""
        skilful = int((self.skill >= LEAST_SKILL).cummin().sum())
        return skilful - 1 if skilful else None

    @property
    def next_skill(self) -> float:
        """The skill at the first horizon that falls short; NaN if none does, or if it cannot be judged."""
        return float(self.skill.get(0 if self.horizon is None else self.horizon + 1, math.nan))


def month_end_errors(paths: pd.DataFrame, chronology: Chronology) -> pd.DataFrame:
    """The QPS by horizon of each month's last row in `paths`, which are rows of a `Replay.paths`."""
    months = months_in(pd.DatetimeIndex(paths.index).to_period("M"))
    ends = np.append(np.diff(months) > 0, True)
    return errors_by_horizon(paths.to_numpy()[ends], int(months_in(paths.columns)[0]), months[ends], chronology)


def skill_by_horizon(errors: pd.DataFrame) -> "pd.Series[float]":
    """From a table laid out like `TrackRecord.horizons`."""
    table = errors.set_index("horizon")
    return (1 - table["qps"] / table["qps_constant"].where(table["qps_constant"] > 0)).rename("skill")


def reach(errors: pd.DataFrame, days: pd.Index, chronology: Chronology) -> Reach:
    """From the `month_end_errors` of these release days."""
    months = np.unique(months_in(pd.DatetimeIndex(days).to_period("M")))
    judged = months[chronology.covers(months)]
    recessions = sum(any(one.overlaps(month, month) for month in judged) for one in chronology.recessions)
    return Reach(skill_by_horizon(errors).loc[0:], recessions)
