"""What a page is."""

from collections.abc import Callable
from dataclasses import dataclass, field

from dash import Dash
from dash.development.base_component import Component

from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.context.workspace import Workspace
from greenshoots.dashboard.controls.actions import Action


@dataclass(frozen=True)
class Page:
    """One tab of the dashboard: its path, its title, how it is drawn, and what its buttons do."""

    path: str
    title: str
    layout: Callable[[PageContext], list[Component]]
    register: Callable[[Dash, Workspace], None] | None = None  # adds the page's own callbacks
    actions: dict[str, Action] = field(default_factory=dict)  # by the name on the button
    needs_model: bool = True  # False for the page that edits: it must open on an empty or broken monitor
    meanwhile: Callable[[PageContext], object] | None = None  # what the server's own process does once it is drawn
    controls: Callable[[PageContext], list[Component]] | None = None  # of a page about no one economy, open to all
