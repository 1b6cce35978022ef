"""Charts that set the models side by side, and those that one model brings of its own."""

import numpy as np
import pandas as pd

from greenshoots.dashboard.context.scene import Scene
from greenshoots.dashboard.wording.formats import percent, period_words
from greenshoots.data.errors import MonitorError
from greenshoots.model import Day, Estimates
from greenshoots.model.families import FAMILIES
from greenshoots.model.runtime.progress import Progress

from .chart import Axis, Chart, Line, Mark, NoChart, Rule
from .common import ONE_HALF, PROBABILITY_AXIS, column, midpoints, recent, recession_shade, source_line
from .palette import INDICATOR_COLOURS


def model_names(scene: Scene) -> list[str]:
    """The slow ones only on request, or when one is the model in use."""
    with_slow = scene.view.get("slow") == "on"
    return [name for name, family in FAMILIES.items() if with_slow or not family.slow or name == scene.family.name]


def opinions(scene: Scene) -> dict[str, Day | str]:
    """Each model's view of the day, or why it has none."""
    names = model_names(scene)

    def gather(report: Progress) -> dict[str, Day | str]:
        found: dict[str, Day | str] = {}
        for name in names:
            report(len(found), len(names))
            try:
                day = scene.day if name == scene.family.name else scene.day_for(scene.day.as_of, name)
                found[name] = day if len(day.history) else "It has no months to judge."
            except MonitorError as error:
                found[name] = str(error)
        return found

    return scene.in_background(("opinions", *names), "Asking every model", gather)


def models_chart(scene: Scene) -> Chart:
    days = {
        name: day for name, day in opinions(scene).items() if isinstance(day, Day) and FAMILIES[name].gives_probability
    }
    table = recent(scene, pd.DataFrame({FAMILIES[name].title: day.history["filtered"] for name, day in days.items()}))
    x = midpoints(table.index)
    colours = dict(zip(FAMILIES, INDICATOR_COLOURS, strict=False))
    marks: list[Mark] = [
        Line(
            title,
            x,
            column(table, title),
            colours[name],
            dashed=bool(FAMILIES[name].caution),
            thin=name != scene.family.name,
        )
        for name, title in zip(days, table.columns, strict=True)
    ]
    today = [day.probability for name, day in days.items() if not FAMILIES[name].caution]
    verdict = (
        "disagree"
        if min(today) < 0.5 < max(today)
        else "all lean to " + ("recession" if min(today) >= 0.5 else "expansion")
    )
    return Chart(
        f"The models {verdict} in {period_words(scene.day.month)}: from {percent(min(today))} to {percent(max(today))}",
        "Filtered probability of recession, on the figures as now revised: neither real-time nor smoothed.",
        source_line(scene, "several models"),
        Axis(kind="date", limits=(x[0], x[-1])),
        PROBABILITY_AXIS,
        (*marks, recession_shade(scene, x[0], x[-1]), ONE_HALF),
        table,
    )


def estimates_of(scene: Scene, model: str | None = None) -> Estimates:
    day = scene.day_for(scene.day.as_of, model)
    return scene.in_background(("estimates", model), "Estimating on this day’s data", lambda _: day.fit())


def _lines(table: pd.DataFrame) -> tuple[Axis, list[Mark]]:
    dated = isinstance(table.index, pd.PeriodIndex)
    x = midpoints(table.index) if dated else table.index.to_numpy(dtype=float)
    colours = np.resize(INDICATOR_COLOURS, len(table.columns)).tolist()
    lines: list[Mark] = [
        Line(str(name), x, column(table, name), colour) for name, colour in zip(table.columns, colours, strict=True)
    ]
    return Axis(kind="date") if dated else Axis(str(table.index.name or "").replace("_", " ").capitalize()), lines


def _curve(scene: Scene, estimates: Estimates) -> Chart:
    title = scene.view.get("item")
    if title not in estimates.curves:
        raise NoChart("This model has no such curve. Choose the model it was added with.")
    table = estimates.curves[title]
    labels = {series.id: series.name for series in scene.definition.series}
    axis, lines = _lines(table.rename(columns=labels))
    subtitle = "Estimated with all the hindsight of this day’s data, so not real-time."
    return Chart(title, subtitle, source_line(scene), axis, Axis(), (*lines, Rule("y", 0.0)), table, 260)


def curve_chart(scene: Scene) -> Chart:
    """One of the curves that come with the estimates of the model in use."""
    return _curve(scene, estimates_of(scene))


def worth_chart(scene: Scene) -> Chart:
    """One of the switching model's, which say what indicators are worth."""
    switching = Scene(scene.workspace, scene.view.changed({"model": None}))
    return _curve(switching, estimates_of(switching))


def companions_chart(scene: Scene) -> Chart:
    """A model's further paths: its indexes, or its probabilities beside the main one."""
    paths, wants_probabilities = scene.day.companions, scene.view.get("item") == "probabilities"
    table = paths[
        [name for name in paths.columns if (name in scene.day.companion_probabilities) == wants_probabilities]
    ]
    if table.columns.empty:
        raise NoChart("This model has no second cycle. Choose the two-cycle model for one.")
    if wants_probabilities:  # the economy first, so that each cycle has the colour of its index
        table = pd.concat([scene.day.history["smoothed"].rename("Economic recession probability"), table], axis=1)
    table = recent(scene, table)
    axis, lines = _lines(table)
    x = midpoints(table.index)
    latest = "; ".join(f"{name.lower()} {percent(table[name].iloc[-1])}" for name in table.columns)
    return Chart(
        f"In {period_words(table.index[-1])}: {latest}"
        if wants_probabilities
        else " and ".join(table.columns).capitalize(),
        "Smoothed probabilities." if wants_probabilities else "The smoothed factors, cumulated.",
        source_line(scene),
        axis,
        PROBABILITY_AXIS if wants_probabilities else Axis("Standard deviations of a monthly shock"),
        (*lines, recession_shade(scene, x[0], x[-1])),
        table,
    )
