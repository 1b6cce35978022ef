"""The least surprising releases that would take the probability to a threshold.

They have the greatest joint density among all that do. The search runs over the normal scores of likelihood.py, in
which that density is nearly round, however the series move together.

More time must not ask for more. So each deadline up to the last has its own search, in which no release may go further
than in the answer to an earlier one, and a later answer is taken only if it is less surprising.
"""

import math
from collections.abc import Callable, Sequence
from datetime import date
from itertools import count, takewhile

import numpy as np

from greenshoots.data.monitor.panel import Figure, change_of
from greenshoots.data.support.arrays import Floats
from greenshoots.data.support.progress import Progress
from greenshoots.model.numerics.mixture import Mixture

from .baseline import Baseline, Cell, Cells
from .likelihood import in_order, judge, log_density

MOST_RELEASES = 24  # the work grows with their square
_LARGEST_SURPRISE = 6.0  # deviations, for any one release
_MARGIN = 2e-3  # in log odds beyond the threshold, so that the figures can be rounded to five digits
_STEP, _ITERATIONS, _TOLERANCE = 1e-3, 20, 1e-3
_WORTH_WAITING = 0.01  # deviations by which a later answer must be less surprising


def due_by(baseline: Baseline, ids: Sequence[str], last_day: date) -> list[Cell]:
    """The releases due by then, of as many of these series, from the first, as `MOST_RELEASES` allows."""
    cells: list[Cell] = []
    for name in ids:
        coming = ((name, month) for month in baseline.coming(name))
        own = list(takewhile(lambda cell: baseline.due(cell) <= last_day, coming))
        if len(cells) + len(own) <= MOST_RELEASES:
            cells += own
    return in_order(baseline, cells)


class _Search:
    """Runs normal scores forward, and remembers the likeliest figures that have reached the goal within `limits`."""

    def __init__(
        self, baseline: Baseline, cells: list[Cell], excess: Callable[[Cells], float], sign: int, limits: Cells
    ) -> None:
        self._baseline, self._cells, self._excess, self._limits = baseline, cells, excess, limits
        # Which way, and how strongly, each figure leads to the goal.
        self.leanings = -sign * np.array([baseline.cyclicality[name] or 1e-3 for name, _ in cells])
        # Each by the scores that it depends on, so that a change in a late one repeats no early work.
        self._forecasts: dict[bytes, Mixture] = {}
        self._figures: dict[bytes, tuple[Figure, float]] = {}
        self._results: dict[bytes, Floats] = {}
        self.best: dict[Cell, Figure] | None = None
        self._least_surprisal = math.inf

    def _run(self, scores: Floats) -> Floats:
        from scipy.special import ndtr  # slow to import

        baseline, figures, surprisal = self._baseline, dict[Cell, Figure](), 0.0
        room = []
        for k, cell in enumerate(self._cells):
            before, through = scores[:k].tobytes(), scores[: k + 1].tobytes()
            if before not in self._forecasts:
                self._forecasts[before] = baseline.forecast(cell, figures)
            if through not in self._figures:
                value = float(self._forecasts[before].quantiles([ndtr(scores[k])])[0, 0])
                self._figures[through] = baseline.figure(cell, value), log_density(self._forecasts[before], value)
            figures[cell], density = self._figures[through]
            surprisal -= density
            if cell in self._limits:
                spare = change_of(self._limits[cell]) - change_of(figures[cell])
                room.append(np.sign(self.leanings[k]) * spare / max(self._forecasts[before].deviation[0], 1e-12))
        slack = np.array([self._excess(figures), *room])
        if slack.min() >= _MARGIN / 4 and surprisal < self._least_surprisal:
            self.best, self._least_surprisal = figures, surprisal
        return np.array([surprisal, *(slack - _MARGIN)])

    def at(self, scores: Floats) -> Floats:
        """Minus the log density, how far past the goal these scores go in log odds, and how far inside each limit."""
        if scores.tobytes() not in self._results:
            self._results[scores.tobytes()] = self._run(scores)
        return self._results[scores.tobytes()]

    def slopes(self, scores: Floats) -> Floats:
        """The gradient of each of those, in a row."""
        moved = np.array([self.at(scores + step) for step in _STEP * np.eye(len(scores))])
        return np.ascontiguousarray((moved - self.at(scores)).T / _STEP)


def least_surprising(
    baseline: Baseline,
    deadlines: Sequence[list[Cell]],
    probability: Callable[[Cells], float],
    threshold: float,
    rising: bool,
    progress: Progress | None = None,
) -> dict[Cell, Figure] | None:
    """Figures that take `probability` up, or down, to `threshold` by the last deadline; None if no plausible ones do.

    `deadlines` holds the releases that are due by each, soonest first. The answer is for those of one of them.
    """
    from scipy.special import logit  # slow to import

    sign, steps, total = 1 if rising else -1, count(1), _ITERATIONS * len(deadlines)

    def excess(figures: Cells) -> float:
        return sign * float(logit(np.clip(probability(figures), 1e-300, 1 - 1e-16)) - logit(threshold))

    def report(_: Floats) -> None:
        if progress is not None:
            progress(min(next(steps), total), total)

    best, least, limits = None, math.inf, dict[Cell, Figure]()
    for cells in deadlines:
        found = _likeliest(_Search(baseline, cells, excess, sign, limits), report) if least > _WORTH_WAITING else None
        if found is not None and (distance := judge(baseline, found).distance) < least - _WORTH_WAITING:
            best, least, limits = found, distance, limits | found
    return best


def _likeliest(search: _Search, report: Callable[[Floats], None]) -> dict[Cell, Figure] | None:
    from scipy.optimize import minimize  # slow to import

    leanings = search.leanings
    if search.at(np.zeros(len(leanings)))[1:].min() < 0:
        minimize(  # type: ignore[call-overload]
            lambda scores: search.at(scores)[0],
            _first_guess(search, leanings / np.abs(leanings).max()),
            jac=lambda scores: search.slopes(scores)[0],
            method="SLSQP",
            bounds=[(-_LARGEST_SURPRISE, _LARGEST_SURPRISE)] * len(leanings),
            constraints={"type": "ineq", "fun": lambda z: search.at(z)[1:], "jac": lambda z: search.slopes(z)[1:]},
            callback=report,
            options={"maxiter": _ITERATIONS, "ftol": _TOLERANCE},
        )
    return search.best


def _first_guess(search: _Search, direction: Floats) -> Floats:
    """Every series leaning the same way, just far enough; or as near to the goal as that comes."""
    reached = {}
    for size in np.arange(0.25, _LARGEST_SURPRISE + 0.1, 0.25).tolist():
        reached[size] = search.at(size * direction)[1]
        if reached[size] >= 0:
            break
    return np.asarray(max(reached, key=reached.__getitem__) * direction)
