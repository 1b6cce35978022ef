"""From a monitor's series to the two-cycle model: what loads on what, and the priors.

docs/two-cycle.md gives the reasons.
"""

from dataclasses import dataclass

import numpy as np

from greenshoots.data.arrays import Floats
from greenshoots.data.definition import Series
from greenshoots.data.errors import MonitorError, suggest
from greenshoots.model.one_factor.specification import specify_factor_model
from greenshoots.model.preparation.orientation import activity, centred, unit_sum, upward_weights
from greenshoots.model.preparation.sample import Sample
from greenshoots.model.preparation.scaling import Scaling, scale

from .kernels.arrays import LONGEST_LEAD, Layout, Prior

KINDS = ("shifted", "single-shift", "synchronised", "independent")  # in the order of the kernels' numbers

_TRIMMED_MONTHS = 12  # the break is not in the first or the last year
_TRIMMED_SHARE = 0.15  # nor, under the robust recipe, this near either end: a short calm is not an era
_LOADING_PRECISION = 1.0
_NOISE_AR = (0.0, 1.0)
_VARIANCE = (2.0, 0.2)
_SURVEY_AR = ((0.88, 0.01**-2), (0.0, 0.03**-2))
_SURVEY_VARIANCE = (250.0, 250 * 0.25**2)

# Intercepts in expansion and recession and persistence (centre, precision), then chances of staying (beta).
_PAPER_CYCLE = ((0.0, 0.25), (0.0, 0.25), (0.0, 1.0), (28.4, 1.0), (28.4, 1.0))
_ROBUST_STAYS = ((592.0, 8.0), (100.0, 10.0))
_ROBUST_ECONOMY = ((0.25, 0.05**-2), (-1.55, 0.2**-2), (0.0, 0.05**-2), *_ROBUST_STAYS)
_ROBUST_FINANCE = ((0.25, 0.1**-2), (-1.0, 0.3**-2), (0.0, 0.2**-2), *_ROBUST_STAYS)


@dataclass(frozen=True, eq=False)
class Design:
    sample: Sample
    scaling: Scaling
    series: tuple[Series, ...]  # those modelled: an early estimate only stands in for its final figure
    layout: Layout
    prior: Prior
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
        return self.arrange(self.scaling.temper(self.scaling.standardise(values)))


def design_for(sample: Sample) -> Design:
    if not any(series.role == "financial" for series in sample.definition.series):
        raise MonitorError(
            f"The two-cycle model needs a financial series, and {sample.definition.name} has none. "
            'Add one with role = "financial", or choose another model.'
        )
    finals = tuple(series for series in sample.series if series.estimate_of is None)
    layout = _layout(finals, _weights(sample, finals))
    scaling, padding = scale(sample), int(layout.spans.max()) - 1
    return Design(sample, scaling, finals, layout, _prior(sample, finals, scaling, padding), padding)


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


def _layout(series: tuple[Series, ...], weights: list[tuple[float, ...]]) -> Layout:
    blocks = np.array([one.role == "financial" for one in series], dtype=np.int64)
    steps, orders = np.array([one.step for one in series]), np.array([one.lags for one in series])
    spans = np.array([len(own) for own in weights])
    widths = np.array([(spans + steps * orders)[blocks == block].max(initial=2) for block in range(2)])
    padded = np.array([np.pad(own, (0, spans.max() - len(own))) for own in weights])
    return Layout(blocks, steps, orders, spans, padded, widths)


def _prior(sample: Sample, finals: tuple[Series, ...], scaling: Scaling, padding: int) -> Prior:
    noise_ar = np.tile(_NOISE_AR, (len(finals), max(series.lags for series in finals), 1))
    variances = np.tile(_VARIANCE, (len(finals), 1))
    for i, series in enumerate(finals):
        if sample.robust and series.is_survey_level and series.step == 1 and series.lags:
            noise_ar[i], noise_ar[i, 0], variances[i] = _SURVEY_AR[1], _SURVEY_AR[0], _SURVEY_VARIANCE
    cycles = np.array([_ROBUST_ECONOMY, _ROBUST_FINANCE] if sample.robust else [_PAPER_CYCLE] * 2)
    months = len(sample.panel.values)
    trimmed = max(_TRIMMED_MONTHS, int(_TRIMMED_SHARE * months) if sample.robust else 0)
    breaks = padding + np.array([trimmed, months - trimmed - 1])
    return Prior(_LOADING_PRECISION, _directions(sample, finals, scaling), noise_ar, variances, cycles, breaks)


def _directions(sample: Sample, finals: tuple[Series, ...], scaling: Scaling) -> Floats:
    """The economy rises with activity. Under the robust recipe finance rises when growth is to follow."""
    directions, upwards = np.zeros((2, len(finals))), upward_weights(sample, scaling)
    columns = centred(sample, scaling)
    growth = activity(sample, columns)
    for i, series in enumerate(finals):
        if series.coincident:
            directions[0, i] = upwards[series.id]
        elif sample.robust:
            directions[1, i] = unit_sum(columns[series.id], (1.0,) * (LONGEST_LEAD + 1)) @ growth
    return directions
