"""From xlsx, xls or ods to a grid per sheet."""

import pickle
import subprocess
import sys
from pathlib import Path

from greenshoots.data.errors import MonitorError
from greenshoots.data.readers.parsing import limits
from greenshoots.data.readers.parsing.grid import Cell, Grid, listed, text


def sheet_grids(content: bytes, name: str, wanted: str | None, notices: list[str]) -> list[Grid]:
    """A grid for each visible sheet, or for the `wanted` one alone."""
    sheets = _sheets(content, name)
    grids = [_grid(name, title, rows) for title, _, rows in sheets]
    if wanted is None:
        if hidden := [text(title) for title, visible, _ in sheets if not visible]:
            notices.append(f"Hidden sheets were left out: {listed(hidden)}. To read one, name it with --sheet.")
        return [grid for grid, (_, visible, _) in zip(grids, sheets, strict=True) if visible]
    for grid in grids:
        if str(grid.sheet).strip().casefold() == wanted.strip().casefold():
            return [grid]
    titles = ", ".join(f"'{grid.sheet}'" for grid in grids)
    raise MonitorError(f"{name} has no sheet '{wanted}' with anything on it. Give --sheet one of: {titles}.")


def _grid(name: str, title: str, rows: list[list[Cell]]) -> Grid:
    limits.check(name, len(rows), limits.ROWS, "rows")
    lines = [line for line, row in enumerate(rows, 1) if row.count("") < len(row)]
    return Grid(name, [rows[line - 1] for line in lines], lines, sheet=text(title))


def _sheets(content: bytes, name: str) -> list[tuple[str, bool, list[list[Cell]]]]:
    script = Path(__file__).with_name("workbook_process.py")
    # -P keeps this folder's modules from hiding the standard library's.
    command = [sys.executable, "-P", str(script), str(limits.CELLS), str(limits.WORKBOOK_MEMORY_BYTES)]
    try:
        done = subprocess.run(command, input=content, capture_output=True, timeout=limits.WORKBOOK_SECONDS, check=True)
    except subprocess.SubprocessError:
        raise MonitorError(
            f"{name} cannot be opened: it is damaged, locked by a password, too large or not a workbook. "
            "Save the sheet you need as CSV or as a new xlsx."
        ) from None
    cells, sheets = pickle.loads(done.stdout)
    limits.check(name, cells, limits.CELLS, "cells")
    return list(sheets)
