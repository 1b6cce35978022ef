"""A monitor's vintage file as something to add to, with every other line left as it was written."""

import csv
import gzip
import io
import math
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np
import tomlkit

from greenshoots.data.calendar.periods import period_name
from greenshoots.data.monitor.dataset import VINTAGE_FILES, read_dataset
from greenshoots.data.monitor.definition import Definition, read_definition
from greenshoots.data.monitor.rows import Row, Rows, RowsBySeries
from greenshoots.data.monitor.vintage_file import COLUMNS, read_rows
from greenshoots.data.monitor.vintage_table import Style, VintageTable, read_table
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.folders import DEFINITION_FILE
from greenshoots.data.support.text import lines_of, text_and_encoding

from .disk import scratch_folder
from .journal import content_of

HEADER = ",".join(COLUMNS) + "\n"
_STANDARD = Style()


@dataclass(frozen=True, eq=False)
class StoredRows:
    """A monitor's definition and the rows of its vintage file, which may still be empty."""

    definition: Definition
    path: Path
    all_rows: Rows = field(default_factory=lambda: Rows.of(()))  # in file order

    @cached_property
    def rows(self) -> RowsBySeries:
        """The rows of each series, in file order."""
        return RowsBySeries(self.all_rows, (series.id for series in self.definition.series))

    @property
    def table_while_filling(self) -> dict[str, object]:
        """The definition for `check_opens`, with the empty series optional: they may be filled one at a time."""
        table, filled = self.definition.model_dump(exclude_none=True), self.all_rows.series()
        for series in table["series"]:
            series["optional"] |= series["id"] not in filled
        return table

    def with_changes(self, added: Sequence[Row], replaced: Collection[Row]) -> bytes:
        """The file with `added` at its end, less the pseudo-real-time rows in `replaced`."""
        text, encoding = text_and_encoding(self.path) if self.path.exists() else ("", "utf-8")
        table = read_table(text, self.path, self.definition.series)
        style = table.style if table.style.header else _STANDARD
        kept = self._without(replaced, text, table) if table.style.header else HEADER
        newline = "\r\n" if "\r\n" in kept else "\n"
        more = newline * (not kept.endswith(("\n", "\r"))) + as_csv(added, self.definition, style, newline)
        try:
            content = (kept + more).encode(encoding)
        except UnicodeEncodeError:  # an id that the spreadsheet's code page cannot spell
            content = (kept + more).encode("utf-8-sig")
        return _gzipped(content, content_of(self.path)) if self.path.suffix == ".gz" else content

    def _without(self, replaced: Collection[Row], text: str, table: VintageTable) -> str:
        if not replaced:
            return text
        gone = {(row.series, period_name(row.period, self.definition[row.series].frequency)) for row in replaced}
        undated = np.array([not vintage for vintage in table.vintages.texts])[table.vintages.codes]
        lines = {
            line
            for k in np.flatnonzero(undated).tolist()
            if (table.series.cell(k), table.periods.cell(k)) in gone
            for line in range(table.first_lines[k], table.lines[k] + 1)
        }
        return "".join(line for n, line in enumerate(lines_of(text), 1) if n not in lines)


def _gzipped(content: bytes, before: bytes) -> bytes:
    """A gzip file may have several parts, so where the file `before` holds the beginning, only the rest is packed."""
    beginning = gzip.decompress(before) if before.startswith(b"\x1f\x8b") else b""
    if not beginning or not content.startswith(beginning):
        before = beginning = b""
    return before + gzip.compress(content[len(beginning) :], compresslevel=6, mtime=0)


def vintage_path(folder: Path) -> Path:
    """The monitor's vintage file, plain or gzipped; where it would go, if there is none."""
    found = [folder / name for name in VINTAGE_FILES if (folder / name).exists()]
    if len(found) > 1:
        raise MonitorError(folder, " has two vintage files, plain and gzipped. Keep only the current one.")
    return found[0] if found else folder / VINTAGE_FILES[0]


def read_stored_rows(folder: Path) -> StoredRows:
    """Read a monitor in order to add to it. Unlike `read_dataset`, it accepts series with no figures."""
    definition, path = read_definition(folder / DEFINITION_FILE), vintage_path(folder)
    return (
        StoredRows(definition, path, read_rows(path, definition)[0]) if path.exists() else StoredRows(definition, path)
    )


def as_csv(rows: Iterable[Row], definition: Definition, like: Style = _STANDARD, newline: str = "\n") -> str:
    """The rows as lines of a vintage file, with the columns and the marks of `like` but no header."""
    frequencies = {series.id: series.frequency for series in definition.series}
    text = io.StringIO()
    csv.DictWriter(text, like.header, delimiter=like.separator, lineterminator=newline).writerows(
        {
            "series": row.series,
            "period": period_name(row.period, frequencies[row.series]),
            "vintage": row.vintage.isoformat() if row.dated else "",
            "value": "" if math.isnan(row.value) else repr(row.value).removesuffix(".0").replace(".", like.decimal),
        }
        for row in rows
    )
    return text.getvalue()


def check_opens(table: dict[str, object], content: bytes) -> None:
    """Open a definition and its vintages as the product will, away from the monitor itself."""
    with scratch_folder() as trial:
        (trial / DEFINITION_FILE).write_text(tomlkit.dumps(table), encoding="utf-8")
        (trial / VINTAGE_FILES[0]).write_bytes(content)
        try:
            read_dataset(trial)
        except MonitorError as error:
            cause = error.message.edited(lambda text: text.replace(str(trial / "_")[:-1], ""))
            raise MonitorError("Nothing was written, as the monitor would not open. ", cause) from None
