"""An index to lay over the factor: one of the monitor's series, or an uploaded file."""

import re

import numpy as np
import pandas as pd

from ..data.errors import MonitorError
from ..data.periods import month_index, months_in
from ..model.cache import cached, content_key
from ..model.family import Record
from .scene import Scene

_UPLOADED = re.compile(r"file-([0-9a-f]{40})")


def keep_upload(series: "pd.Series[float]") -> str:
    """Put a series in the cache and return the name by which a URL finds it again."""
    record = {"name": np.array(str(series.name)), "months": months_in(series.index), "values": series.to_numpy()}
    key = content_key(*(array.tobytes() for array in record.values()))
    cached("uploads", key, lambda: record)
    return f"file-{key}"


def uploaded(name: str) -> "pd.Series[float] | None":
    def gone() -> Record:
        raise MonitorError("The file in this link is no longer on the server. Upload it again.")

    if not (match := _UPLOADED.fullmatch(name)):
        return None
    record = cached("uploads", match[1], gone)
    return pd.Series(record["values"], month_index(record["months"]), name=str(record["name"]))


def overlay_series(scene: Scene) -> "pd.Series[float] | None":
    name = scene.view.get("overlay")
    if name in scene.dataset.vintages.ids:
        return scene.day.data[name].rename(scene.definition[name].name)
    return uploaded(name)
