"""ALFRED. Without a key it shows a series as it stood on chosen days, so release days have to be searched for."""

import math
from datetime import date, timedelta
from itertools import pairwise

from greenshoots.data.errors import MonitorError

from .client import Client, Publisher
from .figures import Figure, Wanted, by_period, checked, csv_records, number, standing
from .fred import every_release
from .secret import api_key

ALFRED = Publisher("ALFRED", "GREENSHOOTS_ALFRED_URL", "https://alfred.stlouisfed.org", pause=0.55)
_DAYS_PER_REQUEST = 12
_MOST_REQUESTS = 10
_FIRST_LOOK_BACK = timedelta(days=365)

_Snapshots = dict[date, dict[str, float]]


def download(client: Client, wanted: Wanted) -> list[Figure]:
    """A series' vintages: all of them with a FRED key, otherwise those since its last row or of the last year."""
    code = checked(wanted.code, r"\w{1,64}", "alfred:INDPRO")[0]
    if api_key():
        return every_release(client, code)
    today = date.today()
    start = min(wanted.since or today - _FIRST_LOOK_BACK, today)
    snapshots = _search(client, code, start, today)
    figures, stood = [], dict[str, float]()
    # A period that a snapshot lacks is not withdrawn: that cannot be told from a reply cut short.
    for day, snapshot in sorted(snapshots.items()):
        figures += [Figure(period, day.isoformat(), v) for period, v in snapshot.items() if stood.get(period) != v]
        stood |= snapshot
    if wanted.since is None:
        # Before the first true vintage, its own history stands in, on the usual calendar.
        figures += [figure._replace(vintage="") for figure in figures if figure.vintage == figures[0].vintage]
    return figures


def _search(client: Client, code: str, start: date, end: date) -> _Snapshots:
    """Halve each stretch in which the series changed. If requests run out, a change is dated late, never early."""
    days = sorted({start + (end - start) * k // (_DAYS_PER_REQUEST - 1) for k in range(_DAYS_PER_REQUEST)})
    snapshots: _Snapshots = {}
    for _ in range(_MOST_REQUESTS):
        snapshots |= _snapshots(client, code, days)
        days = [
            day + (later - day) // 2
            for day, later in pairwise(sorted(snapshots))
            if (later - day).days > 1 and snapshots[day] != snapshots[later]
        ][-_DAYS_PER_REQUEST:]
        if not days:
            break
    reaches = [max(snapshot, default="") for _, snapshot in sorted(snapshots.items())]
    if reaches != sorted(reaches):
        raise MonitorError("ALFRED's replies disagree on where the series ends, so one is cut off. Try again later.")
    return snapshots


def _snapshots(client: Client, code: str, days: list[date]) -> _Snapshots:
    def parse(text: str) -> _Snapshots:
        records = [{name.upper(): cell for name, cell in record.items()} for record in csv_records(text)]
        if code.upper() in records[0]:
            raise MonitorError("ALFRED ignored the vintage asked for. Check its address, or set FRED_API_KEY.")
        observed = [date.fromisoformat(record.get("DATE") or record["OBSERVATION_DATE"]) for record in records]
        snapshots = {}
        for day in days:
            values = [number(record[f"{code.upper()}_{day:%Y%m%d}"]) for record in records]
            known = [(when, "", value) for when, value in zip(observed, values, strict=True) if not math.isnan(value)]
            snapshots[day] = standing(by_period(known))
        return snapshots

    query = {"id": ",".join([code] * len(days)), "vintage_date": ",".join(day.isoformat() for day in days)}
    return client.get(ALFRED, "graph/alfredgraph.csv", query, parse)
