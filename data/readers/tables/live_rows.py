"""The extra row for the day of download, which a price service puts after its months or quarters."""

from datetime import date

import numpy as np
import pandas as pd

from greenshoots.data.notation.parts import Span
from greenshoots.data.support.arrays import Ints

from .weeks import may_stand_for_a_month


def may_have_live_rows(days: Ints, months: Ints) -> bool:
    """Whether a table's days are anything but one for each month, at its edge. It saves looking at every series."""
    distinct = np.unique(days)
    return distinct.size > np.unique(months).size or not all(map(_is_at_an_edge, distinct.tolist()))


def without_stale_row(frame: pd.DataFrame, rows: Ints, months: Ints) -> tuple[Ints, str]:
    """A series' rows less any that such a row replaces, and what to tell the user. Corrects that row in `months`."""
    days, spans, values = (frame[name].to_numpy()[rows] for name in ("day", "span", "value"))
    valued = ~np.isnan(values)
    latest = valued & (days == days[valued].max(initial=0))
    if not latest.any() or (spans[latest] != Span.DAY).any() or spans.max() > Span.MONTH:
        return rows, ""
    month = _live_period(days[valued], months[rows[valued]])
    if month is None or frame["vintage"].iloc[rows].nunique() > 1:
        return rows, ""
    stale = ~latest & (months[rows] == month)
    months[rows[latest]] = month
    outcome = "replaces the earlier figure for" if (stale & valued).any() else "is taken as the figure for"
    return rows[~stale], (
        f"The last row, of {date.fromordinal(int(days[latest][0]))}, seems to be the day of download. It {outcome} "
        "its period, which may not be over"
    )


def _live_period(days: Ints, months: Ints) -> int | None:
    """The month that dates the last day's period as the other periods are dated; None if that day is like the rest."""
    distinct, places = np.unique(days, return_index=True)
    regular, last = months[places[:-1]], months[places[-1]]
    if regular.size < 3 or (step := int(np.gcd.reduce(np.diff(regular)))) not in (Span.MONTH, Span.QUARTER):
        return None
    if np.unique(regular).size < regular.size or not 0 <= (ahead := last // step - regular[-1] // step) <= 1:
        return None
    if ahead:
        at_edges = [_is_at_an_edge(day) for day in distinct[-13:].tolist()]
        if not all(at_edges[:-1]) or at_edges[-1]:
            return None
    elif step == Span.QUARTER and may_stand_for_a_month(int(distinct[-1])):
        return None  # the series may have turned monthly
    return int(regular[-1] + ahead * step)


def _is_at_an_edge(day: int) -> bool:
    return may_stand_for_a_month(day) and date.fromordinal(day).day != 15
