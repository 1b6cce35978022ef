"""The quarterly series that gives the factor its sign, its units and its zero."""

from dataclasses import dataclass

import numpy as np

from greenshoots.data.monitor.definition import Series
from greenshoots.data.monitor.transforms import TAKES_LOGS
from greenshoots.data.support.arrays import Floats
from greenshoots.model.preparation.scaling import trend_and_spread

from .specification import QUARTER, Indicators, months_summed, over_a_quarter

_USUAL_TREND = 1.0  # deviations above zero, for surveys and changes, which do not say where growth stops
_CLEAR_TREND = 0.1  # deviations
_CLIP = 3.0  # deviations, in the correlations that find which series fall as activity rises


@dataclass(frozen=True, eq=False)
class Anchor:
    """The target if it is a quarter's growth; otherwise a composite, which serves in estimation only."""

    values: Floats  # (months,) at the ends of quarters
    signal: Floats
    column: int | None  # of the indicators, if it is one of them
    has_zero: bool  # whether it is negative when activity falls
    is_presumed: bool = False  # neither a name, a setting nor a trend shows that it rises with activity

    def trend(self, centre: float, scale: float) -> float:
        """How many deviations trend growth lies above zero."""
        return centre / scale if self.has_zero else _USUAL_TREND


def _is_growth(series: Series) -> bool:
    return series.role == "hard" and series.transform != "difference"


def _by_quarter(series: Series, values: Floats, start: int) -> Floats:
    """A series at the ends of quarters, and NaN between."""
    if series.step == 1:
        weights = over_a_quarter(series, np.ones(1))
        values = np.convolve(np.pad(values, (len(weights) - 1, 0), constant_values=np.nan), weights, "valid")
    return np.where((start + np.arange(len(values))) % 3 == 2, values, np.nan)


def _composite(series: list[Series], values: Floats, start: int) -> Floats:
    """The mean of the series' quarterly figures, each in its own deviations and turned to rise with the others."""
    quarters = np.column_stack([_by_quarter(one, column, start) for one, column in zip(series, values.T, strict=True)])
    enough = np.count_nonzero(~np.isnan(quarters), axis=0) > 4
    if not enough.any():  # so many gaps that hardly a quarter is whole
        return np.where((start + np.arange(len(values))) % 3 == 2, np.nan_to_num(values[:, 0]), np.nan)
    quarters, directions = quarters[:, enough], np.array([one.direction for one in series])[enough]
    quarters /= [trend_and_spread(column)[1] or 1.0 for column in quarters.T]
    middles = np.nanmedian(quarters, 0)
    centred = np.nan_to_num(np.clip(quarters - middles, -_CLIP, _CLIP))
    component = np.linalg.eigh(centred.T @ centred)[1][:, -1]
    # Most series go the way that they are taken to, and those that rise with activity tend to grow over time.
    signs = np.sign(component) * (np.sign(component @ (directions + np.tanh(middles))) or 1.0)
    counts = np.count_nonzero(~np.isnan(quarters), axis=1)
    around = np.nansum((quarters - middles) * signs, 1) / np.where(counts, counts, np.nan)
    return np.asarray(around + (middles * signs).mean())


def find_anchor(indicators: Indicators, values: Floats, start: int, target: str | None) -> Anchor:
    """From the merged figures (months, series): the target, else the growth rates, else whatever there is."""
    series = indicators.series
    aims = [k for k, one in enumerate(series) if one.id == target and _is_growth(one)]
    if aims and series[aims[0]].step == 3 and series[aims[0]].transform != "annual_growth":
        return Anchor(values[:, aims[0]], QUARTER, aims[0], has_zero=True)
    groups = (
        aims,
        [k for k, one in enumerate(series) if _is_growth(one) and one.transform == "growth"],
        [k for k, one in enumerate(series) if _is_growth(one) and one.transform == "none"],
        [k for k, one in enumerate(series) if one.transform in TAKES_LOGS],
        [k for k, one in enumerate(series) if one.is_survey_level],
        list(range(len(series))),
    )
    chosen = next(filter(None, groups))
    first = series[chosen[0]]
    composite = _composite([series[k] for k in chosen], values[:, chosen], start)
    # Changes, such as the unemployment rate's, show the cycle too, but not where growth stops.
    changes = [k for k, one in enumerate(series) if one.role == "hard" and not _is_growth(one) and k not in chosen]
    if changes and not aims and len(months_summed(first)) == 1:
        broader = _composite([series[k] for k in chosen + changes], values[:, chosen + changes], start)
        composite = broader - np.nanmedian(broader) + np.nanmedian(composite)
    has_zero = _is_growth(first) and any(series[k].direction > 0 for k in chosen)
    unsure = not aims and all(
        series[k].transform == "growth" and series[k].countercyclical is None and series[k].direction > 0
        for k in chosen
    )
    is_presumed = unsure and bool(np.nanmedian(composite) < _CLEAR_TREND)
    return Anchor(composite, over_a_quarter(first, months_summed(first)), None, has_zero, is_presumed)
