"""Parts that many charts share."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd

from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.wording.formats import BASIS, capitalised, day_name, listed, no_probability, period_label
from greenshoots.data.calendar.periods import first_day
from greenshoots.data.support.arrays import Days, Flags, Floats
from greenshoots.model.charts.chart import Axis, Band, Bars, NoChart, Rule, Shade

from .palette import AMBER, GREY, PALE_GREY

PROBABILITY_AXIS = Axis(kind="percent", limits=(-0.03, 1.03))
SPANS = {"all": "All", "25": "25 years", "10": "10 years", "3": "3 years"}
ONE_HALF = Rule("y", 0.5)
UNFOLDED = {"block": "By block", "series": "By series"}
_FLATTENS = 1.8  # times the size of what matters


def source_line(context: PageContext, models: str = "", series: str = "") -> str:
    """The line under a chart: the economy, the day, the data's basis, the credit and the model.

    The basis is that of `series` if one is given, and otherwise of all that the model reads.
    """
    basis = context.dataset.basis(context.day.as_of, [series]) if series else context.day.basis
    credit = f"{context.definition.credit}; " if context.definition.credit else ""
    model = (models or context.title_of(context.family, context.day)) + ("" if context.robust else ", plain")
    return (
        f"{context.definition.name}, as of {day_name(context.day.as_of)}. {capitalised(BASIS[basis])}. "
        f"Source: {credit}Greenshoots ({model})."
    )


def require_probability(context: PageContext) -> None:
    """Raise `NoChart` unless the model gives a recession probability."""
    if not context.family.gives_probability:
        raise NoChart(no_probability())


def require_target(context: PageContext) -> str:
    """The target's name. Raises `NoChart` if there is no nowcast of it to draw."""
    if context.definition.target is None:
        raise NoChart("This monitor has no series to nowcast. Choose one among its series on the Data page.")
    if context.day.gdp.empty and not context.family.gives_gdp:
        raise NoChart("This model gives no GDP forecast. Choose the switching model for one.")
    if context.day.gdp.empty:
        raise NoChart("Too little of the target had been published by this day to nowcast it. Choose a later day.")
    return context.definition[context.definition.target].name


def recent(context: PageContext, table: pd.DataFrame) -> pd.DataFrame:
    """The last rows of a monthly table, as many years as the URL's `span` asks for."""
    span = context.view.choice("span", tuple(SPANS))
    return table if span == "all" else table.iloc[-12 * int(span) :]


def is_by_block(context: PageContext) -> bool:
    """Whether causes are gathered into blocks. A download or a briefing that does not ask has them by series."""
    return context.view.get("by") == "block"


def month_start(month: int) -> np.datetime64:
    """A month's first day, as a position on a date axis."""
    return np.datetime64(first_day(month))


def midpoints(periods: pd.Index) -> Days:
    """The middle day of each month or quarter."""
    index = pd.PeriodIndex(periods)
    starts = index.start_time.to_numpy().astype("datetime64[D]")
    return np.asarray(starts + np.timedelta64(45 if index.freqstr.startswith("Q") else 14, "D"))


def days_of(index: pd.Index) -> Days:
    """An index of timestamps as positions on a date axis."""
    return np.asarray(index.to_numpy().astype("datetime64[D]"))


def column(table: pd.DataFrame, name: str) -> Floats:
    """A table's column as an array of floats."""
    return table[name].to_numpy(dtype=float)


def bands(x: Days, table: pd.DataFrame, colour: str, levels: tuple[int, ...]) -> list[Band]:
    """A band for each level, from columns such as `low90` and `high90`.

    List the widest first, for the others to darken.
    """
    return [
        Band(f"{level}% band", x, column(table, f"low{level}"), column(table, f"high{level}"), colour, 0.16 + 0.1 * k)
        for k, level in enumerate(levels)
    ]


class Effect(NamedTuple):
    """What one cause did at each date of a chart."""

    name: str
    colour: str
    sizes: Floats


def largest_effects(effects: list[Effect], most: int = 8) -> list[Effect]:
    """The series that mattered most, in their own order, and then the rest as one."""
    if len(effects) <= most + 1:
        return effects
    order = np.argsort([-np.abs(effect.sizes).sum() for effect in effects], kind="stable").tolist()
    others = np.sum([effects[k].sizes for k in order[most:]], axis=0)
    return [*(effects[k] for k in sorted(order[:most])), Effect("Other indicators", PALE_GREY, others)]


def stacked_bars(x: Days, parts: Iterable[tuple[str, str, Floats]], width: float) -> list[Bars]:
    """Bars from each part's name, colour and sizes: the positive ones piled above zero, and the others below."""
    bars, above, below = [], np.zeros(len(x)), np.zeros(len(x))
    for name, colour, sizes in parts:
        bars.append(Bars(name, x, sizes, colour, np.where(sizes >= 0, above, below), width=width))
        above, below = above + np.maximum(sizes, 0), below + np.minimum(sizes, 0)
    return bars


def recession_shades(
    context: PageContext, first: np.datetime64, last: np.datetime64, *, keyed: bool = True
) -> list[Shade]:
    """Shading for the recessions that had been dated by the as-of day, and for the months that had not."""
    chronology = context.chronology
    months = np.arange(first.astype("datetime64[M]").astype(int), last.astype("datetime64[M]").astype(int) + 1)

    def shade(name: str, chosen: Flags, colour: str, opacity: float) -> Shade:
        edges = months[0] + np.flatnonzero(np.diff(chosen, prepend=False, append=False)).reshape(-1, 2)
        spans = tuple((max(month_start(start), first), min(month_start(end), last)) for start, end in edges.tolist())
        return Shade(name, spans, colour, opacity, keyed and bool(spans))

    dated = chronology.covers(months)
    shades = [shade(f"Recessions ({chronology.name})", dated & chronology.in_recession(months), GREY, 0.22)]
    if chronology.name and not dated.all():
        only_recent = (np.diff(dated.astype(int)) <= 0).all()
        shades.append(shade("Not yet dated" if only_recent else "Not dated", ~dated, AMBER, 0.08))
    return shades


def robust_limits(values: Floats) -> tuple[float, float] | None:
    """Axis limits that leave out a few huge values, such as those of 2020; None if there are none."""
    low, high = np.nanquantile(values, [0.02, 0.98])
    inside = values[(values > low - 0.8 * (high - low)) & (values < high + 0.8 * (high - low))]
    if len(inside) in (0, np.count_nonzero(~np.isnan(values))):
        return None
    margin = 0.2 * (high - low)
    return float(inside.min() - margin), float(inside.max() + margin)


def cut_off(values: "pd.Series[float]", kept: Iterable[float] = ()) -> tuple[tuple[float, float] | None, str]:
    """For a few bars or lines: limits that leave out any that would flatten the rest, and a sentence that names them.

    The `kept` values always show. Without such extremes it gives None and nothing.
    """
    kept, values = np.array([0.0, *kept]), values.dropna()
    is_extreme = values.abs() > _FLATTENS * max(2 * values.abs().median(), np.abs(kept).max())
    if not is_extreme.any():
        return None, ""
    rest = np.append(values[~is_extreme], kept)
    margin = 0.25 * float(np.ptp(rest))
    names = [period_label(one) if isinstance(one, pd.Period) else one for one in values.index[is_extreme].unique()]
    return (float(rest.min() - margin), float(rest.max() + margin)), f" The axis cuts off {listed(names)}."


def at_least(span: float, low: float, high: float) -> tuple[float, float]:
    """Axis limits widened about their middle to `span`, if they are narrower."""
    spare = max(span - (high - low), 0) / 2
    return float(low - spare), float(high + spare)
