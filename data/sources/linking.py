"""Keeping every day's view of a series on one base, across an archive's editions and a quicker source's figures."""

import math
from collections import deque
from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import date

import numpy as np

from greenshoots.data.calendar.periods import parse_period, period_name
from greenshoots.data.monitor.definition import Series
from greenshoots.data.monitor.transforms import TAKES_LOGS
from greenshoots.data.monitor.vintage_file import Row
from greenshoots.data.store.merging import same
from greenshoots.data.store.overdue import linked

from .figures import Editions, Figure, Wanted

_FEWEST_COMPARED, _COMPARED = 8, 36  # periods
_MOST_APART = 3  # usual moves


def from_editions(editions: Editions, wanted: Wanted) -> list[Figure]:
    """The first edition whole, and then whatever each changes.

    Each edition is a history on a base of its own. Where it leaves out periods that stood before it, and disagrees
    at the join, they would show as a jump: newer ones are linked to it, and older ones withdrawn.
    """
    series = wanted.series
    kept_by_day = {day: kept for day in sorted(editions) if (kept := usable(editions[day], series))}
    if not kept_by_day:
        return []
    first_day, first = next(iter(kept_by_day.items()))
    # Later pseudo rows are guesses, which the import replaces.
    opening = parse_period(max(first))[0]
    held = deque(
        sorted((row for row in wanted.rows if row.dated or row.period <= opening), key=lambda row: row.vintage)
    )
    stood: dict[str, float] = {}
    figures = []
    for day, edition in kept_by_day.items():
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


def usable(figures: Mapping[str, float], series: Series) -> dict[str, float]:
    """The figures less any that cannot be of this series: old editions have zeros for no figure."""
    positive = series.published_transform in TAKES_LOGS or series.given_as in ("annual_index", "period_index")
    return {period: value for period, value in figures.items() if value > 0 or not positive}


def _left_out(stood: Mapping[str, float], edition: Mapping[str, float], series: Series) -> dict[str, float]:
    rest, shared = stood.keys() - edition.keys(), sorted(stood.keys() & usable(stood, series).keys() & edition.keys())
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
            linked(stood[period], stood[before], edition[before], series) if before and newer else math.nan
        )
    return changes


def newer_figures(
    stands: Mapping[str, float], reach: str | None, latest: Mapping[str, float], series: Series
) -> list[Figure] | None:
    """The periods of `latest` after `reach`, on the base of the figures that stand, dated today.

    An archive with no `reach` has stopped, so all are restated. None if the two share no period to link them by.
    """
    latest = usable(latest, series)
    shared = [period for period in usable(stands, series) if period in latest]
    if not shared:
        return None
    join = max((period for period in shared if reach and period <= reach), default=min(shared))
    figures = []
    for period in (period for period in latest if period > max(join, reach or join)):
        value = linked(latest[period], latest[join], stands[join], series)
        # Linking at another period than last time moves the last digit, which is no revision.
        unmoved = math.isclose(value, stands.get(period, math.nan), rel_tol=1e-8)
        figures.append(Figure(period, date.today().isoformat(), stands[period] if unmoved else value))
    return figures


def agree(stands: Mapping[str, float], latest: Mapping[str, float], series: Series) -> bool:
    """Whether two sources move alike where they last overlap, as one series does despite rebasings and revisions."""
    shared = sorted(usable(stands, series).keys() & usable(latest, series).keys())[-_COMPARED:]
    if len(shared) < _FEWEST_COMPARED:
        return True
    both = np.array([[figures[period] for period in shared] for figures in (stands, latest)])
    if series.published_transform != "none":
        both = np.diff(np.log(both) if series.published_transform in TAKES_LOGS else both)
    # A rate that is rounded to a tenth may hardly move at all.
    usual = max(np.abs(both[0] - np.median(both[0])).mean(), 0.002 if series.published_transform in TAKES_LOGS else 0.1)
    return bool(np.median(np.abs(both[0] - both[1])) <= _MOST_APART * usual)


def are_the_same(stands: Mapping[str, float], latest: Mapping[str, float]) -> bool:
    """Whether most of the figures that both have are equal, but for small revisions."""
    close = [math.isclose(stands[period], latest[period], rel_tol=0.02) for period in stands.keys() & latest.keys()]
    return sum(close) > len(close) / 2


def past_the_archive(rows: Sequence[Row], editions: Editions) -> set[Row]:
    """The pseudo rows that continue true vintages where these editions do not reach, in periods or in days.

    An import would take them for guesses that the editions refute. They are all there is for their days.
    """
    began = min((row.period for row in rows if row.dated), default=math.inf)
    opening = min(editions, default=date.max)
    reach = parse_period(max(editions[max(editions)]))[0] if editions else math.inf
    continuing = (row for row in rows if not row.dated and row.period > began)
    return {row for row in continuing if row.period > reach or row.vintage < opening}


def as_dated(rows: Iterable[Row], chosen: Collection[Row]) -> list[Row]:
    """The rows, with the `chosen` ones passing for true vintages."""
    return [row._replace(dated=True) if row in chosen else row for row in rows]
