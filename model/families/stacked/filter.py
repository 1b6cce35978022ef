"""Filtering and smoothing with several parameter draws at once, resuming where the data are unchanged."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from greenshoots.data.arrays import Floats, Ints

from .kernels.arrays import HISTORIES
from .kernels.kim import run_filter, smooth_regimes
from .kernels.readings import read
from .specification import Specification

_CHECKPOINT_EVERY, _CHECKPOINTS = 4, 5
_IMPOSSIBLE = -1e3  # a log weight; minus infinity would leave two such histories without shares
# Readings of the recent months leave out data so old that they have no bearing on them.
_RECENT_MONTHS, _RELEVANT_MONTHS = 24, 96


class Regimes(NamedTuple):
    """The first three are (draws, months, histories), as in the kernels."""

    filtered: Floats
    shares: Floats
    smoothed: Floats
    log_likelihoods: Floats  # (draws,)


@dataclass(frozen=True, eq=False)
class _Pass:
    values: Floats
    filtered: Floats
    shares: Floats
    checkpoints: dict[int, tuple[Floats, Floats]]  # the moments and log weights before a month


class Filter:
    """Resuming repeats the same arithmetic, so results never depend on what was run before."""

    def __init__(self, specification: Specification, vectors: Floats) -> None:
        self._specification, self._layout, self._draws = specification, specification.layout, len(vectors)
        self._systems = specification.systems(vectors)
        self._last: _Pass | None = None

    def _origin(self) -> tuple[Floats, Floats]:
        size = self._layout.weights.shape[1] + self._layout.orders[-1]
        log_weights = np.full((self._draws, HISTORIES), _IMPOSSIBLE)
        log_weights[:, 0] = 0.0
        return np.zeros((self._draws, HISTORIES, size + 1, size)), log_weights

    def _resume(self, values: Floats, filtered: Floats, shares: Floats) -> dict[int, tuple[Floats, Floats]]:
        """The last pass's checkpoints that still hold; its results up to them are copied."""
        last = self._last
        if last is None:
            return {}
        valid = {t: state for t, state in last.checkpoints.items() if last.values[:t].tobytes() == values[:t].tobytes()}
        done = max(valid, default=0)
        filtered[:, :done], shares[:, :done] = last.filtered[:, :done], last.shares[:, :done]
        return valid

    def regimes(self, values: Floats, ahead: int) -> Regimes:
        """Through the data, and forecast for `ahead` months more."""
        months, depths = len(values), self._specification.depths(values)
        filtered, shares, smoothed = np.empty((3, self._draws, months + ahead, HISTORIES))
        checkpoints = self._resume(values, filtered, shares)
        done = max(checkpoints, default=0)
        state = checkpoints[done] if done else self._origin()
        marks = range(_CHECKPOINT_EVERY, months, _CHECKPOINT_EVERY)[-_CHECKPOINTS:]
        for stop in (*(mark for mark in marks if mark > done), months):
            state = state[0].copy(), state[1].copy()
            run_filter(values, depths, self._layout, self._systems, done, stop, *state, filtered, shares, values[:0])
            checkpoints[stop], done = state, stop
        smooth_regimes(self._systems.transition, months, filtered, shares, smoothed)
        self._last = _Pass(values, filtered, shares, {t: one for t, one in checkpoints.items() if t in marks})
        return Regimes(filtered, shares, smoothed, np.logaddexp.reduce(state[1], axis=1))

    def residuals(self, values: Floats) -> Floats:
        filtered, shares = np.empty((2, self._draws, len(values), HISTORIES))
        model, sums = (self._specification.depths(values), self._layout, self._systems), values * 0
        run_filter(values, *model, 0, len(values), *self._origin(), filtered, shares, sums)
        return sums / self._draws

    def read(
        self, values: Floats, regimes: Regimes, column: int, months: Ints, over_time: Floats
    ) -> tuple[Floats, Floats, Floats]:
        """Weights, means and variances of sums that end in `months`, with a component per draw and regime."""
        recent = months.min() >= len(values) - _RECENT_MONTHS
        first = max(len(values) - _RELEVANT_MONTHS, 0) if recent else 0
        stop, lead_in = max(len(values), int(months.max()) + 1), self._specification.lead_in
        first = max(first - lead_in, 0)
        window = np.full((stop - first, values.shape[1]), np.nan)
        window[lead_in : len(values) - first] = values[first + lead_in :]
        smoothed, shares = (np.ascontiguousarray(part[:, first:stop]) for part in (regimes.smoothed, regimes.shares))
        mixture, depths = np.empty((3, len(months), self._draws, 2)), self._specification.depths(window)
        read(window, depths, self._layout, self._systems, smoothed, shares, column, months - first, over_time, mixture)
        weights, means, variances = mixture.reshape(3, len(months), -1)
        return weights / self._draws, means, variances
