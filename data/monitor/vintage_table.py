"""The text of a vintages.csv as Greenshoots writes it, or as a spreadsheet in any language saves it again."""

import csv
import math
import re
from array import array
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date
from itertools import compress, count
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from greenshoots.data.calendar.periods import month_of, period_name
from greenshoots.data.notation.cells import PADDING
from greenshoots.data.notation.dates import CellDate, Unordered, forced_order, parse, serial_day
from greenshoots.data.notation.numbers import LARGEST, evident_mark, parse_number
from greenshoots.data.notation.parts import Span
from greenshoots.data.support.arrays import Floats, Ints
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.messages import at_line
from greenshoots.data.support.progress import in_blocks, stage
from greenshoots.data.support.text import lines_of

from .definition import Series

COLUMNS = ("series", "period", "vintage", "value")

_SEPARATORS = ",;\t|"
_DECLARED = re.compile(r'"?sep=.*')
_STANDARD = re.compile(r"|\d{4}(-\d\d(-\d\d)?|Q\d)")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_BLOCK_ROWS = 50_000


class Style(NamedTuple):
    """How a vintage file is written, so that more rows can be made to match."""

    header: tuple[str, ...] = COLUMNS  # in lower case, with any columns of the user's own; empty if the file is
    separator: str = ","
    decimal: str = "."


class Column(NamedTuple):
    """Cells that mostly repeat: the texts, and each row's position among them."""

    texts: list[str]
    codes: Ints

    def cell(self, row: int) -> str:
        """The text in one row."""
        return self.texts[int(self.codes[row])]

    def respelled(self, spellings: dict[str, str]) -> "Column":
        """With each of these texts replaced."""
        return Column([spellings.get(text, text) for text in self.texts], self.codes)

    def followed_by(self, more: "Column") -> "Column":
        """Both columns, one under the other."""
        return Column(self.texts + more.texts, np.concatenate([self.codes, more.codes + len(self.texts)]))


@dataclass(frozen=True, eq=False)
class VintageTable:
    """A vintage file's rows of figures: in the standard spellings, unless they are in no known one."""

    style: Style
    series: Column
    periods: Column
    vintages: Column
    values: NDArray[Any]  # of text
    numbers: Floats  # see `number_in`
    first_lines: Ints  # where each row begins, counted from 1
    lines: Ints  # and where it ends, which is later if a note of the user's has line breaks
    shows_decimal: bool  # whether some value proves the decimal mark, so that no later one can change it


# An import adds a few lines to a text that was just read, and is opened again at once: only those lines are new work.
_last_read: tuple[str, VintageTable] | None = None


def read_table(text: str, path: Path, series: Collection[Series]) -> VintageTable:
    """The rows of the text of a vintage file for these series."""
    global _last_read
    table = (_last_read and _continued(*_last_read, text, path)) or _whole(text, path)
    _last_read = text, table
    ids = {one.id for one in series}
    # A spreadsheet drops the zeros that start an id such as 001585934.
    shortened = {name.lstrip("0"): name for name in ids if name.isdigit() and name.lstrip("0") not in ids}
    names = table.series.respelled(shortened)
    return replace(table, series=names, periods=_months_restored(table.periods, names, series, path))


def _months_restored(periods: Column, names: Column, series: Collection[Series], path: Path) -> Column:
    """A spreadsheet makes a month its first day. Only in a weekly or daily series is that the day itself."""
    is_first = np.array([len(cell) == 10 and cell.endswith("-01") and cell[4] == "-" for cell in periods.texts], bool)
    if not is_first.any():
        return periods
    firsts, is_day = is_first[periods.codes], np.array([len(cell) == 10 for cell in periods.texts])[periods.codes]
    kept, with_history = np.zeros(len(firsts), bool), []
    for one in filter(lambda one: one.intramonthly, series):
        own = np.array([name == one.id for name in names.texts])[names.codes]
        # A monthly history that has nothing after it yet is all first days.
        if not (one.monthly_history and firsts[own].all() and own.sum() > 1):
            kept |= own
            with_history += [one] * bool(one.monthly_history and is_day[own].all() and firsts[own].any())
    if with_history and (firsts & ~kept).any():
        raise MonitorError(
            path,
            " has had its months turned into days, so the monthly history of ",
            with_history[0],
            " cannot be told from its later figures. Restore the file from a copy, and keep its periods as text.",
        )
    texts = periods.texts + [cell[:7] for cell in periods.texts]
    return _column(texts, periods.codes + len(periods.texts) * (firsts & ~kept))


def number_in(value: str) -> float:
    """The number in a value of the standard spelling: NaN if it is empty, and infinite if it is no number."""
    if not value:
        return math.nan
    return number if _NUMBER.fullmatch(value) and abs(number := float(value)) < LARGEST else math.inf


def _whole(text: str, path: Path) -> VintageTable:
    top = next((line for line in lines_of(text) if line.strip(PADDING + _SEPARATORS) and not _DECLARED.match(line)), "")
    separator = max(
        _SEPARATORS, key=lambda mark: sum(c.strip(PADDING + '"') in COLUMNS for c in top.lower().split(mark))
    )
    with stage(0, 0.7):
        records = _records(text, separator, path)
        style = Style(_header(records, separator, path), separator)
        cells = _cells(records, style, path)
    periods, vintages = _restore_dates(cells.periods, cells.vintages, path)
    with stage(0.7, 1):
        return _table(cells._replace(periods=periods, vintages=vintages), style, evident_mark(cells.values), path)


def _continued(before: str, table: VintageTable, text: str, path: Path) -> VintageTable | None:
    """What `_whole(text)` gives, from the table of its beginning; None if the rest may change how that is read."""
    if text == before:
        return table
    if not (table.shows_decimal and before.endswith("\n") and text.startswith(before)):
        return None
    lines = before.count("\n") + (before.count("\r") - before.count("\r\n") if "\r" in before else 0)
    cells = _cells(_records(text[len(before) :], table.style.separator, path, lines), table.style, path)
    if any(_unusual_dates(cells.periods, cells.vintages)):
        return None
    more = _table(cells, table.style, table.style.decimal, path)
    return replace(
        table,
        series=table.series.followed_by(more.series),
        periods=table.periods.followed_by(more.periods),
        vintages=table.vintages.followed_by(more.vintages),
        values=np.concatenate([table.values, more.values]),
        numbers=np.concatenate([table.numbers, more.numbers]),
        first_lines=np.concatenate([table.first_lines, more.first_lines]),
        lines=np.concatenate([table.lines, more.lines]),
    )


_Record = tuple[list[str], int, int]  # a row's cells, and the lines on which it begins and ends


def _records(text: str, separator: str, path: Path, lines_above: int = 0) -> Iterator[_Record]:
    reader = csv.reader(lines_of(text), delimiter=separator, strict=True, skipinitialspace=True)
    line = lines_above
    try:
        for row in reader:
            yield row, line + 1, (line := lines_above + reader.line_num)
    except csv.Error as error:
        line = lines_above + reader.line_num
        raise MonitorError(at_line(path, line), f": {error}. Check its quotation marks.") from None


def _header(records: Iterator[_Record], separator: str, path: Path) -> tuple[str, ...]:
    """Read on to the header, and return it."""
    for row, first, line in records:
        headings = [cell.strip(PADDING) for cell in row]
        if not any(headings) or (first == 1 and _DECLARED.match(headings[0])):
            continue
        header = tuple(cell.lower() for cell in headings)
        if any(header.count(column) != 1 for column in COLUMNS):
            raise MonitorError(
                at_line(path, line),
                f": the header is '{separator.join(headings)[:80]}'. It must have each of {','.join(COLUMNS)} once.",
            )
        return header
    return ()


class _Cells(NamedTuple):
    series: Column
    periods: Column
    vintages: Column
    values: list[str]
    first_lines: Ints
    lines: Ints


def _cells(records: Iterable[_Record], style: Style, path: Path) -> _Cells:
    """The four columns as they are written, less the rows that are empty or hold nothing but a note."""
    header = style.header or COLUMNS
    series, period, vintage, value = order = [header.index(column) for column in COLUMNS]
    named, needed = max(position for position, name in enumerate(header) if name) + 1, max(order) + 1
    # Each distinct text gets a number, so that all later work on it is done once.
    numbering: defaultdict[str, int] = defaultdict(count().__next__)
    values, fields = [], array("q")
    for row, first, line in records:
        if len(row) != named:
            if not "".join(row).strip(PADDING):
                continue
            # Notes beside the table need no heading, but digits there are what a decimal comma leaves.
            if len(row) < needed or (style.separator == "," and "".join(row[named:][:1]).strip(PADDING).isdigit()):
                raise MonitorError(
                    at_line(path, line),
                    f" has {len(row)} cells instead of {named}. Write {','.join(COLUMNS)}, with a decimal point and "
                    "no thousands separator.",
                )
        if (written := row[value].strip(PADDING)) or (row[series] + row[period] + row[vintage]).strip(PADDING):
            values.append(written)
            fields.fromlist([numbering[row[series]], numbering[row[period]], numbering[row[vintage]], first, line])
    texts, columns = [text.strip(PADDING) for text in numbering], np.array(fields, np.int64).reshape(-1, 5).T
    names, periods, vintages = (_column(texts, codes) for codes in columns[:3])
    return _Cells(names, periods, vintages, values, columns[3].copy(), columns[4].copy())


def _column(texts: list[str], codes: Ints) -> Column:
    """With only the texts that it uses."""
    used = np.bincount(codes, minlength=len(texts)) > 0
    return Column(list(compress(texts, used)), (used.cumsum() - 1)[codes])


def _table(cells: _Cells, style: Style, evident: str | None, path: Path) -> VintageTable:
    """The table of cells whose dates are restored. `evident` is the decimal mark, if the file shows it."""
    style = style._replace(decimal=evident or _usual_mark(cells.values, cells.lines, style.separator, path))
    values, numbers = np.empty(len(cells.values), np.dtypes.StringDType()), np.empty(len(cells.values))
    for block in in_blocks(len(values), _BLOCK_ROWS):
        values[block] = restored = _restore_values(cells.values[block], cells.lines[block], style.decimal, path)
        numbers[block] = list(map(number_in, restored))
    return VintageTable(style, *cells[:3], values, numbers, cells.first_lines, cells.lines, evident is not None)


def _unusual_dates(periods: Column, vintages: Column) -> tuple[set[str], set[str]]:
    return (
        {cell for cell in periods.texts if not _STANDARD.fullmatch(cell)},
        {cell for cell in vintages.texts if not _STANDARD.fullmatch(cell)},
    )


def _restore_dates(period_column: Column, vintage_column: Column, path: Path) -> tuple[Column, Column]:
    """Jan-04 becomes 2004-01, and 13.02.2004 becomes 2004-02-13. What stays in doubt is left as it is."""
    periods, vintages = _unusual_dates(period_column, vintage_column)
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
            path,
            " has periods with two-digit years that span a century, so Jan-20 may be in 1920 or in 2020. Restore "
            "the file from a copy, and format its periods as yyyy-mm before saving it.",
        )
    period_names = {
        cell: period_name(month_of(found.day), "quarterly" if found.span == Span.QUARTER else "monthly")
        for cell, found in dates.items()
        if found.span not in (Span.YEAR, Span.DAY) and found.day.day == 1
    }
    days = {cell: found.day.isoformat() for cell, found in dates.items() if found.span == Span.DAY}
    return period_column.respelled(period_names | days), vintage_column.respelled(days)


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


def _usual_mark(values: list[str], lines: Ints, separator: str, path: Path) -> str:
    """The decimal mark of a file in which no value shows it."""
    decimal, grouping = (",", ".") if separator == ";" else (".", ",")
    for line, value in zip(lines, values, strict=True):
        if grouping in value and parse_number(value):
            raise MonitorError(
                at_line(path, line),
                f": '{value}' may have a decimal mark or a thousands separator. Write decimals with '{decimal}', and "
                "no thousands separator.",
            )
    return decimal


def _restore_values(values: list[str], lines: Ints, decimal: str, path: Path) -> list[str]:
    """Write each value with a decimal point and no other mark."""
    for k, value in enumerate(values):
        if decimal == "." and "," not in value and value.isascii() and "'" not in value:
            continue
        number = parse_number(value)
        if number and decimal in number.values and not number.flagged and "%" not in value:
            values[k] = repr(number.values[decimal]).removesuffix(".0")
        elif number and decimal == "," and "." in value:
            raise MonitorError(
                at_line(path, lines[k]),
                f": '{value}' has a decimal point, but the file has decimal commas. Use one mark throughout.",
            )
    return values
