"""Keeping every day's view of a series on one base, across an archive's editions and a quicker source's figures."""

import math
from collections import deque
from collections.abc import Mapping
from datetime import date

from greenshoots.data.calendar.periods import parse_period, period_name
from greenshoots.data.monitor.definition import Series
from greenshoots.data.monitor.transforms import TAKES_LOGS
from greenshoots.data.store.merging import same

from .figures import Editions, Figure, Wanted


def from_editions(editions: Editions, wanted: Wanted) -> list[Figure]:
    """The first edition whole, and then whatever each changes.

    Each edition is a history on a base of its own. Where it leaves out periods that stood before it, and disagrees
    at the join, they would show as a jump: newer ones are linked to it, and older ones withdrawn.
    """
    series = wanted.series
    usable = {day: kept for day in sorted(editions) if (kept := _usable(editions[day], series))}
    if not usable:
        return []
    first_day, first = next(iter(usable.items()))
    # Later pseudo rows are guesses, which the import replaces.
    opening = parse_period(max(first))[0]
    held = deque(
        sorted((row for row in wanted.rows if row.dated or row.period <= opening), key=lambda row: row.vintage)
    )
    stood: dict[str, float] = {}
    figures = []
    for day, edition in usable.items():
        while held and held[0].vintage <= day:
            row = held.popleft()
            if row.dated or day == first_day:
                stood[period_name(row.period, series.frequency)] = row.value
        stood = {period: value for period, value in stood.items() if not math.isnan(value)}
        changes = edition | _left_out(stood, edition, series)
        if day != first_day:
            changes = {period: value for period, value in changes.items() if stood.get(period) != value}
        figures += [Figure(period, day.isoformat(), value) for period, value in changes.items()]
        stood |= changes
    if not wanted.rows:
        # Before the first true vintage, its own history stands in, on the usual calendar.
        figures += [Figure(period, "", value) for period, value in first.items()]
    return figures


def _usable(figures: Mapping[str, float], series: Series) -> dict[str, float]:
    """Old editions have zeros for no figure."""
    return {period: v for period, v in figures.items() if v > 0 or series.published_transform not in TAKES_LOGS}


def _left_out(stood: Mapping[str, float], edition: Mapping[str, float], series: Series) -> dict[str, float]:
    rest, shared = stood.keys() - edition.keys(), sorted(stood.keys() & _usable(stood, series).keys() & edition.keys())
    if not rest or series.published_transform == "none":
        return {}
    if not shared:
        return dict.fromkeys(rest, math.nan)
    changes, reach = {}, max(edition)
    for period in rest:
        before = max((one for one in shared if one < period), default=None) if period > shared[0] else None
        after = next((one for one in shared if one > period), None)
        if all(same(stood[one], edition[one]) for one in (before, after) if one):
            continue
        newer = before is not None and period > reach
        changes[period] = (
            _linked(stood[period], stood[before], edition[before], series) if before and newer else math.nan
        )
    return changes


def newer_figures(
    stands: Mapping[str, float], reach: str | None, latest: Mapping[str, float], series: Series
) -> list[Figure] | None:
    """The periods of `latest` after `reach`, on the base of the figures that stand, dated today.

    None if the two have no period in common to link them by.
    """
    latest = _usable(latest, series)
    shared = [period for period in _usable(stands, series) if period in latest]
    if not shared:
        return None
    join = max((period for period in shared if reach is None or period <= reach), default=min(shared))
    figures = []
    for period in (period for period in latest if period > max(join, reach or join)):
        value = _linked(latest[period], latest[join], stands[join], series)
        # Linking at another period than last time moves the last digit, which is no revision.
        unmoved = math.isclose(value, stands.get(period, math.nan), rel_tol=1e-8)
        figures.append(Figure(period, date.today().isoformat(), stands[period] if unmoved else value))
    return figures


def _linked(value: float, old: float, new: float, series: Series) -> float:
    """The value on the base on which `old` reads `new`, so that its change from there stays the same."""
    if series.published_transform == "none" or old == new:
        return value
    return float(f"{value * new / old if series.published_transform in TAKES_LOGS else value + new - old:.10g}")
