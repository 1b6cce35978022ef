"""Putting series on one scale, and limiting the influence of extreme figures."""

from dataclasses import dataclass

import numpy as np

from greenshoots.data.support.arrays import Floats

from .sample import Sample

# In robust deviations. Quarters and surveys add up several months, so they may stray further.
_LIMIT_FOR_A_MONTH = 2.0
_LIMIT_FOR_A_SUM = 4.0
_TAIL = 0.5  # beyond its limit, a figure grows by this times the log of its excess
_TREND_MONTHS = 120  # the deviation of the Gaussian kernel that finds trend growth
_TREND_LIMIT = 2.0
_MAD_TO_DEVIATION = 1.4826


@dataclass(frozen=True, eq=False)
class Scaling:
    """Each series' centre, spread and limit, fixed when the model is estimated. Arrays are (months, n)."""

    centres: Floats  # (months, n); the last row also serves every later month
    scales: Floats  # (n,)
    limits: Floats  # (n,) infinite under the plain model

    def centre(self, positions: np.typing.ArrayLike) -> Floats:
        """The centres in these months, counted from the sample's start."""
        return np.asarray(self.centres[np.minimum(positions, len(self.centres) - 1)])

    def standardise(self, values: Floats) -> Floats:
        """(values - centre) / scale, for rows that begin at the sample's start."""
        standardised, own = values - self.centres[-1], min(len(values), len(self.centres))
        np.subtract(values[:own], self.centres[:own], standardised[:own])
        standardised /= self.scales
        return np.asarray(standardised)

    def temper(self, standardised: Floats) -> Floats:
        """Each series within its own limit."""
        return temper(standardised, self.limits)


def temper(standardised: Floats, limits: Floats | float) -> Floats:
    """Pull figures beyond their limit in, keeping their order: a worse figure is always worse news."""
    tempered, beyond = np.copy(standardised), np.flatnonzero(np.abs(standardised) > limits)
    if beyond.size:  # few are, and logarithms are slow
        figures, limit = tempered.take(beyond), np.take(limits, beyond % np.size(limits))
        tempered.put(beyond, np.copysign(limit + _TAIL * np.log1p((np.abs(figures) - limit) / _TAIL), figures))
    return tempered


def scale(sample: Sample) -> Scaling:
    """Early estimates take the scale of the final figure, so that their difference is a revision."""
    finals = [sample.definition.final_of(series) for series in sample.series]
    values = np.column_stack([sample.panel.column(final.id) for final in finals])
    if not sample.robust:
        return Scaling(np.nanmean(values, 0)[None], np.nanstd(values, 0), np.full(len(finals), np.inf))
    centres, scales = zip(*(trend_and_spread(column) for column in values.T), strict=True)
    single = [f.step == 1 and f.role != "soft" and f.transform != "annual_growth" for f in finals]
    return Scaling(np.column_stack(centres), np.array(scales), np.where(single, _LIMIT_FOR_A_MONTH, _LIMIT_FOR_A_SUM))


def trend_and_spread(column: Floats) -> tuple[Floats, float]:
    """A series' slowly moving mean in every month, and its robust standard deviation."""
    seen = ~np.isnan(column)
    median = np.median(column[seen])
    distances = np.abs(column[seen] - median)
    # Coarsely rounded figures can mostly equal their median; the mean distance then stands in.
    spread = max(_MAD_TO_DEVIATION * float(np.median(distances)), float(distances.mean()) / 2)
    bounded = np.clip(column, median - _TREND_LIMIT * spread, median + _TREND_LIMIT * spread)
    kernel = np.exp(-0.5 * (np.arange(1 - len(column), len(column)) / _TREND_MONTHS) ** 2) + 1e-9
    trend = np.convolve(np.nan_to_num(bounded), kernel, "valid") / np.convolve(seen, kernel, "valid")
    return trend, spread
