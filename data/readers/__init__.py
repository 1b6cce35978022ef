"""Any publisher's download, or an economist's own sheet, as rows of series, period, vintage and value."""

import io
from pathlib import Path

import pandas as pd

from .reading import Reading, ReadOptions

__all__ = ["ReadOptions", "Reading", "read_file"]


def read_file(source: Path | bytes, name: str = "", options: ReadOptions = ReadOptions()) -> Reading:  # noqa: B008
    table = pd.read_csv(io.BytesIO(source) if isinstance(source, bytes) else source, index_col=0)
    table.index = pd.Index([str(period)[:7] for period in table.index], name="period")
    rows = table.reset_index().melt("period", var_name="series").dropna().assign(vintage="").astype({"value": float})
    rows = rows[["series", "period", "vintage", "value"]].sort_values(["series", "period"], ignore_index=True)
    return Reading(rows, layout="wide table")
