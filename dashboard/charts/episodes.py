"""Which release days the charts of the real-time record show: an episode, a span of years, or a dragged box."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.wording.formats import period_label
from greenshoots.data.calendar.periods import add_months, months_in
from greenshoots.model import Call
from greenshoots.model.real_time.phases import DOWNTURNS

EPISODE = "episode"
ZOOMS = {"all": "All", "35": "35 years", "10": "10 years", "2": "2 years", "0.5": "6 months"}
_MONTHS_AROUND, _CALM_MONTHS = 9, 3


@dataclass(frozen=True)
class Episode:
    """A turn of the cycle, known by its `day`, with the months that led up to it and those after it was over."""

    kind: str
    day: date
    start: date
    end: date

    @property
    def name(self) -> str:
        """`Recession, Jun 2008`."""
        return f"{self.kind.capitalize()}, {period_label(pd.Period(self.day, 'M'), short=True)}"


def find_episodes(table: pd.DataFrame, calls: Sequence[Call], as_of: date, low: float) -> list[Episode]:
    """From the rows of a `Replay.table` and the calls up to `as_of`, oldest first. There is always one.

    Each downturn call that was not reversed opens one, and green shoots close it. A probability that stands above
    `low` with no call yet is one too. A record with neither has the day of its highest probability.
    """
    first, held = table.index[0].date(), [call for call in calls if call.status != "reversed"]

    def episode(kind: str, day: date, over: date) -> Episode:
        # A call can come long after the turn began, so go back to when the probability was last low.
        calm = table.index[(table["latest_probability"] <= low) & (table.index < pd.Timestamp(day))]
        began = calm[-1].date() if len(calm) else first
        start = min(add_months(day, -_MONTHS_AROUND), add_months(began, -_CALM_MONTHS))
        end = add_months(over, _MONTHS_AROUND)
        return Episode(kind, day, max(start, first), min(end, as_of))

    found = [
        episode(call.phase, call.day, next((later.day for later in held if later.day > call.day), as_of))
        for call in held
        if call.phase in DOWNTURNS
    ]
    raised = (table["latest_probability"] > low) & ~table["phase"].isin(DOWNTURNS)
    if raised.iloc[-1]:
        warned = table["phase"] == "warning"
        kind, lasting = ("warning", warned) if warned.iloc[-1] else ("raised chance", raised)
        found.append(episode(kind, table.index[-int(lasting[::-1].cummin().sum())].date(), as_of))
    highest = table.index[int(table["latest_probability"].fillna(0).argmax())].date()
    return found or [episode("highest reading", highest, highest)]


def episodes(context: PageContext) -> list[Episode]:
    """The episodes as they stood on the as-of day."""
    record = context.real_time
    return find_episodes(record.table, record.calls, context.day.as_of, context.definition.signals.low)


def chosen_episode(context: PageContext) -> Episode:
    """The one whose day the URL gives as `turn`, or else the latest."""
    found, turn = episodes(context), context.view.day("turn")
    return next((one for one in found if one.day == turn), found[-1])


def dragged_box(context: PageContext) -> tuple[date, date] | None:
    """The release days of the URL's box, unless it has none or the as-of day has been moved back before it."""
    first, last = context.real_time.table.index[0].date(), context.day.as_of
    start, end = context.view.day("rows_from"), context.view.day("rows_to")
    if start and end and start <= min(end, last) and end >= first:
        return max(start, first), min(end, last)
    return None


def window(context: PageContext, usual: str = "35") -> tuple[date, date]:
    """The first and last day on show: a dragged box, or as the URL's `zoom` says, or else the `usual` one."""
    if box := dragged_box(context):
        return box
    first, last = context.real_time.table.index[0].date(), context.day.as_of
    zoom = context.view.choice("zoom", (usual, EPISODE, *ZOOMS))
    if zoom == EPISODE:
        episode = chosen_episode(context)
        return episode.start, episode.end
    return first if zoom == "all" else max(add_months(last, -round(12 * float(zoom))), first), last


def record_between(context: PageContext, start: date, end: date) -> pd.DataFrame:
    """The real-time record, from the release in force on `start`."""
    table = context.real_time.table
    return table.loc[table.index[table.index <= pd.Timestamp(start)][-1] : pd.Timestamp(end)]


def by_horizon(context: PageContext, days: pd.Index, horizons: range) -> pd.DataFrame:
    """For these release days, the probability of the month so many months after each one's own; NaN if it has none."""
    paths = context.real_time.whole_replay.paths.loc[days]
    own = months_in(pd.DatetimeIndex(days).to_period("M")) - months_in(paths.columns)[0]
    columns = own[:, None] + np.array(horizons)
    values = np.take_along_axis(paths.to_numpy(), np.maximum(columns, 0), axis=1)
    return pd.DataFrame(np.where(columns < 0, np.nan, values), days, pd.Index(horizons, name="horizon"))
