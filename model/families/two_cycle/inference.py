"""What the stored draws make of one panel.

Regimes and Student-t weights are judged on tempered data. Given those the model is linear, and the factors and
forecasts read the figures at their true size.
"""

from collections.abc import Sequence

import numpy as np

from greenshoots.data.monitor.panel import Panel
from greenshoots.data.monitor.transforms import QUARTER_WEIGHTS
from greenshoots.data.support.arrays import Floats, Ints
from greenshoots.model.interface.family import Companions, Inference
from greenshoots.model.numerics.mixture import Mixture
from greenshoots.model.runtime.lazy import lazy

from .filter import TwoCycleFilter
from .kernels import arrays
from .kernels.arrays import STAY
from .kernels.filtering import FilterOutput
from .kernels.smoothing import smooth_sums
from .specification import TwoCycleSpecification

_ECONOMY, _FINANCE = 0, 1
_USUAL_HORIZON = 12  # months past the data that one run of the smoother covers
_NOISE_MEMORY = 60  # periods after which a series' last figure no longer tells on its noise
_OUTLIER_PULL = 0.5  # deviations that tempering must take off for a figure to be listed
_OUTLIER_WEIGHT = 0.25  # or the Student-t weight it must fall below


class TwoCycleInference(Inference):
    """Regimes, factors and forecasts for one panel, whose `values` (months, columns) are aligned with the sample."""

    def __init__(self, specification: TwoCycleSpecification, stored: TwoCycleFilter, values: Floats) -> None:
        self._specification, self._filter, self._draws, self._values = specification, stored, stored.draws, values
        self._tempered = specification.tempered(values)
        self._months, self._ids = self._tempered.shape[1], tuple(series.id for series in specification.series)

    @lazy
    def _data(self) -> Floats:
        return self._specification.arrange(self._specification.scaling.standardise(self._values))

    @lazy
    def _filtered(self) -> FilterOutput:
        return self._filter.run(self._tempered)

    @lazy
    def _usual_chances(self) -> Floats:
        return self._filter.smooth(self._filtered, self._months + _USUAL_HORIZON)

    def _chances(self, months: int) -> Floats:
        """(draws, 2, at least `months`) each cycle's smoothed probability of recession."""
        usual = months <= self._months + _USUAL_HORIZON
        return self._usual_chances if usual else self._filter.smooth(self._filtered, months)

    def _smoothed(self, block: int, stop: int) -> Floats:
        months = stop - self._specification.origin
        return np.asarray(self._chances(months)[:, block].mean(0)[self._specification.padding : max(months, 0)])

    def probabilities(self, stop: int) -> tuple[Floats, Floats]:
        """The economy's filtered and smoothed recession probabilities before `stop`; linked finance informs both."""
        smoothed = self._smoothed(_ECONOMY, stop)
        filtered = np.clip(self._filtered.recessions[self._specification.padding :] / len(self._draws.shared), 0, 1)
        return np.concatenate([filtered, smoothed[len(filtered) :]])[: len(smoothed)], smoothed

    @property
    def onset(self) -> float:
        """The monthly chance that the economy's expansion ends, averaged over the stored draws."""
        return 1 - float(self._draws.cycles[:, _ECONOMY, STAY].mean())

    def _smoothed_sums(
        self, block: int, sum_weights: Floats, ends: Ints, shift: Floats | float, noise: Floats | float
    ) -> Mixture:
        """Weighted sums of a factor, as in `smooth_sums`, each as one normal per regime over all the draws.

        `shift` is added to their means and `noise` to their variances; both are (draws, sums) or scalars.
        """
        chances = np.ascontiguousarray(self._chances(int(ends.max()) + 1)[:, block])
        means, variances, rises = smooth_sums(
            self._data, self._filter.layout, self._draws, self._filtered.weights, block, chances, sum_weights, ends
        )
        recession = np.clip(chances[:, ends], 1e-12, 1 - 1e-12)
        shares = np.stack([1 - recession, recession], -1)
        centres = (means + shift)[..., None] + rises[..., None] * (np.arange(2) - recession[..., None])
        mean = np.average(centres, 0, shares)
        variance = np.average((variances + noise)[..., None] + (centres - mean) ** 2, 0, shares)
        return Mixture(shares.mean(0), mean, np.sqrt(variance))

    def _factor(self, block: int, first: int, stop: int, weights: Sequence[float] = (1.0,)) -> Mixture:
        if stop <= first or first < self._specification.origin:
            return Mixture.unknown(max(stop - first, 0))
        sum_weights = np.tile(weights, (len(self._draws.shared), stop - first, 1))
        return self._smoothed_sums(block, sum_weights, np.arange(first, stop) - self._specification.origin, 0.0, 0.0)

    def factor(self, first: int, stop: int, *, quarterly: bool = False) -> Mixture:
        """The smoothed economic factor from month `first` to `stop`, with one normal for each regime."""
        return self._factor(_ECONOMY, first, stop, QUARTER_WEIGHTS if quarterly else (1.0,))

    def _in_factor_terms(self, i: int, end: int, over_time: Sequence[float]) -> tuple[Floats, Floats, Floats]:
        """Write Σ_j over_time[j] y(end - j), for series `i`, as a sum of its factor + a known part + unseen shocks.

        Gives the weights on the factor (draws, lags), latest first, the known part (draws,) and the shocks' variance
        (draws,).
        """
        layout, own, freedom = self._filter.layout, self._draws.series[:, i], self._draws.shared[:, arrays.FREEDOM]
        step, order = int(layout.steps[i]), int(layout.orders[i])
        reach = min(len(over_time) + _NOISE_MEMORY * step, end + 1)
        signal, noise = np.zeros((2, len(own), len(over_time) + reach + order * step))
        signal[:, : len(over_time)] = noise[:, : len(over_time)] = over_time
        known, variance = np.zeros((2, len(own)))
        back, pending = 0, len(over_time)
        while back < min(pending, reach):
            month, weight = end - back, noise[:, back]
            if month < self._months and not np.isnan(self._data[i, month]):
                # Its noise is the figure less the factor's part.
                known += weight * self._data[i, month]
                signal[:, back] -= weight
            else:
                # u(t) = ψ'(earlier u) + shock, so its weight moves on to the earlier months.
                scales = own[:, arrays.VARIANCE : arrays.NOISE_AR]
                scale = np.where(month > self._draws.shared[:, arrays.BREAK], scales[:, 1], scales[:, 0])
                variance += weight**2 * scale * freedom / (freedom - 2)
                pending = max(pending, back + order * step + 1)
                noise[:, back + step : back + order * step + 1 : step] += (
                    weight[:, None] * own[:, arrays.NOISE_AR : arrays.NOISE_AR + order]
                )
            back += step
        on_factor = np.zeros((len(own), pending + layout.spans[i] - 1))
        signal = signal[:, : min(pending, back)] * own[:, [arrays.LOADING]]
        for lag, share in enumerate(layout.weights[i, : layout.spans[i]]):
            on_factor[:, lag : lag + signal.shape[1]] += share * signal
        return on_factor, known, variance

    def forecast(self, series_id: str, months: Sequence[int], *, quarterly: bool = False) -> Mixture:
        """An economic or financial series in its own units, with one normal for each regime of its own cycle."""
        specification, sample = self._specification, self._specification.sample
        positions = np.array(months) - sample.panel.start
        if series_id not in sample.panel.ids or positions.min() < 0:
            return Mixture.unknown(len(months))
        final = sample.definition.final_of(sample.definition[series_id])
        i, column, ends = self._ids.index(final.id), sample.panel.ids.index(final.id), positions + specification.padding
        over_time = final.quarter_weights if quarterly and final.step == 1 else (1.0,)
        parts, known, noise = zip(*(self._in_factor_terms(i, end, over_time) for end in ends.tolist()), strict=True)
        sum_weights = np.zeros((len(parts[0]), len(parts), max(part.shape[1] for part in parts)))
        for k, part in enumerate(parts):
            sum_weights[:, k, : part.shape[1]] = part
        found = self._smoothed_sums(
            int(specification.layout.blocks[i]), sum_weights, ends, np.transpose(known), np.transpose(noise)
        )
        centres = specification.scaling.centre(np.maximum(positions[:, None] - np.arange(len(over_time)), 0))[
            ..., column
        ]
        means = (centres @ over_time)[:, None] + specification.scaling.scales[column] * found.means
        deviations = specification.scaling.scales[column] * found.deviations
        return self._as_published(series_id, positions, Mixture(found.weights, means, deviations), len(over_time) == 1)

    def _as_published(self, series_id: str, positions: Ints, common: Mixture, single: bool) -> Mixture:
        """The stages of a figure share one forecast; each differs from it by a revision, or is already known."""
        sample = self._specification.sample
        column = sample.panel.ids.index(series_id)
        final = sample.definition.final_of(sample.definition[series_id])
        stages = [k for k, series in enumerate(sample.series) if sample.definition.final_of(series) == final]
        if len(stages) == 1 or not single:
            return common
        revisions = np.delete(
            sample.panel.values[:, stages] - sample.panel.values[:, [column]], stages.index(column), 1
        )
        revisions = revisions[~np.isnan(revisions)]
        # With no revision seen yet, a quarter of the series' own spread stands in.
        size = np.sqrt(np.mean(revisions**2)) if revisions.size else self._specification.scaling.scales[column] / 4
        own = np.array([self._values[k, column] if k < len(self._values) else np.nan for k in positions])[:, None]
        deviations = np.where(np.isnan(own), np.maximum(common.deviations, size), 0.0)
        return Mixture(common.weights, np.where(np.isnan(own), common.means, own), deviations)

    def _long_run_growth(self, block: int) -> float:
        """δ of equation 6, after Stock and Watson: what the smoother makes of the means that scaling took off."""
        specification = self._specification
        grows = [series.transform in ("growth", "annual_growth") for series in specification.sample.series]
        means = grows * specification.scaling.centre(np.arange(len(self._values))) / specification.scaling.scales
        data = specification.arrange(np.where(np.isnan(self._values), np.nan, means))
        cycles = self._draws.cycles.copy()
        cycles[..., arrays.INTERCEPT : arrays.PERSISTENCE] = 0
        count, months = len(cycles), len(self._values)
        average, ends = np.full((count, 1, months), 1 / months), np.array([self._months - 1])
        draws, chances = self._draws._replace(cycles=cycles), np.zeros((count, self._months))
        return float(
            smooth_sums(data, specification.layout, draws, self._filtered.weights, block, chances, average, ends)[
                0
            ].mean()
        )

    def _index(self, block: int, stop: int) -> Floats:
        growth = self._factor(block, self._specification.sample.panel.start, stop).mean
        return np.cumsum(growth + self._long_run_growth(block))

    def companions(self, stop: int) -> Companions:
        """Both indexes, which cumulate a factor and its long-run growth, and finance's recession probability."""
        return Companions(
            indexes={"Economic index": self._index(_ECONOMY, stop), "Financial index": self._index(_FINANCE, stop)},
            probabilities={"Financial recession probability": self._smoothed(_FINANCE, stop)},
        )

    def residuals(self) -> Panel:
        """One-step errors of the final figures at true size over their Student-t deviation, averaged over the draws."""
        errors = np.where(np.isnan(self._data), np.nan, self._filter.run(self._data).errors / len(self._draws.shared))
        return Panel(self._ids, self._specification.sample.panel.start, errors[:, self._specification.padding :].T)

    def outliers(self) -> list[tuple[str, int, float]]:
        """Series, month and standardised size of each figure that tempering or its Student-t weight discounts much."""
        limited = np.abs(self._data - self._tempered) > _OUTLIER_PULL
        limited |= self._filtered.weights.mean(0) < _OUTLIER_WEIGHT
        return [
            (self._ids[i], self._specification.origin + month, float(self._data[i, month]))
            for month, i in np.argwhere(limited.T).tolist()
        ]
