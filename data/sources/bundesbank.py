"""The Bundesbank's real-time database: a column for each vintage, headed by its true day of release."""

import csv
import io
import math
import re
from datetime import date

from greenshoots.data.calendar.periods import last_day, month_of

from .client import Client, Publisher
from .figures import Editions, Wanted, checked, not_published, number, sdmx_period

BUNDESBANK = Publisher(
    "the Bundesbank", "GREENSHOOTS_BUNDESBANK_URL", "https://api.statistiken.bundesbank.de/rest", timeout=300
)
_UNKNOWN_DAYS = (40, 41)


def download(client: Client, wanted: Wanted) -> Editions:
    """Every vintage of the series that the key's eight parts name."""
    key = checked(wanted.code, r"BBKRT/\w+(\.\w+){7}", "bundesbank:BBKRT/Q.DE.Y.A.AG1.CA010.A.I")[0]
    query = {"format": "csv", "lang": "en"}
    if wanted.sample:
        query["startPeriod"] = f"{wanted.sample_year}-{'01' if wanted.series.step == 1 else 'Q1'}"
    return client.get(BUNDESBANK, f"data/{key}", query, _parse)


def _parse(text: str) -> Editions:
    header, *lines = csv.reader(io.StringIO(text, newline=""), strict=True)
    # Rows of attributes come first, and their number varies.
    lines = [line for line in lines if line and re.fullmatch(r"\d{4}(-\w+)?", line[0])]
    days = _days(header)
    if not days or not text.endswith("\n"):
        raise ValueError("cut off")
    periods = [sdmx_period(line[0]) for line in lines]
    editions = {}
    for column, day in days.items():
        values = (number(line[column]) for line in lines)
        if figures := {period: value for period, value in zip(periods, values, strict=True) if not math.isnan(value)}:
            editions[day] = figures
    if not editions:
        raise not_published(BUNDESBANK.name)
    return editions


def _days(header: list[str]) -> dict[int, date]:
    """The day of each column. An unknown one is its month's end, unless that could undo a dated release."""
    dated, undated = {}, {}
    for column, heading in enumerate(header):
        if match := re.fullmatch(r"(\d\d)\.(\d\d)\.(\d{4})", heading.strip()):
            day, month, year = map(int, match.groups())
            if day in _UNKNOWN_DAYS:
                undated[day, column] = min(last_day(month_of(date(year, month, 1))), date.today())
            else:
                dated[column] = date(year, month, day)
    months = set(map(month_of, dated.values()))
    # 41 is a month's first release, so it gives way to 40.
    return {c: day for (_, c), day in sorted(undated.items(), reverse=True) if month_of(day) not in months} | dated
