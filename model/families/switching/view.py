"""What one member makes of one panel. Positions count months from the sample's start."""

import math
from collections.abc import Sequence

import numpy as np

from greenshoots.data.arrays import Floats, Ints
from greenshoots.model.numerics.mixture import Mixture
from greenshoots.model.runtime.lazy import lazy

from .filter import RECENT_MONTHS, FilterRun
from .kernels.arrays import RegimeTape
from .kernels.measurement import complete
from .kernels.summing import read_sums
from .member import LAG, Member

_USUAL_HORIZON = 9  # months past the data that one run of the forecasts covers
_STUDENT_VARIANCE = 1.5  # of the noise, outliers aside, over its squared scale
_LONGEST_GAP = 36  # months after which a series' last figure no longer tells on the next


class MemberView:
    """From the merged figures (months, n), in their own units."""

    def __init__(self, member: Member, values: Floats) -> None:
        self.member, self._filter, self._scaling = member, member.filter, member.design.scaling
        self.z = np.ascontiguousarray(self._scaling.standardise(values))
        self.months = len(values)

    @lazy
    def run(self) -> FilterRun:
        """The filter's pass over the figures."""
        return self._filter.run(self.z)

    @lazy
    def whole_run(self) -> FilterRun:
        """The same with every month's state, and the one-step errors."""
        return self._filter.run_whole(self.z)

    @lazy
    def _usual_forecast(self) -> RegimeTape:
        return self._filter.forecast(self.run, _USUAL_HORIZON)

    def sums(self, positions: Ints, weights: Floats) -> Mixture:
        """Σ_k weights[k] f(position - k), a normal per regime. `weights` is (lags,) or (positions, lags).

        The state holds the factor's recent months, so reading it `LAG` months later is a fixed-lag smoother.
        """
        listed = positions.tolist()
        run = self.run if min(listed) + LAG >= self.months - RECENT_MONTHS else self.whole_run
        furthest = max(listed) + 1 - self.months
        ahead = self._usual_forecast if furthest <= _USUAL_HORIZON else self._filter.forecast(run, furthest)
        rows, sums = np.zeros((len(listed), 1)) + weights, np.empty((3, len(listed), run.smoothed.shape[1]))
        read_sums(run.tape, run.smoothed, ahead, positions, LAG, rows, sums)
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
        z = np.full((stop, self.z.shape[1]), np.nan)
        z[: self.months] = self.z
        complete(z, first, self._filter.system.equations, self.factor(first, stop).mean)
        return z

    def _shock_weights(self, column: int, position: int, over_time: Sequence[float]) -> Floats:
        """By months back: how far each unpublished month's equation moves Σ_k over_time[k] z(position - k)."""
        equations = self._filter.system.equations
        own, step = equations.own[column].tolist(), int(equations.steps[column])
        weights = [*over_time, *[0.0] * (_LONGEST_GAP + step * len(own))]
        for back in range(_LONGEST_GAP):
            if not weights[back]:
                continue
            month = position - back
            if month >= 0 and (month >= self.months or math.isnan(self.z[month, column])):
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
        noise = _STUDENT_VARIANCE * self.member.measurement.variances[column] * (shocks**2).sum(1)
        scale = self._scaling.scales[column]
        level = self._scaling.centre(months)[..., column] @ over_time + scale * (expected - common.mean)
        variances = common.deviations**2 + noise[:, None] * system.noise_factors[system.turbulent]
        return Mixture(common.weights, level[:, None] + scale * common.means, scale * np.sqrt(variances))
