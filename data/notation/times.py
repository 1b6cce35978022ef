"""The time of day after a date, with its time zone."""

import re
from typing import NamedTuple

from .cells import Cell

TIME = (
    r"[t ](?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:\.\d+)?)? ?(?P<half>[ap]m)? ?"
    r"(?P<zone>z|utc|gmt|cest|cet|uhr|(?:utc|gmt)?(?P<hours>[-+]\d\d):?(?P<minutes>\d\d)?)?"
)
HOUR = 3600  # seconds

_ENDING = re.compile(rf"{TIME}$", re.IGNORECASE)


class TimeOfDay(NamedTuple):
    """A time as written."""

    seconds: int  # since midnight
    offset: int | None  # seconds ahead of UTC, if it says so


def time_of_day(cell: Cell) -> TimeOfDay | None:
    """The time that ends a cell; None if it has none."""
    if not isinstance(cell, str) or ":" not in cell or not (match := _ENDING.search(cell)):
        return None
    hour, offset = int(match["hour"]), None
    if match["half"]:
        hour = hour % 12 + 12 * (match["half"].lower() == "pm")
    if match["hours"]:
        offset = HOUR * int(match["hours"]) + 60 * int(match["hours"][0] + (match["minutes"] or "0"))
    elif (match["zone"] or "").lower() in ("z", "utc", "gmt"):
        offset = 0
    return TimeOfDay(HOUR * hour + 60 * int(match["minute"]) + int(match["second"] or 0), offset)
