"""Telling a revision from a misread: another base, other units, or another series altogether."""

import math
from collections.abc import Iterable, Mapping

import numpy as np

from greenshoots.data.dataset import is_constant
from greenshoots.data.definition import Series
from greenshoots.data.errors import MonitorError
from greenshoots.data.periods import period_name
from greenshoots.data.transforms import TAKES_LOGS

Figures = Mapping[int, float]  # by month, without withdrawals

_ENOUGH = 8  # figures, to know how a series usually moves
_EDGE_PERIODS = 6
_ODD_MOVES = 10
_OTHER_UNITS = math.log(50)  # jobless claims rose twelvefold in a month of 2020


class Yardstick:
    """How far a series usually moves: between periods for a level, around its middle otherwise."""

    def __init__(self, series: Series, figures: Figures) -> None:
        self._series = series
        moves = np.array(list(self._moves(figures, figures).values()))
        self._middle, self._usual = 0.0, math.inf
        if moves.size >= _ENOUGH:
            self._middle = float(np.median(moves))
            self._usual = float(np.quantile(np.abs(moves - self._middle), 0.68)) or float(moves.std()) or math.inf

    def _gap(self, old: float, new: float) -> float:
        return math.log(new / old) if self._series.transform in TAKES_LOGS else new - old

    def _moves(self, figures: Figures, months: Iterable[int]) -> dict[int, float]:
        if self._series.transform == "none":
            return {month: figures[month] for month in months}
        step = self._series.step
        return {month: self._gap(figures[month - step], figures[month]) for month in months if month - step in figures}

    def rebased(self, old: Figures, new: Figures, *, at_end: bool = False) -> bool:
        """Whether the first (or last) periods that both hold have all shifted alike, by enough to matter."""
        shared = sorted(old.keys() & new.keys(), reverse=at_end)[:_EDGE_PERIODS]
        if self._series.transform == "none" or len(shared) < 2:
            return False
        gaps = np.array([self._gap(old[month], new[month]) for month in shared])
        shift, spread = abs(float(np.median(gaps))), float(np.ptp(gaps))
        exact = len(shared) == _EDGE_PERIODS and spread < shift / 10 and shift > self._usual / 2
        return exact or (spread < shift / 2 and shift > min(4 * self._usual, self._large_shift()))

    def _large_shift(self) -> float:
        return 0.25 if self._series.transform in TAKES_LOGS else math.inf

    def check_units(self, old: Figures, new: Figures) -> list[str]:
        """Refuse what cannot be this series, and warn of what is merely unlikely."""
        series = self._series
        if len(new) >= _ENOUGH and is_constant(np.array(list(new.values()))):
            raise MonitorError(f"'{series.id}' would be constant, and say nothing about the cycle. Check the figures.")
        changed = [month for month in new if new[month] != old.get(month)]
        gaps = [abs(new[month] - old[month]) for month in changed if month in old]
        if series.transform == "none" and len(gaps) >= 3 and np.median(gaps) > _ODD_MOVES * self._usual:
            raise MonitorError(
                f"The figures for '{series.id}' differ from the monitor's by about {np.median(gaps):.3g}, far more "
                "than it ever moves, so they seem to be in other units. Give them in the monitor's units."
            )
        touched = {month + ahead for month in changed for ahead in (0, series.step)} & new.keys()
        known = self._moves(old, old)
        surprises = {
            month: abs(move - known.get(month, self._middle)) for month, move in self._moves(new, touched).items()
        }
        if not old or not surprises:
            return []
        month = max(sorted(surprises), key=lambda month: round(surprises[month], 9))
        figure = f"'{series.id}' for {period_name(month, series.frequency)} would be {new[month]:g}"
        if month - series.step in new:
            figure += f", after {new[month - series.step]:g}"
        if series.transform in TAKES_LOGS and surprises[month] > _OTHER_UNITS:
            raise MonitorError(f"{figure}, so the figures seem to be in other units. Give them in the monitor's units.")
        if surprises[month] > _ODD_MOVES * self._usual:
            return [f"{figure}: {surprises[month] / self._usual:.0f} times its usual move. Check the units and base."]
        return []
