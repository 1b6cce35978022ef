"""Giving a monitor one more series."""

from pathlib import Path

import pandas as pd
import tomlkit

from greenshoots.data.definition import Series, read_definition
from greenshoots.data.errors import MonitorError
from greenshoots.data.folders import DEFINITION_FILE
from greenshoots.data.text import read_text

from .disk import locked, replace_file
from .importing import apply_import
from .places import editable


def add_series(folder: Path, series: Series, rows: pd.DataFrame, file_id: str) -> None:
    """It is defined first, as optional, so that the monitor opens whenever this is interrupted."""
    folder = editable(folder)
    path = folder / DEFINITION_FILE
    with locked(folder):
        if series.id in (one.id for one in read_definition(path).series):
            raise MonitorError(f"The monitor already has a series '{series.id}'. Import into it on the Data page.")
        document = tomlkit.parse(read_text(path))  # keeps the user's comments and layout
        document.setdefault("series", []).append(series.model_dump(exclude_defaults=True) | {"optional": True})
        replace_file(path, tomlkit.dumps(document).encode())
    own_rows = rows[rows["series"] == file_id]
    apply_import(folder, own_rows, rename={file_id: series.id}, description=f"the figures of {series.name}")
