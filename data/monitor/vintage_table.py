"""The text of a vintages.csv as Greenshoots writes it, or as a spreadsheet in any language saves it again."""

import csv
import io
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import compress
from pathlib import Path
from typing import NamedTuple

from greenshoots.data.calendar.periods import month_of, period_name
from greenshoots.data.notation.cells import PADDING
from greenshoots.data.notation.dates import CellDate, Unordered, forced_order, parse, serial_day
from greenshoots.data.notation.numbers import evident_mark, parse_number
from greenshoots.data.notation.parts import Span
from greenshoots.data.support.errors import MonitorError

COLUMNS = ("series", "period", "vintage", "value")

_SEPARATORS = ",;\t|"
_DECLARED = re.compile(r'"?sep=.*')
_STANDARD = re.compile(r"|\d{4}(-\d\d(-\d\d)?|Q\d)")


class Cells(NamedTuple):
    """The rows of figures, a list per column: in the standard spellings, unless they are in no known one."""

    series: list[str]
    periods: list[str]
    vintages: list[str]
    values: list[str]


@dataclass(frozen=True)
class VintageTable:
    """A vintage file's rows, and how to write more of them so that they match."""

    header: list[str]  # in lower case, with any columns of the user's own; empty if the file is
    separator: str = ","
    decimal: str = "."
    cells: Cells = field(default_factory=lambda: Cells([], [], [], []))
    first_lines: Sequence[int] = ()  # where each row begins, counted from 1
    lines: Sequence[int] = ()  # and where it ends, which is later if a note of the user's has line breaks


def read_table(text: str, path: Path, ids: Collection[str]) -> VintageTable:
    """The rows of a vintage file's text. `ids` are the monitor's series."""
    lines = io.StringIO(text, newline="").readlines()
    top = next((line for line in lines if line.strip(PADDING + _SEPARATORS) and not _DECLARED.match(line)), "")
    separator = max(
        _SEPARATORS, key=lambda mark: sum(c.strip(PADDING + '"') in COLUMNS for c in top.lower().split(mark))
    )
    rows, ends = _split(lines, separator, path)
    filled = [k for k, row in enumerate(rows) if "".join(row).strip(PADDING)]
    if filled[:1] == [0] and _DECLARED.match(rows[0][0].strip(PADDING)):
        del filled[0]
    if not filled:
        return VintageTable([])
    headings = [cell.strip(PADDING) for cell in rows[filled[0]]]
    header = [cell.lower() for cell in headings]
    if any(header.count(column) != 1 for column in COLUMNS):
        raise MonitorError(
            f"{path}, line {ends[filled[0]]}: the header is '{separator.join(headings)[:80]}'. "
            f"It must have each of {','.join(COLUMNS)} once."
        )
    order, body = [header.index(column) for column in COLUMNS], filled[1:]
    named, needed = max(position for position, name in enumerate(header) if name) + 1, max(order) + 1
    for k in (k for k in body if len(rows[k]) != named):
        # Notes beside the table need no heading, but digits there are what a decimal comma leaves.
        if len(rows[k]) < needed or (separator == "," and "".join(rows[k][named : named + 1]).strip(PADDING).isdigit()):
            raise MonitorError(
                f"{path}, line {ends[k]} has {len(rows[k])} cells instead of {named}. Write "
                f"{','.join(COLUMNS)}, with a decimal point and no thousands separator."
            )
    columns = [[rows[k][position].strip(PADDING) for k in body] for position in order]
    if "" in columns[0]:  # there may be rows with nothing but a note
        own = list(map(any, zip(*columns, strict=True)))
        body, columns = list(compress(body, own)), [list(compress(column, own)) for column in columns]
    cells, last_lines = Cells(*columns), [ends[k] for k in body]
    _restore_ids(cells, ids)
    _restore_dates(cells, path)
    decimal = _restore_values(cells.values, last_lines, separator, path)
    return VintageTable(header, separator, decimal, cells, [ends[k - 1] + 1 for k in body], last_lines)


def _split(lines: list[str], separator: str, path: Path) -> tuple[list[tuple[str, ...]], list[int]]:
    """Each row's cells, and the line on which it ends."""
    reader = csv.reader(lines, delimiter=separator, strict=True, skipinitialspace=True)
    rows, ends = [], []
    try:
        for row in reader:
            rows.append(tuple(row))  # which the garbage collector, unlike a list, looks at only once
            ends.append(reader.line_num)
    except csv.Error as error:
        raise MonitorError(f"{path}, line {reader.line_num}: {error}. Check its quotation marks.") from None
    return rows, ends


def _respell(column: list[str], spellings: dict[str, str]) -> None:
    if spellings:
        column[:] = map(spellings.get, column, column)


def _restore_ids(cells: Cells, ids: Collection[str]) -> None:
    """A spreadsheet drops the zeros that start an id such as 001585934."""
    _respell(cells.series, {name.lstrip("0"): name for name in ids if name.isdigit() and name.lstrip("0") not in ids})


def _restore_dates(cells: Cells, path: Path) -> None:
    """Jan-04 and 01/01/2004 become 2004-01, and 13.02.2004 becomes 2004-02-13. What stays in doubt is left as it is."""
    periods = {cell for cell in set(cells.periods) if len(cell) > 7 or not _STANDARD.fullmatch(cell)}
    vintages = {cell for cell in set(cells.vintages) if not _STANDARD.fullmatch(cell)}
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
    _respell(cells.periods, period_names)
    _respell(cells.vintages, days)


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


def _restore_values(values: list[str], lines: list[int], separator: str, path: Path) -> str:
    """Write each value with a decimal point and no other mark, and return the file's own decimal mark."""
    decimal = evident_mark(values)
    if decimal is None:
        decimal = "," if separator == ";" else "."
        grouping = "." if decimal == "," else ","
        for line, value in zip(lines, values, strict=True):
            if grouping in value and parse_number(value):
                raise MonitorError(
                    f"{path}, line {line}: '{value}' may have a decimal mark or a thousands "
                    f"separator. Write decimals with '{decimal}', and no thousands separator."
                )
    for k, value in enumerate(values):
        if decimal == "." and "," not in value and value.isascii() and "'" not in value:
            continue
        number = parse_number(value)
        if number and decimal in number.values and not number.flagged and "%" not in value:
            values[k] = repr(number.values[decimal]).removesuffix(".0")
        elif number and decimal == "," and "." in value:
            raise MonitorError(
                f"{path}, line {lines[k]}: '{value}' has a decimal point, but the file has decimal commas. "
                "Use one mark throughout."
            )
    return decimal
