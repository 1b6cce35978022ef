"""Telling a revision from a misread: another base, other units, or another series altogether."""

import math
from collections.abc import Iterable, Mapping

import numpy as np

from greenshoots.data.calendar.periods import is_day, month_holding, parse_period, period_name
from greenshoots.data.monitor.dataset import is_constant
from greenshoots.data.monitor.definition import Series
from greenshoots.data.monitor.transforms import TAKES_LOGS
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.messages import Message

Figures = Mapping[int, float]  # by period, without withdrawals

_ENOUGH = 8  # figures, to know how a series usually moves
_EDGE_PERIODS = 6
_ODD_MOVES = 10
_LONG_WEEKEND = 4  # days
_OTHER_UNITS = math.log(50)  # jobless claims rose twelvefold in a month of 2020


def stride_of(series: Series, periods: Iterable[int]) -> int:
    """How far apart such periods are in a series, which may be those of its monthly history."""
    return series.stride if is_day(next(iter(periods), 0)) else series.step


class Yardstick:
    """How far a series usually moves: between periods for a level, around its middle otherwise."""

    def __init__(self, series: Series, figures: Figures) -> None:
        self._series, self._transform = series, series.published_transform
        self._splices = [parse_period(period)[0] for period in series.splice]
        figures = self._used(figures)
        moves = np.array(list(self._moves(figures, figures).values()))
        self._middle, self._usual = 0.0, math.inf
        if moves.size >= _ENOUGH:
            self._middle = float(np.median(moves))
            self._usual = float(np.quantile(np.abs(moves - self._middle), 0.68)) or float(moves.std()) or math.inf

    def _used(self, figures: Figures) -> Figures:
        if not (self._series.missing or self._series.leave_out or self._series.dropped):
            return figures
        return {period: value for period, value in figures.items() if self._series.uses(period, value)}

    def _back(self, period: int) -> int:
        """Year-to-date totals collapse every January, so they are compared with the year before."""
        return 12 if self._series.given_as == "year_to_date" else stride_of(self._series, [period])

    def _before(self, figures: Figures, period: int) -> int | None:
        """The period with which one is compared, if it has a figure on the same base."""
        back = self._back(period)
        reach = _LONG_WEEKEND if is_day(period) and back == 1 else back
        earlier = next((one for one in range(period - back, period - reach - 1, -1) if one in figures), None)
        if earlier is None or any(month_holding(earlier) < first <= month_holding(period) for first in self._splices):
            return None
        return earlier

    def _gap(self, old: float, new: float) -> float:
        return math.log(new / old) if self._transform in TAKES_LOGS else new - old

    def _moves(self, figures: Figures, periods: Iterable[int]) -> dict[int, float]:
        if self._transform == "none":
            return {period: figures[period] for period in periods}
        pairs = ((self._before(figures, period), period) for period in periods)
        return {
            period: self._gap(figures[earlier], figures[period]) for earlier, period in pairs if earlier is not None
        }

    def surprise(self, figures: Figures, period: int, old: float, new: float) -> float:
        """How many usual moves a revision makes, or a new figure lies from the usual. A withdrawal outranks all."""
        if math.isnan(new):
            return math.inf
        try:
            move = self._moves(figures, [period])[period] - self._middle if math.isnan(old) else self._gap(old, new)
        except (KeyError, ValueError, ZeroDivisionError):  # it follows a gap, or stands for no figure
            return 0.0
        return abs(move) / self._usual

    def rebased(self, old: Figures, new: Figures, *, at_end: bool = False) -> bool:
        """Whether the first (or last) periods that both hold have all shifted alike, by enough to matter."""
        old, new = self._used(old), self._used(new)
        shared = sorted(old.keys() & new.keys(), reverse=at_end)[:_EDGE_PERIODS]
        if self._transform == "none" or len(shared) < 2:
            return False
        gaps = np.array([self._gap(old[period], new[period]) for period in shared])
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
        changed = [period for period in new if new[period] != old.get(period)]
        gaps = [abs(new[period] - old[period]) for period in changed if period in old]
        if self._transform == "none" and len(gaps) >= 3 and np.median(gaps) > _ODD_MOVES * self._usual:
            raise MonitorError(
                "The figures for ",
                series,
                f" differ from the monitor's by about {np.median(gaps):.3g}, far more than it ever moves, so they "
                "seem to be in other units. Give them in the monitor's units.",
            )
        touched = {period + ahead for period in changed for ahead in (0, self._back(period))} & new.keys()
        touched = {period for period in touched if month_holding(period) >= start}
        known = self._moves(old, old)
        surprises = {
            period: abs(move - known.get(period, self._middle)) for period, move in self._moves(new, touched).items()
        }
        if not old or not surprises:
            return []
        period = max(sorted(surprises), key=lambda period: round(surprises[period], 9))
        figure = Message(series, f" for {period_name(period, series.frequency)} would be {new[period]:g}")
        if (earlier := period - stride_of(series, [period])) in new:
            figure = Message(figure, f", after {new[earlier]:g}")
        if self._transform in TAKES_LOGS and surprises[period] > _OTHER_UNITS:
            raise MonitorError(figure, ", so the figures seem to be in other units. Give them in the monitor's units.")
        if surprises[period] > _ODD_MOVES * self._usual:
            return [
                Message(
                    figure, f": {surprises[period] / self._usual:.0f} times its usual move. Check the units and base."
                )
            ]
        return []
