"""The rows above a table's data: which one names the series, and which only describe them or stamp a day."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from greenshoots.data.notation.cells import plain, text
from greenshoots.data.notation.dates import is_day, is_period
from greenshoots.data.notation.languages import ROMAN
from greenshoots.data.notation.numbers import is_number
from greenshoots.data.notation.parts import parse_part
from greenshoots.data.readers.parsing import vocabulary
from greenshoots.data.readers.parsing.grid import SAMPLE, Grid
from greenshoots.data.readers.parsing.vocabulary import heading_key

_MOST_ROWS = 60  # data vendors write up to forty facts above a series
_NAME_ROWS = 4  # from a row that numbers the columns to the furthest that names them

_LIKE_A_PERIOD = re.compile(r"\W?\d(?![).]? ).{0,24}|\w{1,9}\W{0,2}\d{2,4}")

_COUNT = re.compile(r"[(\[-]?(\d{1,9}|[IVX]{1,4})(?:[)\].]|\.0)?")  # a spreadsheet makes -1 of (1)
_FORMULA = re.compile(r"\W?\d\d?(?:\W{0,2}(?:[-+*/]|to)\W{0,2}\d{1,3})+\W?")  # (2+3), over a total
_BRACKETED = re.compile(r"|%.*|\(.*\)|\[.*\]|[-=]+")
_UNIT_WORDS = (
    r"in|en|em|of|de|per|cent|percent\w*|pct|prozent|index\w*|indice|points?|punkte|number|anzahl|nombre|persons?|"
    r"personen|units?|tonnes?|thous\w*|tsd|miles|milliers|mil\w*|mio|mrd|mn|bn|bil\w*|m|k|s|eur|euros?|usd|us|dollars?|"
    r"gbp|yen|yuan|sek|chf|n?sa|saar|not|seasonally|adjusted|monthly|quarterly|balance|saldo|ratio|rate|base|\d+"
)
_UNIT = re.compile(rf"(?:\W|[_¥亿万億円元人])*(?:(?:{_UNIT_WORDS})(?:\W+|$))*|.*\d ?= ?100\W*")
_ONLY_A_UNIT = re.compile(r"\(?\d{4} ?= ?100\)?|(in |en )?\(?%\)?")  # vouches for units that we do not know
_TIMESTAMP = re.compile(r"\d\d:\d\d.*\d{4}|\d{4}.*\d\d:\d\d")


def is_like_a_period(written: str) -> bool:
    """Whether a text that is no period was probably meant for one: it is mistyped, or lacks its year."""
    return bool(_LIKE_A_PERIOD.fullmatch(written) or parse_part(written))


def counted_from(cells: Sequence[str]) -> int | None:
    """The first number of cells that run 1, 2, 3 or (2), (3), (4); None for any others."""
    first = None
    for place, cell in enumerate(cells):
        match = _COUNT.fullmatch(cell)
        number = match and (int(match[1]) if match[1].isdecimal() else ROMAN.get(match[1].lower()))
        if number is None or first not in (None, number - place):
            return None
        first = number - place
    return first


def _numbered_from(cells: Sequence[str]) -> int | None:
    """As `counted_from`, but a few columns may have no number or a formula, and the count may start again."""
    counts = [cell.partition("=")[0].strip() for cell in cells]
    counts = [cell for cell in counts if cell and not _FORMULA.fullmatch(cell)]
    if len(counts) < len(cells) and (len(counts) < 3 or 3 * len(counts) < 2 * len(cells)):
        return None
    rounds = [place for place, cell in enumerate(counts) if cell == counts[0]]
    starts = {counted_from(counts[start:stop]) for start, stop in pairwise([*rounds, len(counts)])}
    return starts.pop() if len(starts) == 1 and (len(rounds) == 1 or len(counts) >= 3 * len(rounds)) else None


def _is_unit(cell: str) -> bool:
    return len(cell) < 60 and bool(_UNIT.fullmatch(plain(cell)))


@dataclass(frozen=True)
class Headings:
    """The rows above the first row of data, judged by their cells over the columns of values."""

    grid: Grid
    period: int
    first: int
    columns: list[int]

    def cells(self, row: int) -> list[str]:
        """A row's cells over the values."""
        return [text(self.grid.rows[row][column]) for column in self.columns]

    def label(self, row: int) -> str:
        """What stands at a row's left, over the periods or else in the first column."""
        cells = self.grid.rows[row]
        return text(cells[self.period] if cells[self.period] != "" or 0 in self.columns else cells[0])

    @cached_property
    def rows(self) -> list[int]:
        """Those with anything over the values but the columns' numbers, nearest first."""
        idle = [row for row in self.numbering if heading_key(self.label(row)) not in vocabulary.CODE]
        return [row for row in self._above if row not in idle and not self._is_mistyped_data(row)]

    @cached_property
    def numbering(self) -> list[int]:
        """Those that only number columns which other rows name. With no such names, 1 to 12 may be months."""
        several = len(self.columns) > 1
        starts = {row: _numbered_from([self.label(row)] * (not several) + self.cells(row)) for row in self._above}
        counting = [row for row, start in starts.items() if start is not None and start <= self.columns[0] + 1]
        if not counting:
            return []
        near = [self.cells(row) for row in self._above if 0 < abs(row - counting[0]) <= _NAME_ROWS]
        worded = [
            ["" if is_number(cell) or is_period(cell) or parse_part(cell) else cell for cell in own] for own in near
        ]
        names = {name for name in zip(*worded, strict=True) if any(name)}
        has_parts = any(all(parse_part(cell) and not is_number(cell) for cell in own[:4]) for own in near)
        return counting[:1] if 2 * len(names) > len(self.columns) or (several and has_parts) else []

    @cached_property
    def _above(self) -> list[int]:
        return [row for row in range(self.first - 1, max(self.first - _MOST_ROWS, -1), -1) if self._filled(row)]

    @cached_property
    def dated(self) -> list[int]:
        """Those that hold dates: of a release, of a series' start, or of a second time axis."""
        return [row for row in self.rows if self._holds_dates(row)]

    @cached_property
    def header(self) -> int | None:
        """The row that names the series. A name is never only a unit, and never has a stamp in it."""
        nearest = self._nearest()
        if nearest is None:
            return None
        if nearest in self.dated:
            if heading_key(self.label(nearest)) in vocabulary.PERIOD and self._tells_apart([nearest]):
                return nearest
        elif self._tells_apart([nearest]):
            if not self.describes(nearest) and not self._is_among_facts(nearest):
                return nearest
        elif not self._is_stamped(nearest) and not self.grid.joined:
            return nearest  # the rows above it complete the names
        if naming := self._naming():
            return naming[0]
        unlabelled = [
            row for row in self.rows if not self.label(row) and row not in self.dated and self._tells_apart([row])
        ]
        if nearest in unlabelled[:-1]:  # names that sound like units, over the units
            return unlabelled[-1]
        plain_rows = [row for row in self.rows if row not in self.dated and not self.describes(row)]
        axes = [row for row in self.dated if self._tells_apart([row]) and len(self.columns) > 1]
        if axes and not (all(map(is_day, self.cells(axes[0]))) and self._tells_apart(plain_rows)):
            return axes[0]
        return plain_rows[0] if plain_rows and nearest in self.dated else nearest

    @cached_property
    def title(self) -> int | None:
        """The row that gives the series' titles, beside the header with their ids."""
        titled = [row for row in reversed(self.rows) if heading_key(self.label(row)) in vocabulary.TITLE]
        others = [row for row in self._naming() if row != self.header] if self.dated else []
        return next(iter(titled + others), None)

    def describes(self, row: int) -> bool:
        """Whether the row gives units, a source or the like."""
        label = self.label(row)
        key = heading_key(label)
        if key in vocabulary.PERIOD | vocabulary.CODE | vocabulary.TITLE | vocabulary.SERIES:
            return False
        if key == "obs":  # EViews' heading for its periods, or a count of them
            return all(map(is_number, self.cells(row)))
        if key:
            return key in vocabulary.ABOUT or (len(key) < 30 and bool(vocabulary.DESCRIBING.search(key)))
        cells = self.cells(row)
        if any(map(_ONLY_A_UNIT.fullmatch, cells)) and 2 * sum(map(_is_unit, cells)) >= len(cells):
            return True
        return not all(map(is_number, cells)) and all(map(_is_unit, cells))

    def _is_among_facts(self, row: int) -> bool:
        """Whether the row has a label of its own in a stamped block, where another row gives the series' codes."""
        known = vocabulary.PERIOD | vocabulary.CODE | vocabulary.TITLE | {""}
        has_codes = any(heading_key(self.label(other)) in vocabulary.CODE for other in self._naming())
        return bool(self.dated) and has_codes and heading_key(self.label(row)) not in known

    def _is_stamped(self, row: int) -> bool:
        """Whether dates stand among the headings. Those that a gap parts from a true header are the download's."""
        if heading_key(self.label(row)) not in vocabulary.PERIOD:
            return bool(self.dated)
        top = next(above for above in range(row, -1, -1) if above - 1 not in self.rows)
        return any(dated >= top for dated in self.dated) or (top == row and bool(self.dated))

    def _filled(self, row: int) -> int:
        return sum(self.grid.rows[row][column] != "" for column in self.columns)

    def _is_mistyped_data(self, row: int) -> bool:
        written = text(self.grid.rows[row][self.period])
        return is_like_a_period(written) and any(map(is_number, self.cells(row)))

    def _holds_dates(self, row: int) -> bool:
        cells = [cell for cell in self.cells(row) if cell][:SAMPLE]
        announced = vocabulary.names_a_stamp(heading_key(self.label(row)))

        def is_date(cell: str) -> bool:
            return (is_period(cell) and (announced or not is_number(cell))) or bool(_TIMESTAMP.search(cell[:60]))

        count = sum(map(is_date, cells))
        return 2 * count > len(cells) or (announced and count > 0 and len(self.label(row)) < 30)

    def _tells_apart(self, rows: list[int]) -> bool:
        names = {tuple(cells) for cells in zip(*map(self.cells, rows), strict=True)}
        return len(names) == len(self.columns) and all(map(any, names))

    def _naming(self) -> list[int]:
        """The rows that could name the series alone: the publisher's codes first, and then from the top."""
        rows = [
            row
            for row in reversed(self.rows)
            if row not in self.dated and self._tells_apart([row]) and not self.describes(row)
        ]
        codes = [row for row in rows if heading_key(self.label(row)) in vocabulary.CODE]
        return codes + [row for row in rows if row not in codes and not all(map(is_number, self.cells(row)))]

    def _nearest(self) -> int | None:
        """The header of a table with no more above it than titles and units."""
        grid, filled, count = self.grid, {row: self._filled(row) for row in self.rows}, len(self.columns)
        keys = {row: heading_key(grid.rows[row][self.period]) for row in self.rows}
        full = [row for row in self.rows if 2 * filled[row] >= max(filled.values())]
        for row in full:
            heads_a_catalogue = {heading_key(cell) for cell in self.cells(row)} <= vocabulary.LABEL | {""}
            is_codes = keys[row] in vocabulary.SERIES - {"indicator", "variable"} and not heads_a_catalogue
            if is_codes and filled[row] >= filled[full[0]]:
                return row
        for row in full:
            # A vendor's `Frequency: Quarter` or `Period: M` says the same of every series, far above them.
            if keys[row] in vocabulary.PERIOD and not (
                self.dated and row < max(self.dated) and len(set(self.cells(row))) == 1
            ):
                return row
        candidates = [
            row
            for row in full
            if keys[row] not in vocabulary.ABOUT and not all(map(_BRACKETED.fullmatch, self.cells(row)))
        ] or full
        worded = [row for row in candidates if not all(map(is_number, self.cells(row)))]
        # A full row that names the periods too comes before a row of units under it.
        over_units = len(worded) > 1 and grid.rows[worded[0]][self.period] == "" != grid.rows[worded[1]][self.period]
        if over_units and count > 1 and self._tells_apart([worded[1]]) and worded[1] not in self.dated:
            return worded[1]
        # Numbers under a full row of names are a row of codes or an undated row, not the header.
        if worded and filled[worded[0]] == count and (count > 1 or self.dated):
            return worded[0]
        return next(iter(candidates), None)
