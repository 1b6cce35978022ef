"""Building a monitor from the series of a file. The choices so far are in the URL."""

from typing import get_args

from dash import dcc, html
from dash.development.base_component import Component

from greenshoots.dashboard.context.view import View
from greenshoots.dashboard.controls.actions import Form, Outcome, button, text_box
from greenshoots.dashboard.controls.widgets import field, link, notice, picker, section, toolbar
from greenshoots.data import store
from greenshoots.data.definition import Role, Series
from greenshoots.data.errors import MonitorError
from greenshoots.data.readers import Reading
from greenshoots.model.runtime.cache import Memo

_SUGGESTIONS: Memo[list[store.Suggestion]] = Memo(4)
_ALL_CHOSEN_UP_TO = 12
_TRANSFORMS = {"growth": "Growth", "difference": "Change", "annual_growth": "Growth on the year", "none": "As it is"}
_ROLES = dict(zip(get_args(Role), ("Hard data", "Survey", "Financial", "Leading"), strict=True))
_CHRONOLOGIES = {"nber": "NBER (United States)", "cepr": "CEPR (euro area)"}


def _suggestions(reading: Reading) -> list[store.Suggestion]:
    return _SUGGESTIONS.get(reading, lambda: store.suggest_series(reading))


def _chosen(view: View, reading: Reading) -> dict[str, store.Suggestion]:
    """By position in the file. A small file starts with all its series."""
    offered = {str(position): one for position, one in enumerate(_suggestions(reading))}
    if not view.get("chosen"):
        return offered if len(offered) <= _ALL_CHOSEN_UP_TO else {}
    return {position: offered[position] for position in view.get("chosen").split(",") if position in offered}


def _edited(view: View, position: str, suggested: Series) -> Series:
    transform = view.choice(f"transform.{position}", (suggested.transform, *_TRANSFORMS))
    role = view.choice(f"role.{position}", (suggested.role, *_ROLES))
    text = view.get(f"delay.{position}", str(suggested.delay_days))
    try:
        return Series.model_validate(
            suggested.model_dump() | {"transform": transform, "role": role, "delay_days": int(text)}
        )
    except ValueError:
        raise MonitorError(f"The delay of {suggested.name} is '{text}'. Give whole days, from -92 to 730.") from None


def _target(view: View, chosen: dict[str, store.Suggestion]) -> str:
    quarterly = [position for position, one in chosen.items() if one.series.step > 1]
    return view.choice("target", (*quarterly[:1], "none", *chosen))


def sections(view: View, reading: Reading) -> list[Component]:
    """The builder's steps: choose the file's series and their settings, then name the monitor."""
    chosen = _chosen(view, reading)
    others = [
        {
            "label": one.file_id if one.series.name == one.file_id else f"{one.file_id}: {one.series.name}",
            "value": ",".join([*chosen, str(k)]),
        }
        for k, one in enumerate(_suggestions(reading))
        if str(k) not in chosen
    ]
    add = field(
        "Add a series",
        dcc.Dropdown(others, id={"picks": "chosen", "shown": ""}, placeholder="Search the file…"),
        "wide",
    )
    hint = (
        "Four to ten seasonally adjusted measures of activity make a good monitor. "
        "The settings are suggestions from the numbers and names."
    )
    rows = [_series_row(view, reading, position, chosen) for position in chosen]
    shown = [
        section("Choose its series", html.P(hint, className="subtitle"), *([toolbar(add)] if others else []), *rows)
    ]
    if chosen:
        targets = {"none": "None"} | {position: one.series.name for position, one in chosen.items()}
        finish = toolbar(
            picker("Series to nowcast", "target", targets, _target(view, chosen)),
            picker(
                "Recession dates", "chronology", _CHRONOLOGIES, view.get("chronology"), "From the series to nowcast"
            ),
            text_box("Name", "name", view.get("name"), placeholder="Such as Portugal"),
            button("Create the monitor", "create", primary=True),
        )
        shown.append(section("Name it", finish))
    return shown


def _series_row(view: View, reading: Reading, position: str, chosen: dict[str, store.Suggestion]) -> Component:
    suggestion = chosen[position]
    try:
        series = _edited(view, position, suggestion.series)
        warnings = store.series_warnings(reading.rows, suggestion.file_id, series)
    except MonitorError as error:
        series, warnings = suggestion.series, [str(error)]
    delay = str(view.get(f"delay.{position}", str(series.delay_days)))
    controls = toolbar(
        html.Div(
            [
                html.Strong(series.name),
                html.Div(
                    f"{series.frequency.capitalize()}, {suggestion.first} to {suggestion.last}", className="subtitle"
                ),
            ],
            className="field wide",
        ),
        picker("Transform", f"transform.{position}", _TRANSFORMS, series.transform),
        picker("Role", f"role.{position}", _ROLES, series.role),
        field(
            "Days until published", dcc.Input(delay, id={"picks": f"delay.{position}", "shown": delay}, debounce=True)
        ),
        link(view, "Remove", {"chosen": ",".join(other for other in chosen if other != position) or "none"}, "choice"),
    )
    return html.Div([controls, *(notice(warning, kind="warning") for warning in warnings)], className="chosen-series")


def create(view: View, reading: Reading, form: Form) -> Outcome:
    """Save the monitor that the URL's choices describe, and go to it."""
    chosen = _chosen(view, reading)
    series = {one.file_id: _edited(view, position, one.series) for position, one in chosen.items()}
    target = chosen.get(_target(view, chosen))
    if not form["name"]:
        raise MonitorError("The monitor has no name. Type one, such as the economy’s.")
    folder = store.saved_monitor_folder(form["name"])
    store.create_monitor(
        folder,
        form["name"],
        reading.rows,
        series,
        target=target.series.id if target else None,
        chronology=view.get("chronology") or None,
    )
    return Outcome(economy=folder.name)
