"""Eurostat's JSON-stat service. It keeps no vintages."""

import json

from greenshoots.data.errors import MonitorError

from .client import Client, Publisher
from .figures import Figure, Wanted, checked, sdmx_period

EUROSTAT = Publisher("Eurostat", "GREENSHOOTS_EUROSTAT_URL", "https://ec.europa.eu/eurostat/api/dissemination")
_FILTER = r"\w+=[\w.-]+"


def download(client: Client, wanted: Wanted) -> list[Figure]:
    """The current figures of the one series that the code's filters select."""
    match = checked(wanted.code, rf"(\w+)\?({_FILTER}(?:&{_FILTER})*)", "eurostat:sts_inpr_m?geo=EA21&unit=I21")
    filters = dict(part.split("=") for part in match[2].split("&"))
    return client.get(EUROSTAT, f"statistics/1.0/data/{match[1]}", filters | {"format": "JSON", "lang": "EN"}, _parse)


def _parse(text: str) -> list[Figure]:
    reply = json.loads(text)
    for dimension, size in zip(reply["id"], reply["size"], strict=True):
        if dimension != "time" and size != 1:
            raise MonitorError(
                f"Eurostat has {size} series for these filters. Give one current code for {dimension}= in the source."
            )
    index, values = reply["dimension"]["time"]["category"]["index"], reply["value"]
    # JSON-stat allows a list or a mapping for each. With one series, a position is a period's.
    periods = dict(enumerate(index)) if isinstance(index, list) else {k: period for period, k in index.items()}
    pairs = enumerate(values) if isinstance(values, list) else values.items()
    return [Figure(sdmx_period(periods[int(k)]), "", float(value)) for k, value in pairs if value is not None]
