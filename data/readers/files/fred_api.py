"""A saved reply of the FRED API, as a grid in one of ALFRED's layouts."""

import json

from greenshoots.data.notation.cells import Cell, text
from greenshoots.data.readers.parsing import limits
from greenshoots.data.readers.parsing.grid import Grid
from greenshoots.data.support.errors import MonitorError


def is_json(content: str) -> bool:
    """Whether the text starts like a JSON object or a list of them."""
    return content.lstrip().startswith(("{", "[{", "[\n", "[\r", "[]"))


def reply_grid(content: str, name: str, notices: list[str]) -> Grid:
    """A row for each observation in the reply, under a header of its keys. A partial reply adds a notice."""
    limits.check(name, content.count("{"), limits.ROWS, "rows")
    limits.check(name, content.count(","), limits.CELLS, "cells")
    try:
        reply = json.loads(content)
    except (ValueError, RecursionError) as error:
        line = getattr(error, "lineno", 1)
        raise MonitorError(f"{name}, line {line}: the JSON is damaged or cut short. Download it again.") from None
    reply = reply if isinstance(reply, dict) else {"observations": reply}
    if "vintage_dates" in reply:
        raise MonitorError(f"{name} lists vintage dates but no observations. Download series/observations instead.")
    if "error_message" in reply:
        raise MonitorError(f"{name} is an error reply from FRED, with no observations. Download it again.")
    records = reply.get("observations")
    if not (isinstance(records, list) and records and all(isinstance(record, dict) for record in records)):
        raise MonitorError(f"{name} is JSON with no list of observations. Download the data as CSV instead.")
    if isinstance(count := reply.get("count"), int) and count > len(records):
        notices.append(f"The reply is one page: {len(records):,} of {count:,} observations. Download the rest too.")
    header = list(dict.fromkeys(key for record in records for key in record))
    limits.check(name, len(header) * len(records), limits.CELLS, "cells")
    rows = [[_cell(key) for key in header], *([_cell(record.get(key)) for key in header] for record in records)]
    return Grid(name, rows, range(len(rows)), separator=",", unit="observation")


def _cell(value: object) -> Cell:
    return "" if value is None else text(str(value).encode(errors="replace").decode().strip())
