"""A script: the bytes of a workbook, a Stata file or a Parquet file in, their cells out.

Their libraries are native code, or trust the sizes that a file declares, so a damaged or sparse file can make them
abort or ask for all the memory there is. In a process of their own, that cannot take the dashboard down.
"""

import contextlib
import io
import json
import math
import pickle
import struct
import sys
from collections.abc import Iterable
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any

_Cell = str | float | date


def _cell(value: object) -> _Cell:
    if isinstance(value, int | float | Decimal) and not isinstance(value, bool) and math.isfinite(value):
        return float(value)
    if isinstance(value, datetime):  # its time may show that it is another zone's midnight
        return value.date() if value.time() == time() else value.isoformat(" ", "seconds")
    if isinstance(value, date):
        return value
    return "" if value is None or value != value else str(value).strip()


def _as_typed(value: float | None) -> float | None:
    """The shortest decimal that gives a single-precision number: 100.1, not 100.0999985."""
    if value is None or not abs(value) < 1e38:
        return value
    rounded = (float(f"{value:.{digits}g}") for digits in range(6, 10))
    return next(one for one in rounded if struct.pack("f", one) == struct.pack("f", value))


def _rows(columns: dict[str, Iterable[object]]) -> list[list[_Cell]]:
    return [list(columns), *([_cell(value) for value in row] for row in zip(*columns.values(), strict=True))]


def _stata(content: bytes, most_cells: int) -> tuple[int, object]:
    import pandas as pd

    frame = pd.read_stata(io.BytesIO(content))
    with pd.read_stata(io.BytesIO(content), iterator=True) as reader:
        labels = reader.variable_labels()
    if frame.size > most_cells:
        return frame.size, None
    columns: dict[str, Iterable[object]] = {}
    for name in frame.columns:
        values = [None if pd.isna(value) else value for value in frame[name].tolist()]
        columns[name] = map(_as_typed, values) if frame[name].dtype == "float32" else values
    return frame.size, (_rows(columns), {name: label for name, label in labels.items() if label})


def _parquet(content: bytes, most_cells: int) -> tuple[int, object]:
    from arro3.core import DataType
    from arro3.io import read_parquet

    table = read_parquet(io.BytesIO(content)).read_all()
    cells = table.num_rows * table.num_columns
    if cells > most_cells:
        return cells, None
    columns: dict[str, Iterable[object]] = {}
    for position, name in enumerate(table.column_names):
        field, column = table.schema.field(position), table.column(position)
        values: list[Any] = list(column.to_pylist())
        if field.metadata_str.get("ARROW:extension:name") == "pandas.period":
            import pandas as pd

            frequency = json.loads(field.metadata_str["ARROW:extension:metadata"])["freq"]
            periods = [None if value is None else pd.Period(ordinal=value, freq=frequency) for value in values]
            # A quarter of a year that ends in March is given as the calendar's.
            values = [one and str(one.asfreq("Q-DEC") if frequency.startswith("Q") else one) for one in periods]
        elif DataType.is_float32(field.type):
            values = [_as_typed(value) for value in values]
        if name.startswith("__index_level_"):  # pandas' index, which goes first and has no name
            columns = {"": values} | columns
        else:
            columns[name] = values
    return cells, (_rows(columns), {})


def _limit_memory(most: int) -> None:
    if sys.platform != "win32":
        import resource

        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (most, most))


def _workbook(content: bytes, most_cells: int) -> tuple[int, object]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets, cells = [], 0
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = workbook.get_sheet_by_name(about.name)
        if sheet.end is None:
            continue
        cells += (sheet.end[0] + 1) * (sheet.end[1] + 1)
        if cells > most_cells:
            break
        rows = [[_cell(value) for value in row] for row in sheet.to_python(skip_empty_area=False)]
        sheets.append((about.name, about.visible == SheetVisibleEnum.Visible, rows))
    return cells, sheets


def main() -> None:
    """Read a file from standard input, and pickle its count of cells and its contents to standard output."""
    kind, most_cells, most_memory = sys.argv[1:]
    _limit_memory(int(most_memory))
    read = {"workbook": _workbook, "Stata": _stata, "Parquet": _parquet}[kind]
    pickle.dump(read(sys.stdin.buffer.read(), int(most_cells)), sys.stdout.buffer)


if __name__ == "__main__":
    main()
