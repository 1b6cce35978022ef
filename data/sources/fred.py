"""FRED's API: every release of a series, for those who have a key."""

import json
import math
from collections.abc import Callable, Iterator
from datetime import date, timedelta
from typing import Any, NamedTuple, TypeVar

from greenshoots.data.support.errors import MonitorError

from .client import Client, Publisher
from .figures import Figure, Wanted, by_period, number, recent_year
from .secret import api_key

FRED = Publisher("FRED", "GREENSHOOTS_FRED_URL", "https://api.stlouisfed.org", pause=0.55)  # 120 requests a minute
VINTAGES_PER_REQUEST = 1900  # FRED allows 2,000
_PAGE_ROWS = {"observations": 100_000, "vintage_dates": 10_000}
_MOST_PAGES = 500
_BEGINNING = date(1776, 7, 4)
_DAY = timedelta(days=1)
_OVERLAP = timedelta(days=365)  # a release that was typed in or imported must not hide those before it

Entry = TypeVar("Entry")


class _Spell(NamedTuple):
    """The days through which one observation kept one value."""

    observed: date
    start: date
    end: date
    value: float


def every_release(client: Client, wanted: Wanted) -> list[Figure]:
    """Every first release, revision and withdrawal of a series, less the old ones of weeks or days that it has."""
    days = _pages(client, wanted.code, "vintage_dates", _BEGINNING, date.max, date.fromisoformat)
    first = _resumed_on(wanted, days)
    days = [day for day in days if day >= first]
    starts = [first, *days[VINTAGES_PER_REQUEST::VINTAGES_PER_REQUEST]]
    ends = [start - _DAY for start in starts[1:]] + [date.max]
    spells = [
        spell
        for start, end in zip(starts, ends, strict=True)
        for spell in _pages(client, wanted.code, "observations", start, end, _spell)
    ]
    return by_period(list(_changes(sorted(spells))), wanted.series.frequency)


def _resumed_on(wanted: Wanted, days: list[date]) -> date:
    """Weeks and days have thousands of vintages, so a monitor that has them from the first asks only for the last."""
    held = wanted.dated_days
    has_beginning = not held.isdisjoint(days[:2])  # the first vintage may only have repeated its pseudo rows
    if wanted.since or not (wanted.series.intramonthly and has_beginning):
        return _BEGINNING
    # The window opens on a vintage that is held, so that its edge adds nothing.
    return max((day for day in held.intersection(days) if day <= max(held) - _OVERLAP), default=_BEGINNING)


def recent_releases(client: Client, wanted: Wanted) -> list[Figure]:
    """The releases of the last year or so, in one request."""
    first, start = date(recent_year(), 1, 1), f"{wanted.sample_year}-01-01"
    spells = _pages(client, wanted.code, "observations", first, date.max, _spell, observation_start=start)
    return by_period(list(_changes(sorted(spells))), wanted.series.frequency)


def _spell(entry: dict[str, str]) -> _Spell:
    observed, start, end = (date.fromisoformat(entry[key]) for key in ("date", "realtime_start", "realtime_end"))
    return _Spell(observed, start, end, number(entry["value"]))


def _changes(spells: list[_Spell]) -> Iterator[tuple[date, str, float]]:
    """Spells are cut at the edges of the windows asked for, and such an edge is not a release."""
    stood = math.nan
    for spell, following in zip(spells, [*spells[1:], None], strict=False):
        if repr(spell.value) != repr(stood):
            yield spell.observed, spell.start.isoformat(), spell.value
        stood = spell.value
        if following is None or following.observed != spell.observed or following.start - spell.end > _DAY:
            if spell.end < date.today() - _DAY and not math.isnan(stood):
                yield spell.observed, (spell.end + _DAY).isoformat(), math.nan
            stood = math.nan


def _pages(
    client: Client, code: str, key: str, start: date, end: date, read: Callable[[Any], Entry], **more: str
) -> list[Entry]:
    """All the entries, by FRED's own count: a missing one would read as a withdrawal."""
    entries: list[Entry] = []

    def parse(text: str) -> tuple[int, list[Entry]]:
        page = json.loads(text)
        if not page[key] or int(page.get("offset", len(entries))) != len(entries):
            raise ValueError("not the page asked for")
        return int(page["count"]), [read(entry) for entry in page[key]]

    query = {"series_id": code, "api_key": api_key(), "file_type": "json", "limit": str(_PAGE_ROWS[key])}
    query |= {"realtime_start": start.isoformat(), "realtime_end": end.isoformat(), **more}
    counts = set()
    for _ in range(_MOST_PAGES):
        count, page = client.get(
            FRED, f"fred/series/{key.replace('_', '')}", query | {"offset": str(len(entries))}, parse
        )
        entries += page
        counts.add(count)
        if len(counts) > 1:
            raise MonitorError("FRED changed the series during the download. Try again.")
        if len(entries) >= count:
            return entries
    raise MonitorError(f"FRED's reply runs past {_MOST_PAGES} pages. Choose a series that is published less often.")
