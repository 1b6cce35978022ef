"""Buttons that change something on the server. They arrive by POST, never through a link."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from greenshoots.dashboard.context.scene import Scene

from .widgets import field as labelled

Form = dict[str, str]


@dataclass(frozen=True)
class Outcome:
    message: str = ""
    changes: dict[str, str | None] = field(default_factory=dict)  # to the URL
    page: str | None = None  # go to this page
    economy: str = ""  # go to this economy's first page instead


Action = Callable[[Scene, Form], Outcome]


def button(label: str, action: str, *, primary: bool = False) -> Component:
    return html.Button(label, id={"action": action}, className="primary" if primary else None)


def text_box(label: str, name: str, value: str = "", **options: Any) -> Component:
    """Its content reaches an action as `form[name]`."""
    return labelled(label, dcc.Input(value, id={"form": name}, **options))
