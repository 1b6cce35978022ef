"""Telling a revision from a misread: another base, other units, or another series altogether."""

import math
from collections.abc import Iterable, Mapping

import numpy as np

from greenshoots.data.calendar.periods import parse_period, period_name
from greenshoots.data.monitor.dataset import is_constant
from greenshoots.data.monitor.definition import Series
from greenshoots.data.monitor.transforms import TAKES_LOGS
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.messages import Message

Figures = Mapping[int, float]  # by month, without withdrawals

_ENOUGH = 8  # figures, to know how a series usually moves
_EDGE_PERIODS = 6
_ODD_MOVES = 10
_OTHER_UNITS = math.log(50)  # jobless claims rose twelvefold in a month of 2020


class Yardstick:
    """How far a series usually moves: between periods for a level, around its middle otherwise."""

    def __init__(self, series: Series, figures: Figures) -> None:
        self._series, self._transform = series, series.published_transform
        self._splices = [parse_period(period)[0] for period in series.splice]
        # Year-to-date totals collapse every January, so they are compared with the year before.
        self._back = 12 if series.given_as == "year_to_date" else series.step
        figures = self._used(figures)
        moves = np.array(list(self._moves(figures, figures).values()))
        self._middle, self._usual = 0.0, math.inf
        if moves.size >= _ENOUGH:
            self._middle = float(np.median(moves))
            self._usual = float(np.quantile(np.abs(moves - self._middle), 0.68)) or float(moves.std()) or math.inf

    def _used(self, figures: Figures) -> Figures:
        if not (self._series.missing or self._series.leave_out or self._series.dropped):
            return figures
        return {month: value for month, value in figures.items() if self._series.uses(month, value)}

    def _gap(self, old: float, new: float) -> float:
        return math.log(new / old) if self._transform in TAKES_LOGS else new - old

    def _moves(self, figures: Figures, months: Iterable[int]) -> dict[int, float]:
        if self._transform == "none":
            return {month: figures[month] for month in months}
        return {
            month: self._gap(figures[month - self._back], figures[month])
            for month in months
            if month - self._back in figures and not any(0 <= month - first < self._back for first in self._splices)
        }

    def surprise(self, figures: Figures, month: int, old: float, new: float) -> float:
        """How many usual moves a revision makes, or a new figure lies from the usual. A withdrawal outranks all."""
        if math.isnan(new):
            return math.inf
        try:
            move = self._moves(figures, [month])[month] - self._middle if math.isnan(old) else self._gap(old, new)
        except (KeyError, ValueError, ZeroDivisionError):  # it follows a gap, or stands for no figure
            return 0.0
        return abs(move) / self._usual

    def rebased(self, old: Figures, new: Figures, *, at_end: bool = False) -> bool:
        """Whether the first (or last) periods that both hold have all shifted alike, by enough to matter."""
        old, new = self._used(old), self._used(new)
        shared = sorted(old.keys() & new.keys(), reverse=at_end)[:_EDGE_PERIODS]
        if self._transform == "none" or len(shared) < 2:
            return False
        gaps = np.array([self._gap(old[month], new[month]) for month in shared])
        shift, spread = abs(float(np.median(gaps))), float(np.ptp(gaps))
        exact = len(shared) == _EDGE_PERIODS and spread < shift / 10 and shift > self._usual / 2
        return exact or (spread < shift / 2 and shift > min(4 * self._usual, self._large_shift()))

    def _large_shift(self) -> float:
        return 0.25 if self._transform in TAKES_LOGS else math.inf

    def check_units(self, old: Figures, new: Figures, start: float = -math.inf) -> list[str]:
        """Refuse what cannot be this series, and warn of what is merely unlikely, from the month `start` on."""
        series, old, new = self._series, self._used(old), self._used(new)
        if len(new) >= _ENOUGH and is_constant(np.array(list(new.values()))):
            raise MonitorError(series, " would be constant, and say nothing about the cycle. Check the figures.")
        changed = [month for month in new if new[month] != old.get(month)]
        gaps = [abs(new[month] - old[month]) for month in changed if month in old]
        if self._transform == "none" and len(gaps) >= 3 and np.median(gaps) > _ODD_MOVES * self._usual:
            raise MonitorError(
                "The figures for ",
                series,
                f" differ from the monitor's by about {np.median(gaps):.3g}, far more than it ever moves, so they "
                "seem to be in other units. Give them in the monitor's units.",
            )
        touched = {month + ahead for month in changed for ahead in (0, self._back) if month + ahead >= start}
        touched &= new.keys()
        known = self._moves(old, old)
        surprises = {
            month: abs(move - known.get(month, self._middle)) for month, move in self._moves(new, touched).items()
        }
        if not old or not surprises:
            return []
        month = max(sorted(surprises), key=lambda month: round(surprises[month], 9))
        figure = Message(series, f" for {period_name(month, series.frequency)} would be {new[month]:g}")
        if month - series.step in new:
            figure = Message(figure, f", after {new[month - series.step]:g}")
        if self._transform in TAKES_LOGS and surprises[month] > _OTHER_UNITS:
            raise MonitorError(figure, ", so the figures seem to be in other units. Give them in the monitor's units.")
        if surprises[month] > _ODD_MOVES * self._usual:
            return [
                Message(
                    figure, f": {surprises[month] / self._usual:.0f} times its usual move. Check the units and base."
                )
            ]
        return []
