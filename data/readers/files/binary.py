"""From a workbook (xlsx, xls or ods) to a grid per sheet, and from Stata or Parquet to one grid."""

import os
import pickle
import subprocess
import sys
from pathlib import Path
from typing import Any

from greenshoots.data.notation.cells import Cell, text
from greenshoots.data.readers.parsing import limits
from greenshoots.data.readers.parsing.grid import Grid, listed
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.messages import Message, option


def sheet_grids(content: bytes, name: str, wanted: str | None, notices: list[str]) -> list[Grid]:
    """A grid for each visible sheet, or for the `wanted` one alone."""
    sheets: list[tuple[str, bool, list[list[Cell]]]] = _opened(content, name, "workbook")
    grids = [_grid(name, title, rows) for title, _, rows in sheets]
    if wanted is None:
        if hidden := [text(title) for title, visible, _ in sheets if not visible]:
            left_out = f"Hidden sheets were left out: {listed(hidden)}."
            notices.append(Message(f"{left_out} To read one, name it with ", option("sheet"), "."))
        return [grid for grid, (_, visible, _) in zip(grids, sheets, strict=True) if visible]
    for grid in grids:
        if str(grid.sheet).strip().casefold() == wanted.strip().casefold():
            return [grid]
    titles = ", ".join(f"'{grid.sheet}'" for grid in grids)
    raise MonitorError(
        f"{name} has no sheet '{wanted}' with anything on it. Give ", option("sheet"), f" one of: {titles}."
    )


def frame_grid(content: bytes, name: str, kind: str) -> Grid:
    """The variables of a Stata or Parquet file under a header of their names."""
    rows, labels = _opened(content, name, kind)
    limits.check(name, len(rows), limits.ROWS, "rows")
    return Grid(name, rows, range(len(rows)), separator=",", unit="observation", labels=labels)


def _grid(name: str, title: str, rows: list[list[Cell]]) -> Grid:
    limits.check(name, len(rows), limits.ROWS, "rows")
    lines = [line for line, row in enumerate(rows, 1) if row.count("") < len(row)]
    return Grid(name, [rows[line - 1] for line in lines], lines, sheet=text(title))


def _opened(content: bytes, name: str, kind: str) -> Any:
    script = Path(__file__).with_name("opening_process.py")
    # -P keeps this folder's modules from hiding the standard library's.
    command = [sys.executable, "-P", str(script), kind, str(limits.CELLS), str(limits.OPENING_MEMORY_BYTES)]
    one_thread = os.environ | {"OPENBLAS_NUM_THREADS": "1"}  # each would take its share of the memory allowed
    try:
        done = subprocess.run(
            command,
            input=content,
            capture_output=True,
            timeout=limits.OPENING_SECONDS,
            check=True,
            env=one_thread,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),  # or Windows flashes a console for a notebook
        )
    except OSError as error:
        raise MonitorError(
            f"{name} is opened in a second Python process, which could not be started: {error.strerror}. "
            "Save it as CSV, which needs none."
        ) from None
    except subprocess.SubprocessError:
        if kind != "workbook":
            raise MonitorError(f"{name} is a {kind} file, but damaged or too large. Export it as CSV.") from None
        raise MonitorError(
            f"{name} cannot be opened: it is damaged, locked by a password, too large or not a workbook. "
            "Save the sheet you need as CSV or as a new xlsx."
        ) from None
    cells, opened = pickle.loads(done.stdout)
    limits.check(name, cells, limits.CELLS, "cells")
    return opened
