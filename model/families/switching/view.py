"""What one member makes of one panel. Positions count months from the sample's start."""

from collections.abc import Sequence

import numpy as np

from greenshoots.data.support.arrays import Floats, Ints
from greenshoots.model.numerics.mixture import Mixture
from greenshoots.model.runtime.lazy import lazy

from .filter import RECENT_MONTHS, FilterRun
from .kernels.arrays import Figures, RegimeTape
from .kernels.measurement import complete
from .kernels.summing import read_sums
from .member import LAG, Member

_USUAL_HORIZON = 9  # months past the data that one run of the forecasts covers
_STUDENT_VARIANCE = 1.5  # of the noise, outliers aside, over its squared scale
_LONGEST_GAP = 36  # months after which a series' last figure no longer tells on the next


class MemberView:
    """From the merged figures, in their own units."""

    def __init__(self, member: Member, figures: Figures) -> None:
        self.member, self._filter, self._scaling = member, member.filter, member.design.scaling
        self.figures = member.standardise(figures)
        self.months = len(figures.values)

    @lazy
    def run(self) -> FilterRun:
        """The filter's pass over the figures."""
        return self._filter.run(self.figures)

    @lazy
    def whole_run(self) -> FilterRun:
        """The same with every month's state, and the one-step errors."""
        return self._filter.run_whole(self.figures)

    @lazy
    def _usual_forecast(self) -> RegimeTape:
        return self._filter.forecast(self.run, _USUAL_HORIZON)

    def _ahead(self, stop: int) -> RegimeTape:
        further = stop - self.months
        return self._usual_forecast if further <= _USUAL_HORIZON else self._filter.forecast(self.run, further)

    def jolts(self, stop: int) -> Floats:
        """The root mean square of each month's jolt before `stop`: zero in calm times, and an echo past the figures."""
        past = self.run.tape.jolts
        return past[:stop] if stop <= self.months else np.concatenate([past, self._ahead(stop).jolts])[:stop]

    def sums(self, positions: Ints, weights: Floats) -> Mixture:
        """Σ_k weights[k] f(position - k), a normal per regime. `weights` is (lags,) or (positions, lags).

        The state holds the factor's recent months, so reading it `LAG` months later is a fixed-lag smoother.
        """
        listed = positions.tolist()
        run = self.run if min(listed) + LAG >= self.run.held else self.whole_run
        rows, sums = np.zeros((len(listed), 1)) + weights, np.empty((3, len(listed), run.smoothed.shape[1]))
        read_sums(run.tape, run.smoothed, self._ahead(max(listed) + 1), positions, LAG, rows, sums)
        return Mixture(*sums)

    @lazy
    def _usual_factor(self) -> Mixture:
        return self.sums(np.arange(max(self.months - RECENT_MONTHS - LAG, 0), self.months + _USUAL_HORIZON), np.ones(1))

    def factor(self, first: int, stop: int) -> Mixture:
        """The factor in months [first, stop)."""
        start = max(self.months - RECENT_MONTHS - LAG, 0)
        if first < start or stop > self.months + _USUAL_HORIZON:
            return self.sums(np.arange(first, stop), np.ones(1))
        usual, rows = self._usual_factor, slice(first - start, stop - start)
        return Mixture(usual.weights[rows], usual.means[rows], usual.deviations[rows])

    def completed(self, first: int, stop: int) -> Floats:
        """(at least `stop` months, n) the standardised figures, with expected values in the gaps from `first` on."""
        if first >= self.months - RECENT_MONTHS and stop <= self.months + _USUAL_HORIZON:
            return self._usually_completed
        return self._complete(min(first, self.months - RECENT_MONTHS), max(stop, self.months))

    @lazy
    def _usually_completed(self) -> Floats:
        return self._complete(self.months - RECENT_MONTHS, self.months + _USUAL_HORIZON)

    def _complete(self, first: int, stop: int) -> Floats:
        first = max(first - LAG, 0)  # a quarter's figure needs the months before it
        shape = (stop, self.figures.values.shape[1])
        padded = Figures(np.full(shape, np.nan), np.zeros(shape, np.int64), self.figures.blur)
        padded.values[: self.months], padded.periods[: self.months], _ = self.figures
        complete(padded, first, self._filter.system.equations, self.factor(first, stop).mean)
        return padded.values

    def is_published(self, position: int, column: int) -> bool:
        """Whether a period has a whole figure of its own."""
        _, periods, blur = self.figures
        return position < self.months and periods[position, column] == 1 and not (blur.size and blur[position, column])

    def _shock_weights(self, column: int, position: int, over_time: Sequence[float]) -> Floats:
        """By months back: how far each unpublished month's equation moves Σ_k over_time[k] z(position - k)."""
        equations = self._filter.system.equations
        own, step = equations.own[column].tolist(), int(equations.steps[column])
        weights = [*over_time, *[0.0] * (_LONGEST_GAP + step * len(own))]
        for back in range(_LONGEST_GAP):
            if not weights[back]:
                continue
            month = position - back
            if month >= 0 and not self.is_published(month, column):
                for k, share in enumerate(own, start=1):
                    weights[back + k * step] += share * weights[back]
            else:
                weights[back] = 0.0
        return np.array(weights[:_LONGEST_GAP])

    def forecast(self, column: int, positions: Ints, over_time: Sequence[float]) -> Mixture:
        """Σ_k over_time[k] y(position - k) for one series in its own units, a normal per regime."""
        system = self._filter.system
        months = np.maximum(positions[:, None] - np.arange(len(over_time)), 0)
        expected = self.completed(int(months.min()), int(months.max()) + 1)[months, column] @ over_time
        shocks = np.array([self._shock_weights(column, position, over_time) for position in positions.tolist()])
        common = self.sums(positions, np.array([np.convolve(one, system.equations.rows[column]) for one in shocks]))
        jolts = self.jolts(int(positions.max()) + 1)[np.maximum(positions[:, None] - np.arange(_LONGEST_GAP), 0)]
        looseness = (system.jolt_noise * system.equations.rows[column, 0] * jolts) ** 2
        noise = ((_STUDENT_VARIANCE * self.member.measurement.variances[column] + looseness) * shocks**2).sum(1)
        scale = self._scaling.scales[column]
        level = self._scaling.centre(months)[..., column] @ over_time + scale * (expected - common.mean)
        variances = common.deviations**2 + noise[:, None]
        return Mixture(common.weights, level[:, None] + scale * common.means, scale * np.sqrt(variances))
