"""The ECB Data Portal, whose history is a log of replacements and deletions."""

import math
from datetime import date

from greenshoots.data.support.errors import MonitorError

from .client import Client, Publisher
from .figures import Figure, Wanted, checked, csv_records, number, sdmx_period, standing

ECB = Publisher("the ECB", "GREENSHOOTS_ECB_URL", "https://data-api.ecb.europa.eu/service", timeout=300)


def download(client: Client, wanted: Wanted) -> list[Figure]:
    """A series' whole history of releases and deletions, checked against its current figures."""
    # No wildcards: they lose the deletions.
    path = "data/" + checked(wanted.code, r"\w+/\w+(\.\w+)+", "ecb:RTD/Q.S0.S.G_GDPM_TO_C.E")[0]
    query = {"format": "csvdata", "detail": "dataonly"}
    if wanted.sample:
        return client.get(ECB, path, query | {"includeHistory": "true", "startPeriod": str(wanted.sample_year)}, _parse)
    current = standing(client.get(ECB, path, query, _parse))

    def whole_log(text: str) -> list[Figure]:
        # A log can end early on a whole line with status 200. It then falls short of today's figures.
        log = _parse(text)
        if not current.items() <= standing(log).items():
            raise ValueError("cut off")
        return log

    return client.get(ECB, path, query | {"includeHistory": "true"}, whole_log)


def _parse(text: str) -> list[Figure]:
    records = csv_records(text)
    if len({record.get("KEY") for record in records}) > 1:
        raise MonitorError("The ECB has several series for this key. Write the key of one in the source.")
    events = []
    for record in records:
        deleted = record.get("ACTION") == "Delete"
        moment = record["VALID_TO"] if deleted else record.get("VALID_FROM", "")
        value = math.nan if deleted else number(record["OBS_VALUE"])
        events.append((moment, not deleted, sdmx_period(record["TIME_PERIOD"]), value))
    last_of_day = {
        (period, moment and date.fromisoformat(moment[:10]).isoformat()): value
        for moment, _, period, value in sorted(events)
    }
    return [Figure(period, day, value) for (period, day), value in last_of_day.items()]
