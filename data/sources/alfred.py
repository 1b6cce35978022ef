"""ALFRED. Without a key it shows a series as it stood on chosen days, so release days have to be searched for."""

import math
import re
from collections.abc import Iterable
from datetime import date, datetime, timedelta
from functools import cache
from itertools import pairwise

from greenshoots.data.support.errors import MonitorError

from .client import BlockedError, Client, Publisher
from .figures import Editions, Figure, Wanted, by_period, checked, csv_lines, not_published, number, standing
from .fred import every_release, recent_releases
from .secret import api_key

ALFRED = Publisher("ALFRED", "GREENSHOOTS_ALFRED_URL", "https://alfred.stlouisfed.org", pause=0.55)
_DAYS_PER_REQUEST = 12
_REQUESTS_PER_YEAR = 12  # for the search, which halves a month five times
_WEEKLY_REQUESTS_PER_YEAR = 24  # enough to find each week's day; a daily series may be dated a few days late
_DAY = timedelta(days=1)
_MONTH = timedelta(days=31)
_YEAR = timedelta(days=365)
_LABELLED_EARLY = 2  # days, at most, by which a column's heading precedes the day asked for


def download(client: Client, wanted: Wanted) -> list[Figure]:
    """A series' vintages: all of them with a FRED key; otherwise those that it lacks, at first of the last year."""
    checked(wanted.code, r"\w{1,64}", "alfred:INDPRO")
    today = date.today()
    if api_key():
        return recent_releases(client, wanted) if wanted.sample else every_release(client, wanted)
    known_until = None if wanted.since else wanted.last_dated
    if wanted.sample:
        found: Iterable[Editions] = [_snapshots(client, wanted, [today - _MONTH, today])]
    else:
        start = wanted.since or known_until or min(today - _YEAR, max((r.vintage for r in wanted.rows), default=today))
        found = (_search(client, wanted, *stretch) for stretch in _stretches(wanted, min(start, today), today))
    figures, stood, last = [], dict[str, float](), None
    # A period that a snapshot lacks is not withdrawn: that cannot be told from a reply cut short.
    for day, snapshot in (one for snapshots in found for one in sorted(snapshots.items())):
        if last and day <= last:  # stretches share their ends
            continue
        last = day
        if day >= (known_until or date.min):
            figures += [Figure(period, day.isoformat(), v) for period, v in snapshot.items() if stood.get(period) != v]
            stood |= snapshot
    if last is None:
        raise not_published(ALFRED.name)
    if not wanted.rows:
        # Before the first true vintage, its own history stands in, on the usual calendar.
        figures += [figure._replace(vintage="") for figure in figures if figure.vintage == figures[0].vintage]
    return figures


def _stretches(wanted: Wanted, start: date, end: date) -> list[tuple[date, date]]:
    """Weeks and days are searched under a year at a time, since that many snapshots of them fill 100 MB."""
    parts = 1 + (end - start) // _YEAR if wanted.series.intramonthly else 1
    return list(pairwise(start + (end - start) * k // parts for k in range(parts + 1)))


def _search(client: Client, wanted: Wanted, start: date, end: date) -> Editions:
    """Look monthly, then halve each stretch in which the series changed.

    No day is asked for twice, so it ends. If requests run out first, a change is dated late, never early.
    """
    steps = max(_DAYS_PER_REQUEST - 1, (end - start) // _MONTH)
    days = sorted({start + (end - start) * k // steps for k in range(steps + 1)})
    snapshots: Editions = {}
    asked: set[date] = set()
    per_year = _WEEKLY_REQUESTS_PER_YEAR if wanted.series.frequency == "weekly" else _REQUESTS_PER_YEAR
    for _ in range(per_year * (1 + (end - start) // _YEAR)):
        batch, days = days[:_DAYS_PER_REQUEST], days[_DAYS_PER_REQUEST:]
        snapshots |= _snapshots(client, wanted, batch)
        asked.update(batch)
        days = days or _days_to_ask(snapshots, asked, end)
        if not days:
            break
    reaches = [max(snapshot) for _, snapshot in sorted(snapshots.items())]
    if reaches != sorted(reaches):
        raise MonitorError("ALFRED's replies disagree on where the series ends, so one is cut off. Try again later.")
    return snapshots


def _days_to_ask(snapshots: Editions, asked: set[date], end: date) -> list[date]:
    """A day near the middle of each stretch that still hides the day of a change."""
    days = set()
    for day, later in pairwise(sorted(snapshots)):
        if later - day > _DAY and snapshots[day] != snapshots[later]:
            middle = day + (later - day) // 2
            within = (day + k * _DAY for k in range(1, (later - day).days + _LABELLED_EARLY))
            if untried := [(abs(one - middle), one) for one in within if one not in asked and one <= end]:
                days.add(min(untried)[1])
    return sorted(days, reverse=True)


def _snapshots(client: Client, wanted: Wanted, days: list[date]) -> Editions:
    """Each column by the day in its own heading, which need not be the day asked for."""
    code, frequency = wanted.code, wanted.series.frequency
    read = cache(number)  # the columns repeat each other, for up to 20,000 days

    def parse(text: str) -> Editions:
        header, *lines = csv_lines(text)
        observed = [date.fromisoformat(line[0]) for line in lines]
        # Where nothing is averaged, each line is one period in every column.
        kept = by_period([(when, "", 0.0) for when in observed], frequency) if wanted.series.intramonthly else None
        snapshots = {}
        for position, heading in enumerate(header[1:], start=1):
            if heading.upper() == code.upper():
                raise BlockedError("ALFRED ignored the vintage asked for. Check its address, or set FRED_API_KEY.")
            stamp = re.fullmatch(rf"{code}_(\d{{8}})", heading, re.IGNORECASE)
            if not stamp or (day := datetime.strptime(stamp[1], "%Y%m%d").date()) > date.today() + _DAY:
                raise ValueError(heading)
            values = (read(line[position]) for line in lines)
            if kept:
                snapshot = {one.period: v for one, v in zip(kept, values, strict=True) if not math.isnan(v)}
            else:
                known = [(when, "", v) for when, v in zip(observed, values, strict=True) if not math.isnan(v)]
                snapshot = standing(by_period(known, frequency))
            if snapshot:
                snapshots[day] = snapshot
        return snapshots

    query = {"id": ",".join([code] * len(days)), "vintage_date": ",".join(day.isoformat() for day in days)}
    return client.get(ALFRED, "graph/alfredgraph.csv", query, parse)
