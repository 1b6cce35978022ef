"""The Philadelphia Fed's real-time data: a column for each vintage, headed ROUTPUT65Q4, IPT62M11 or GDPPLUS_082913."""

import re
from datetime import date, datetime

from greenshoots.data.notation.dates import CellDate, parse
from greenshoots.data.notation.numbers import is_number
from greenshoots.data.readers.parsing.reading import ReadOptions
from greenshoots.data.readers.tables.contents import TableContents, observe
from greenshoots.data.readers.tables.table import Table

_HEADING = re.compile(r"([A-Za-z]\w*?)(?:(\d\d)(?:Q([1-4])|M(0?[1-9]|1[0-2]))|_(\d{6}))", re.ASCII)
_FIRST_VINTAGE_YEAR = 1960


def read(table: Table, options: ReadOptions, notices: list[str]) -> TableContents | None:
    """One series with its vintages; None if the headings are not of this form."""
    matches = [match for column in table.numeric if (match := _HEADING.fullmatch(table.headings[column]))]
    if len(matches) < max(len(table.numeric), 2) or len({(match[1], bool(match[5])) for match in matches}) > 1:
        return None
    if matches[0][5]:
        days = _release_days(table, [match[5] for match in matches])
        if days is None:
            return None
        notices.append(f"The headings were read as days of release: '{matches[0][0]}' is {days[0]}.")
    else:
        days = [_middle_day(match) for match in matches]
        notices.append("The file names each vintage by its quarter or month; it is dated the 15th of the middle month.")
    observations = observe(table, table.numeric, matches[0][1], [day.isoformat() for day in days], options, notices)
    return TableContents("Philadelphia Fed real-time", table, observations, snapshots=True)


def _middle_day(match: re.Match[str]) -> date:
    year = _FIRST_VINTAGE_YEAR + (int(match[2]) - _FIRST_VINTAGE_YEAR) % 100
    return date(year, 3 * int(match[3]) - 1 if match[3] else int(match[4]), 15)


def _release_days(table: Table, digits: list[str]) -> list[date] | None:
    """Six digits may be a code. They are month, day and year if they rise, each soon after its column's last figure."""
    try:
        days = [datetime.strptime(one, "%m%d%y").date() for one in digits]
    except ValueError:
        return None
    years = [
        found.day.year if isinstance(found, CellDate) else found.year if found else 0
        for found in map(parse, table.texts(table.period))
    ]
    reach = [
        max((year for year, cell in zip(years, table.texts(column), strict=True) if is_number(cell)), default=0)
        for column in table.numeric
    ]
    is_timely = all(0 <= day.year - year <= 1 for day, year in zip(days, reach, strict=True))
    return days if is_timely and days == sorted(days) else None
