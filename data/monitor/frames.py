"""Small data frames, made quickly. pandas' constructor takes longer than the filter, which a slider feels."""

from collections.abc import Mapping
from functools import lru_cache

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pandas.api.extensions import ExtensionArray

from greenshoots.data.calendar.periods import month_index
from greenshoots.data.support.arrays import Floats, Ints

try:
    from pandas.api.internals import create_dataframe_from_blocks  # type: ignore[import-not-found]
except ImportError:  # before pandas 3
    create_dataframe_from_blocks = None

Column = Floats | NDArray[np.object_] | ExtensionArray


@lru_cache(maxsize=64)
def _names(names: tuple[str, ...]) -> pd.Index:
    return pd.Index(names)


@lru_cache(maxsize=256)
def _months(months: range) -> pd.Index:
    return month_index(months)


@lru_cache(maxsize=1024)
def text_column(*texts: str) -> ExtensionArray:
    """A column for `frame`, of the type that pandas gives to text."""
    column: ExtensionArray = pd.Series(np.array(texts, str)).array
    return column


def frame(index: pd.Index, columns: Mapping[str, Column]) -> pd.DataFrame:
    """What `pd.DataFrame(columns, index)` gives."""
    if create_dataframe_from_blocks is None or {len(one) for one in columns.values()} != {len(index)}:
        return pd.DataFrame(columns, index.view())
    arrays = list(columns.values())
    floats = [k for k, one in enumerate(arrays) if isinstance(one, np.ndarray) and one.dtype == float]
    blocks: list[tuple[Column, Ints]] = [(np.array([arrays[k] for k in floats]), np.array(floats))] if floats else []
    for k, one in enumerate(arrays):
        if k not in floats:
            blocks.append((one[None].copy() if isinstance(one, np.ndarray) else one.copy(), np.array([k])))
    table: pd.DataFrame = create_dataframe_from_blocks(blocks, index.view(), _names(tuple(columns)).view())
    return table


def month_table(months: range, **columns: Floats) -> pd.DataFrame:
    """Columns of floats by month."""
    return frame(_months(months), columns)


def month_series(months: range, values: Floats, name: str) -> "pd.Series[float]":
    """Floats by month."""
    return pd.Series(np.array(values, float), _months(months).view(), name=name, copy=False)
