"""Weeks or days as the figures of a monthly series. A month counts only from the vintage that completes it."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from greenshoots.data.calendar.periods import (
    DAYS_IN,
    month_ends,
    months_holding,
    parse_any_period,
    period_name,
    spacing_of,
)
from greenshoots.data.monitor.definition import Series
from greenshoots.data.monitor.readings import Readings
from greenshoots.data.support.arrays import Floats, Ints
from greenshoots.data.support.messages import Message, Piece, option

from .revisions import COLUMNS
from .tables.weeks import are_days, days_among, following_day

_LONG_WEEKEND = 4  # days
_FEWEST_DAYS = 10  # that a month's figures must cover, where a file has gaps


class Gathered(NamedTuple):
    """One series' rows by month, and the months at either end of which the file has only a part."""

    rows: pd.DataFrame
    held_back: list[int]
    frequency: str  # "weekly" or "daily"

    def notice(self, series: Piece) -> Message:
        """What was held back, and how to keep it."""
        unit, months = "weeks" if self.frequency == "weekly" else "days", map(period_name, self.held_back)
        verb = "is" if len(self.held_back) == 1 else "are"
        return Message(
            series,
            f" for {' and '.join(months)} {verb} held back, as its {unit} cover only part of the month. To keep the "
            f"{unit} themselves, give ",
            option("frequency", self.frequency),
            ".",
        )


def in_whole_months(rows: pd.DataFrame, stored: Mapping[int, float]) -> Gathered:
    """The means of one series' rows. Any monthly rows stay for the months that the others do not fill.

    A week is shared between its months by its days, as in a weekly series. But if the `stored` months are nearer to
    the plain means of the weeks that end in them, the series goes on like that.
    """
    own = rows[are_days(rows["period"])].sort_values("vintage", kind="stable")
    days = days_among(own["period"])
    gap = int(np.median(np.diff(days))) if days.size > 1 else DAYS_IN["weekly"]
    places = np.searchsorted(days, [parse_any_period(period)[0] for period in own["period"]])
    values, latest = own["value"].to_numpy(), np.full(days.size, np.nan)
    latest[places] = values
    months = np.arange(months_holding(days[:1])[0] - 1, months_holding(days[-1:])[0] + 1)
    shared = spacing_of(days) == "weekly"
    if shared and stored:
        held = np.array([stored.get(month, np.nan) for month in months.tolist()])
        misses = np.abs([_means(days, latest, months, gap, shared=one) - held for one in (True, False)])
        both = np.isfinite(misses).all(0)
        shared = not both.any() or bool(np.median(misses[0, both]) <= np.median(misses[1, both]))

    def changes() -> Iterator[tuple[str, str, str, float]]:
        name, standing, before = own["series"].iloc[0], np.full(days.size, np.nan), np.full(months.size, np.nan)
        for vintage, positions in sorted(own.groupby("vintage").indices.items()):
            standing[places[positions]] = values[positions]
            means = _means(days, standing, months, gap, shared=shared)
            for k in np.flatnonzero((means != before) & ~(np.isnan(means) & np.isnan(before))):
                yield name, period_name(int(months[k])), str(vintage), float(means[k])
            before = means

    gathered = pd.DataFrame(changes(), columns=COLUMNS).astype({"value": float})
    others = rows[~are_days(rows["period"]) & ~rows["period"].isin(gathered["period"])]
    gathered = pd.concat([others, gathered]).sort_values(COLUMNS[:3], ignore_index=True)
    edges = {int(month) for month in months_holding(days[[0, -1]])}
    held_back = sorted(month for month in edges if not gathered["period"].eq(period_name(month)).any())
    return Gathered(gathered, held_back, spacing_of(days) or "weekly")


def _means(days: Ints, values: Floats, months: Ints, gap: int, *, shared: bool) -> Floats:
    """A figure for each of `months`; NaN for those that the known values do not fill."""
    means, known = np.full(months.size, np.nan), ~np.isnan(values)
    if not known.any():
        return means
    days = days[known]
    series = Series(id="gathered", frequency="weekly" if shared else "daily")
    start, figures, _ = Readings(series, days, values[known], {}).months
    means[start - months[0] : start - months[0] + figures.size] = figures
    if not shared:  # `Readings` would take a first week for a day that comes late
        first = months_holding(days) == start
        means[start - months[0]] = values[known][first].mean()
    before, ends = month_ends(months - 1), month_ends(months)
    begun = days[0] - before <= max(gap, _LONG_WEEKEND)
    ended = days[-1] >= ends if shared else following_day(days, gap) > ends
    filled = (np.searchsorted(days, ends, "right") - np.searchsorted(days, before, "right")) * gap >= _FEWEST_DAYS
    return np.where(begun & ended & filled, means, np.nan)
