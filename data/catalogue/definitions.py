"""The monitor.toml of an economy of the catalogue."""

import tomllib
from functools import cache
from pathlib import Path
from typing import Any

from greenshoots.data.monitor.definition import FORMAT, Definition, checked_definition, read_definition
from greenshoots.data.support.folders import BUNDLED, DEFINITION_FILE

from .entries import Economy

_START = "1995-05"  # as for the monitors on which the default model was chosen
_CREDITS = {"bundesbank": "Deutsche Bundesbank", "oecd": "OECD", "eurostat": "Eurostat"}
_LAGGING = "oecd_revisions"
_CURRENT = ("eurostat", "oecd")


@cache
def _indicators() -> dict[str, dict[str, Any]]:
    return tomllib.loads(Path(__file__).with_name("indicators.toml").read_text(encoding="utf-8"))


def definition_of(economy: Economy) -> Definition:
    """The definition that `add` starts from. Series that a publisher turns out to lack are then taken out."""
    if economy.bundled:
        return read_definition(BUNDLED / economy.id / DEFINITION_FILE)
    series = [table for name in _indicators() if (table := _series(economy, name))]
    used = {table[key].partition(":")[0] for table in series for key in ("source", "latest_source") if key in table}
    *others, last = (name for publisher, name in _CREDITS.items() if publisher in used)
    table = {
        "format": FORMAT,
        "name": economy.name,
        "start": _START,
        "target": "gdp",
        "holidays": economy.codes[0],
        "credit": f"{', '.join(others)} and {last}" if others else last,
        "series": series,
    }
    if economy.chronology:
        dates = [list(pair) for pair in economy.chronology]
        table |= {"chronology": dates, "dated_from": _START, "dated_through": economy.dated_through}
    return checked_definition(table, f"The catalogue's {economy.id}")


def _series(economy: Economy, name: str) -> dict[str, Any] | None:
    table: dict[str, Any] = {"id": name} | _indicators()[name] | economy.series.get(name, {}) | {"optional": True}
    codes = {
        "area": economy.codes[1],
        "geo": economy.eurostat_code or economy.codes[0],
        "frequency": table.get("frequency", "monthly")[0].upper(),
    }
    offers = _indicators()[name]["sources"] | table.pop("sources")
    publishers = [one for one in economy.publishers if offers.get(one)]
    if not publishers or name in economy.lacks:
        return None
    table["delay_days"] = economy.delays.get(name, table["delay_days"])
    table["source"] = offers[publishers[0]].format(**codes)
    if publishers[0] == _LAGGING:
        table["latest_source"] = offers[next(one for one in publishers if one in _CURRENT)].format(**codes)
    return table
