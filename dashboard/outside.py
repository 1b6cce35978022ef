"""An outside series to compare with: one of the monitor's own, or one from an uploaded file."""

import pandas as pd
from dash.development.base_component import Component

from ..data.errors import MonitorError
from ..data.outside import outside_series
from ..model.cache import Memo
from .scene import Scene
from .uploads import uploaded
from .widgets import picker, upload_button

_FILES: "Memo[dict[str, pd.Series[float]]]" = Memo(8)


def _in_file(scene: Scene, name: str) -> "dict[str, pd.Series[float]]":
    key = scene.view.get(f"{name}_file")
    return _FILES.get(key, lambda: outside_series(*uploaded(key))) if key else {}


def chosen_series(scene: Scene, name: str) -> "pd.Series[float] | None":
    """What the URL's `name` picks; a file's first series if it picks none."""
    choice, in_file = scene.view.get(name), _in_file(scene, name)
    if choice not in in_file and choice in scene.dataset.vintages.ids:
        return scene.day.data[choice].rename(scene.definition[choice].name)
    return in_file.get(choice, next(iter(in_file.values()), None))


def chooser(scene: Scene, name: str, label: str, own: dict[str, str]) -> list[Component]:
    try:
        in_file = list(_in_file(scene, name))
    except MonitorError:  # the chart says why
        in_file = []
    options = own | {series: f"{series} (file)" for series in in_file}
    shown = [picker(label, name, options, scene.view.get(name) or next(iter(in_file), ""), "None")] if options else []
    return [*shown, upload_button(name, "Upload a series…")]
