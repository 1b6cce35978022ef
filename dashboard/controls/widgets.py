"""Links, pickers, tables and notices. A control keeps no state: it only changes the URL."""

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from greenshoots.dashboard.charts.palette import indicator_colour
from greenshoots.dashboard.context.outside import series_in_file
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.context.view import View
from greenshoots.dashboard.wording.messages import page_words
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.legible import legible

Changes = dict[str, str | None]


def attributes(**named: str) -> dict[str, Any]:
    """Keywords as HTML attributes: `aria_label` as `aria-label`, and so on."""
    return {name.replace("_", "-"): value for name, value in named.items()}


def link(view: View, label: Any, changes: Changes, class_name: str = "", **extra: str) -> Component:
    """A real link that the page's script follows without a reload, keeping what the sliders put in the URL."""
    return html.A(
        label, href=view.link(changes), className=class_name, **attributes(data_changes=json.dumps(changes), **extra)
    )


def tabs(view: View, label: str, options: Iterable[tuple[str, Changes, bool]]) -> Component:
    """A row of links. Each option is its text, its changes to the URL, and whether it is the current one."""
    links = [link(view, text, changes, "choice", aria_current=str(chosen).lower()) for text, changes, chosen in options]
    return html.Div(links, className="choices", role="group", **attributes(aria_label=label))


def choices(view: View, label: str, name: str, options: Mapping[Any, str]) -> Component:
    """Tabs that set the URL's `name` to one of the keys of `options`; the first is the default."""
    chosen = view.choice(name, tuple(options))
    return tabs(view, label, ((text, {name: value}, value == chosen) for value, text in options.items()))


def field(label: str, control: Component, class_name: str = "", **extra: str) -> Component:
    """A control with a visible label that screen readers tie to it."""
    return html.Label(
        [html.Span(label, className="field-name"), control], className=f"field {class_name}", **attributes(**extra)
    )


def picker(label: str, name: str, options: Mapping[str, str], value: str, placeholder: str = "") -> Component:
    """A list whose choice goes into the URL as `name`. The id holds what is shown, to tell a change from a redraw."""
    if value and value not in options and not placeholder:  # or the list would clear it, as if she had picked nothing
        options = {value: value, **options}
    control = dcc.Dropdown(
        [{"label": text, "value": key} for key, text in options.items()],
        value or None,
        id={"picks": name, "shown": value},
        clearable=bool(placeholder),
        searchable=False,
        placeholder=placeholder,
    )
    return field(label, control)


def day_picker(
    label: str, name: str, value: date | None, first: date, last: date, *, clearable: bool = False
) -> Component:
    """A calendar from `first` to `last`, whose choice goes into the URL as `name`. assets/typing.js reads its box."""
    control = dcc.DatePickerSingle(
        date=str(value) if value else None,
        id={"dates": name, "shown": str(value or "")},
        min_date_allowed=str(first),
        max_date_allowed=str(last),
        initial_visible_month=str(value or last),
        display_format="YYYY-MM-DD",
        placeholder="YYYY-MM-DD",
        first_day_of_week=1,
        clearable=clearable,
    )
    shown = str(value or "")
    return field(label, control, data_day_entry=name, data_shown=shown, data_first=str(first), data_last=str(last))


def toolbar(*controls: Component) -> Component:
    """Controls side by side, wrapping on a narrow screen."""
    return html.Div(list(controls), className="toolbar")


def notice(*content: Any, kind: str = "info") -> Component:
    """A boxed remark. `kind` is "info", "warning" or "problem"; screen readers announce a problem at once.

    Errors and messages among the `content` are put in a page's words here, so that no page can forget to.
    """
    worded = [legible(page_words(one)) if isinstance(one, str | Exception) else one for one in content]
    return html.P(worded, className=f"notice {kind}", role="alert" if kind == "problem" else "note")


def statistic(label: str, value: Any, detail: Any = "") -> Component:
    """A headline figure, with its label above and a line of detail below."""
    parts = [
        html.Div(label, className="statistic-name"),
        html.Div(value, className="statistic-value"),
        html.Div(detail, className="statistic-detail"),
    ]
    return html.Div(parts, className="statistic")


def table(label: str, columns: Sequence[str], rows: Iterable[Sequence[Any]], numeric: Iterable[int] = ()) -> Component:
    """A table that screen readers know by `label`. The columns numbered in `numeric` are aligned right."""
    right = set(numeric)

    def cells(kind: Callable[..., Component], row: Sequence[Any]) -> Component:
        return html.Tr([kind(cell, className="number" if k in right else None) for k, cell in enumerate(row)])

    content = html.Table([html.Thead(cells(html.Th, columns)), html.Tbody([cells(html.Td, row) for row in rows])])
    return html.Div(content, className="table", tabIndex=0, role="region", **attributes(aria_label=label))


def section(title: str, *content: Any, class_name: str = "") -> Component:
    """A card with a heading."""
    return html.Section([html.H2(title), *content], className=f"card {class_name}")


def swatch(colour: str, shape: str = "dot", opacity: float = 1.0) -> Component:
    """A small sample of a mark's colour and shape, for a legend."""
    return html.Span(className=f"swatch {shape}", style={"color": colour, "opacity": opacity})


def series_name(context: PageContext, series_id: str) -> Component:
    """A series' name after a dot of the colour it has in every chart."""
    return html.Span([swatch(indicator_colour(context.definition, series_id)), context.definition[series_id].name])


def upload_button(name: str, label: str) -> Component:
    """A button to upload a file. The file is stored, and the URL gets its key as `<name>_file`."""
    return dcc.Upload(html.Button(label), id={"uploads": name})


def outside_series_picker(context: PageContext, name: str, label: str, own: dict[str, str]) -> list[Component]:
    """A list of the series in `own` and in any uploaded file, and a button to upload one."""
    try:
        in_file = list(series_in_file(context, name))
    except MonitorError:  # the chart says why
        in_file = []
    options = own | {series: f"{series} (file)" for series in in_file}
    shown = [picker(label, name, options, context.view.get(name) or next(iter(in_file), ""), "None")] if options else []
    return [*shown, upload_button(name, "Upload a series…")]
