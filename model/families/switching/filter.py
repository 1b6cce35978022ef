"""Running the filter at fixed parameters, resuming where the figures are unchanged."""

from dataclasses import dataclass

import numpy as np

from greenshoots.data.support.arrays import Floats
from greenshoots.model.preparation.scaling import temper
from greenshoots.model.runtime.cache import Memo
from greenshoots.model.runtime.lazy import lazy

from .kernels.arrays import Figures, Month, RegimeSystem, RegimeTape, Scratch
from .kernels.filtering import run_filter, smooth_regimes

RECENT_MONTHS = 12  # for which a run always holds the state
_SLOTS = 24
_NO_FIGURES = Figures(np.zeros((0, 2)), np.zeros((0, 2), np.int64))


def new_tape(system: RegimeSystem, months: int, slots: int, series: int = 0) -> RegimeTape:
    """A tape to be started. It has room for errors if `series` is their number."""
    regimes, size = len(system.means), system.signals.shape[1]
    return RegimeTape(
        np.zeros((slots, regimes + 1, size)),
        np.zeros((slots, regimes + 1, size, size)),
        np.empty((months + 1, regimes)),
        np.empty((months, regimes, regimes)),
        np.empty(months),
        np.empty(months),
        np.empty(months),
        np.full((months if series else 0, series), np.nan),
    )


def _start(tape: RegimeTape, system: RegimeSystem) -> RegimeTape:
    """Before the first month growth is near trend with no jolt, and each regime has its long-run chance."""
    tape.covariances[0, :-1] = np.eye(system.signals.shape[1])
    tape.probabilities[0] = np.linalg.matrix_power(system.transition, 1024)[0]
    return tape


def _run(figures: Figures, system: RegimeSystem, tape: RegimeTape, first: int, stop: int) -> None:
    regimes, series, size = len(system.means), len(system.groups), system.signals.shape[1]
    signals = np.concatenate([system.signals, np.empty((series, size))])
    loadings, values, whole, noises, tails, collapses = np.empty((6, series))
    groups, shares = np.empty(series, np.int64), np.empty(len(figures.values))
    month = Month(signals, groups, loadings, values, whole, noises, tails, collapses, shares)
    shapes = (regimes, regimes, size), (regimes, size, size), (regimes, regimes), size, *[(len(signals), 2)] * 2
    tempered = figures._replace(values=temper(figures.values, system.extreme))
    run_filter(tempered, figures, system, tape, month, Scratch(*map(np.empty, shapes)), first, stop)


@dataclass(frozen=True, eq=False)
class FilterRun:
    """The filter's pass over standardised `figures`. It holds the state after month `held` and later."""

    figures: Figures
    tape: RegimeTape
    held: int

    @property
    def filtered(self) -> Floats:
        """(months, regimes) probabilities given the figures through each month."""
        return self.tape.probabilities[1:]

    @lazy
    def smoothed(self) -> Floats:
        """(months, regimes) probabilities given all the figures."""
        smoothed = self.filtered.copy()
        smooth_regimes(self.tape.origins, smoothed)
        return smoothed

    def slots(self, months: np.typing.ArrayLike) -> np.typing.NDArray[np.int64]:
        """Where the tape holds the state after these months."""
        return (np.asarray(months, np.int64) + 1) % len(self.tape.means)


def _months_alike(ours: Figures, theirs: Figures) -> int:
    """How many of the first months are the same, bit for bit."""
    shared = min(len(ours.values), len(theirs.values))
    differs = ours.values[:shared].view(np.int64) != theirs.values[:shared].view(np.int64)
    differs |= ours.periods[:shared] != theirs.periods[:shared]
    for blur in (ours.blur[:shared], theirs.blur[:shared]):  # it is in the last months, which are quick to repeat
        if blur.size:
            differs |= blur > 0
    return int(differs.argmax() // differs.shape[1]) if differs.any() else shared


# By filter. A server holds thousands of filters, whose last runs would take hundreds of megabytes.
_LAST_RUNS: Memo[list[FilterRun | None]] = Memo(96)


class RegimeFilter:
    """The filter at fixed parameters.

    It keeps its last run, and starts the next at the first month that differs. That repeats the same arithmetic, so
    results never depend on what was run before.
    """

    def __init__(self, system: RegimeSystem) -> None:
        self.system = system

    def run(self, figures: Figures) -> FilterRun:
        """A run that holds the state for at least `RECENT_MONTHS`."""
        kept, months = _LAST_RUNS.get(self, lambda: [None]), len(figures.values)
        last, tape, first, held = kept[0], new_tape(self.system, months, _SLOTS), 0, -1
        same = _months_alike(figures, last.figures) if last else 0
        if last and last.held <= min(same - 1, max(months - RECENT_MONTHS, -1)):
            first, held = same, last.held
            tape.means[:], tape.covariances[:] = last.tape.means, last.tape.covariances
            tape.probabilities[: same + 1] = last.tape.probabilities[: same + 1]
            for part in ("origins", "log_densities", "growth", "jolts"):
                getattr(tape, part)[:same] = getattr(last.tape, part)[:same]
        else:
            _start(tape, self.system)
        _run(figures, self.system, tape, first, months)
        kept[0] = run = FilterRun(figures, tape, max(held, months - _SLOTS))
        return run

    def run_whole(self, figures: Figures) -> FilterRun:
        """A run that holds the state after every month, and the one-step errors."""
        months, series = figures.values.shape
        tape = _start(new_tape(self.system, months, months + 1, series), self.system)
        _run(figures, self.system, tape, 0, months)
        return FilterRun(figures, tape, -1)

    def forecast(self, run: FilterRun, months: int) -> RegimeTape:
        """A tape whose entry k is the state k months after the figures end."""
        tape, slot = new_tape(self.system, months, months + 1), run.slots(len(run.filtered) - 1)
        tape.means[0], tape.covariances[0] = run.tape.means[slot], run.tape.covariances[slot]
        tape.probabilities[0] = run.filtered[-1]
        _run(_NO_FIGURES, self.system, tape, 0, months)
        return tape
