"""Scores for recession probabilities."""

import math

import numpy as np
import pandas as pd

from greenshoots.data.chronology.turning_points import Chronology
from greenshoots.data.support.arrays import Flags, Floats, Ints

HORIZONS = range(-3, 13)
_BINS = np.linspace(0, 1, 6)


def _judged(probabilities: Floats, months: Ints, chronology: Chronology) -> tuple[Floats, Flags, Ints]:
    """The probabilities of the months that are dated, their outcomes and their months."""
    usable = chronology.covers(months) & ~np.isnan(probabilities)
    return probabilities[usable], chronology.in_recession(months[usable]), months[usable]


def mean_or_nan(values: Floats | Flags) -> float:
    """The mean; NaN, without numpy's warning, if there are no values."""
    return float(values.mean()) if len(values) else math.nan


def area_under_roc(probabilities: Floats, outcomes: Flags) -> float:
    """The chance that a recession month was given a higher probability than an expansion month."""
    others = np.sort(probabilities[~outcomes])
    beaten = np.searchsorted(others, probabilities[outcomes], "left") + np.searchsorted(
        others, probabilities[outcomes], "right"
    )
    return mean_or_nan(beaten / (2 * len(others))) if len(others) else math.nan


def scores(probabilities: Floats, months: Ints, chronology: Chronology) -> dict[str, float]:
    """`qps_turning_points` takes only the first month of each phase; `qps_constant` is the best fixed guess's."""
    probabilities, outcomes, months = _judged(probabilities, months, chronology)
    errors, share = (probabilities - outcomes) ** 2, mean_or_nan(outcomes)
    turned = outcomes != chronology.in_recession(months - 1)
    return {
        "count": len(errors),
        "qps": mean_or_nan(errors),
        "qps_turning_points": mean_or_nan(errors[turned]),
        "auc": area_under_roc(probabilities, outcomes),
        "qps_constant": share * (1 - share),
    }


def calibration(probabilities: Floats, months: Ints, chronology: Chronology) -> pd.DataFrame:
    """How often a recession was under way when the model said so-and-so much."""
    probabilities, outcomes, _ = _judged(probabilities, months, chronology)
    bins = np.digitize(probabilities, _BINS[1:-1])
    rows = [
        (
            _BINS[k],
            _BINS[k + 1],
            int((bins == k).sum()),
            mean_or_nan(probabilities[bins == k]),
            mean_or_nan(outcomes[bins == k]),
        )
        for k in range(len(_BINS) - 1)
    ]
    return pd.DataFrame(rows, columns=["low", "high", "count", "said", "happened"])


def errors_by_horizon(paths: Floats, first_month: int, vintage_months: Ints, chronology: Chronology) -> pd.DataFrame:
    """Turning-point forecast errors: the QPS of the month h months after the vintage's own."""
    rows = []
    for horizon in HORIZONS:
        months = vintage_months + horizon
        found = scores(paths[np.arange(len(paths)), months - first_month].astype(float), months, chronology)
        rows.append((horizon, found["count"], found["qps"], found["qps_constant"]))
    return pd.DataFrame(rows, columns=["horizon", "count", "qps", "qps_constant"])
