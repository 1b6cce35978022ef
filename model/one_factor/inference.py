"""What a fitted factor model makes of one panel.

Regimes are judged on tempered data. Given the regimes the model is linear, so what tempering took off
goes through the same filter with the regime means at zero and is added back: the factor and GDP see
an extreme month at its true size.
"""

from collections.abc import Sequence

import numpy as np

from greenshoots.data.monitor.panel import Panel
from greenshoots.data.monitor.transforms import QUARTER_WEIGHTS
from greenshoots.data.support.arrays import Floats
from greenshoots.model.interface.family import Inference
from greenshoots.model.numerics.mixture import Mixture
from greenshoots.model.preparation.sample import Sample
from greenshoots.model.preparation.scaling import Scaling
from greenshoots.model.runtime.lazy import lazy

from .filter import KimFilter, extend_probabilities
from .specification import FactorParameters, FactorSpecification
from .state_space import StateSpace, state_space_for

_OUTLIER_PULL = 0.5  # deviations that tempering must take off for a figure to be listed


class FactorModel:
    """Parameters and scaling, with one filter per state space that has been needed."""

    def __init__(
        self, sample: Sample, specification: FactorSpecification, parameters: FactorParameters, scaling: Scaling
    ) -> None:
        self.sample, self.specification, self.parameters, self.scaling = (
            sample,
            specification,
            parameters,
            scaling,
        )
        self._filters: dict[tuple[StateSpace, bool], KimFilter] = {}

    def filter(self, space: StateSpace, *, regimes: bool = True) -> KimFilter:
        """The filter for this state space. With `regimes=False`, both regimes' means are zero."""
        if (space, regimes) not in self._filters:
            parameters = self.parameters if regimes else self.parameters._replace(intercepts=np.zeros(2))
            self._filters[space, regimes] = KimFilter(space, parameters)
        return self._filters[space, regimes]


class FactorInference(Inference):
    """The one-factor model's `Inference`, from transformed `values` (months, n) that begin with the sample."""

    def __init__(self, model: FactorModel, values: Floats) -> None:
        self._model, self._specification, self._start = model, model.specification, model.sample.panel.start
        self._standardised = model.scaling.standardise(values)
        self._data = np.ascontiguousarray(model.scaling.temper(self._standardised))

    @lazy
    def _excess(self) -> Floats:
        return np.ascontiguousarray(self._standardised - self._data)

    @lazy
    def _space(self) -> StateSpace:
        return state_space_for(self._specification, self._data)

    @lazy
    def _probabilities(self) -> tuple[Floats, Floats]:
        return self._model.filter(self._space).probabilities(self._data)

    def probabilities(self, stop: int) -> tuple[Floats, Floats]:
        """Filtered and smoothed, before month `stop`; past the data the Markov chain forecasts. NaN without regimes."""
        months = stop - self._start
        if not self._specification.switching:
            return np.full(months, np.nan), np.full(months, np.nan)
        return extend_probabilities(*self._probabilities, self._model.parameters.stay, months)

    @property
    def onset(self) -> float:
        """The monthly chance that an expansion ends; NaN without regimes."""
        return 1 - float(self._model.parameters.stay[0]) if self._specification.switching else np.nan

    def filtered_factor(self) -> Floats:
        """Month by month from the tempered data, as a second step would be given it."""
        return self._model.filter(self._space).filtered_factor(self._data)

    def _read(self, space: StateSpace, reading: Floats, first: int, stop: int) -> tuple[Floats, Floats, Floats]:
        weights, means, variances = self._model.filter(space).smooth(self._data, first, stop, reading)
        if np.nansum(np.abs(self._excess)):
            means = means + self._model.filter(space, regimes=False).smooth(self._excess, first, stop, reading)[1]
        return weights, means, variances

    def factor(self, first: int, stop: int, *, quarterly: bool = False) -> Mixture:
        """The smoothed factor in months [first, stop), a normal per regime. `quarterly` applies equation 1."""
        over_time = QUARTER_WEIGHTS if quarterly else (1.0,)
        reading = np.pad(over_time, (0, self._space.size - len(over_time)))
        weights, means, variances = self._read(self._space, reading, first - self._start, stop - self._start)
        return Mixture(weights, means, np.sqrt(variances))

    def forecast(self, series_id: str, months: Sequence[int], *, quarterly: bool = False) -> Mixture:
        """A series in its own units, a normal per regime (equations 20 and 21). NaN for one the model does not read."""
        specification, scaling = self._specification, self._model.scaling
        positions = np.array(months) - self._start
        if series_id not in specification.ids or positions.min() < 0:
            return Mixture.unknown(len(months))
        column = specification.ids.index(series_id)
        final = specification.final_of(column)
        series = self._model.sample.definition[specification.ids[final]]
        over_time = series.quarter_weights if quarterly and series.step == 1 else (1.0,)
        space = state_space_for(specification, self._data, final, len(over_time) - 1)
        reading = np.convolve(self._model.filter(space).system.design[final, 0], over_time)[: space.size]
        first = int(positions.min())
        weights, means, variances = (
            part[positions - first] for part in self._read(space, reading, first, int(positions.max()) + 1)
        )
        if column != final and len(over_time) == 1:
            for k, position in enumerate(positions):
                means[k], variances[k] = self._before_revisions(column, position, means[k], variances[k])
        centres = sum(w * scaling.centre(np.maximum(positions - lag, 0))[:, final] for lag, w in enumerate(over_time))
        scale = scaling.scales[final]
        return Mixture(weights, np.asarray(centres)[:, None] + scale * means, scale * np.sqrt(variances))

    def _before_revisions(self, column: int, position: int, mean: Floats, variance: Floats) -> tuple[Floats, Floats]:
        """An early estimate lies between the stages published before and after it (equations 2 and 3)."""
        later, revisions = self._specification.later, self._model.parameters.variances
        row = self._standardised[position] if position < len(self._data) else np.full(len(later), np.nan)
        stage, after = column, 0.0
        while later[stage] >= 0 and np.isnan(row[stage]):
            stage, after = later[stage], after + revisions[stage]
        if not np.isnan(row[stage]):
            mean, variance = np.full(2, row[stage]), np.zeros(2)
        stage, before = column, 0.0
        while stage in later:
            stage = int(np.flatnonzero(later == stage)[0])
            before += revisions[stage]
            if not np.isnan(row[stage]):
                share = after / (after + before)
                return mean + share * (row[stage] - mean), (1 - share) ** 2 * variance + share * before
        return mean, variance + after

    def residuals(self) -> Panel:
        """The standardised one-step forecast errors of the figures at their true size."""
        errors = self._model.filter(self._space).errors(np.ascontiguousarray(self._standardised))
        return Panel(self._specification.ids, self._start, errors)

    def outliers(self) -> list[tuple[str, int, float]]:
        """Series, month and standardised size of each figure that tempering moved by over half a deviation."""
        return [
            (
                self._specification.ids[column],
                self._start + int(position),
                float(self._standardised[position, column]),
            )
            for position, column in zip(*np.nonzero(np.abs(self._excess) > _OUTLIER_PULL), strict=True)
        ]
