"""Eurostat's JSON-stat service. It keeps no vintages."""

import json
import re

from greenshoots.data.support.errors import MonitorError

from .client import Client, PassingError, Publisher, reason
from .figures import Figure, Wanted, checked, not_published, published, sdmx_period

_FILTER = r"\w+=[\w.-]+"
_PREPARING_SECONDS = 30.0


def _judge(status: int, text: str) -> None:
    if "EXTRACTION_TOO_BIG" in text[:2000]:
        raise MonitorError("The request is too large for Eurostat. Give a code for each dimension in the source.")
    if status == 413 or re.match(r'\s*\{\s*"warning"[^}]*(ASYNCHRONOUS|\b413\b)', text):
        raise PassingError("is still preparing the figures, and asks for patience", _PREPARING_SECONDS)
    if status == 400 and not text.lstrip().startswith("<"):  # a page would be a proxy's
        raise not_published("Eurostat", reason(text))


EUROSTAT = Publisher(
    "Eurostat", "GREENSHOOTS_EUROSTAT_URL", "https://ec.europa.eu/eurostat/api/dissemination", judge=_judge
)


def download(client: Client, wanted: Wanted) -> list[Figure]:
    """The current figures of the one series that the code's filters select."""
    match = checked(wanted.code, rf"(\w+)\?({_FILTER}(?:&{_FILTER})*)", "eurostat:sts_inpr_m?geo=EA21&unit=I21")
    filters = dict(part.split("=") for part in match[2].split("&"))
    if wanted.sample:
        filters["sinceTimePeriod"] = f"{wanted.sample_year}-{'01' if wanted.series.step == 1 else 'Q1'}"
    return client.get(EUROSTAT, f"statistics/1.0/data/{match[1]}", filters | {"format": "JSON", "lang": "EN"}, _parse)


def _parse(text: str) -> list[Figure]:
    reply = json.loads(text)
    if 0 in reply["size"]:  # a code that it does not know
        raise not_published("Eurostat")
    for dimension, size in zip(reply["id"], reply["size"], strict=True):
        if dimension != "time" and size != 1:
            raise MonitorError(
                f"Eurostat has {size} series for these filters. Give one current code for {dimension}= in the source."
            )
    index, values = reply["dimension"]["time"]["category"]["index"], reply["value"]
    # JSON-stat allows a list or a mapping for each. With one series, a position is a period's.
    periods = dict(enumerate(index)) if isinstance(index, list) else {k: period for period, k in index.items()}
    pairs = enumerate(values) if isinstance(values, list) else values.items()
    figures = [Figure(sdmx_period(periods[int(k)]), "", float(value)) for k, value in pairs if value is not None]
    return published(figures, "Eurostat")
