"""Which way up the economic factor is."""

from collections.abc import Mapping

import numpy as np

from greenshoots.data.monitor.transforms import QUARTER_WEIGHTS, TAKES_LOGS
from greenshoots.data.support.arrays import Floats

from .sample import Sample
from .scaling import Scaling

_PRESUMED_CORRELATION = 0.5


def centred(sample: Sample, scaling: Scaling) -> dict[str, Floats]:
    """Each series tempered, with gaps filled and its mean removed: fit for rough correlations."""
    values = np.nan_to_num(scaling.temper(scaling.standardise(sample.panel.values)))
    return dict(zip(sample.panel.ids, (values - values.mean(0)).T, strict=True))


def unit_sum(column: Floats, weights: tuple[float, ...]) -> Floats:
    """A moving sum, latest month first, scaled to length one."""
    summed = np.convolve(column, weights)[: len(column)]
    return np.asarray(summed / (np.linalg.norm(summed) or 1.0))  # an early estimate may have no figures


def activity_series(sample: Sample) -> Floats:
    """Marks the series that say which way is up: the target, else growth rates, else all."""
    target = sample.definition.target and sample.definition.final_of(sample.definition[sample.definition.target])
    is_target = [series == target and series.transform != "difference" for series in sample.series]
    is_growth = [series.transform in TAKES_LOGS and not series.estimate_of for series in sample.series]
    marks = next(marks for marks in (is_target, is_growth, [True] * len(is_growth)) if any(marks))
    return np.where(marks, [-1.0 if sample.countercyclical else series.direction for series in sample.series], 0.0)


def activity(sample: Sample, columns: Mapping[str, Floats]) -> Floats:
    """The target's column; without one, the sum of the growth rates', of which a few may fall as activity rises."""
    marks = zip(sample.series, activity_series(sample), strict=True)
    return np.asarray(sum(mark * columns[one.id] for one, mark in marks if one.coincident))


def correlations_with_activity(sample: Sample, scaling: Scaling) -> dict[str, float]:
    """By series, roughly, and over quarters: monthly noise would hide how it moves with the economy."""
    columns = centred(sample, scaling)
    quarters = {
        one.id: unit_sum(columns[one.id], QUARTER_WEIGHTS if one.step == 1 else (1.0,)) for one in sample.series
    }
    reference = unit_sum(activity(sample, quarters), (1.0,))
    return {name: float(column @ reference) for name, column in quarters.items()}


def upward_weights(sample: Sample, scaling: Scaling) -> dict[str, float]:
    """By series: weights with which the hard and soft loadings must add up to more than zero.

    The target's loading alone can be so near zero that the other series fit as well upside down. So they count too:
    by their correlation with it, and a growth rate as activity unless it clearly moves against it.
    """
    correlations = correlations_with_activity(sample, scaling)
    by_chance = 2 / np.sqrt(len(sample.panel.values) / 3)  # two standard errors of a correlation between quarters
    weights = {}
    for series in sample.series:
        correlation = correlations[series.id]
        presumed = series.transform in TAKES_LOGS and series.direction > 0 and correlation > -by_chance
        weights[series.id] = max(correlation, _PRESUMED_CORRELATION) if presumed else correlation
    return weights
