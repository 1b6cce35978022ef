"""Charts of single indicators."""

import numpy as np
import pandas as pd

from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.wording.formats import across_gaps, count, in_period, in_text, period_label
from greenshoots.dashboard.wording.hindsight import figures_as
from greenshoots.data.calendar.periods import months_in, period_name
from greenshoots.data.monitor.definition import Series
from greenshoots.data.monitor.headline import headline_of
from greenshoots.data.support.arrays import Floats
from greenshoots.model.charts.chart import Axis, Chart, Line, NoChart, Points

from .common import column, days_of, midpoints, recent, recession_shades, robust_limits, source_line
from .palette import GREY, indicator_colour

_HEIGHT = 170
_FOUR_WEEKS, _MEAN = "28D", "Four-week mean"


def months_spanned(context: PageContext, series_id: str) -> dict[str, int]:
    """By period, the months that each of a series' figures after a gap covers."""
    rows = context.day.spans[["series", "period", "months"]].to_numpy()
    return {period: months for name, period, months in rows if name == series_id}


def indicator_chart(context: PageContext) -> Chart:
    """The series that the URL's `item` names, in headline form, as it stood on the as-of day."""
    series = context.definition[context.view.get("item")]
    if len(readings := context.day.readings(series.id)) > 1:
        return _readings_chart(context, series, readings)
    values = recent(context, context.day.headlines[[series.id]].loc[context.day.history.index[0] :])[series.id]
    if series.step > 1:
        values = values[pd.PeriodIndex(values.index).month % 3 == 0]
    values = values.loc[: values.last_valid_index()]
    if values.count() < 2:
        raise NoChart(f"{series.name} has no figures in this period.")
    x, y = midpoints(values.index), values.to_numpy()
    limits, period = _with_the_latest(y), values.index[-1].asfreq("Q" if series.step > 1 else "M")
    form = headline_of(context.definition, series.id)
    own = months_spanned(context, series.id)
    periods = [period_name(month, series.frequency) for month in months_in(values.index).tolist()]
    months = [own.get(one, series.step) for one in periods]
    is_across = (np.array(months) > series.step) & form.is_step
    line = np.where(is_across, np.nan, y)
    # A line cannot show a figure that has no neighbour, and must not join changes of different lengths.
    apart = is_across | (~np.isnan(y) & np.isnan(np.r_[np.nan, line[:-1]]) & np.isnan(np.r_[line[1:], np.nan]))
    forms = {one: form.over(own[one]) for one in periods if one in own}
    colour, table = indicator_colour(context.definition, series.id), values.to_frame(f"{series.name} ({form.unit})")
    notes = tuple(form.over(months[k]).phrase(y[k]) for k in np.flatnonzero(apart))
    basis = context.dataset.basis(context.day.as_of, [series.id])
    latest = f"{form.over(months[-1]).phrase(y[-1])} in {period_label(period, short=True)}"
    return Chart(
        series.name,
        f"{latest}, {figures_as(basis)}{'; extremes cut off' if limits else ''}.{across_gaps(forms)}",
        source_line(context, series=series.id),
        Axis(kind="date", limits=(x[0], x[-1])),
        Axis("Thousands" if form.measure == "thousand" else "", limits=limits),
        (
            Line(series.name, x, line, colour, thin=True, keyed=False),
            *[Points("After a gap", x[apart], y[apart], colour, notes=notes, keyed=False)] * bool(notes),
            *recession_shades(context, x[0], x[-1], keyed=False),
        ),
        table.assign(**{"Months covered": np.where(np.isnan(y), np.nan, months)}) if is_across.any() else table,
        _HEIGHT,
    )


def _readings_chart(context: PageContext, series: Series, readings: "pd.Series[float]") -> Chart:
    """Each week or day as published, under its mean over four weeks."""
    form, means = headline_of(context.definition, series.id), readings.rolling(_FOUR_WEEKS).mean()
    first = recent(context, context.day.history).index[0].start_time
    table = pd.DataFrame({f"{series.name} ({form.unit})": readings, _MEAN: means})[first:]
    if len(table) < 2:
        raise NoChart(f"{series.name} has no figures in this period.")
    x, (y, smooth) = days_of(table.index), table.to_numpy().T
    limits, colour = _with_the_latest(y), indicator_colour(context.definition, series.id)
    latest = f"{form.phrase(y[-1])} {in_period(series, str(x[-1]), short=True)}"
    basis = context.dataset.basis(context.day.as_of, [series.id])
    return Chart(
        series.name,
        f"{latest}, {figures_as(basis)}{'; extremes cut off' if limits else ''}. "
        f"The bold line is the four-week mean: {form.text(smooth[-1])}.",
        source_line(context, series=series.id),
        Axis(kind="date", limits=(x[0], x[-1])),
        Axis("Thousands" if form.measure == "thousand" else "", limits=limits),
        (
            Line(_MEAN, x, smooth, colour, keyed=False),
            Line(series.name, x, y, GREY, thin=True, keyed=False),
            *recession_shades(context, x[0], x[-1], keyed=False),
        ),
        table,
        _HEIGHT,
    )


def _with_the_latest(y: Floats) -> tuple[float, float] | None:
    """Limits that cut off extremes, unless the latest figure is among them."""
    limits = robust_limits(y)
    return limits if limits and limits[0] < y[-1] < limits[1] else None


def revised_series(context: PageContext) -> Series:
    """The series whose revisions are shown: the URL's choice, or else the first that has been revised."""
    revised = context.dataset.vintages.revised_ids(context.day.as_of)
    ids = sorted((series.id for series in context.definition.series), key=lambda name: name not in revised)
    return context.definition[context.view.choice("revised", tuple(ids))]


def revisions_chart(context: PageContext) -> Chart:
    """Each period of one series as first published and as it stood on the as-of day."""
    series = revised_series(context)
    table = context.results.kept(
        ("revisions", series.id),
        "Going through the vintages",
        lambda _: context.day.revisions(series.id, headline=True),
    )
    sizes = (table["latest"] - table["first"]).abs()
    if not (sizes > 1e-9).any():
        raise NoChart(f"This monitor holds no revision of {in_text(series.name)} up to this day.")
    if len(context.day.readings(series.id)):
        x = days_of(pd.DatetimeIndex(table.index))
    else:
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
