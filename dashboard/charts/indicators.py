"""Charts of single indicators."""

import numpy as np
import pandas as pd

from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.wording.formats import count, in_text, period_label
from greenshoots.data.definition import Series
from greenshoots.data.headline import headline_of

from .chart import Axis, Chart, Line, NoChart, Points
from .common import column, midpoints, recent, recession_shades, robust_limits, source_line
from .palette import GREY, indicator_colour

_HEIGHT = 170


def indicator_chart(context: PageContext) -> Chart:
    """The series that the URL's `item` names, in headline form, as it stood on the as-of day."""
    series = context.definition[context.view.get("item")]
    values = recent(context, context.day.headlines[[series.id]].loc[context.day.history.index[0] :])[series.id]
    if series.step > 1:
        values = values[pd.PeriodIndex(values.index).month % 3 == 0]
    values = values.loc[: values.last_valid_index()]
    if values.count() < 2:
        raise NoChart(f"{series.name} has no figures in this period.")
    x, y = midpoints(values.index), values.to_numpy()
    limits, period = robust_limits(y), values.index[-1].asfreq("Q" if series.step > 1 else "M")
    if limits and not limits[0] < y[-1] < limits[1]:  # the latest figure is never among those cut off
        limits = None
    form = headline_of(context.definition, series.id)
    latest = f"{form.phrase(y[-1])} in {period_label(period, short=True)}"
    return Chart(
        series.name,
        f"{latest}, as published{'; extremes cut off' if limits else ''}.",
        source_line(context, series=series.id),
        Axis(kind="date", limits=(x[0], x[-1])),
        Axis("Thousands" if form.measure == "thousand" else "", limits=limits),
        (
            Line(series.name, x, y, indicator_colour(context.definition, series.id), thin=True, keyed=False),
            *recession_shades(context, x[0], x[-1], keyed=False),
        ),
        values.to_frame(f"{series.name} ({form.unit})"),
        _HEIGHT,
    )


def revised_series(context: PageContext) -> Series:
    """The series whose revisions are shown: the URL's choice, or else the first that has been revised."""
    revised = context.dataset.vintages.revised_ids(context.day.as_of)
    ids = sorted((series.id for series in context.definition.series), key=lambda name: name not in revised)
    return context.definition[context.view.choice("revised", tuple(ids))]


def revisions_chart(context: PageContext) -> Chart:
    """Each period of one series as first published and as it stood on the as-of day."""
    series = revised_series(context)
    table = context.results.in_background(
        ("revisions", series.id),
        "Going through the vintages",
        lambda _: context.day.revisions(series.id, headline=True),
    )
    sizes = (table["latest"] - table["first"]).abs()
    if not (sizes > 1e-9).any():
        raise NoChart(f"This monitor holds no revision of {in_text(series.name)} up to this day.")
    x = midpoints(pd.PeriodIndex(table.index, freq="M" if series.step == 1 else "Q"))
    limits = robust_limits(np.concatenate([column(table, "first"), column(table, "latest")]))
    form = headline_of(context.definition, series.id)
    return Chart(
        f"Revisions to {in_text(series.name)} have averaged {form.difference(sizes.mean(), signed=False)}, up or down",
        f"Each of {count(len(table), 'release')} as published at first, "
        f"and as it now stands{'; extremes cut off' if limits else ''}.",
        source_line(context, series=series.id),
        Axis(kind="date"),
        Axis(form.unit, limits=limits),
        (
            Line("Latest", x, column(table, "latest"), indicator_colour(context.definition, series.id)),
            Line("First release", x, column(table, "first"), GREY, thin=True)
            if len(x) > 1
            else Points("First release", x, column(table, "first"), GREY),
        ),
        table,
    )
