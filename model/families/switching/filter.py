"""Running the five-regime filter at fixed parameters, resuming where the figures are unchanged."""

from dataclasses import dataclass

import numpy as np

from greenshoots.data.arrays import Floats
from greenshoots.model.numerics.mixture import Mixture
from greenshoots.model.runtime.ahead import CompiledAhead
from greenshoots.model.runtime.cache import Memo
from greenshoots.model.runtime.lazy import lazy

from .kernels.arrays import Equations, RegimeSystem, RegimeTape, Scratch
from .kernels.filtering import run_filter, smooth_regimes
from .kernels.measurement import complete
from .kernels.summing import read_sums

RECENT_MONTHS = 12  # for which a run always holds the state
_SLOTS = 24
_AT_THE_START = (0.85, 0.1, 0.05, 0.0, 0.0)


def new_tape(system: RegimeSystem, months: int, slots: int, series: int = 0) -> RegimeTape:
    """A tape that holds the state before the first month. It has room for errors if `series` is their number."""
    regimes, size = len(system.means), system.signals.shape[1]
    tape = RegimeTape(
        np.zeros((slots, regimes, size)),
        np.empty((slots, regimes, size, size)),
        np.empty((months + 1, regimes)),
        np.empty((months, regimes, regimes)),
        np.empty(months),
        np.full((months if series else 0, series), np.nan),
    )
    tape.covariances[0], tape.probabilities[0] = np.eye(size), _AT_THE_START
    return tape


def _run(z: Floats, system: RegimeSystem, tape: RegimeTape, first: int, stop: int) -> None:
    regimes, (groups, size) = len(system.means), system.signals.shape
    shapes = (regimes, size), (regimes, size, size), (size,), (groups, 3), (2, groups, 2), (2,)
    FILTER_KERNEL.wait()
    run_filter(z, system, tape, Scratch(*map(np.zeros, shapes)), first, stop)


def _blank_system() -> RegimeSystem:
    regimes = len(_AT_THE_START)
    floats, ints, table = np.zeros(regimes), np.zeros(regimes, np.int64), np.zeros((regimes, regimes))
    equations = Equations(table, ints, table, ints, floats)
    return RegimeSystem(equations, table, ints, floats, table, floats, table, ints, floats, 0.0, 0.0)


def filter_no_months() -> None:
    """Call the filter's kernel with arguments of the usual types, which compiles it."""
    system = _blank_system()
    _run(system.signals, system, new_tape(system, 0, 1), 0, 0)


def read_no_months() -> None:
    """The same for the kernels that read the filter's results."""
    system, nothing = _blank_system(), np.zeros((0, len(_AT_THE_START)))
    tape = new_tape(system, 0, 1)
    smooth_regimes(tape.origins, nothing)
    read_sums(tape, nothing, tape, system.groups[:0], 0, nothing, tape.origins)
    complete(nothing, 0, system.equations, system.means)
    Mixture(nothing, nothing, nothing).quantiles([0.5])


FILTER_KERNEL = CompiledAhead(run_filter, filter_no_months, read_no_months)  # half of the first start's compiling


@dataclass(frozen=True, eq=False)
class FilterRun:
    """The filter's pass over standardised figures `z` (months, n). It holds the state after month `held` and later."""

    z: Floats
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


# By filter. A server holds thousands of filters, whose last runs would take hundreds of megabytes.
_LAST_RUNS: Memo[list[FilterRun | None]] = Memo(192)


class RegimeFilter:
    """The filter at fixed parameters.

    It keeps its last run, and starts the next at the first month that differs. That repeats the same arithmetic, so
    results never depend on what was run before.
    """

    def __init__(self, system: RegimeSystem) -> None:
        self.system = system

    def run(self, z: Floats) -> FilterRun:
        """A run that holds the state for at least `RECENT_MONTHS`."""
        kept = _LAST_RUNS.get(self, lambda: [None])
        last, tape, first, held = kept[0], new_tape(self.system, len(z), _SLOTS), 0, -1
        if last is not None:
            shared = min(len(z), len(last.z))
            differs = np.flatnonzero(z[:shared].view(np.int64) != last.z[:shared].view(np.int64))
            same = int(differs[0]) // z.shape[1] if differs.size else shared
            if last.held <= min(same - 1, max(len(z) - RECENT_MONTHS, -1)):
                first, held = same, last.held
                tape.means[:], tape.covariances[:] = last.tape.means, last.tape.covariances
                tape.probabilities[: same + 1] = last.tape.probabilities[: same + 1]
                tape.origins[:same], tape.log_densities[:same] = (
                    last.tape.origins[:same],
                    last.tape.log_densities[:same],
                )
        _run(z, self.system, tape, first, len(z))
        kept[0] = run = FilterRun(z, tape, max(held, len(z) - _SLOTS))
        return run

    def run_whole(self, z: Floats) -> FilterRun:
        """A run that holds the state after every month, and the one-step errors."""
        tape = new_tape(self.system, len(z), len(z) + 1, z.shape[1])
        _run(z, self.system, tape, 0, len(z))
        return FilterRun(z, tape, -1)

    def forecast(self, run: FilterRun, months: int) -> RegimeTape:
        """A tape whose entry k is the state k months after the figures end."""
        tape, slot = new_tape(self.system, months, months + 1), run.slots(len(run.z) - 1)
        tape.means[0], tape.covariances[0] = run.tape.means[slot], run.tape.covariances[slot]
        tape.probabilities[0] = run.filtered[-1]
        _run(run.z[:0], self.system, tape, 0, months)
        return tape
