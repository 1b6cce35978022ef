"""Charts that set the models side by side, and those that one model brings of its own."""

from dataclasses import replace

import numpy as np
import pandas as pd

from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.wording.formats import percent, period_label
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.progress import Progress
from greenshoots.model import Day, Estimates
from greenshoots.model.charts.chart import Axis, Chart, Line, Mark, NoChart, Rule
from greenshoots.model.families import FAMILIES

from .common import ONE_HALF, PROBABILITY_AXIS, column, midpoints, recent, recession_shades, source_line
from .palette import DISTINCT_COLOURS


def model_names(context: PageContext) -> list[str]:
    """The models to compare: the slow ones only on request, or when one is the model in use."""
    with_slow = context.view.get("slow") == "on"
    return [name for name, family in FAMILIES.items() if with_slow or not family.slow or name == context.family.name]


def opinions(context: PageContext) -> dict[str, Day | str]:
    """Each model's view of the day, or why it has none."""
    names = model_names(context)

    def gather(report: Progress) -> dict[str, Day | str]:
        found: dict[str, Day | str] = {}
        for name in names:
            report(len(found), len(names))
            try:
                day = context.day if name == context.family.name else context.day_for(context.day.as_of, name)
                found[name] = day if len(day.history) else "It has no months to judge."
            except MonitorError as error:
                found[name] = str(error)
        return found

    return context.results.kept(("opinions", *names), "Asking every model", gather)


def _filtered_chart(context: PageContext, days: dict[str, Day], title: str, subtitle: str) -> Chart:
    """A line for each of these models, in the colour that it has on every such chart."""
    table = recent(context, pd.DataFrame({FAMILIES[name].title: day.history["filtered"] for name, day in days.items()}))
    x = midpoints(table.index)
    colours = dict(zip(FAMILIES, DISTINCT_COLOURS, strict=False))
    lines = [
        Line(label, x, column(table, label), colours[name], thin=name != context.family.name)
        for name, label in zip(days, table.columns, strict=True)
    ]
    return Chart(
        title,
        subtitle,
        source_line(context, "several models" if len(days) > 1 else table.columns[0]),
        Axis(kind="date", limits=(x[0], x[-1])),
        PROBABILITY_AXIS,
        (*lines, *recession_shades(context, x[0], x[-1]), ONE_HALF),
        table,
    )


def _answers(context: PageContext, *, tendencies: bool) -> dict[str, Day]:
    return {
        name: day
        for name, day in opinions(context).items()
        if isinstance(day, Day) and FAMILIES[name].gives_probability and bool(FAMILIES[name].caution) == tendencies
    }


def models_chart(context: PageContext) -> Chart:
    """Each model's filtered probability of recession, titled by whether they agree on this month."""
    days = _answers(context, tendencies=False)
    if not days:
        raise NoChart("No model gives a probability for this day. The table of models says why.")
    today = [day.probability for day in days.values()]
    verdict = (
        "disagree"
        if min(today) < 0.5 < max(today)
        else "all lean to " + ("recession" if min(today) >= 0.5 else "expansion")
    )
    return _filtered_chart(
        context,
        days,
        f"The models {verdict} in {period_label(context.day.month)}: "
        f"from {percent(min(today))} to {percent(max(today))}",
        "Filtered probability of recession, on the figures as now revised: neither real-time nor smoothed.",
    )


def tendency_chart(context: PageContext) -> Chart:
    """The tendency towards recession. It sweeps from 0 to 1 in every cycle, and would bury the probabilities."""
    days = _answers(context, tendencies=True)
    if not days:
        raise NoChart("There is no tendency for this day. The table of models says why.")
    name, day = next(iter(days.items()))
    chart = _filtered_chart(
        context,
        days,
        f"The tendency to recession is {percent(day.probability)} in {period_label(context.day.month)}",
        f"{FAMILIES[name].caution} Filtered, on the figures as now revised: neither real-time nor smoothed.",
    )
    return replace(chart, y=replace(chart.y, title="Tendency"), height=220)


def estimates_of(context: PageContext, model: str | None = None) -> Estimates:
    """A model's estimates on exactly the as-of day's data; by default, those of the model in use."""
    day = context.day_for(context.day.as_of, model)
    return context.results.kept(("estimates", model), "Estimating on this day’s data", lambda _: day.fit())


def _lines(table: pd.DataFrame) -> tuple[Axis, list[Mark]]:
    dated = isinstance(table.index, pd.PeriodIndex)
    x = midpoints(table.index) if dated else table.index.to_numpy(dtype=float)
    colours = np.resize(DISTINCT_COLOURS, len(table.columns)).tolist()
    lines: list[Mark] = [
        Line(str(name), x, column(table, name), colour) for name, colour in zip(table.columns, colours, strict=True)
    ]
    return Axis(kind="date") if dated else Axis(str(table.index.name or "").replace("_", " ").capitalize()), lines


def _curve(context: PageContext, estimates: Estimates) -> Chart:
    title = context.view.get("item")
    if title not in estimates.curves:
        raise NoChart("This model has no such curve. Choose the model it was added with.")
    table = estimates.curves[title]
    labels = {series.id: series.name for series in context.definition.series}
    axis, lines = _lines(table.rename(columns=labels))
    subtitle = "Estimated with all the hindsight of this day’s data, so not real-time."
    return Chart(title, subtitle, source_line(context), axis, Axis(), (*lines, Rule("y", 0.0)), table, 260)


def curve_chart(context: PageContext) -> Chart:
    """One of the curves that come with the estimates of the model in use."""
    return _curve(context, estimates_of(context))


def information_gain_chart(context: PageContext) -> Chart:
    """One of the main model's curves of what its indicators add, whichever model is in use."""
    main = context.with_view(context.view.changed({"model": None}))
    return _curve(main, estimates_of(main))


def companions_chart(context: PageContext) -> Chart:
    """A model's further paths: its indexes, or its probabilities beside the main one."""
    paths, wants_probabilities = context.day.companions, context.view.get("item") == "probabilities"
    table = paths[
        [name for name in paths.columns if (name in context.day.companion_probabilities) == wants_probabilities]
    ]
    if table.columns.empty:
        raise NoChart("This model has no second cycle. Choose the two-cycle model for one.")
    if wants_probabilities:  # the economy first, so that each cycle has the colour of its index
        table = pd.concat([context.day.history["smoothed"].rename("Economic recession probability"), table], axis=1)
    table = recent(context, table)
    axis, lines = _lines(table)
    x = midpoints(table.index)
    latest = "; ".join(f"{name.lower()} {percent(table[name].iloc[-1])}" for name in table.columns)
    return Chart(
        f"In {period_label(table.index[-1])}: {latest}"
        if wants_probabilities
        else " and ".join(table.columns).capitalize(),
        "Smoothed probabilities." if wants_probabilities else "The smoothed factors, cumulated.",
        source_line(context),
        axis,
        PROBABILITY_AXIS if wants_probabilities else Axis("Standard deviations of a monthly shock"),
        (*lines, *recession_shades(context, x[0], x[-1])),
        table,
    )
