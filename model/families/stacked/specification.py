"""Which series the stacked model reads, and the shape of its equations."""

from dataclasses import dataclass
from math import prod

import numpy as np

from greenshoots.data.monitor.definition import Series
from greenshoots.data.monitor.transforms import QUARTER_WEIGHTS
from greenshoots.data.support.arrays import Floats, Ints
from greenshoots.data.support.errors import MonitorError
from greenshoots.model.one_factor.specification import specify_factor_model
from greenshoots.model.preparation.sample import Sample
from greenshoots.model.preparation.scaling import Scaling

from .kernels.arrays import StackedLayout, StackedParameters, StackedSystem
from .kernels.system import count_depths, fill_system

_USUAL_FACTOR_LAGS = 2
_MOST_LAGS_UNDER_A_SWITCHING_MEAN = 4  # each doubles the regime histories
_EXTRA_LOADINGS = 3  # the paper's, for payrolls
_SHORTEST_LEAD_IN = 12


@dataclass(frozen=True, eq=False)
class StackedSpecification:
    """The series of one stacked model, the shape of their equations, and the packing of its parameter vector."""

    series: tuple[Series, ...]  # final figures only
    stages: tuple[tuple[int, ...], ...]  # for each, the sample's columns: the final figure, then ever earlier estimates
    layout: StackedLayout
    start: int = 0  # the sample's first month

    @property
    def ids(self) -> tuple[str, ...]:
        """The modelled series, in the order of the kernels' columns."""
        return tuple(series.id for series in self.series)

    @property
    def lead_in(self) -> int:
        """Empty months before the data, for the first figures' lags."""
        return max(int(self.layout.weights.shape[1]), _SHORTEST_LEAD_IN)

    def arrange(self, values: Floats) -> Floats:
        """A column per series, after the lead-in. The latest early estimate stands in for a missing figure."""
        arranged = np.full((self.lead_in + len(values), len(self.series)), np.nan)
        for column, stages in zip(arranged[self.lead_in :].T, self.stages, strict=True):
            for stage in stages:
                np.copyto(column, values[:, stage], where=np.isnan(column))
        return arranged

    def scales(self, scaling: Scaling) -> Floats:
        """The deviations that the series were divided by."""
        return scaling.scales[[stages[0] for stages in self.stages]]

    def depths(self, arranged: Floats) -> Ints:
        """(months, n) how many of its series' previous figures predict the noise of each month of `arranged`."""
        depths = np.empty(arranged.shape, np.int64)
        count_depths(arranged, self.layout, depths)
        return depths

    @property
    def _shapes(self) -> list[tuple[int, ...]]:
        count, layout = len(self.series), self.layout
        return [(count, int(layout.loadings.max())), (count + 1, int(layout.orders.max())), (count,), (2,), (2,)]

    @property
    def size(self) -> int:
        """The length of a parameter vector, with the zeros that pad shorter lag polynomials."""
        return sum(map(prod, self._shapes))

    def unpack(self, vectors: Floats) -> StackedParameters:
        """Views of one parameter vector, or of many."""
        parts = np.split(vectors, np.cumsum([prod(shape) for shape in self._shapes])[:-1], axis=-1)
        return StackedParameters(
            *(p.reshape(*p.shape[:-1], *shape) for p, shape in zip(parts, self._shapes, strict=True))
        )

    def system(self, vector: Floats) -> StackedSystem:
        """The quasi-differenced equations (2 and 15) at one parameter vector."""
        (count, width), order = self.layout.weights.shape, int(self.layout.orders.max())
        by_depth = (count, order + 1)
        shapes = [(count, width), (*by_depth, order), by_depth, (*by_depth, width), (2, order + 1), (2,), (2, 2)]
        system = StackedSystem(*map(np.zeros, shapes))
        fill_system(self.layout, self.unpack(vector), system)
        return system

    def systems(self, vectors: Floats) -> StackedSystem:
        """The equations at each of `vectors` (draws, size), along a leading axis."""
        return StackedSystem(*map(np.stack, zip(*map(self.system, vectors), strict=True)))


def lay_out(
    series: list[Series], weights: list[tuple[float, ...]], factor_lags: int, switching_mean: bool
) -> StackedLayout:
    """The kernels' description of these series, each with its `weights` on the factor's months, latest first."""
    steps, orders, loadings = np.array([(s.step, s.lags, s.loading_lags + 1) for s in series], np.int64).T.copy()
    windows = np.array([len(one) for one in weights], np.int64)
    width = max(int((windows + loadings - 1 + orders * steps).max()), factor_lags + 1)
    padded = np.array([np.pad(one, (0, width - len(one))) for one in weights])
    return StackedLayout(steps, np.append(orders, factor_lags), padded, windows, loadings, switching_mean)


def specify(sample: Sample) -> StackedSpecification:
    """The model that the sample's series and options ask for. Raises MonitorError if they cannot be met."""
    options, definition = sample.options, sample.definition
    factor_lags = definition.model.factor_lags or _USUAL_FACTOR_LAGS
    switching_mean = options.get("switching", "mean") == "mean"
    if switching_mean and factor_lags > _MOST_LAGS_UNDER_A_SWITCHING_MEAN:
        raise MonitorError(
            f"A switching mean allows {_MOST_LAGS_UNDER_A_SWITCHING_MEAN} factor lags, not {factor_lags}. "
            "Lower factor_lags, or use stacked:switching=intercept."
        )
    chosen = [s for s in sample.series if not s.estimate_of and (s.step == 1 or options.get("gdp") != "no")]
    if not chosen:
        raise MonitorError("gdp=no leaves out the quarterly series, and there are no others. Remove that option.")
    if "lagged" in options:
        lagged = definition.final_of(definition[options["lagged"]])
        if not lagged.coincident:
            raise MonitorError(f"The stacked model does not read '{lagged.id}'. Give lagged a hard or soft series.")
        chosen = [s.model_copy(update={"loading_lags": _EXTRA_LOADINGS}) if s == lagged else s for s in chosen]

    shared = {
        one.id: one.factor_weights for one in specify_factor_model(sample, factor_lags, switching=True).indicators
    }
    summed = options.get("quarter", "triangle" if sample.robust else "sum") == "sum"
    weights = [(1.0,) * 3 if summed and shared[s.id] == QUARTER_WEIGHTS else shared[s.id] for s in chosen]
    stages = tuple(_stages(sample, series.id) for series in chosen)
    layout = lay_out(chosen, weights, factor_lags, switching_mean)
    layout = layout._replace(
        exact_regimes=options.get("regimes") != "shortcut", exact_factor=options.get("factor") != "shortcut"
    )
    return StackedSpecification(tuple(chosen), stages, layout, sample.panel.start)


def _stages(sample: Sample, series_id: str) -> tuple[int, ...]:
    earlier = [column for s in sample.series if s.estimate_of == series_id for column in _stages(sample, s.id)]
    return (sample.panel.ids.index(series_id), *earlier)
