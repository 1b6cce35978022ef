"""Scores for recession probabilities."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from greenshoots.data.arrays import Flags, Floats, Ints
from greenshoots.data.chronology.turning_points import Chronology
from greenshoots.data.periods import month_of

HORIZONS = range(-3, 9)
_NOT_YET_DATED_MONTHS = 12
_BINS = np.linspace(0, 1, 6)


@dataclass(frozen=True)
class Truth:
    """Which months were recessions. Seen from a given day, the latest cannot be judged yet."""

    chronology: Chronology

    def dated(self, months: Ints) -> Flags:
        """Which months are old enough for the chronology to have settled them."""
        seen_from = self.chronology.seen_from
        last = math.inf if seen_from is None else month_of(seen_from) - _NOT_YET_DATED_MONTHS
        recessions = self.chronology.recessions
        if recessions and recessions[-1].trough is None:  # known to have lasted only until it was announced
            peak = recessions[-1].peak
            last = min(last, month_of(peak.announced) if peak.announced else peak.month + 6)
        return (months <= last) & bool(self.chronology.name)

    def pairs(self, probabilities: Floats, months: Ints) -> tuple[Floats, Flags, Ints]:
        """The probabilities that can be judged, their outcomes and their months."""
        usable = self.dated(months) & ~np.isnan(probabilities)
        return probabilities[usable], self.chronology.in_recession(months[usable]), months[usable]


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


def scores(probabilities: Floats, months: Ints, truth: Truth) -> dict[str, float]:
    """`qps_turning_points` takes only the first month of each phase; `qps_constant` is the best fixed guess's."""
    probabilities, outcomes, months = truth.pairs(probabilities, months)
    errors, share = (probabilities - outcomes) ** 2, mean_or_nan(outcomes)
    turned = outcomes != truth.chronology.in_recession(months - 1)
    return {
        "count": len(errors),
        "qps": mean_or_nan(errors),
        "qps_turning_points": mean_or_nan(errors[turned]),
        "auc": area_under_roc(probabilities, outcomes),
        "qps_constant": share * (1 - share),
    }


def calibration(probabilities: Floats, months: Ints, truth: Truth) -> pd.DataFrame:
    """How often a recession was under way when the model said so-and-so much."""
    probabilities, outcomes, _ = truth.pairs(probabilities, months)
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


def errors_by_horizon(paths: Floats, first_month: int, vintage_months: Ints, truth: Truth) -> pd.DataFrame:
    """Turning-point forecast errors: the QPS of the month h months after the vintage's own."""
    rows = []
    for horizon in HORIZONS:
        months = vintage_months + horizon
        found = scores(paths[np.arange(len(paths)), months - first_month].astype(float), months, truth)
        rows.append((horizon, found["count"], found["qps"], found["qps_constant"]))
    return pd.DataFrame(rows, columns=["horizon", "count", "qps", "qps_constant"])
