"""What a page is."""

from collections.abc import Callable
from dataclasses import dataclass, field

from dash import Dash
from dash.development.base_component import Component

from ..charts.chart import Chart
from ..scene import Scene
from ..workspace import Workspace


@dataclass(frozen=True)
class Page:
    path: str
    title: str
    layout: Callable[[Scene], list[Component]]
    charts: dict[str, Callable[[Scene], Chart]] = field(default_factory=dict)  # by the name of the download
    register: Callable[[Dash, Workspace], None] | None = None  # adds the page's own callbacks
