"""The controls for a path: ready-made ones, and a box for each period of one series."""

from dash import html
from dash.development.base_component import Component

from greenshoots.dashboard.charts.paths import history_of, positions
from greenshoots.dashboard.context.assumptions import entry_for, of_series
from greenshoots.dashboard.context.experiment import Experiment
from greenshoots.dashboard.context.view import PATH
from greenshoots.dashboard.wording.formats import capitalised, period_label, period_of, period_over
from greenshoots.dashboard.wording.scenarios import path_name
from greenshoots.data.calendar.periods import is_day, month_of, parse_any_period, period_name
from greenshoots.data.support.errors import MonitorError
from greenshoots.model.interface.family import OUTLOOK_MONTHS

from .sliders import clear_link, number_box, replacing, series_state, short
from .widgets import attributes, link, notice, picker, toolbar

_REVISABLE = 3


def _ready_paths(experiment: Experiment) -> dict[str, tuple[str, list[str], str]]:
    """By kind: its name, its paths, and the one to start with. The years to replay open with a dated recession."""
    context = experiment.context
    month, months = month_of(context.day.as_of), context.day.history.index
    first, last = months[0].ordinal, months[-1].ordinal - 2
    starts = {one.peak.month + 1 for one in context.chronology.recessions if first <= one.peak.month + 1 <= last}
    years = [f"replay:{period_name(start)}" for start in range(last // 12 * 12, first - 1, -12) if start not in starts]
    replays = [f"replay:{period_name(start)}" for start in sorted(starts, reverse=True)] + years
    normal = [f"normal:{period_name(month + ahead)}" for ahead in range(1, OUTLOOK_MONTHS + 1)]
    return {
        "repeat": ("More of the same", [f"repeat:{k}" for k in range(1, OUTLOOK_MONTHS + 1)], "repeat:3"),
        "normal": ("Back to normal", normal, normal[5]),
        "replay": ("A replay", replays, replays[0]),
    }


def ready_paths(experiment: Experiment) -> list[Component]:
    """Links to each kind of ready-made path, and a list of the chosen kind's."""
    view, path, kinds = experiment.context.view, experiment.context.scenario.path, _ready_paths(experiment)
    links = [
        link(view, name, {PATH: usual}, "choice", aria_current=str(path.startswith(kind)).lower())
        for kind, (name, _, usual) in kinds.items()
    ]
    row = html.Div(links, className="choices", role="group", **attributes(aria_label="Ready-made paths"))
    if not path:
        return [row]
    options = {one: capitalised(path_name(one)) for one in (*kinds[path.partition(":")[0]][1], path)}
    name = experiment.series.id
    own = {period: short(figure) for period, figure in experiment.figures(name).items()}
    alone = [replacing(experiment, f"Only for {experiment.series.name}", entry_for(name, own), "")] if own else []
    return [row, toolbar(picker("Every series follows", PATH, options, path, "None")), *alone]


def path_boxes(experiment: Experiment) -> Component:
    """A box for each of the last and the coming periods of the series in focus."""
    try:
        series, release = experiment.series, experiment.release(experiment.series.id)
    except MonitorError as reason:
        return notice(reason)
    conversion = experiment.conversion(series.id)
    own, published = experiment.figures(series.id), dict(list(history_of(experiment).items())[-_REVISABLE:])

    def boxes(usual: dict[str, float], kind: str) -> Component:
        labels = []
        for period, day in zip(usual, positions(list(usual)), strict=True):
            name = f"{series.name}, {period_of(series, period)}"
            box = number_box(name, period, own.get(period), usual[period], release, data_day=str(day))
            number = parse_any_period(period)[0]
            label = (
                period_label(period, short=True)
                if is_day(number)
                else period_over(period, conversion.headline_in(number))
            )
            labels.append(html.Label([html.Span(label, className="field-name"), box]))
        return html.Div(labels, className=f"boxes {kind}")

    clear = clear_link(experiment, series.id, "Clear", "clear")
    is_own = bool(of_series(experiment.context.view, series.id))
    return html.Div(
        [
            html.Div([html.H3(f"Coming figures ({conversion.headline.unit})"), clear], className="spread"),
            boxes({str(period): figure for period, figure in experiment.coming.items()}, "coming"),
            html.H3("Revisions"),
            boxes(published, "revised"),
        ],
        className="path" + " touched" * is_own,
        **series_state(experiment, series.id, release),
    )
