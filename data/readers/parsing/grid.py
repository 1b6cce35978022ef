"""Cells in rows and columns, whatever file they came from."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from greenshoots.data.notation.cells import Cell, text
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.messages import Message, Piece, option

Place = tuple[int, int]  # row and column

NOT_A_PERIOD = "is not a period. Write it like 2011-09, 2011Q3 or 2011-09-30, or delete the row."
MONTH_OR_QUARTER = Message("may be a month or a quarter. Give ", option("frequency", "monthly"), " or quarterly.")
TOP_ROWS = 100  # titles never run longer
SAMPLE = 300  # cells enough to tell what a row or a column holds


class NoTableError(MonitorError):
    """Nothing here looks like data, as on a workbook's sheet of notes."""


@dataclass(frozen=True)
class Grid:
    """The cells of one text file or sheet, with what a message needs to point at any of them."""

    file: str
    rows: Sequence[Sequence[Cell]]  # of equal length; text is stripped and an empty cell is ""
    lines: Sequence[int]  # each row's number in the file
    sheet: str | None = None
    separator: str = ""
    lengths: Sequence[int] = ()  # of a text file's rows, before they were padded
    first_column: int = 0
    turned: bool = False  # rows here are columns in the file
    unit: str = "line"  # what `lines` counts
    joined: bool = False  # the periods were put together from columns with no heading
    labels: Mapping[str, str] = field(default_factory=dict)  # by heading, where the format keeps them apart

    @property
    def name(self) -> str:
        """The file and any sheet, as a message names them."""
        return self.file if self.sheet is None else f"{self.file}, sheet '{self.sheet}'"

    @property
    def width(self) -> int:
        """The number of cells in each row."""
        return len(self.rows[0]) if self.rows else 0

    @property
    def stem(self) -> str:
        """A name for a series that the file leaves nameless."""
        return stem_of(self.file)

    def column_name(self, column: int) -> str:
        """A column as the user sees it in the file: `column C`, or `row 3` if the grid is turned."""
        return f"row {self.lines[column]}" if self.turned else f"column {_letters(self.first_column + column)}"

    def where(self, row: int, column: int) -> str:
        """A cell's place in the file: its line and column, or its address on the sheet."""
        if self.turned:
            row, column = column, row
        letters = _letters(self.first_column + column)
        if self.sheet is None:
            return f"{self.name}, {self.unit} {self.lines[row]}, column {letters}"
        return f"{self.name}, cell {letters}{self.lines[row]}"

    def fault(self, row: int, column: int, *complaint: Piece) -> MonitorError:
        """An error to raise, which gives the cell's place and content and then the complaint."""
        value = text(self.rows[row][column])[:60]
        return MonitorError(f"{self.where(row, column)}: {repr(value) if value else 'the empty cell'} ", *complaint)

    def turn(self, stop: int | None = None) -> "Grid":
        """Rows for columns, down to before the row `stop`."""
        return replace(self, rows=list(zip(*self.rows[:stop], strict=True)), lengths=(), turned=True)

    def columns(self, start: int, stop: int) -> "Grid":
        """The grid cut to the columns from `start` to before `stop`."""
        rows = [row[start:stop] for row in self.rows]
        if self.turned:
            return replace(self, rows=rows, lines=self.lines[start:stop])
        return replace(self, rows=rows, lengths=(), first_column=self.first_column + start)


def sample(count: int) -> list[int]:
    """Positions among `count` rows or columns: the first ones, and as many spread over the rest."""
    half = SAMPLE // 2
    return [*range(min(count, half)), *range(half, count, max(count // half, 1) | 1)]


def stem_of(file: str) -> str:
    """A file's name without its folder and its endings."""
    return re.sub(r"(\.(\w{3,4}|px|parquet))?(\.gz)?$", "", re.split(r"[/\\]", file)[-1], count=1) or "value"


def listed(names: Sequence[str]) -> str:
    """The first four names in quotation marks, and a count of the rest."""
    shown = ", ".join(f"'{name[:60]}'" for name in names[:4])
    return shown + (f" and {len(names) - 4} more" if len(names) > 4 else "")


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)
