"""Periods that no single cell spells out: split over columns, or with the year left out."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby, pairwise

from greenshoots.data.notation.cells import Cell, text
from greenshoots.data.notation.dates import (
    CellDate,
    Fiscal,
    Fractional,
    Parsed,
    Unordered,
    is_period,
    parse,
    year_label,
)
from greenshoots.data.notation.numbers import is_number
from greenshoots.data.notation.parts import Part, Span, are_parts, is_summary, parse_part
from greenshoots.data.readers.parsing import vocabulary
from greenshoots.data.readers.parsing.grid import SAMPLE, TOP_ROWS, Grid, sample
from greenshoots.data.readers.parsing.vocabulary import heading_key

from .headings import counted_from
from .respelling import with_plain_dates

_Rows = list[list[Cell]]

_PART_HEADINGS = vocabulary.MONTH | vocabulary.QUARTER | {"period", "periode", "periodo"}
_LABELLED_PERIOD = re.compile(r"(?:(.+) )?(\d{4}[MQKTÁ]\d\d?\*?)(?: (.+))?")


def with_whole_periods(grid: Grid) -> Grid:
    """The grid with each such period written out in one cell."""
    grid = with_plain_dates(grid)
    looked_at = sample(len(grid.rows))
    parts_of: dict[int, list[int]] = {}
    carried = []
    for column in range(grid.width):
        rows = [row for row in looked_at if parse_part(grid.rows[row][column])]
        if not rows:
            continue
        if _leaves_out_years(grid, column, rows):
            carried.append(column)
        elif _holds_parts(grid, column, rows) and (year := _year_column(grid, column, rows)) is not None:
            parts_of.setdefault(year, []).append(column)
    if not parts_of and not carried:
        return grid
    cells = [list(row) for row in grid.rows]
    for column in carried:
        _carry_years(cells, column)
    headed = [_join(grid, cells, year, parts) for year, parts in parts_of.items()]
    return replace(grid, rows=cells, joined=not all(headed))


def with_labels_apart(grid: Grid) -> Grid:
    """A header of cells such as `Index 2011M09`, as PxWeb writes it, made a row of labels over one of periods."""
    for row, cells in enumerate(grid.rows[:TOP_ROWS]):
        matches = [_LABELLED_PERIOD.fullmatch(text(cell)[-300:]) for cell in cells]
        if sum(map(bool, matches)) >= 2:
            labels = [" ".join(filter(None, (match[1], match[3]))) if match else "" for match in matches]
            periods = [match[2] if match else cell for match, cell in zip(matches, cells, strict=True)]
            rows = [*grid.rows[:row], labels, periods, *grid.rows[row + 1 :]]
            return replace(grid, rows=rows, lines=[*grid.lines[: row + 1], *grid.lines[row:]], lengths=())
    return grid


def _heading(grid: Grid, column: int, first: int) -> str:
    """The key of the nearest cell above the row `first` that is neither empty, a year nor a summary."""
    above = (grid.rows[row][column] for row in range(first - 1, max(first - SAMPLE, -1), -1))
    keys = (heading_key(cell) for cell in above if cell != "" and not year_label(cell))
    return next((key for key in keys if key in vocabulary.PERIOD or "year" in key or not is_summary(key)), "")


def _filled(grid: Grid, column: int, first: int, last: int) -> list[Cell]:
    return [cell for row in sample(len(grid.rows)) if first <= row <= last and (cell := grid.rows[row][column]) != ""]


def _leaves_out_years(grid: Grid, column: int, rows: list[int]) -> bool:
    """Whether the column runs 2011 Jan, Feb, Mar or 2011, Q1, Q2, as in a printed bulletin."""
    if not rows[0] or not is_period(grid.rows[rows[0] - 1][column]):
        return False
    cells = _filled(grid, column, rows[0], len(grid.rows))
    numbers = [cell for cell in cells if is_number(cell) and not is_period(cell)]
    if not numbers:
        return True
    # Bare numbers must step on from a month that is written whole, and lead to another.
    months = [_month_in(cell) for cell in (grid.rows[rows[0] - 1][column], *cells[: SAMPLE // 3])]
    steps = sum(before > 0 and after == before + 1 for before, after in pairwise(months))
    turns_the_year = any(is_period(cell) and not year_label(cell) for cell in cells)
    return turns_the_year and 3 * steps > 2 * (len(months) - 1) and all(map(parse_part, numbers))


def _month_in(cell: Cell) -> int:
    """The month that a cell names, with its year or without; otherwise 0."""
    found = parse(cell)
    part = parse_part(_year_and_part(found)[1] if found else cell)
    return part.month if part else 0


def _prefix(heading: str) -> str:
    """Q or M for a heading that has a word for quarters or months in it, as OBS_QUARTER has."""
    words = set(heading.split("_"))
    return "Q" if words & vocabulary.QUARTER else "M" if words & vocabulary.MONTH else ""


def _prefixed(prefix: str, cell: Cell) -> str:
    written = text(cell).removesuffix(".0")
    return prefix + written if written.isdigit() else written


def _is_part_heading(heading: str) -> bool:
    return heading in _PART_HEADINGS or (len(heading) < 20 and bool(_prefix(heading)))


def _is_stepwise(cells: Sequence[Cell]) -> bool:
    months = [part.month for cell in cells if (part := parse_part(cell))]
    steps = [{before, after} for before, after in pairwise(months) if after != before]
    return 2 * sum(max(step) - min(step) == 1 or step in ({1, 4}, {1, 12}) for step in steps) > len(steps)


def _holds_parts(grid: Grid, column: int, rows: list[int]) -> bool:
    cells = _filled(grid, column, rows[0], rows[-1])
    parts = [cell for cell in cells if parse_part(cell)]
    heading = _heading(grid, column, rows[0])
    if 2 * len(parts) <= sum(not is_summary(cell) for cell in cells):
        return False
    if heading in _PART_HEADINGS:
        return True
    if _prefix(heading) and _is_stepwise(parts):
        return True
    if 0 < 2 * sum(map(is_number, parts)) < len(parts) and _is_stepwise(parts):  # most are named
        return are_parts(parts)
    if any(map(is_number, parts)):  # under any other heading, 1 to 4 may be regions
        enough = sum(map(is_number, parts)) == len(cells) > 3 or len(parts) == len(cells) > 11
        return not heading and enough and _is_stepwise(parts)
    return are_parts(parts)


def _year_column(grid: Grid, part: int, rows: list[int]) -> int | None:
    """The nearest column of years, for choice one headed as such and then one on the left."""
    found = []
    for column in range(max(part - 30, 0), min(part + 30, grid.width)):
        cells = _filled(grid, column, rows[0] - 1, rows[-1])
        cells = [cell for place, cell in enumerate(cells) if place > 1 or text(cell) != "1"]  # the column's number
        years = [label for cell in cells if (label := year_label(cell))]
        headed = _heading(grid, column, rows[0]) in vocabulary.PERIOD
        repeat = 2 * len(set(years)) <= len(rows) + 1
        words = sum(isinstance(cell, str) and not is_number(cell) and not is_period(cell) for cell in cells)
        # Beside a new year on every row, 1, 2, 3 only count.
        counts = len(set(years)) >= len(rows) > 2 and all(is_number(grid.rows[row][part]) for row in rows)
        counts = counts and counted_from([text(grid.rows[row][part]) for row in rows]) is not None
        if (
            years
            and not counts
            and len(years) >= max(words, len(cells) - words)
            and (headed or repeat)
            and column != part
        ):
            found.append((not headed, column > part, abs(column - part), column))
    return min(found)[-1] if found else None


def _join(grid: Grid, cells: _Rows, year: int, parts: list[int]) -> bool:
    """Write each row's period in the column of years and empty the others. Returns whether any had a heading."""
    firsts = {column: next(row for row, line in enumerate(cells) if parse_part(line[column])) for column in parts}
    headings = {column: _heading(grid, column, first) for column, first in firsts.items()}
    prefixes = {column: _prefix(heading) for column, heading in headings.items()}
    first = min(firsts.values())
    days = (c for c in range(min(grid.width, 20)) if _heading(grid, c, first) in vocabulary.DAY)
    day = next(days, None)
    _raise_years(cells, year, parts[0], first)
    years: dict[int, str] = {}
    within: dict[int, str] = {}
    current, over_years = None, _heading(grid, year, first)
    # 年度 is the fiscal year in Japanese, but any year in Chinese.
    is_fiscal = vocabulary.names_fiscal(over_years) or (over_years == "年度" and "四半期" in headings.values())
    for row, line in enumerate(cells):
        current = year_label(line[year]) if line[year] != "" else current  # often written once for each year
        spelled = {c: _prefixed(prefixes[c], line[c]) for c in parts if line[c] != ""}
        if current is None and row < first and any(_is_part_heading(heading_key(line[c])) for c in parts):
            line[year] = line[year] or next(line[c] for c in spelled)
            for column in [*parts, *([] if day is None else [day])]:
                line[column] = ""
        if current is None or not spelled:
            if row >= first and line[year] == "":
                line[year] = next((one for one in spelled.values() if parse_part(one)), "")  # to be refused
            continue
        finest = min(spelled.values(), key=lambda one: part.span if (part := parse_part(one)) else Span.YEAR)
        years[row], within[row] = ("FY" if is_fiscal and current.isdigit() else "") + current, finest
        for column, one in spelled.items():
            if one == finest or not parse_part(one) or _agree(one, finest):
                line[column] = ""
    for row, period in _periods(years, within).items():
        if day is not None and (part := parse_part(within[row])):
            period, cells[row][day] = f"{years[row]}-{part.month}-{text(cells[row][day])}", ""
        cells[row][year] = period
    return any(heading in _PART_HEADINGS for heading in headings.values())


def _raise_years(cells: _Rows, year: int, part: int, first: int) -> None:
    """Where each year is written beside its middle or its last period, write it beside its first too."""
    if any(year_label(line[year]) for line in cells[max(first - 1, 0) : first + 1]):
        return
    months = {row: found.month for row, line in enumerate(cells) if (found := parse_part(line[part]))}
    steps = [after - before for before, after in pairwise(months.values())]
    direction = 1 if 2 * sum(step > 0 for step in steps) >= len(steps) else -1
    rounds: list[list[int]] = []
    for row, step in zip(months, [-direction, *steps], strict=True):
        if step * direction <= 0:
            rounds.append([])
        rounds[-1].append(row)
    labels = [{cells[row][year] for row in rows} - {""} for rows in rounds]
    if all(len(own) == 1 for own in labels):
        for rows, own in zip(rounds, labels, strict=True):
            cells[rows[0]][year] = own.pop()


def _agree(coarser: str, finer: str) -> bool:
    outer, inner = parse_part(coarser), parse_part(finer)
    return bool(outer and inner and (0 <= outer.month - inner.month < outer.span or outer.month == 3 * inner.month))


def _carry_years(cells: _Rows, column: int) -> None:
    years: dict[int, str] = {}
    within: dict[int, str] = {}
    whole = set()
    current, prefix = None, ""
    for row, line in enumerate(cells):
        cell = line[column]
        if found := parse(cell):
            current, own = _year_and_part(found)
            prefix = "Q" if own.startswith("Q") else ""
            if current and own:
                years[row], within[row] = current, own
                whole.add(row)
        elif current and parse_part(cell):
            years[row], within[row] = current, _prefixed(prefix, cell)
        elif not is_summary(cell):
            current = None
    for row, period in _periods(years, within).items():
        if row not in whole or period.startswith("FY") or isinstance(parse(cells[row][column]), Fractional):
            cells[row][column] = period


def _year_and_part(found: Parsed) -> tuple[str | None, str]:
    if isinstance(found, Fractional):
        return str(found.year), found.digits
    if isinstance(found, Unordered) or (isinstance(found, CellDate) and found.span == Span.DAY):
        return None, ""
    if isinstance(found, Fiscal):
        label, part = f"FY{found.year}" + f"-{found.year + 1}" * found.starts_in_year, found.part
    else:
        label, part = str(found.day.year), None if found.span == Span.YEAR else Part(found.span, found.day.month)
    return label, "" if part is None else f"Q{part.month // 3}" if part.span == Span.QUARTER else f"M{part.month}"


def _periods(years: dict[int, str], within: dict[int, str]) -> dict[int, str]:
    """Year and part in one text. A year that runs on past December is no calendar year."""
    wrapping: set[int] = set()
    for year, run in groupby(years, years.__getitem__):
        rows = list(run)
        if not year.startswith("FY") and wraps([within[row] for row in rows]):
            wrapping.update(rows)
    quarters = {row for row in wrapping if (part := parse_part(within[row])) and part.span == Span.QUARTER}
    fiscal = "FY" if wrapping - quarters else ""
    return {
        row: within[row] if row in quarters else f"{'' if year.startswith('FY') else fiscal}{year} {within[row]}"
        for row, year in years.items()
    }


def wraps(cells: Sequence[Cell]) -> bool:
    """Whether these months or quarters of one year follow each other, up or down, across the turn of the year."""
    parts = [part for cell in cells if (part := parse_part(cell))]
    if len(set(parts)) < len(parts) or len({part.span for part in parts}) > 1:
        return False
    steps = [(after.month - before.month, after.span) for before, after in pairwise(parts)]
    return any(
        all((sign * step) % 12 == span for step, span in steps) and any(sign * step < 0 for step, _ in steps)
        for sign in (1, -1)
    )
