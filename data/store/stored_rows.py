"""A monitor's vintage file as something to add to, with every other line left as it was written."""

import csv
import gzip
import io
import math
import tempfile
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import tomlkit

from greenshoots.data.calendar.periods import period_name
from greenshoots.data.monitor.dataset import VINTAGE_FILES, read_dataset
from greenshoots.data.monitor.definition import Definition, read_definition
from greenshoots.data.monitor.vintage_file import COLUMNS, Row, read_rows
from greenshoots.data.monitor.vintage_table import VintageTable, read_table
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.folders import DEFINITION_FILE
from greenshoots.data.support.text import text_and_encoding

HEADER = ",".join(COLUMNS) + "\n"
_STANDARD = VintageTable(list(COLUMNS))


@dataclass(frozen=True, eq=False)
class StoredRows:
    """A monitor's definition and the rows of its vintage file, which may still be empty."""

    definition: Definition
    path: Path
    rows: dict[str, list[Row]]  # by series, in file order

    @property
    def all_rows(self) -> list[Row]:
        """The rows of every series."""
        return [row for own in self.rows.values() for row in own]

    @property
    def table_while_filling(self) -> dict[str, object]:
        """The definition for `check_opens`, with the empty series optional: they may be filled one at a time."""
        table = self.definition.model_dump(exclude_none=True)
        for series in table["series"]:
            series["optional"] |= not self.rows[series["id"]]
        return table

    def with_changes(self, added: Sequence[Row], replaced: Collection[Row]) -> bytes:
        """The file with `added` at its end, less the pseudo-real-time rows in `replaced`."""
        text, encoding = text_and_encoding(self.path) if self.path.exists() else ("", "utf-8")
        table = read_table(text, self.path, self.rows)
        if not table.header:
            table, text = _STANDARD, HEADER
        elif replaced:
            gone = {(row.series, period_name(row.month, self.definition[row.series].frequency), "") for row in replaced}
            rows = zip(table.first_lines, table.lines, *table.cells[:3], strict=True)
            lines = {n for first, last, *key in rows if tuple(key) in gone for n in range(first, last + 1)}
            text = "".join(line for n, line in enumerate(io.StringIO(text, newline=""), 1) if n not in lines)
        newline = "\r\n" if "\r\n" in text else "\n"
        if not text.endswith(("\n", "\r")):
            text += newline
        text += as_csv(added, self.definition, table, newline)
        try:
            content = text.encode(encoding)
        except UnicodeEncodeError:  # an id that the spreadsheet's code page cannot spell
            content = text.encode("utf-8-sig")
        return gzip.compress(content, compresslevel=6, mtime=0) if self.path.suffix == ".gz" else content


def vintage_path(folder: Path) -> Path:
    """The monitor's vintage file, plain or gzipped; where it would go, if there is none."""
    found = [folder / name for name in VINTAGE_FILES if (folder / name).exists()]
    if len(found) > 1:
        raise MonitorError(f"{folder} has two vintage files, plain and gzipped. Keep only the current one.")
    return found[0] if found else folder / VINTAGE_FILES[0]


def read_stored_rows(folder: Path) -> StoredRows:
    """Read a monitor in order to add to it. Unlike `read_dataset`, it accepts series with no figures."""
    definition, path = read_definition(folder / DEFINITION_FILE), vintage_path(folder)
    rows: dict[str, list[Row]] = {series.id: [] for series in definition.series}
    for row in read_rows(path, definition)[0] if path.exists() else []:
        rows[row.series].append(row)
    return StoredRows(definition, path, rows)


def as_csv(rows: Iterable[Row], definition: Definition, like: VintageTable = _STANDARD, newline: str = "\n") -> str:
    """The rows as lines of a vintage file, with the columns and the marks of `like` but no header."""
    frequencies = {series.id: series.frequency for series in definition.series}
    text = io.StringIO()
    csv.DictWriter(text, like.header, delimiter=like.separator, lineterminator=newline).writerows(
        {
            "series": row.series,
            "period": period_name(row.month, frequencies[row.series]),
            "vintage": row.vintage.isoformat() if row.dated else "",
            "value": "" if math.isnan(row.value) else repr(row.value).removesuffix(".0").replace(".", like.decimal),
        }
        for row in rows
    )
    return text.getvalue()


def check_opens(table: dict[str, object], content: bytes) -> None:
    """Open a definition and its vintages as the product will, away from the monitor itself."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        trial = Path(name)
        (trial / DEFINITION_FILE).write_text(tomlkit.dumps(table), encoding="utf-8")
        (trial / VINTAGE_FILES[0]).write_bytes(content)
        try:
            read_dataset(trial)
        except MonitorError as error:
            cause = str(error).replace(str(trial / "_")[:-1], "")
            raise MonitorError(f"Nothing was written, as the monitor would not open. {cause}") from None
