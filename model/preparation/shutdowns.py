"""Shutdowns: collapses that are undone at once, as in 2020. They are no guide to how an ordinary cycle looks."""

import numpy as np

from greenshoots.data.calendar.periods import period_name
from greenshoots.data.monitor.transforms import QUARTER_WEIGHTS
from greenshoots.data.support.arrays import Flags, Floats

from .orientation import activity_series
from .sample import Sample
from .scaling import Scaling

_FALL, _REBOUND = -5.0, 4.0  # of a quarter's activity, in robust deviations
_MONTHS_BEFORE, _MONTHS_AFTER = 3, 6  # the last month of the quarter that fell


def shutdown_months(sample: Sample, scaling: Scaling) -> Flags:
    """(months,) marks each quarter of collapse that the next reversed, with the month before and two quarters after."""
    quarters = _quarterly_activity(sample, scaling)
    marked = np.zeros(len(quarters), bool)
    for end in np.flatnonzero((quarters[:-3] < _FALL) & (quarters[3:] > _REBOUND)):
        marked[max(end - _MONTHS_BEFORE, 0) : end + _MONTHS_AFTER + 1] = True
    return marked


def without_shutdowns(values: Floats, sample: Sample, scaling: Scaling) -> Floats:
    """`values` (months, columns), empty in the sample's shutdowns if it is robust."""
    return np.where(shutdown_months(sample, scaling)[:, None], np.nan, values) if sample.robust else values


def estimation_data(sample: Sample, scaling: Scaling) -> Floats:
    """(months, n) standardised and tempered figures; a robust sample's shutdowns are left empty."""
    return without_shutdowns(scaling.temper(scaling.standardise(sample.panel.values)), sample, scaling)


def shutdown_notes(sample: Sample, scaling: Scaling) -> tuple[str, ...]:
    """A sentence that names the months left out of estimation, if any were."""
    edges = sample.panel.start + np.flatnonzero(np.diff(np.r_[False, shutdown_months(sample, scaling), False]))
    spans = ", ".join(f"{period_name(first)} to {period_name(stop - 1)}" for first, stop in edges.reshape(-1, 2))
    if not (sample.robust and spans):
        return ()
    return (
        f"Left out of estimation as a shutdown, a collapse undone at once: {spans}. The probabilities still read it.",
    )


def _quarterly_activity(sample: Sample, scaling: Scaling) -> Floats:
    """(months,) standardised growth of the quarter that ends in each month; zero in other months, or if unknown."""
    standardised, marks = np.nan_to_num(scaling.standardise(sample.panel.values)), activity_series(sample)
    monthly = np.array(QUARTER_WEIGHTS) / np.linalg.norm(QUARTER_WEIGHTS)
    by_series = [
        mark * np.convolve(column, monthly if series.step == 1 else [1.0])[: len(column)]
        for series, column, mark in zip(sample.series, standardised.T, marks, strict=True)
        if mark and series.coincident
    ]
    ends_a_quarter = np.arange(sample.panel.start, sample.panel.stop) % 3 == 2
    return np.where(ends_a_quarter, np.mean(by_series, 0) if by_series else 0.0, 0.0)
