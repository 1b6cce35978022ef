"""A script: a workbook's bytes in, its sheets out.

The workbook library is native code, which a damaged or sparse file can make abort or ask for all the memory there is.
In a process of its own, that cannot take the dashboard down.
"""

import contextlib
import io
import math
import pickle
import sys
from datetime import date, datetime

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum


def _cell(value: object) -> str | float | date:
    if isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value):
        return float(value)
    if isinstance(value, date):
        return value.date() if isinstance(value, datetime) else value
    return str(value).strip()


def _limit_memory(most: int) -> None:
    if sys.platform != "win32":
        import resource

        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (most, most))


def main() -> None:
    """Read a workbook from standard input, and pickle its count of cells and its sheets to standard output."""
    most_cells, most_memory = map(int, sys.argv[1:])
    _limit_memory(most_memory)
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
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
    pickle.dump((cells, sheets), sys.stdout.buffer)


if __name__ == "__main__":
    main()
