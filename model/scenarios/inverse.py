"""The least surprising releases that would take the probability to a threshold.

They have the greatest joint density among all that do. The search runs over the normal scores of likelihood.py, in
which that density is nearly round, however the series move together.
"""

import math
from collections.abc import Callable, Sequence
from datetime import date
from itertools import count, takewhile

import numpy as np

from greenshoots.data.monitor.panel import Figure
from greenshoots.data.support.arrays import Floats
from greenshoots.data.support.progress import Progress
from greenshoots.model.numerics.mixture import Mixture

from .baseline import Baseline, Cell, Cells, forecast_over
from .likelihood import in_order, log_density

MOST_RELEASES = 24  # the work grows with their square
_LARGEST_SURPRISE = 6.0  # deviations, for any one release
_MARGIN = 2e-3  # in log odds beyond the threshold, so that the figures can be rounded to five digits
_STEP, _ITERATIONS, _TOLERANCE = 1e-3, 20, 1e-3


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
    """Runs normal scores forward, and remembers the likeliest figures that have reached the goal."""

    def __init__(self, baseline: Baseline, cells: list[Cell], excess: Callable[[Cells], float]) -> None:
        self._baseline, self._cells, self._excess = baseline, cells, excess
        # Each by the scores that it depends on, so that a change in a late one repeats no early work.
        self._forecasts: dict[bytes, Mixture] = {}
        self._figures: dict[bytes, tuple[Figure, float]] = {}
        self._results: dict[bytes, Floats] = {}
        self.best: dict[Cell, Figure] | None = None
        self._least_surprisal = math.inf

    def _run(self, scores: Floats) -> Floats:
        from scipy.special import ndtr  # slow to import

        baseline, figures, surprisal = self._baseline, dict[Cell, Figure](), 0.0
        for k, cell in enumerate(self._cells):
            before, through = scores[:k].tobytes(), scores[: k + 1].tobytes()
            if before not in self._forecasts:
                series, months = baseline.definition[cell[0]], baseline.months(cell)
                self._forecasts[before] = forecast_over(baseline.infer(figures), series, cell[1], months)
            if through not in self._figures:
                value = float(self._forecasts[before].quantiles([ndtr(scores[k])])[0, 0])
                self._figures[through] = baseline.figure(cell, value), log_density(self._forecasts[before], value)
            figures[cell], density = self._figures[through]
            surprisal -= density
        excess = self._excess(figures)
        if excess >= _MARGIN / 4 and surprisal < self._least_surprisal:
            self.best, self._least_surprisal = figures, surprisal
        return np.array([surprisal, excess - _MARGIN])

    def at(self, scores: Floats) -> Floats:
        """Minus the log density, and how far past the goal these scores go in log odds."""
        if scores.tobytes() not in self._results:
            self._results[scores.tobytes()] = self._run(scores)
        return self._results[scores.tobytes()]

    def slopes(self, scores: Floats) -> Floats:
        """(2, scores) the gradients of both."""
        moved = np.array([self.at(scores + step) for step in _STEP * np.eye(len(scores))])
        return np.ascontiguousarray((moved - self.at(scores)).T / _STEP)


def least_surprising(
    baseline: Baseline,
    cells: list[Cell],
    probability: Callable[[Cells], float],
    threshold: float,
    rising: bool,
    progress: Progress | None = None,
) -> dict[Cell, Figure] | None:
    """Figures for `cells` that take `probability` up, or down, to `threshold`; None if no plausible ones do."""
    from scipy.optimize import minimize  # slow to import
    from scipy.special import logit

    sign, steps = 1 if rising else -1, count(1)

    def excess(figures: Cells) -> float:
        return sign * float(logit(np.clip(probability(figures), 1e-300, 1 - 1e-16)) - logit(threshold))

    def report(_: Floats) -> None:
        if progress is not None:
            progress(min(next(steps), _ITERATIONS), _ITERATIONS)

    search = _Search(baseline, cells, excess)
    if search.at(np.zeros(len(cells)))[1] < 0:
        leanings = -sign * np.array([baseline.cyclicality[name] or 1e-3 for name, _ in cells])
        minimize(  # type: ignore[call-overload]
            lambda scores: search.at(scores)[0],
            _first_guess(search, leanings / np.abs(leanings).max()),
            jac=lambda scores: search.slopes(scores)[0],
            method="SLSQP",
            bounds=[(-_LARGEST_SURPRISE, _LARGEST_SURPRISE)] * len(cells),
            constraints={"type": "ineq", "fun": lambda z: search.at(z)[1], "jac": lambda z: search.slopes(z)[1]},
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
