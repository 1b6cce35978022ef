"""From parameters to the matrices of equations 10 and 11, in the smallest state the data allow.

The paper keeps every series' noise in the state. But where a monthly series has no gap, its past noise
is just its past values less the factor's part, so subtracting a forecast from its own past leaves
white noise and the states can go. The filter's results are the same; the 13-indicator euro model needs
24 states instead of 42. Quarterly series and series with gaps keep their noise in the state, as in the paper.
"""

from functools import lru_cache

import numpy as np

from greenshoots.data.monitor.transforms import QUARTER_WEIGHTS
from greenshoots.data.support.arrays import Floats, Numbers
from greenshoots.model.numerics.autoregression import Predictors, autocovariances, predictors
from greenshoots.model.numerics.simd import WIDTH

from .kernels.arrays import FactorSystem, Shape
from .specification import FactorParameters, FactorSpecification

# A state for every noise would cost the cube of the panel's width. Past this many, noise starts afresh after a gap.
MOST_NOISES_FOR_GAPS = 12
_STEP = 1e-30  # of the complex-step derivative, which has no rounding error to trade off


class StateSpace:
    """The layout of the state, for one specification and one choice of the series whose noise is `in_state`."""

    def __init__(self, specification: FactorSpecification, in_state: frozenset[int], extra_lags: int = 0) -> None:
        """`extra_lags` lengthens every block, for reading sums over time off the state."""
        self.specification = specification
        indicators, orders = specification.indicators, specification.orders
        series = len(indicators)
        finals = [s for s in range(series) if specification.later[s] < 0]
        whitening = np.array([0 if s in in_state else orders[s] for s in range(series)])
        reach = np.array([len(i.factor_weights) + i.loading_lags for i in indicators]) + whitening

        self._processes = np.array([series, *sorted(in_state)])
        sizes = [max(reach[finals].max() + extra_lags, orders[series], len(QUARTER_WEIGHTS))]
        sizes += [max(len(indicators[s].noise_weights) + extra_lags, orders[s]) for s in sorted(in_state)]
        # With no autoregression the factor's past is uncorrelated, however much of it is kept.
        self._longest_memory = max(sizes[1:], default=1) if not orders[series] else max(sizes) + WIDTH
        sizes[0] += -sum(sizes) % WIDTH  # padding for the kernels: more lags of the factor
        heads = np.cumsum([0, *sizes[:-1]])
        self.size = size = int(sum(sizes))

        spans = np.zeros((series, 3), dtype=np.int64)
        spans[finals, 0] = reach[finals]
        self._noise_design = np.zeros((series, 1, size))
        for s, head in zip(sorted(in_state), heads[1:], strict=True):
            weights = indicators[s].noise_weights
            spans[s, 1:] = head, head + len(weights)
            self._noise_design[s, 0, head : head + len(weights)] = weights
        self.shape = Shape(heads, orders[self._processes], spans, whitening, specification.later)
        self._whitened = np.array([s not in in_state for s in range(series)], dtype=float)

        # _shifted[s, k, l]: the factor weights of series s, moved back by k loading lags and l own lags.
        most_lags = specification.has_partial.shape[1]
        self._shifted = np.zeros((series, specification.has_loading.shape[1], most_lags + 1, size))
        for s in finals:
            weights = indicators[s].factor_weights
            for k in range(indicators[s].loading_lags + 1):
                for lag in range(whitening[s] + 1):
                    self._shifted[s, k, lag, k + lag : k + lag + len(weights)] = weights

        self._block_of = np.repeat(np.arange(len(sizes)), sizes)
        position = np.arange(size) - heads[self._block_of]
        self._ar_states = np.flatnonzero(position < self.shape.orders[self._block_of])
        self._ar_lags = position[self._ar_states]
        distance = np.abs(position[:, None] - position)
        self._pairs = np.nonzero((self._block_of[:, None] == self._block_of) & (distance < self._longest_memory))
        self._pair_blocks, self._pair_lags = self._block_of[self._pairs[0]], distance[self._pairs]

        owners = specification.owners
        self._ranks = np.array([np.count_nonzero(owners[:k] == owner) for k, owner in enumerate(owners)])
        self._probes = 1j * _STEP * (self._ranks == np.arange(self._ranks.max() + 1)[:, None])

    def system(self, parameters: FactorParameters) -> FactorSystem:
        """The filter's matrices at these parameters. It starts from the stationary probabilities and moments."""
        lead, kind = parameters.variances.shape[:-1], parameters.variances.dtype
        process = predictors(parameters.partials, parameters.variances)
        own_lags = process.weights[..., :-1, :, :] * self._whitened[:, None, None]
        loaded = (parameters.loadings[..., None, None] * self._shifted).sum(-3)
        design = loaded[..., :1, :] - own_lags @ loaded[..., 1:, :] + self._noise_design

        blocks = Predictors(process.weights[..., self._processes, :, :], process.variances[..., self._processes, :])
        ar_blocks = self._block_of[self._ar_states]
        dynamics = np.zeros((*lead, len(self._processes), self.size), kind)
        dynamics[..., ar_blocks, self._ar_states] = blocks.weights[..., ar_blocks, -1, self._ar_lags]

        initial = np.zeros((*lead, 2, self.size + 1, self.size), kind)
        covariances = autocovariances(blocks, self._longest_memory)[..., self._pair_blocks, self._pair_lags]
        initial[..., self._pairs[0], self._pairs[1]] = covariances[..., None, :]
        means = parameters.intercepts / (1 - dynamics[..., :1, :].sum(-1))
        initial[..., -1, :] = means[..., None] * (self._block_of == 0)

        leave = 1 - parameters.stay
        transition = np.where(np.eye(2, dtype=bool), parameters.stay[..., None], leave[..., None])
        arrays = (
            design,
            own_lags,
            process.variances[..., :-1, :] * self._whitened[:, None],
            dynamics,
            blocks.variances[..., -1],
            parameters.intercepts,
            np.log(transition),
            initial,
            np.log(leave[..., ::-1] / leave.sum(-1, keepdims=True)),
        )
        return FactorSystem(*(np.ascontiguousarray(array) for array in arrays))

    def system_with_slopes(self, vector: Floats) -> FactorSystem:
        """The system as the real part, and its derivatives as the imaginary part.

        No entry of the system depends on two processes, so one probe moves the k-th parameter of every
        process at once: a handful of probes serves any number of series.
        """
        return self.system(self.specification.unpack(vector + self._probes))

    def pull_back(self, slopes: FactorSystem, d_system: FactorSystem) -> Floats:
        """The chain rule, from derivatives by the system to derivatives by the parameter vector."""
        probes, series = len(self._probes), len(self.specification.ids)

        def effect(name: str, groups: int) -> Numbers:
            product = getattr(slopes, name).imag * getattr(d_system, name)
            return np.asarray(product.reshape(probes, groups, -1).sum(-1))

        totals = np.zeros((probes, series + 1))
        totals[:, :-1] = sum(effect(name, series) for name in ("design", "own_lags", "noise"))
        by_state = (slopes.initial.imag * d_system.initial).sum((1, 2))
        totals[:, self._processes] += (
            effect("dynamics", len(self._processes))
            + effect("shocks", len(self._processes))
            + np.add.reduceat(by_state, self.shape.heads, axis=1)
        )
        totals[:, -1:] += sum(effect(name, 1) for name in ("intercepts", "log_transition", "log_initial"))
        return np.asarray(totals[self._ranks, self.specification.owners] / _STEP)


_cached_state_space = lru_cache(maxsize=256)(StateSpace)


def state_space_for(
    specification: FactorSpecification, data: Floats, read: int | None = None, extra_lags: int = 0
) -> StateSpace:
    """The smallest state space for this pattern of gaps from which series `read` can be forecast."""
    present = ~np.isnan(data)
    stretches = present[0] + (present[1:] & ~present[:-1]).sum(0)
    finals = {s: indicator for s, indicator in enumerate(specification.indicators) if indicator.estimate_of is None}
    in_state = {s for s, indicator in finals.items() if len(indicator.noise_weights) > 1}
    with_gaps = {s for s, indicator in finals.items() if indicator.lags and stretches[s] > 1} - in_state
    in_state |= (with_gaps if len(with_gaps) <= MOST_NOISES_FOR_GAPS else set()) | {s for s in finals if s == read}
    in_state |= {specification.final_of(s) for s, later in enumerate(specification.later.tolist()) if later >= 0}
    return _cached_state_space(specification, frozenset(in_state), extra_lags)
