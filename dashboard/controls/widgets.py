"""The pieces that pages are built from."""

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from greenshoots.dashboard.charts.palette import indicator_colour
from greenshoots.dashboard.context.scene import Scene
from greenshoots.dashboard.context.view import View

Changes = dict[str, str | None]


def attributes(**named: str) -> dict[str, Any]:
    """`aria_label` as `aria-label`, and so on."""
    return {name.replace("_", "-"): value for name, value in named.items()}


def link(view: View, label: Any, changes: Changes, class_name: str = "", **extra: str) -> Component:
    """A real link that the page's script follows without a reload, keeping what the sliders put in the URL."""
    return html.A(
        label, href=view.link(changes), className=class_name, **attributes(data_changes=json.dumps(changes), **extra)
    )


def tabs(view: View, label: str, options: Iterable[tuple[str, Changes, bool]]) -> Component:
    links = [link(view, text, changes, "choice", aria_current=str(chosen).lower()) for text, changes, chosen in options]
    return html.Div(links, className="choices", role="group", **attributes(aria_label=label))


def choices(view: View, label: str, name: str, options: Mapping[Any, str]) -> Component:
    chosen = view.choice(name, tuple(options))
    return tabs(view, label, ((text, {name: value}, value == chosen) for value, text in options.items()))


def field(label: str, control: Component, class_name: str = "") -> Component:
    return html.Label([html.Span(label, className="field-name"), control], className=f"field {class_name}")


def picker(label: str, name: str, options: Mapping[str, str], value: str, placeholder: str = "") -> Component:
    """A list whose choice goes into the URL as `name`. The id holds what is shown, to tell a change from a redraw."""
    control = dcc.Dropdown(
        [{"label": text, "value": key} for key, text in options.items()],
        value or None,
        id={"picks": name, "shown": value},
        clearable=bool(placeholder),
        searchable=False,
        placeholder=placeholder,
    )
    return field(label, control)


def day_picker(label: str, name: str, value: date | None, first: date, last: date) -> Component:
    control = dcc.DatePickerSingle(
        date=str(value) if value else None,
        id={"dates": name, "shown": str(value or "")},
        min_date_allowed=str(first),
        max_date_allowed=str(last),
        initial_visible_month=str(value or last),
        display_format="YYYY-MM-DD",
        placeholder="YYYY-MM-DD",
        first_day_of_week=1,
        clearable=name == "compare",
    )
    return field(label, control)


def toolbar(*controls: Component) -> Component:
    return html.Div(list(controls), className="toolbar")


def notice(*content: Any, kind: str = "info") -> Component:
    return html.P(list(content), className=f"notice {kind}", role="alert" if kind == "problem" else "note")


def statistic(label: str, value: Any, detail: Any = "") -> Component:
    parts = [
        html.Div(label, className="statistic-name"),
        html.Div(value, className="statistic-value"),
        html.Div(detail, className="statistic-detail"),
    ]
    return html.Div(parts, className="statistic")


def table(label: str, columns: Sequence[str], rows: Iterable[Sequence[Any]], numeric: Iterable[int] = ()) -> Component:
    right = set(numeric)

    def cells(kind: Callable[..., Component], row: Sequence[Any]) -> Component:
        return html.Tr([kind(cell, className="number" if k in right else None) for k, cell in enumerate(row)])

    content = html.Table([html.Thead(cells(html.Th, columns)), html.Tbody([cells(html.Td, row) for row in rows])])
    return html.Div(content, className="table", tabIndex=0, role="region", **attributes(aria_label=label))


def section(title: str, *content: Any, class_name: str = "") -> Component:
    return html.Section([html.H2(title), *content], className=f"card {class_name}")


def swatch(colour: str, shape: str = "dot", opacity: float = 1.0) -> Component:
    return html.Span(className=f"swatch {shape}", style={"color": colour, "opacity": opacity})


def series_name(scene: Scene, series_id: str) -> Component:
    return html.Span([swatch(indicator_colour(scene.definition, series_id)), scene.definition[series_id].name])


def upload_button(name: str, label: str) -> Component:
    """The file is stored, and the URL gets its key as `<name>_file`."""
    return dcc.Upload(html.Button(label), id={"uploads": name})
