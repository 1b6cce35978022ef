"""What moving holidays do to a series, estimated for each year from the years before it.

A holiday's usual place in the year is a season like any other. So its effect is told only from how the same period
differs between the years in which it holds the holiday and those in which it does not.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from greenshoots.data.calendar.moving_holidays import Holiday, shares
from greenshoots.data.support.arrays import Floats, Ints

OPENING_YEARS = 5  # that share one estimate, drawn from themselves
YEARS = 15  # enough to hold an Easter in March
_ROUNDS = 5  # of weighting down the moves that the holiday does not explain
_LEAST_VARIETY = 0.02  # an effect that the years hardly differ in is shrunk to nothing


class Effect(NamedTuple):
    """One holiday's effect on a series."""

    window: int  # which of the calendar's `WINDOWS` fits best
    size: float  # on a period that holds all of that window
    noise: float  # the usual size of the moves that are left
    strength: float  # the size, in standard errors
    explained: float  # the share of the moves around the holiday that it accounts for
    telling: int  # the position of the move that it rests on most


def exposure(holiday: Holiday, months: Ints, step: int, lag: int) -> Floats:
    """By window and period: how much more of it the period holds than that `lag` months before; with no lag, at all."""
    own = shares(holiday, months, step)
    return own - shares(holiday, months - lag, step) if lag else own


def as_moves(values: Floats, step: int, lag: int) -> Floats:
    """Along the last axis, the figures if they are changes on the period before; otherwise their own changes."""
    return values if lag == step else np.diff(values, prepend=np.nan)


def fitted(moves: Floats, exposures: Floats, per_year: int) -> Effect:
    """The effect that best explains the moves. A crash gets little weight, even if it falls on the holiday."""
    known = np.flatnonzero(~np.isnan(moves + exposures[0]))
    if known.size < 2 * per_year:
        return Effect(0, 0.0, np.inf, 0.0, 0.0, 0)
    y, x, season = moves[known], exposures[:, known], np.eye(per_year)[known % per_year]

    def unusual(values: Floats, weights: Floats) -> Floats:
        return values - ((weights * values) @ season / np.maximum(weights @ season, 1e-12)) @ season.T

    weights = np.ones_like(x)
    for _ in range(_ROUNDS):
        dx, dy = unusual(x, weights), unusual(y, weights)
        variety = (weights * dx**2).sum(1) + _LEAST_VARIETY
        sizes = (weights * dx * dy).sum(1) / variety
        errors = dy - sizes[:, None] * dx
        noise = max(float(np.quantile(np.abs(errors), 0.68, axis=1).min()), 1e-9)
        noise *= known.size / (known.size - per_year)  # few years fit their own seasons too well
        weights = 1 / (1 + (errors / (3 * noise)) ** 2)
    best = int(np.log(weights).sum(1).round(6).argmax())  # of windows that the years cannot tell apart, the shortest
    strength = float(abs(sizes[best]) * np.sqrt(variety[best]) / noise)
    left, whole = np.abs([errors[best], dy[best]]) @ np.abs(dx[best])
    explained = float(1 - left / whole) if whole else 0.0
    return Effect(best, float(sizes[best]), noise, strength, explained, int(known[(weights * dx**2)[best].argmax()]))


def without_holidays(values: Floats, start: int, step: int, lag: int, holidays: tuple[Holiday, ...]) -> Floats:
    """Take the holidays' effects from figures, one a period from the month `start`, that look back `lag` months.

    The lag is 0 for levels, a period for its changes, and 12 for changes on the year.
    """
    known, per_year = np.flatnonzero(~np.isnan(values)), 12 // step
    if not holidays or not known.size:
        return values
    first, adjusted = int(known[0]), values.copy()
    months, moves = start + step * np.arange(values.size), as_moves(values, step, lag)
    exposures = [exposure(one, months, step, lag) for one in holidays]
    for opens in range(first, values.size, per_year):
        stop = max(opens, first + OPENING_YEARS * per_year)
        begin, year = max(stop - YEARS * per_year, first), slice(opens, opens + per_year)
        effects = _effects(moves[begin:stop].tobytes(), int(months[begin]), step, lag, holidays)
        for effect, exposed in zip(effects, exposures, strict=True):
            adjusted[year] -= effect.size * exposed[effect.window, year]
    return adjusted


@lru_cache(maxsize=2048)  # a replay asks about the same years day after day
def _effects(packed: bytes, start: int, step: int, lag: int, holidays: tuple[Holiday, ...]) -> list[Effect]:
    """Several holidays are fitted in turn, each to what the others leave, and then once more."""
    moves = np.frombuffer(packed)
    months = start + step * np.arange(moves.size)
    exposures = [as_moves(exposure(one, months, step, lag), step, lag) for one in holidays]
    parts, effects = np.zeros((len(holidays), moves.size)), {}
    for k, exposed in list(enumerate(exposures)) * min(len(holidays), 2):
        parts[k] = 0
        effects[k] = effect = fitted(moves - parts.sum(0), exposed, 12 // step)
        parts[k] = effect.size * exposed[effect.window]
    return list(effects.values())
