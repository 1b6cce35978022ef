"""Choosing an outside series to compare with."""

from dash.development.base_component import Component

from greenshoots.dashboard.context.outside import series_in_file
from greenshoots.dashboard.context.scene import Scene
from greenshoots.data.errors import MonitorError

from .widgets import picker, upload_button


def chooser(scene: Scene, name: str, label: str, own: dict[str, str]) -> list[Component]:
    try:
        in_file = list(series_in_file(scene, name))
    except MonitorError:  # the chart says why
        in_file = []
    options = own | {series: f"{series} (file)" for series in in_file}
    shown = [picker(label, name, options, scene.view.get(name) or next(iter(in_file), ""), "None")] if options else []
    return [*shown, upload_button(name, "Upload a series…")]
