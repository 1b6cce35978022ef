"""Charts of the state of the economy: the probability, the factor and GDP."""

import numpy as np
import pandas as pd

from greenshoots.dashboard.context.outside import chosen_series
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.wording.factor import factor_unit
from greenshoots.dashboard.wording.formats import capitalised, number, percent, period_label
from greenshoots.dashboard.wording.hindsight import figures_as, figures_name, timing
from greenshoots.dashboard.wording.narrative import nowcast, target_figure
from greenshoots.data.calendar.periods import month_index
from greenshoots.data.monitor.definition import Series
from greenshoots.data.monitor.headline import target_headline
from greenshoots.model.charts.chart import Axis, Bars, Chart, Line, Mark, Points, Rule
from greenshoots.model.real_time.day import FactorForm

from .common import (
    ONE_HALF,
    PROBABILITY_AXIS,
    bands,
    column,
    cut_off,
    midpoints,
    recent,
    recession_shades,
    require_probability,
    require_target,
    robust_limits,
    source_line,
)
from .palette import AMBER, BLUE, GREY, RED, SLATE

FORMS: dict[FactorForm, str] = {"quarterly": "Quarterly form", "monthly": "Monthly", "index": "Cumulated"}
_PUBLISHED_QUARTERS = 8


def probability_chart(context: PageContext) -> Chart:
    """The smoothed and filtered probabilities of recession by month, against the dated recessions."""
    require_probability(context)
    day, measure = context.day, context.family.measure
    history = recent(context, day.history[["smoothed", "filtered"]])
    x = midpoints(history.index)
    latest = history["smoothed"].iloc[-1]
    return Chart(
        f"The {measure.name} was {percent(latest)} in {period_label(day.latest_month)}, the last month with data",
        f"{measure.label} in each month. Smoothed uses all data to date; filtered only the months up to each "
        "one. Both use the figures as now revised, so neither is real-time.",
        source_line(context),
        Axis(kind="date", limits=(x[0], x[-1])),
        PROBABILITY_AXIS,
        (
            Line("Smoothed", x, column(history, "smoothed"), RED),
            Line("Filtered", x, column(history, "filtered"), BLUE, thin=True),
            *recession_shades(context, x[0], x[-1]),
            ONE_HALF,
            Points("Latest", x[-1:], np.array([latest]), RED, keyed=False),
        ),
        history,
    )


def factor_chart(context: PageContext) -> Chart:
    """The common factor in the URL's `form`, with any outside series rescaled to lie over it."""
    form = next(form for form in FORMS if form == context.view.choice("form", tuple(FORMS)))
    table = recent(context, context.day.factor(form))
    x, mean = midpoints(table.index), column(table, "mean")
    marks: list[Mark] = [Line("Common factor", x, mean, BLUE), *recession_shades(context, x[0], x[-1])]
    if form == "index":
        direction = "rose faster" if mean[-1] > mean[max(len(mean) - 13, 0)] else "grew more slowly"
        title, what = f"Over the last year, activity {direction} than its trend", "The common factor, cumulated"
    else:
        marks += [*bands(x, table, BLUE, (90,)), Rule("y", 0.0)]
        side = "above" if table["low68"].iloc[-1] > 0 else "below" if table["high68"].iloc[-1] < 0 else "close to"
        title = f"Growth in {period_label(table.index[-1])} was {side} its trend"
        what = (
            f"The common factor, {'month on month' if form == 'monthly' else 'quarter on quarter'}; 0 is trend growth"
        )
    subtitle = f"{what}. Smoothed."
    if (overlay := chosen_series(context, "overlay")) is not None:
        name, outside = str(overlay.name), overlay.reindex(table.index)
        both = outside.notna().to_numpy()
        if both.sum() < 3 or outside.nunique() < 2:
            subtitle += f" {name} has too few months in common with it to compare."
        else:
            values = outside.to_numpy()[both]
            rescaled = (values - values.mean()) / values.std() * mean[both].std() + mean[both].mean()
            marks.insert(1, Line(f"{name}, rescaled", x[both], rescaled, AMBER, thin=True))
            subtitle += f" Correlation with {name}: {number(np.corrcoef(values, mean[both])[0, 1])}."
            table = table.assign(outside_index=outside)
    limits = None if form == "index" else robust_limits(mean)
    if limits is not None:
        subtitle += f" The axis cuts off extremes, from {number(mean.min(), 0)} to {number(mean.max(), 0)}."
    y = Axis(factor_unit(context, cumulated=form == "index"), limits=limits)
    return Chart(title, subtitle, source_line(context), Axis(kind="date"), y, tuple(marks), table)


def _published_quarters(context: PageContext, target: Series) -> pd.DataFrame:
    """The `kind` and `mean` of a quarterly target's last figures. A change across a gap is shared out evenly."""
    panel = context.dataset.vintages.as_of(context.day.as_of)
    growth = panel.spread(target.id, target.step)
    months = panel.start + np.flatnonzero(~np.isnan(growth) & (target.step > 1))[-_PUBLISHED_QUARTERS:]
    kinds = {
        month: f"average of a change over {span.months} months"
        for end, span in panel.spans_of(target.id).items()
        for month in range(end, end - span.months, -target.step)
    }
    columns = {"kind": [kinds.get(month, "published") for month in months], "mean": growth[months - panel.start]}
    return pd.DataFrame(columns, month_index(months, "quarter").asfreq("Q"))


def gdp_chart(context: PageContext) -> Chart:
    """The target's last published quarters, then a fan of its backcast, nowcast and forecast."""
    name, definition = require_target(context), context.definition
    target = definition[definition.target or ""]
    gdp, basis = context.day.gdp, context.dataset.basis(context.day.as_of, [target.id])
    published = _published_quarters(context, target)
    ahead = gdp[gdp.index > published.index[-1]] if len(published) else gdp
    table, past = pd.concat([published, ahead]), published["mean"]
    labels = tuple(target_figure(definition, value) for value in ahead["mean"])
    form, figures = target_headline(definition), table.columns.drop("kind")
    table[figures] = form.rescaled(table[figures].astype(float))
    past, ahead = table["mean"].iloc[: len(past)], table.iloc[len(past) :]
    # The fan opens from the last published quarter.
    fan = table.iloc[max(len(past) - 1, 0) :].drop(columns="kind").ffill(axis=1)
    x, x_ahead = midpoints(table.index), midpoints(ahead.index)
    limits, remark = cut_off(past, ahead[["low90", "high90"]].to_numpy(float).ravel().tolist())
    return Chart(
        nowcast(context),
        f"{name}: {figures_as(basis)}, then backcast, nowcast and forecast. {timing(context.day.basis)}.{remark}",
        source_line(context),
        Axis(kind="date", ticks=tuple((at, period_label(q)) for at, q in zip(x, table.index, strict=True))[::-2]),
        Axis(form.unit, limits=limits),
        (
            *(
                Bars(key, x[rows], past.to_numpy()[rows], colour, width=55)
                for kind in published["kind"].unique()
                for key, colour in [(figures_name(basis), GREY) if kind == "published" else (capitalised(kind), SLATE)]
                for rows in [np.flatnonzero(published["kind"] == kind)]
            ),
            Line("Model", midpoints(fan.index), column(fan, "mean"), BLUE),
            *bands(midpoints(fan.index), fan, BLUE, (90, 68, 50)),
            Points("Model", x_ahead, column(ahead, "mean"), BLUE, labels=labels, keyed=False),
            Rule("y", 0.0),
        ),
        table,
    )
