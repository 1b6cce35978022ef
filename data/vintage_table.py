"""The text of a vintages.csv as Greenshoots writes it, or as a spreadsheet in any language saves it again."""

import csv
import io
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import NamedTuple

from .errors import MonitorError
from .notation.cells import PADDING
from .notation.dates import CellDate, Unordered, forced_order, parse, serial_day
from .notation.numbers import evident_mark, parse_number
from .notation.parts import Span
from .periods import month_of, period_name

COLUMNS = ("series", "period", "vintage", "value")

_SEPARATORS = ",;\t|"
_DECLARED = re.compile(r'"?sep=.*')
_STANDARD = re.compile(r"|\d{4}(-\d\d(-\d\d)?|Q\d)")


class Record(NamedTuple):
    """One row of figures: the lines that it takes up, counted from 1, and its cells in the order of COLUMNS."""

    first_line: int
    line: int
    cells: list[str]  # in the standard spellings, unless they are in no known one


@dataclass(frozen=True)
class VintageTable:
    """A vintage file's rows, and how to write more of them so that they match."""

    records: list[Record]
    header: list[str]  # in lower case, with any columns of the user's own; empty if the file is
    separator: str = ","
    decimal: str = "."


def read_table(text: str, path: Path, ids: Collection[str]) -> VintageTable:
    """The rows of a vintage file's text. `ids` are the monitor's series."""
    lines = io.StringIO(text, newline="").readlines()
    top = next((line for line in lines if line.strip(PADDING + _SEPARATORS) and not _DECLARED.match(line)), "")
    separator = max(
        _SEPARATORS, key=lambda mark: sum(c.strip(PADDING + '"') in COLUMNS for c in top.lower().split(mark))
    )
    rows = _rows(lines, separator, path)
    first = next(rows, None)
    if first is None:
        return VintageTable([], [])
    header = [cell.lower() for cell in first.cells]
    if any(header.count(column) != 1 for column in COLUMNS):
        raise MonitorError(
            f"{path}, line {first.line}: the header is '{separator.join(first.cells)[:80]}'. "
            f"It must have each of {','.join(COLUMNS)} once."
        )
    order = [header.index(column) for column in COLUMNS]
    named, needed = max(position for position, name in enumerate(header) if name) + 1, max(order) + 1
    records = []
    for first_line, line, cells in rows:
        # Notes beside the table need no heading, but digits there are what a decimal comma leaves.
        if len(cells) < needed or (len(cells) > named and cells[named].isdigit() and separator == ","):
            raise MonitorError(
                f"{path}, line {line} has {len(cells)} cells instead of {named}. Write "
                f"{','.join(COLUMNS)}, with a decimal point and no thousands separator."
            )
        if any(own := [cells[position] for position in order]):
            records.append(Record(first_line, line, own))
    _restore_ids(records, ids)
    _restore_dates(records, path)
    return VintageTable(records, header, separator, _restore_values(records, separator, path))


def _rows(lines: list[str], separator: str, path: Path) -> Iterator[Record]:
    reader = csv.reader(lines, delimiter=separator, strict=True, skipinitialspace=True)
    before = 0
    try:
        for record in reader:
            cells = [cell.strip(PADDING) for cell in record]
            if any(cells) and (before or not _DECLARED.match(cells[0])):
                yield Record(before + 1, reader.line_num, cells)
            before = reader.line_num
    except csv.Error as error:
        raise MonitorError(f"{path}, line {reader.line_num}: {error}. Check its quotation marks.") from None


def _restore_ids(records: list[Record], ids: Collection[str]) -> None:
    """A spreadsheet drops the zeros that start an id such as 001585934."""
    padded = {name.lstrip("0"): name for name in ids if name.isdigit() and name.lstrip("0") not in ids}
    for record in records if padded else ():
        record.cells[0] = padded.get(record.cells[0], record.cells[0])


def _restore_dates(records: list[Record], path: Path) -> None:
    """Jan-04 and 01/01/2004 become 2004-01, and 13.02.2004 becomes 2004-02-13. What stays in doubt is left as it is."""
    periods = {
        cell for cell in {record.cells[1] for record in records} if len(cell) > 7 or not _STANDARD.fullmatch(cell)
    }
    vintages = {cell for cell in {record.cells[2] for record in records} if not _STANDARD.fullmatch(cell)}
    if not periods and not vintages:
        return
    unordered = [found for cell in sorted(periods | vintages) if isinstance(found := parse(cell), Unordered)]
    # A spreadsheet makes a month its first day.
    months = [found for cell in periods if isinstance(found := parse(cell), Unordered) and found.first != found.second]
    order = (
        forced_order(unordered)
        or next(("dmy" if day.first == 1 else "mdy" for day in months if 1 in (day.first, day.second)), None)
        or ("dmy" if all(day.dotted for day in unordered) else None)
    )
    dates = {cell: found for cell in periods | vintages if (found := _date(cell, order))}
    years = [dates[cell].day.year for cell in periods & dates.keys() if not re.search(r"\d{4}", cell)]
    if years and max(years) - min(years) >= 99:
        raise MonitorError(
            f"{path} has periods with two-digit years that span a century, so Jan-20 may be in 1920 or in 2020. "
            "Restore the file from a copy, and format its periods as yyyy-mm before saving it."
        )
    period_names = {
        cell: period_name(month_of(found.day), "quarterly" if found.span == Span.QUARTER else "monthly")
        for cell, found in dates.items()
        if found.span != Span.YEAR and found.day.day == 1
    }
    days = {cell: found.day.isoformat() for cell, found in dates.items() if found.span == Span.DAY}
    for record in records:
        _, period, vintage, _ = record.cells
        record.cells[1:3] = period_names.get(period, period), days.get(vintage, vintage)


def _date(cell: str, order: str | None) -> CellDate | None:
    if day := serial_day(cell):
        return CellDate(Span.DAY, day)
    found = parse(cell)
    if isinstance(found, Unordered) and not found.year_may_lead and (order or found.first == found.second):
        day_of_month, month = (found.second, found.first) if order == "mdy" else (found.first, found.second)
        found = CellDate(Span.DAY, date(found.year, month, day_of_month)) if month <= 12 else None
    if not isinstance(found, CellDate):
        return None
    if found.day.year > date.today().year + 1 and not re.search(r"\d{4}", cell):  # Jan-35 has been, so it is 1935
        return found._replace(day=found.day.replace(year=found.day.year - 100))
    return found


def _restore_values(records: list[Record], separator: str, path: Path) -> str:
    """Write each value with a decimal point and no other mark, and return the file's own decimal mark."""
    marked = [record for record in records if "," in record.cells[3] or "." in record.cells[3]]
    decimal = evident_mark(record.cells[3] for record in marked)
    if decimal is None:
        decimal = "," if separator == ";" else "."
        grouping = "." if decimal == "," else ","
        if doubtful := next((one for one in marked if grouping in one.cells[3] and parse_number(one.cells[3])), None):
            raise MonitorError(
                f"{path}, line {doubtful.line}: '{doubtful.cells[3]}' may have a decimal mark or a thousands "
                f"separator. Write decimals with '{decimal}', and no thousands separator."
            )
    for record in records:
        value = record.cells[3]
        if decimal == "." and "," not in value and value.isascii() and "'" not in value:
            continue
        number = parse_number(value)
        if number and decimal in number.values and not number.flagged and "%" not in value:
            record.cells[3] = repr(number.values[decimal]).removesuffix(".0")
        elif number and decimal == "," and "." in value:
            raise MonitorError(
                f"{path}, line {record.line}: '{value}' has a decimal point, but the file has decimal commas. "
                "Use one mark throughout."
            )
    return decimal
