"""What the stored draws make of one panel. Nothing here samples.

Regimes are judged on tempered data. Given the regimes the model is linear, so the factor and the forecasts
are then read from the figures at their true size.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from greenshoots.data.monitor.panel import Panel
from greenshoots.data.monitor.transforms import QUARTER_WEIGHTS
from greenshoots.data.support.arrays import Floats, Ints
from greenshoots.model.interface.family import Companions, Inference
from greenshoots.model.numerics.mixture import Mixture
from greenshoots.model.preparation.sample import Sample
from greenshoots.model.preparation.scaling import Scaling
from greenshoots.model.runtime.lazy import lazy

from .filter import RegimeProbabilities, StackedFilter
from .kernels.smoothing import FACTOR
from .specification import StackedSpecification

_USUAL_HORIZON = 24  # months of regime forecasts that come with every run of the filter
_OUTLIER_PULL = 0.5  # deviations that tempering must take off for a figure to be listed
_USUAL_REVISION = 0.3  # deviations; it counts as one revision among those seen
_BAND = {"Lower 75% bound of the probability": 0.125, "Upper 75% bound of the probability": 0.875}


@dataclass(frozen=True, eq=False)
class StackedModel:
    """What every inference from one fit shares: its sample, equations, scaling and filter."""

    sample: Sample
    specification: StackedSpecification
    scaling: Scaling
    filter: StackedFilter

    def revision_variance(self, stages: tuple[int, ...]) -> float:
        """Between the earliest estimate and the final figure, standardised."""
        values = self.sample.panel.values
        revisions = (values[:, stages[-1]] - values[:, stages[0]]) / self.scaling.scales[stages[0]]
        return float(np.nanmean(np.append(revisions, _USUAL_REVISION) ** 2))


class StackedInference(Inference):
    """Regimes, factor and forecasts for one panel, whose `values` (months, columns) are aligned with the sample."""

    def __init__(self, model: StackedModel, values: Floats) -> None:
        self._model, self._specification = model, model.specification
        self._start, self._lead_in = model.sample.panel.start, model.specification.lead_in
        self._standardised = model.scaling.standardise(values)

    @lazy
    def _true_size(self) -> Floats:
        return self._specification.arrange(self._standardised)

    @lazy
    def _tempered(self) -> Floats:
        return self._specification.arrange(self._model.scaling.temper(self._standardised))

    @lazy
    def regimes(self) -> RegimeProbabilities:
        """Each draw's probabilities on the tempered data, from the lead-in to two years past the data."""
        return self._model.filter.regimes(self._tempered, _USUAL_HORIZON)

    def _regimes_through(self, months: int) -> RegimeProbabilities:
        ahead = months - len(self._standardised)
        return self.regimes if ahead <= _USUAL_HORIZON else self._model.filter.regimes(self._tempered, ahead)

    def _by_draw(self, histories: Floats, months: int) -> Floats:
        """(draws, months) recession probabilities: the odd histories are those that end in recession."""
        wanted = histories[:, self._lead_in : self._lead_in + months]
        return np.asarray(wanted[..., 1] + wanted[..., 3])

    def probabilities(self, stop: int) -> tuple[Floats, Floats]:
        """Kim's filtered and smoothed recession probabilities before month `stop`, averaged over the stored draws."""
        months = stop - self._start
        regimes = self._regimes_through(months)
        filtered, smoothed = (self._by_draw(part, months).mean(0) for part in (regimes.filtered, regimes.smoothed))
        return np.minimum(filtered, 1.0), np.minimum(smoothed, 1.0)

    @property
    def onset(self) -> float:
        """The monthly chance that an expansion ends, averaged over the stored draws."""
        return self._model.filter.onset

    def companions(self, stop: int) -> Companions:
        """The central 75% band of the smoothed probability across the stored draws."""
        months = stop - self._start
        by_draw = np.minimum(self._by_draw(self._regimes_through(months).smoothed, months), 1.0)
        return Companions(probabilities={name: np.quantile(by_draw, level, axis=0) for name, level in _BAND.items()})

    def _smoothed_sums(self, column: int, positions: Ints, over_time: Sequence[float]) -> tuple[Floats, Floats, Floats]:
        regimes, months = self._regimes_through(int(positions.max()) + 1), positions + self._lead_in
        return self._model.filter.smoothed_sums(self._true_size, regimes, column, months, np.array(over_time))

    def factor(self, first: int, stop: int, *, quarterly: bool = False) -> Mixture:
        """The smoothed factor from month `first` to `stop`, with a normal for each stored draw and regime."""
        positions = np.arange(first, stop) - self._start
        weights, means, variances = self._smoothed_sums(FACTOR, positions, QUARTER_WEIGHTS if quarterly else (1.0,))
        return Mixture(weights, means, np.sqrt(variances))

    def forecast(self, series_id: str, months: Sequence[int], *, quarterly: bool = False) -> Mixture:
        """A series in its own units, with a normal for each stored draw and regime; NaN if it is not modelled.

        The stages of a figure share one forecast. Once another stage is out, only a revision's variance is left.
        """
        sample, scaling, positions = self._model.sample, self._model.scaling, np.array(months) - self._start
        final = sample.definition.final_of(sample.definition[series_id])
        if series_id not in sample.panel.ids or final.id not in self._specification.ids or positions.min() < 0:
            return Mixture.unknown(len(months))
        column, own = self._specification.ids.index(final.id), sample.panel.ids.index(series_id)
        over_time = final.quarter_weights if quarterly and final.step == 1 else (1.0,)
        weights, means, variances = self._smoothed_sums(column, positions, over_time)
        stages = self._specification.stages[column]
        if len(stages) > 1 and len(over_time) == 1:
            for k in np.flatnonzero(positions < len(self._standardised)):
                row = self._standardised[positions[k]]
                if not np.isnan(row[own]):
                    means[k] = row[own]
                elif not np.isnan(row[list(stages)]).all():  # another stage stands in, give or take a revision
                    variances[k] = self._model.revision_variance(stages)
        centres = sum(w * scaling.centre(np.maximum(positions - lag, 0))[:, own] for lag, w in enumerate(over_time))
        scale = scaling.scales[own]
        return Mixture(weights, np.asarray(centres)[:, None] + scale * means, scale * np.sqrt(variances))

    def residuals(self) -> Panel:
        """Standardised one-step errors of the final figures at their true size, averaged over the stored draws."""
        errors = self._model.filter.residuals(self._true_size)
        return Panel(self._specification.ids, self._start, errors[self._lead_in :])

    def outliers(self) -> list[tuple[str, int, float]]:
        """Series, month and standardised size of each figure that tempering moved by over half a deviation."""
        ids, figures = self._model.sample.panel.ids, self._standardised
        modelled = {column for stages in self._specification.stages for column in stages}
        pulled = np.abs(figures - self._model.scaling.temper(figures)) > _OUTLIER_PULL
        return [(ids[i], self._start + int(t), float(figures[t, i])) for t, i in np.argwhere(pulled) if i in modelled]
