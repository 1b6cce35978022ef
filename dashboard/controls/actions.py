"""Buttons that change something on the server. They arrive by POST, never through a link."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from greenshoots.dashboard.context.page_context import PageContext

from .widgets import field as labelled

Form = dict[str, str]


@dataclass(frozen=True)
class Outcome:
    """What the browser is to do after an action: the message to show, and where to go."""

    message: str = ""
    changes: dict[str, str | None] = field(default_factory=dict)  # to the URL
    page: str | None = None  # go to this page
    economy: str = ""  # go to this economy's first page instead
    kind: str = "info"  # of the message; after a "problem" the page stays as it is


Action = Callable[[PageContext, Form], Outcome]


def button(label: str, action: str, *, primary: bool = False) -> Component:
    """A button that runs the page's action of this name. `action:item` also passes `form["item"]`."""
    return html.Button(label, id={"action": action}, className="primary" if primary else None)


def kept_through_redraws(scope: str = "") -> dict[str, Any]:
    """The options with which Dash keeps what is typed. `scope` tells apart forms that share their boxes' names."""
    return {"persistence": scope or True, "persistence_type": "session"}


def list_box(
    label: str, name: str, options: Mapping[str, str], value: str, *, searchable: bool = False, scope: str = ""
) -> Component:
    """A labelled list whose choice reaches an action as `form[name]`."""
    choices = [{"label": text, "value": key} for key, text in options.items()]
    kept = kept_through_redraws(scope)
    return labelled(
        label, dcc.Dropdown(choices, value, id={"form": name}, clearable=False, searchable=searchable, **kept)
    )


def text_box(label: str, name: str, value: str = "", *, scope: str = "", **options: Any) -> Component:
    """A labelled box whose content reaches an action as `form[name]`."""
    kept = {} if options.get("type") == "password" else kept_through_redraws(scope)
    return labelled(label, dcc.Input(value, id={"form": name}, **kept, **options))
