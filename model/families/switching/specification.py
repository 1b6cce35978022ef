"""Which series the model reads, and the form of each one's equation:

z(t) = Σ_j loading[j] signal(t - j) + Σ_k own[k] z(t - 1 - k) + noise,

where j and k count the series' own periods, and its signal is a fixed weighted sum of the factor's recent months.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from greenshoots.data.monitor.definition import Definition, Series
from greenshoots.data.monitor.panel import Panel
from greenshoots.data.monitor.transforms import QUARTER_WEIGHTS
from greenshoots.data.support.arrays import Floats
from greenshoots.model.preparation.sample import Sample

from .kernels.arrays import Figures
from .priors import SURVEY_PERSISTENCE, Approach

QUARTER = np.array(QUARTER_WEIGHTS) / sum(QUARTER_WEIGHTS)
_FADING_HALF_YEAR = 0.6 ** np.arange(6)


@dataclass(frozen=True, eq=False)
class Indicators:
    """A sample's final series. Until a final figure is out, the latest of its early estimates stands in."""

    series: tuple[Series, ...]
    stages: tuple[tuple[int, ...], ...]  # by series: the sample's columns, from the final figure to the earliest

    @classmethod
    def of(cls, sample: Sample) -> Self:
        """The final series of a sample, in its order."""
        definition, columns = sample.definition, sample.series
        finals = [one for one in columns if one.estimate_of is None]
        ends = [definition.final_of(one).id for one in columns]
        stages = [[k for k, end in enumerate(ends) if end == final.id] for final in finals]
        ordered = (sorted(chain, key=lambda k: _revisions_to_come(definition, columns[k])) for chain in stages)
        return cls(tuple(finals), tuple(map(tuple, ordered)))

    @property
    def ids(self) -> list[str]:
        """The final series' ids."""
        return [one.id for one in self.series]

    def merge(self, panel: Panel) -> Figures:
        """The best figures so far, from a panel of the sample's columns."""
        values = panel.values.take([chain[0] for chain in self.stages], 1)
        periods = (~np.isnan(values)).astype(np.int64)
        across_gaps, blurs = {name for name, _ in panel.spans}, dict[tuple[int, int], float]()
        for column, chain in enumerate(self.stages):
            merged, step = values[:, column], self.series[column].step
            for stage in chain:
                if stage != chain[0]:
                    stands_in = np.isnan(merged) & ~np.isnan(panel.values[:, stage])
                    merged[stands_in], periods[stands_in, column] = panel.values[stands_in, stage], 1
                for month, span in (
                    sorted(panel.spans_of(panel.ids[stage]).items()) if panel.ids[stage] in across_gaps else ()
                ):
                    rows = np.arange(month - panel.start, month - panel.start - span.months, -step)
                    # A later stage may have settled some of its periods.
                    if (unknown := rows[np.isnan(merged[rows])]).size:
                        merged[unknown] = (span.change - np.nansum(merged[rows])) / unknown.size
                        periods[unknown[0], column] = unknown.size
                        blurs[unknown[0], column] = span.blur
        if not any(blurs.values()):
            return Figures(values, periods)
        blur = np.zeros_like(values)
        blur[tuple(np.transpose(list(blurs)))] = list(blurs.values())
        return Figures(values, periods, blur)


def _revisions_to_come(definition: Definition, series: Series) -> int:
    return 0 if series.estimate_of is None else 1 + _revisions_to_come(definition, definition[series.estimate_of])


@dataclass(frozen=True, eq=False)
class Equation:
    """The form of one series' equation."""

    signal: Floats  # weights on the factor this month, last month, ...
    step: int  # months in its period
    own_lags: int = 0
    loading_lags: int = 0
    persistence: float | None = None  # its one own lag, where that is fixed and not estimated

    @property
    def signals(self) -> list[Floats]:
        """The signal and its lags, each as weights on the factor."""
        return [np.append(np.zeros(lag * self.step), self.signal) for lag in range(self.loading_lags + 1)]


def months_summed(series: Series) -> Floats:
    """The weights, adding up to one, with which a month's figure reflects the growth of recent months."""
    months = series.window or (12 if series.transform == "annual_growth" else None)
    if months is None and series.is_survey_level:
        return np.asarray(_FADING_HALF_YEAR / _FADING_HALF_YEAR.sum())
    return np.full(months or 1, 1 / (months or 1))


def over_a_quarter(series: Series, monthly: Floats) -> Floats:
    """Weights on months, turned into those of the series' quarterly figure; their sum is unchanged."""
    return np.convolve(monthly, series.quarter_weights) / sum(series.quarter_weights)


def equation_for(series: Series, approach: Approach) -> Equation:
    """A growth rate loads on its own period's growth, and a survey or an annual rate on that of many months.

    The noise of those is persistent, so they are read less a fixed share of their previous figure. Left free, that
    share would take whatever value lets the smoothest series become the factor.
    """
    summed = months_summed(series)
    if len(summed) == 1:
        return Equation(summed if series.step == 1 else QUARTER, series.step, series.lags, series.loading_lags)
    persistence = SURVEY_PERSISTENCE**series.step if series.lags else 0.0
    if approach.surveys == "changes" and series.is_survey_level and series.window is None and series.lags:
        signal = np.ones(1) if series.step == 1 else QUARTER
    else:
        level = summed if series.step == 1 else over_a_quarter(series, summed)
        signal = np.convolve(level, [1.0, *[0.0] * (series.step - 1), -persistence])
    return Equation(signal, series.step, 1, series.loading_lags, persistence)
