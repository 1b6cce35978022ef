"""An outside series to compare with: one of the monitor's own, or one from an uploaded file."""

import pandas as pd

from greenshoots.data.readers.outside import outside_series
from greenshoots.model.runtime.cache import Memo

from .scene import Scene
from .uploads import uploaded

_FILES: "Memo[dict[str, pd.Series[float]]]" = Memo(8)


def series_in_file(scene: Scene, name: str) -> "dict[str, pd.Series[float]]":
    key = scene.view.get(f"{name}_file")
    return _FILES.get(key, lambda: outside_series(*uploaded(key))) if key else {}


def chosen_series(scene: Scene, name: str) -> "pd.Series[float] | None":
    """What the URL's `name` picks; a file's first series if it picks none."""
    choice, in_file = scene.view.get(name), series_in_file(scene, name)
    if choice not in in_file and choice in scene.dataset.vintages.ids:
        return scene.day.data[choice].rename(scene.definition[choice].name)
    return in_file.get(choice, next(iter(in_file.values()), None))
