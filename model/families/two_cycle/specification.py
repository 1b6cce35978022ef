"""From a monitor's series to the two-cycle model: what loads on which factor, and over which months."""

from dataclasses import dataclass

import numpy as np

from greenshoots.data.monitor.definition import Series
from greenshoots.data.support.arrays import Floats
from greenshoots.data.support.errors import MonitorError, suggest
from greenshoots.model.one_factor.specification import specify_factor_model
from greenshoots.model.preparation.sample import Sample
from greenshoots.model.preparation.scaling import Scaling, scale

from .kernels.arrays import TwoCycleLayout, TwoCyclePriors
from .priors import priors_for

KINDS = ("shifted", "single-shift", "synchronised", "independent")  # in the order of the kernels' numbers


@dataclass(frozen=True, eq=False)
class TwoCycleSpecification:
    """The two-cycle model of one sample: its series, their scaling and equations, and the priors."""

    sample: Sample
    scaling: Scaling
    series: tuple[Series, ...]  # those modelled: an early estimate only stands in for its final figure
    layout: TwoCycleLayout
    prior: TwoCyclePriors
    padding: int  # empty months before the sample, which its first sums reach back to

    @property
    def origin(self) -> int:
        """The month of the kernels' first column."""
        return self.sample.panel.start - self.padding

    def arrange(self, values: Floats) -> Floats:
        """The kernels' (series, months) from the sample's columns; the latest stage published stands for a figure."""
        ids, definition = self.sample.panel.ids, self.sample.definition
        data = np.full((len(self.series), self.padding + len(values)), np.nan)
        for row, final in zip(data[:, self.padding :], self.series, strict=True):
            stages = [final.id]
            for stage in stages:
                np.copyto(row, values[:, ids.index(stage)], where=np.isnan(row))
                stages += [name for name in ids if definition[name].estimate_of == stage]
        return data

    def tempered(self, values: Floats) -> Floats:
        """As `arrange`, after standardising the sample's columns and pulling in their outliers."""
        return self.arrange(self.scaling.temper(self.scaling.standardise(values)))


def specify(sample: Sample) -> TwoCycleSpecification:
    """The model for this sample. Raises MonitorError without a financial series, or if `stocks` names a wrong one."""
    if not any(series.role == "financial" for series in sample.definition.series):
        raise MonitorError(
            f"The two-cycle model needs a financial series, and {sample.definition.name} has none. "
            'Add one with role = "financial", or choose another model.'
        )
    finals = tuple(series for series in sample.series if series.estimate_of is None)
    layout = _layout(finals, _weights(sample, finals))
    scaling, padding = scale(sample), int(layout.spans.max()) - 1
    return TwoCycleSpecification(sample, scaling, finals, layout, priors_for(sample, finals, scaling, padding), padding)


def _weights(sample: Sample, finals: tuple[Series, ...]) -> list[tuple[float, ...]]:
    """A flow's quarter is the average of its months (equation 3); a stock's is its last month."""
    weights = {one.id: one.factor_weights for one in specify_factor_model(sample, 0, switching=True).indicators}
    quarterly = [series.id for series in sample.definition.series if series.step > 1 and series.role != "soft"]
    stocks = list(filter(None, sample.options.get("stocks", "").split("+")))
    for name in stocks:
        if name not in quarterly:
            fix = suggest(name, quarterly) if quarterly else "This monitor has none."
            raise MonitorError(f"stocks names '{name}', which is not a quarterly hard or financial series. {fix}")
    for series in finals:
        if series.step > 1 and (series.id in stocks or series.role == "financial"):
            weights[series.id] = (1.0,) * (12 if series.transform == "annual_growth" else series.step)
    return [weights[series.id] for series in finals]


def _layout(series: tuple[Series, ...], weights: list[tuple[float, ...]]) -> TwoCycleLayout:
    blocks = np.array([one.role == "financial" for one in series], dtype=np.int64)
    steps, orders = np.array([one.step for one in series]), np.array([one.lags for one in series])
    spans = np.array([len(own) for own in weights])
    widths = np.array([(spans + steps * orders)[blocks == block].max(initial=2) for block in range(2)])
    padded = np.array([np.pad(own, (0, spans.max() - len(own))) for own in weights])
    return TwoCycleLayout(blocks, steps, orders, spans, padded, widths)
