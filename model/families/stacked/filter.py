"""Filtering and smoothing with several parameter draws at once, resuming where the data are unchanged."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from greenshoots.data.support.arrays import Floats, Ints

from .kernels.arrays import HISTORIES
from .kernels.filtering import run_filter, smooth_regimes
from .kernels.smoothing import smooth_sums
from .specification import StackedSpecification

_CHECKPOINT_EVERY, _CHECKPOINTS = 4, 5
_IMPOSSIBLE = -1e3  # a log weight; minus infinity would leave two such histories without shares
# Sums over recent months leave out data so old that they have no bearing on them.
_RECENT_MONTHS, _RELEVANT_MONTHS = 24, 96


class RegimeProbabilities(NamedTuple):
    """Kim's filter and smoother at each draw. The first three fields are (draws, months, histories).

    `filtered` and `smoothed` are each history's probability. `shares` is the filtered probability, given a history,
    that the month before its two was in recession.
    """

    filtered: Floats
    shares: Floats
    smoothed: Floats
    log_likelihoods: Floats  # (draws,)


@dataclass(frozen=True, eq=False)
class _FilterRun:
    values: Floats
    filtered: Floats
    shares: Floats
    checkpoints: dict[int, tuple[Floats, Floats]]  # the moments and log weights before a month


class StackedFilter:
    """Kim's filter at the parameter draws `vectors` (draws, size). Data are (months, n), as `arrange` gives them.

    Resuming repeats the same arithmetic, so results never depend on what was run before.
    """

    def __init__(self, specification: StackedSpecification, vectors: Floats) -> None:
        self._specification, self._layout, self._draws = specification, specification.layout, len(vectors)
        self._systems = specification.systems(vectors)
        self.onset = float(self._systems.transition[:, 0, 1].mean())  # the monthly chance that an expansion ends
        self._last: _FilterRun | None = None

    def _initial_state(self) -> tuple[Floats, Floats]:
        """Moments and log weights before the first month: expansion, and a factor known to be zero."""
        size = self._layout.weights.shape[1] + self._layout.orders[-1]
        log_weights = np.full((self._draws, HISTORIES), _IMPOSSIBLE)
        log_weights[:, 0] = 0.0
        return np.zeros((self._draws, HISTORIES, size + 1, size)), log_weights

    def _resume(self, values: Floats, filtered: Floats, shares: Floats) -> dict[int, tuple[Floats, Floats]]:
        """The last run's checkpoints that still hold; its results up to them are copied to `filtered` and `shares`."""
        last = self._last
        if last is None:
            return {}
        valid = {t: state for t, state in last.checkpoints.items() if last.values[:t].tobytes() == values[:t].tobytes()}
        done = max(valid, default=0)
        filtered[:, :done], shares[:, :done] = last.filtered[:, :done], last.shares[:, :done]
        return valid

    def regimes(self, values: Floats, ahead: int) -> RegimeProbabilities:
        """Filter and smooth the regimes through the data, and forecast them for `ahead` months more."""
        months, depths = len(values), self._specification.depths(values)
        filtered, shares, smoothed = np.empty((3, self._draws, months + ahead, HISTORIES))
        checkpoints = self._resume(values, filtered, shares)
        done = max(checkpoints, default=0)
        state = checkpoints[done] if done else self._initial_state()
        marks = range(_CHECKPOINT_EVERY, months, _CHECKPOINT_EVERY)[-_CHECKPOINTS:]
        for stop in (*(mark for mark in marks if mark > done), months):
            state = state[0].copy(), state[1].copy()
            run_filter(values, depths, self._layout, self._systems, done, stop, *state, filtered, shares, values[:0])
            checkpoints[stop], done = state, stop
        smooth_regimes(self._systems.transition, months, filtered, shares, smoothed)
        self._last = _FilterRun(values, filtered, shares, {t: one for t, one in checkpoints.items() if t in marks})
        return RegimeProbabilities(filtered, shares, smoothed, np.logaddexp.reduce(state[1], axis=1))

    def residuals(self, values: Floats) -> Floats:
        """(months, n) standardised one-step errors, averaged over regimes and draws; NaN without a figure."""
        filtered, shares = np.empty((2, self._draws, len(values), HISTORIES))
        model, sums = (self._specification.depths(values), self._layout, self._systems), values * 0
        run_filter(values, *model, 0, len(values), *self._initial_state(), filtered, shares, sums)
        return sums / self._draws

    def smoothed_sums(
        self, values: Floats, regimes: RegimeProbabilities, column: int, months: Ints, over_time: Floats
    ) -> tuple[Floats, Floats, Floats]:
        """The normal mixture of Σ_j over_time[j] x(t - j) for each t in `months`; x is a series' `column`, or FACTOR.

        Gives weights, means and variances, each (len(months), 2 × draws): a component per draw and regime.
        """
        recent = months.min() >= len(values) - _RECENT_MONTHS
        first = max(len(values) - _RELEVANT_MONTHS, 0) if recent else 0
        stop, lead_in = max(len(values), int(months.max()) + 1), self._specification.lead_in
        first = max(first - lead_in, 0)
        window = np.full((stop - first, values.shape[1]), np.nan)
        window[lead_in : len(values) - first] = values[first + lead_in :]
        smoothed, shares = (np.ascontiguousarray(part[:, first:stop]) for part in (regimes.smoothed, regimes.shares))
        mixture, depths = np.empty((3, len(months), self._draws, 2)), self._specification.depths(window)
        smooth_sums(
            window, depths, self._layout, self._systems, smoothed, shares, column, months - first, over_time, mixture
        )
        weights, means, variances = mixture.reshape(3, len(months), -1)
        return weights / self._draws, means, variances
