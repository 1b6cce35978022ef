"""The nowcast's path through a quarter, with what each release added, and other people's forecasts beside it."""

from collections.abc import Iterator
from itertools import cycle, pairwise

import numpy as np
import pandas as pd

from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.wording.formats import as_subject, day_name, period_label
from greenshoots.dashboard.wording.hindsight import is_revised, qualified, timing
from greenshoots.dashboard.wording.narrative import target_figure, target_movement
from greenshoots.dashboard.wording.reasons import block_title
from greenshoots.data.calendar.periods import period_name
from greenshoots.data.monitor.blocks import blocks
from greenshoots.data.monitor.headline import target_headline
from greenshoots.data.store.forecasts import kept_forecasts
from greenshoots.data.support.arrays import Days
from greenshoots.model import NowcastPath
from greenshoots.model.charts.chart import Axis, Chart, Line, Mark, NoChart, Points, Rule, Shade
from greenshoots.model.real_time.nowcast_path import followed_quarters

from .common import Effect, days_of, is_by_block, largest_effects, require_target, source_line, stacked_bars
from .palette import FORECASTER_COLOURS, GREY, RED, SLATE, block_colour, indicator_colour

_WIDEST_BAR_DAYS = 4
_MARGIN = np.timedelta64(3, "D")
_CAUSES = {"revision": ("Revisions", GREY), "re-estimation": ("Re-estimation", SLATE)}


def quarters(context: PageContext) -> list[str]:
    """The quarters that have a path by the as-of day, latest first."""
    months = followed_quarters(context.monitor.days[0], context.day.as_of)
    return [period_name(month, "quarterly") for month in reversed(months)]


def chosen_quarter(context: PageContext) -> str:
    """The URL's quarter; the as-of day's own if it names none, or if the day has been moved back before it."""
    chosen = context.view.get("quarter")
    return context.view.get("item") or (chosen if chosen in quarters(context) else str(context.day.month.asfreq("Q")))


def _effects(context: PageContext, path: NowcastPath) -> tuple[list[Effect], list[Effect]]:
    """Those of each block's or series' releases, and those of the other causes, in the headline's units."""
    steps, definition = path.contributions, context.definition
    form, levels = target_headline(definition), path.nowcast.tolist()
    slopes = np.array([form.slope(before, after) for before, after in pairwise(levels[:1] + levels)])

    def effect(name: str, colour: str, rows: pd.DataFrame) -> Effect:
        by_day = rows["gdp_impact"].groupby(pd.to_datetime(rows["day"])).sum()
        return Effect(name, colour, slopes * np.array(by_day.reindex(path.nowcast.index, fill_value=0.0), dtype=float))

    if is_by_block(context):
        causes = [(name, block_title(name), block_colour(definition, name)) for name in blocks(definition)]
    else:
        causes = [(one.id, one.name, indicator_colour(definition, one.id)) for one in definition.series]
    releases = dict(list(steps[steps["kind"] == "release"].groupby("block" if is_by_block(context) else "series")))
    return (
        [effect(name, colour, releases[key]) for key, name, colour in causes if key in releases],
        [effect(*look, rows) for kind, look in _CAUSES.items() if len(rows := steps[steps["kind"] == kind])],
    )


def _bar_width(x: Days, effects: list[Effect]) -> float:
    """In days: as wide as the two closest releases allow."""
    busy = x[sum((effect.sizes != 0 for effect in effects), np.zeros(len(x))) > 0]
    return 0.9 * float(np.diff(busy).astype(int).min(initial=_WIDEST_BAR_DAYS))


def _outside(context: PageContext, path: NowcastPath) -> "Iterator[tuple[str, pd.Series[float]]]":
    """Each forecaster's colour and figures by day, from the one that stood when the path opened until it ends."""
    first, last = path.nowcast.index[[0, -1]]
    for colour, (name, rows) in zip(cycle(FORECASTER_COLOURS), kept_forecasts(context.folder).groupby("series")):
        rows = rows[rows["period"] == str(path.quarter)]
        figures = pd.Series(rows["value"].to_numpy(), pd.DatetimeIndex(rows["vintage"], name="day"), name=name)
        earlier = int((figures.index <= first).sum())
        if len(shown := figures[figures.index <= last].iloc[max(earlier - 1, 0) :]):
            yield colour, target_headline(context.definition).rescaled(shown)


def _forecast_marks(context: PageContext, theirs: "pd.Series[float]", colour: str, x: Days) -> list[Mark]:
    name, days, values = str(theirs.name), days_of(theirs.index), np.array(theirs, dtype=float)
    inside = days >= x[0]
    notes = tuple(
        f"{name}, {day_name(day)}: {target_headline(context.definition).phrase(value, decimals=2)}"
        for day, value in zip(days[inside].tolist(), values[inside].tolist(), strict=True)
    )
    held = np.append(np.maximum(days, x[0]), x[-1]), np.append(values, values[-1])
    return [
        Line(name, *held, colour, dashed=True, steps=True),
        Points(name, days[inside], values[inside], colour, notes=notes, keyed=False),
    ]


def path_chart(context: PageContext) -> Chart:
    """One quarter's nowcast on every release day, over stacked bars of what moved it."""
    name, definition, basis = require_target(context), context.definition, context.day.basis
    quarter = chosen_quarter(context)
    path = context.results.kept(
        ("path", quarter),
        "Following the nowcast through the quarter",
        lambda report: context.day.gdp_path(quarter, progress=report),
    )
    if path.nowcast.empty:
        raise NoChart(f"The model had no nowcast of {name} for {period_label(quarter)}. Choose a later quarter.")

    form, (first, last) = target_headline(definition), path.nowcast.iloc[[0, -1]]
    x, y = days_of(path.nowcast.index), form.rescaled(np.array(path.nowcast, dtype=float))
    releases, others = _effects(context, path)
    effects = [*largest_effects(releases), *others]
    title = qualified(f"The nowcast for {period_label(quarter)} {target_movement(definition, first, last)}", basis)
    out = not np.isnan(path.published)
    marks: list[Mark] = [
        Line("Nowcast", x, y, RED, steps=True),
        Points("Nowcast", x[-1:], y[-1:], RED, labels=() if out else (target_figure(definition, last),), keyed=False),
    ]
    columns = [form.rescaled(path.nowcast).rename("Nowcast")]
    columns += [pd.Series(effect.sizes, path.nowcast.index, name=effect.name) for effect in (*releases, *others)]
    if out:
        label = "Outcome, as revised" if is_revised(basis) else "First published figure"
        outcome = pd.Series(
            form.rescaled(path.published), pd.DatetimeIndex([path.published_on], name="day"), name=label
        )
        marks.append(Points(label, days_of(outcome.index), outcome.to_numpy(), GREY, "diamond"))
        columns.append(outcome)
        title += f"; the outcome was {target_figure(definition, path.published)}"
    for colour, theirs in _outside(context, path):
        marks += _forecast_marks(context, theirs, colour, x)
        columns.append(theirs)
    start, end = (np.datetime64(edge.date()) for edge in (path.quarter.start_time, (path.quarter + 1).start_time))
    left, right = x[0] - _MARGIN, max(x[-1], end) + 2 * _MARGIN
    marks += [*stacked_bars(x, effects, _bar_width(x, effects)), Rule("y", 0.0)]
    marks.append(Shade("The quarter itself", ((max(start, left), end),), opacity=0.1))
    return Chart(
        title,
        f"{as_subject(name)} in {period_label(quarter)}, as nowcast on each release day. "
        f"The bars add up to each day’s change. {timing(basis)}.",
        source_line(context),
        Axis(kind="date", limits=(left, right)),
        Axis(form.unit),
        tuple(marks),
        pd.concat(columns, axis=1, sort=True),
        380,
    )
