"""Series that dip or leap with a holiday that moves through the calendar, such as the lunar new year."""

from typing import NamedTuple

import numpy as np

from greenshoots.data.calendar.moving_holidays import HOLIDAYS, Holiday
from greenshoots.data.calendar.periods import MONTH_NAMES
from greenshoots.data.monitor.holiday_effects import YEARS, Effect, as_moves, exposure, fitted
from greenshoots.data.monitor.mends import takes_ratios
from greenshoots.data.support.arrays import Floats

from .evidence import by_year, far_out, known, spread
from .findings import Edit, Finding, Mend
from .jumps import PANDEMIC
from .subject import Subject

_FEWEST_YEARS = 3
_WORTH_FITTING = 2.5  # standard errors, by a rough test
_PLAIN, _BEYOND_DOUBT = 7, 9  # standard errors
_HARMFUL = 3  # times the usual move
_HARM = "The model may see a recession come and go each year. Adjusting for seasons alone does not mend that."


class Felt(NamedTuple):
    """A holiday that shows in a series."""

    holiday: Holiday
    effect: Effect
    strength: float  # in standard errors
    peak: float  # the most that it adds to one period, or takes from it

    @property
    def sure(self) -> bool:
        """Whether chance is out of the question."""
        return self.strength > _BEYOND_DOUBT and self.effect.explained > 0.7


def felt_in(subject: Subject) -> list[Felt]:
    """The holidays that move a series far more than usual and are not yet taken out, the plainest first."""
    series, step, lag = subject.series, subject.series.step, subject.lag
    if series.intramonthly or not series.coincident or subject.months.size < _FEWEST_YEARS * subject.per_year:
        return []
    recent = slice(-YEARS * subject.per_year, None)
    months, moves = subject.months[recent], as_moves(subject.workaday, step, lag)[recent]
    moves = np.where((months >= PANDEMIC[0]) & (months <= PANDEMIC[1]), np.nan, moves)
    if known(moves).size < _FEWEST_YEARS * subject.per_year:
        return []
    waiting = {
        one: as_moves(exposure(one, months, step, lag), step, lag)
        for one in HOLIDAYS
        if one not in series.moving_holidays
    }
    found = []
    while felt := list(filter(None, (_felt(one, moves, waiting[one], subject.per_year) for one in waiting))):
        found.append(best := max(felt, key=lambda one: one.strength))
        moves = moves - best.effect.size * waiting.pop(best.holiday)[best.effect.window]
    return found


def _felt(holiday: Holiday, moves: Floats, exposures: Floats, per_year: int) -> Felt | None:
    """Some holiday or other falls on every strike and storm. So the effect must stand without its plainest year."""
    if not _is_worth_fitting(moves, exposures, per_year):
        return None
    effect = fitted(moves, exposures, per_year)
    others = np.where(np.abs(np.arange(moves.size) - effect.telling) <= per_year // 4, np.nan, moves)
    # In a short series the plainest may be the only year that differs. The others then show a dip of the same size.
    again = [fitted(others, exposures[[effect.window]], seasons) for seasons in (per_year, 1)]
    alike = [one.strength for one in again if abs(one.size - effect.size) < 0.4 * abs(effect.size)]
    strength = min(effect.strength, max(alike, default=0))
    peak = effect.size * min(float(np.nanmax(np.abs(exposures[effect.window]))), 1.0)
    is_felt = strength > _PLAIN and effect.explained > 0.5 and abs(peak) > _HARMFUL * effect.noise
    return Felt(holiday, effect, strength, peak) if is_felt else None


def _is_worth_fitting(moves: Floats, exposures: Floats, per_year: int) -> bool:
    """A sieve, since most series know no holiday. It clips the moves, so that one or two cannot pass it."""
    places = np.flatnonzero(~np.isnan(moves + exposures[0]))
    season = np.eye(per_year)[places % per_year]
    table = np.vstack([moves[places], exposures[:, places]])
    table -= (table @ season / np.maximum(season.sum(0), 1)) @ season.T
    limit = 2 * spread(table[0])
    y, x = np.clip(table[0], -limit, limit), table[1:]
    return bool((np.abs(x @ y) > _WORTH_FITTING * y.std() * np.sqrt((x**2).sum(1)) + 1e-9).any())


def edits_for(subject: Subject, felt: list[Felt]) -> tuple[Edit, ...]:
    """Taking out a holiday leaves its usual place in the year, unless the figures are on the year."""
    series = subject.series
    edits = [Edit(series.id, "moving_holidays", one.holiday) for one in felt]
    has_seasons = series.transform != "annual_growth" and not series.adjust_seasons
    return (*edits, *[Edit(series.id, "adjust_seasons")] * has_seasons)


def moving_holidays(subject: Subject) -> Finding | None:
    """One finding for all the holidays that a series moves with."""
    if not (felt := felt_in(subject)):
        return None
    series, first = subject.series, felt[0]
    feast, names = HOLIDAYS[first.holiday], " and ".join(HOLIDAYS[one.holiday].name for one in felt)
    amount = f"{abs(np.expm1(first.peak / 100)):.0%}" if takes_ratios(series) else f"{abs(first.peak):.2g} points"
    others = "".join(f", and also moves with {HOLIDAYS[one.holiday].name}" for one in felt[1:])
    return Finding(
        series.id,
        "moving_holiday",
        f"{series.name} {'dips' if first.peak < 0 else 'leaps'} about {amount} with {feast.name}, "
        f"every year {feast.season}{others}",
        _HARM,
        mends=(Mend(f"Adjust it for {names}", edits_for(subject, felt)),),
    )


def wandering_dip(subject: Subject) -> Finding | None:
    """A month's dip or leap that comes nearly every year in one of two months, by no calendar that is known here."""
    series = subject.series
    if series.frequency != "monthly" or not series.coincident or series.moving_holidays or subject.lag == 12:
        return None
    if known(subject.moves).size < _FEWEST_YEARS * 12:
        return None
    far = np.nan_to_num(far_out(subject.steps))
    spikes = far[:-1] * (far[:-1] == -far[1:])  # out, and straight back
    for first in range(12):
        pairs = by_year(spikes[first:])[:, :2]
        for sign, verb in ((-1, "dips"), (1, "leaps")):
            hits = pairs == sign
            if hits.any(1).sum() >= max(0.8 * len(hits), 4) and hits.sum(0).min() >= 0.15 * len(hits):
                names = " or ".join(MONTH_NAMES[(subject.months[first] + k) % 12] for k in (0, 1))
                fact = f"{series.name} {verb} for one month nearly every year, in {names}"
                reason = "No holiday known here explains it. Import adjusted figures, or leave those months out."
                return Finding(series.id, "moving_holiday", fact, f"{_HARM} {reason}")
    return None
