"""Running the filter and the smoother at fixed parameters, resuming where the data are unchanged."""

from dataclasses import dataclass

import numpy as np

from greenshoots.data.support.arrays import Floats

from .kernels.arrays import FactorSystem, aligned, new_tape
from .kernels.kim_filter import run_filter
from .kernels.kim_smoother import smooth_regimes, smooth_states
from .specification import FactorParameters
from .state_space import StateSpace

_CHECKPOINT_EVERY = 12
_LIKELY_TO_CHANGE = 6  # the last months, which releases and what-ifs touch


@dataclass(frozen=True, eq=False)
class FilteredMoments:
    """What the filter knew at the end of each month: the state in each regime, and the regimes' probabilities."""

    first: int
    moments: Floats  # (months from `first`, 2, m + 1, m)
    log_probabilities: Floats  # (all months, 2)


@dataclass(frozen=True, eq=False)
class _Checkpoint:
    data: Floats  # the months already filtered
    moments: Floats
    log_filtered: Floats


def extend_probabilities(filtered: Floats, smoothed: Floats, stay: Floats, months: int) -> tuple[Floats, Floats]:
    """Cut to `months`, or extended by the Markov chain."""
    leave = 1 - stay
    usual = leave[0] / leave.sum()
    ahead = usual + (filtered[-1] - usual) * (1 - leave.sum()) ** np.arange(1, months - len(filtered) + 1)
    return np.concatenate([filtered, ahead])[:months], np.concatenate([smoothed, ahead])[:months]


class KimFilter:
    """Kim's filter and smoother at fixed parameters. `data` is always standardised, and (months, n).

    It remembers its state some months before the end of the last panel it saw. Resuming repeats the same arithmetic,
    so results never depend on what was run before.
    """

    def __init__(self, space: StateSpace, parameters: FactorParameters) -> None:
        self.space, self.parameters = space, parameters
        self.system: FactorSystem = space.system(parameters)
        self._origin = _Checkpoint(np.empty((0, 0)), self.system.initial, self.system.log_initial[None])
        self._checkpoint = self._origin

    def run(self, data: Floats, first: int, stop: int) -> FilteredMoments:
        """Filter through `stop` and all the data, keeping the moments from month `first` on."""
        stop = max(stop, len(data))
        settled = max(len(data) - _LIKELY_TO_CHANGE, 0) // _CHECKPOINT_EVERY * _CHECKPOINT_EVERY
        kept = min(first, settled)
        resume = self._checkpoint
        if len(resume.data) > kept or resume.data.tobytes() != data[: len(resume.data)].tobytes():
            resume = self._origin
        done, slots = len(resume.data), stop - kept + 1
        tape = new_tape(self.system, stop, slots)
        tape.moments[done % slots], tape.log_filtered[: done + 1] = resume.moments, resume.log_filtered
        run_filter(data, self.system, self.space.shape, tape, done, stop)
        self._checkpoint = _Checkpoint(
            data[:settled], tape.moments[settled % slots].copy(), tape.log_filtered[: settled + 1]
        )
        return FilteredMoments(first, tape.moments[np.arange(first + 1, stop + 1) % slots], tape.log_filtered[1:])

    def probabilities(self, data: Floats) -> tuple[Floats, Floats]:
        """Of recession in each month: filtered, and smoothed."""
        log_filtered = self.run(data, len(data), 0).log_probabilities
        return np.minimum(np.exp(log_filtered[:, 1]), 1.0), self.smooth_regimes(log_filtered)[0][:, 1]

    def filtered_factor(self, data: Floats) -> Floats:
        """(months,) the factor's mean given the data up to each month, averaged over the regimes."""
        filtered = self.run(data, 0, 0)
        return np.asarray((np.exp(filtered.log_probabilities) * filtered.moments[:, :, -1, 0]).sum(1))

    def errors(self, data: Floats) -> Floats:
        """Each figure's standardised forecast error, averaged over the branches by their filtered weights.

        NaN for a figure that tells the state nothing: an early estimate whose later stage is out.
        """
        tape = new_tape(self.system, len(data), update_slots=len(data))
        tape.moments[0], tape.log_filtered[0], tape.errors[:] = self.system.initial, self.system.log_initial, np.nan
        run_filter(data, self.system, self.space.shape, tape, 0, len(data))
        branches = np.stack([tape.weights, 1 - tape.weights], axis=1) * np.exp(tape.log_filtered[1:, None])
        return np.asarray((tape.errors[..., :2] / np.sqrt(tape.errors[..., 2:]) * branches[:, None]).sum((2, 3)))

    def smooth_regimes(self, log_filtered: Floats) -> tuple[Floats, Floats]:
        """Smoothed probabilities, and the chance that each regime is followed by expansion."""
        log_smoothed, onward = np.empty_like(log_filtered), np.empty_like(log_filtered)
        smooth_regimes(log_filtered, self.system.log_transition, log_smoothed, onward)
        return np.minimum(np.exp(log_smoothed), 1.0), onward

    def smooth(self, data: Floats, first: int, stop: int, reading: Floats) -> tuple[Floats, Floats, Floats]:
        """Per month in [first, stop) and regime: its probability, and the mean and variance of reading @ state."""
        filtered = self.run(data, first, stop)
        weights, onward = self.smooth_regimes(filtered.log_probabilities[first:])
        # Past the data there is nothing to learn from, and the filter's forecasts stand.
        informed = max(len(data) - first, 0)
        if informed > 1:
            work = aligned(6, self.space.size + 1, self.space.size)
            smooth_states(filtered.moments[:informed], onward, self.system, self.space.shape, work)
        projected = filtered.moments[: stop - first] @ reading
        return weights[: stop - first], projected[..., -1], np.maximum(projected[..., :-1] @ reading, 0.0)
