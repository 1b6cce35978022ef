"""Building a monitor from the series of a file. The choices so far are in the URL, and the typed ones in the form."""

from dash import dcc, html
from dash.development.base_component import Component

from greenshoots.dashboard.context.view import View
from greenshoots.dashboard.controls.actions import Form, Outcome, button, text_box
from greenshoots.dashboard.controls.widgets import field, link, notice, picker, section, toolbar
from greenshoots.data import health, store
from greenshoots.data.monitor.definition import FORMAT, Definition, Series
from greenshoots.data.readers import Reading
from greenshoots.data.store.suggesting import choose_target, pseudo_rows
from greenshoots.data.support.errors import MonitorError
from greenshoots.model.runtime.cache import Memo

from .series_editor import GATHERS, ROLES, TRANSFORMS, delay_days

_SUGGESTIONS: Memo[list[store.Suggestion]] = Memo(4)
_ALL_CHOSEN_UP_TO = 12
_CHRONOLOGIES = {"nber": "NBER (United States)", "cepr": "CEPR (euro area)"}


def suggestions(reading: Reading) -> list[store.Suggestion]:
    """The file's series with their suggested settings, worked out once."""
    return _SUGGESTIONS.get(reading, lambda: store.suggest_series(reading))


def _chosen(view: View, reading: Reading) -> dict[str, store.Suggestion]:
    """By position in the file. A small file starts with all its series."""
    offered = {str(position): one for position, one in enumerate(suggestions(reading))}
    if not view.get("chosen"):
        return offered if len(offered) <= _ALL_CHOSEN_UP_TO else {}
    return {position: offered[position] for position in view.get("chosen").split(",") if position in offered}


def _edited(view: View, position: str, suggested: Series) -> Series:
    chosen: dict[str, str | int] = {
        "transform": view.choice(f"transform.{position}", (suggested.transform, *TRANSFORMS)),
        "role": view.choice(f"role.{position}", (suggested.role, *ROLES)),
        "delay_days": delay_days(view.get(f"delay.{position}", str(suggested.delay_days)), suggested),
    }
    if suggested.intramonthly:
        chosen["gather"] = view.choice(f"gather.{position}", (suggested.gather, *GATHERS))
    return health.edited_series(suggested, [health.Edit(suggested.id, key, value) for key, value in chosen.items()])


def _target(view: View, chosen: dict[str, store.Suggestion]) -> str:
    """The URL's choice; by default GDP, or else the first quarterly measure of activity."""
    gdp = choose_target({position: one.series for position, one in chosen.items()})
    quarterly = [position for position, one in chosen.items() if one.series.step > 1 and one.series.role == "hard"]
    likely = sorted(quarterly, key=lambda position: chosen[position].series.id != gdp)
    return view.choice("target", (*likely[:1], "none", *chosen))


def _findings(view: View, reading: Reading, chosen: dict[str, store.Suggestion]) -> list[health.Finding]:
    """What the health check would say of the monitor as it is now described."""
    series = {one.file_id: _edited(view, position, one.series) for position, one in chosen.items()}
    target = chosen.get(_target(view, chosen))
    draft = Definition.model_construct(
        format=FORMAT, name="", series=list(series.values()), target=target.series.id if target else None
    )
    return health.findings_for(draft, pseudo_rows(reading.rows, series))


def sections(view: View, reading: Reading) -> list[Component]:
    """The builder's steps: choose the file's series and their settings, then name the monitor."""
    chosen = _chosen(view, reading)
    others = [
        {
            "label": one.file_id if one.series.name == one.file_id else f"{one.file_id}: {one.series.name}",
            "value": ",".join([*chosen, str(k)]),
        }
        for k, one in enumerate(suggestions(reading))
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
    try:
        findings = _findings(view, reading, chosen)
    except MonitorError:  # its series' row says why
        findings = []
    rows = [_series_row(view, position, chosen, findings) for position in chosen]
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


def _series_row(
    view: View, position: str, chosen: dict[str, store.Suggestion], findings: list[health.Finding]
) -> Component:
    suggestion = chosen[position]
    try:
        series = _edited(view, position, suggestion.series)
        remarks = [_remark(one) for one in findings if one.series == series.id]
    except MonitorError as error:
        series, remarks = suggestion.series, [notice(error, kind="problem")]
    delay = str(view.get(f"delay.{position}", str(series.delay_days)))
    first, last = suggestion.first[:7], suggestion.last[:7]  # of weeks and days, their months
    controls = toolbar(
        html.Div(
            [
                html.Strong(series.name),
                html.Div(f"{series.frequency.capitalize()}, {first} to {last}", className="subtitle"),
            ],
            className="field" if series.intramonthly else "field wide",  # to leave room for one more list
        ),
        picker("Transform", f"transform.{position}", TRANSFORMS, series.transform),
        picker("Role", f"role.{position}", ROLES, series.role),
        *([picker("A month is", f"gather.{position}", GATHERS, series.gather)] if series.intramonthly else []),
        text_box("Days until published", f"delay.{position}", delay, scope=view.get("data_file")),
        link(view, "Remove", {"chosen": ",".join(other for other in chosen if other != position) or "none"}, "choice"),
    )
    return html.Div([controls, *remarks], className="chosen-series")


def _remark(finding: health.Finding) -> Component:
    fix = " The next page offers the fix." if finding.mends and not finding.mended else ""
    return notice(f"{finding.fact}. {finding.reason}{fix}", kind="info" if finding.mended else "warning")


def create(view: View, reading: Reading, form: Form) -> Outcome:
    """Save the monitor that the URL and the form describe, and go to it: to its Data page if it needs mending."""
    view = view.changed({name: text or " " for name, text in form.items() if name.startswith("delay.")})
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
    mendable = any(one.serious and one.mends for one in _findings(view, reading, chosen))
    return Outcome(economy=folder.name, page="data" if mendable else None)
