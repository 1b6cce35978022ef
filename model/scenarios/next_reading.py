"""The next week or day of a series, from its own recent ones: a model of months has no view of a single week."""

import numpy as np

from greenshoots.data.monitor.mends import takes_ratios
from greenshoots.data.monitor.readings import Readings
from greenshoots.model.numerics.mixture import Mixture

_RECENT = 260  # figures
_FEWEST = 8
_CLIP = 3.0  # robust deviations
_MAD_TO_DEVIATION = 1.4826


def forecast_reading(readings: Readings, before: int) -> Mixture:
    """The figure after those `before` a period, after the transform: a random walk whose steps are an AR(1).

    A step counts for at most three deviations, so a leap is expected neither to repeat nor to be undone.
    """
    figures = readings.changes[: np.searchsorted(readings.periods, before)][-_RECENT:]
    figures = figures[np.isfinite(figures)]
    steps, level = (figures, 0.0) if readings.series.is_change else (np.diff(figures), figures[-1:].sum())
    if steps.size < _FEWEST:
        return _from_few(readings, level)
    sizes = np.abs(steps)
    limit = _CLIP * max(_MAD_TO_DEVIATION * float(np.median(sizes)), float(sizes.mean()) / 2)
    steps = np.clip(steps, -limit, limit)
    persistence = steps[1:] @ steps[:-1] / (steps @ steps + 1e-300)
    return _normal(level + persistence * steps[-1], float(np.std(steps[1:] - persistence * steps[:-1])))


def _from_few(readings: Readings, level: float) -> Mixture:
    """A first week after a monthly history is taken to move as far as its months did."""
    months = np.array(list(readings.history.values())[-_RECENT:])
    if months.size < _FEWEST:
        return Mixture.unknown(1)
    moves = np.diff(100 * np.log(months) if takes_ratios(readings.series) else months)
    return _normal(level, _MAD_TO_DEVIATION * float(np.median(np.abs(moves))))


def _normal(mean: float, deviation: float) -> Mixture:
    return Mixture(np.ones((1, 1)), np.full((1, 1), mean), np.full((1, 1), deviation))
