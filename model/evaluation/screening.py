"""Sorting candidates into leading, coincident and lagging by their correlation with growth (Eklund 2007, section 2)."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from greenshoots.data.monitor.definition import Series
from greenshoots.data.monitor.panel import Panel
from greenshoots.data.monitor.transforms import Transform
from greenshoots.data.support.arrays import Floats
from greenshoots.model.numerics.residual_tests import by_period, lagged

_FURTHEST = 12  # months of lead or lag; further out, the opposite phase of the cycle matches as well
_SAME_QUARTER = 1  # months of lead that round to no quarter
_FEWEST_MONTHS = 36
_WEAKEST = 0.3
_STANDARD_ERRORS = 2.8  # more than the usual two, because the best of many leads is taken
_LIMIT = 2.5  # robust deviations
_LEVEL_PERSISTENCE = {1: 0.85, 3: 0.7}  # by months per period: the autocorrelation that changes rarely reach


def annual_growth(panel: Panel, series: Series) -> Floats:
    """A transformed series as its change on the year, by month from the panel's start.

    A hard series used as published is taken to be a growth rate. Other levels stay as they are.
    """
    values = panel.column(series.id)
    if series.transform == "annual_growth" or (series.transform == "none" and series.role != "hard"):
        return values.copy()
    return _summed(values, 12, series.step)


def screen(
    candidates: Panel, reference: Floats, start: int, transforms: Mapping[str, Transform] | None = None
) -> pd.DataFrame:
    """By candidate: its `kind`, and the `lead_months`, `correlation` and `count` where it best matches `reference`.

    `reference` is annual growth by month from `start`. Monthly changes run half a year ahead of their own annual
    rate, so they are compared as annual rates too. `transforms` says which candidates are changes; for those it
    omits or gives as "none", the figures decide. With too little overlap the correlation is NaN.
    """
    panel = candidates.between(start - _FURTHEST - 14, start + len(reference) + _FURTHEST)
    reference, reference_step = _bounded(reference), by_period(reference)[1]
    rows = []
    for name in panel.ids:
        values = panel.column(name)
        step = by_period(values)[1]
        forms = _forms(values, step, (transforms or {}).get(name, "none"))
        if step < reference_step:
            forms = [_summed(form, 3, 1) / 3 for form in forms]
        matches = [_best_match(_bounded(form), reference, max(step, reference_step)) for form in forms]
        rows.append(max(matches, key=lambda match: np.nan_to_num(abs(match[2]))))
    columns = ["kind", "lead_months", "correlation", "count"]
    return pd.DataFrame(rows, index=pd.Index(panel.ids, name="series"), columns=columns)


def _forms(values: Floats, step: int, transform: Transform) -> list[Floats]:
    if transform == "annual_growth":
        return [values]
    annual = _summed(values, 12, step)
    if transform != "none":
        return [annual]
    return [values] if _autocorrelations(_bounded(values), step)[0] > _LEVEL_PERSISTENCE[step] else [values, annual]


def _best_match(values: Floats, reference: Floats, step: int) -> tuple[str, int, float, int]:
    """`values` ends `_FURTHEST` months after the reference, so its last window is the longest lag."""
    windows = np.lib.stride_tricks.sliding_window_view(values, len(reference))[::-1][: 2 * _FURTHEST + 1]
    correlations, counts = _correlations(windows, reference)
    correlations[counts * step < _FEWEST_MONTHS] = np.nan
    if np.isnan(correlations).all():
        return "unrelated", 0, np.nan, int(counts.max())
    best = int(np.nanargmax(np.abs(correlations)))
    lead, correlation, count = best - _FURTHEST, float(correlations[best]), int(counts[best])
    # Bartlett: two persistent series correlate by chance as if they had fewer observations.
    shared = np.nansum(_autocorrelations(values, step) * _autocorrelations(reference, step))
    chance = np.tanh(_STANDARD_ERRORS * np.sqrt((1 + 2 * max(shared, 0)) / count))
    if abs(correlation) < max(_WEAKEST, chance):
        return "unrelated", lead, correlation, count
    return (
        "coincident" if abs(lead) <= _SAME_QUARTER else "leading" if lead > 0 else "lagging",
        lead,
        correlation,
        count,
    )


def _correlations(rows: Floats, other: Floats) -> tuple[Floats, Floats]:
    """Of each row with `other`, over the months both have, and the number of those."""
    both = np.isfinite(rows) & np.isfinite(other)
    counts = both.sum(1)
    left, right = (np.where(both, side, 0.0) for side in (rows, other))
    with np.errstate(invalid="ignore", divide="ignore"):
        left, right = (both * (side - (side.sum(1) / counts)[:, None]) for side in (left, right))
        return (left * right).sum(1) / np.sqrt((left**2).sum(1) * (right**2).sum(1)), counts


def _autocorrelations(values: Floats, step: int) -> Floats:
    """At each period's lag up to a year."""
    return _correlations(lagged(values, 12).T[step - 1 :: step], values)[0]


def _bounded(values: Floats) -> Floats:
    """Distances from the median, with extremes pulled in so that no one episode decides a correlation."""
    seen = values[np.isfinite(values)]
    if not seen.size:
        return values
    median = np.median(seen)
    distances = np.abs(seen - median)
    limit = _LIMIT * (1.4826 * np.median(distances) or distances.mean())
    return np.asarray(np.clip(values - median, -limit, limit))


def _summed(values: Floats, months: int, step: int) -> Floats:
    """Over the periods in the last `months`; NaN if one is missing."""
    padded = np.concatenate([np.full(months, np.nan), values])
    return np.asarray(sum(padded[months - lag : len(padded) - lag] for lag in range(0, months, step)))
