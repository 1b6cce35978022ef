"""Making a monthly series weekly or daily, with its months kept as its history."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from greenshoots.data.calendar.periods import Frequency, month_holding, parse_any_period, period_name, spacing_of
from greenshoots.data.monitor.definition import Definition, Gather, Series, checked_definition
from greenshoots.data.monitor.readings import Readings
from greenshoots.data.monitor.rows import Row
from greenshoots.data.monitor.transforms import TAKES_LOGS
from greenshoots.data.readers.tables.weeks import are_days
from greenshoots.data.support.messages import Message

from .merging import StandingFigures

USUAL_DELAYS: dict[Frequency, int] = {"weekly": 5, "daily": 1}
GATHERED: dict[Gather, str] = {"mean": "mean", "total": "total", "end": "last figure"}
_ENOUGH = 6  # months, to tell a stock at their ends from a mean
_MISFIT = 0.1  # of the level: more than another way of gathering the same figures would leave


def converted(
    definition: Definition, series: Series, existing: Sequence[Row], table: pd.DataFrame, asked: Frequency
) -> tuple[Definition, Message, list[Message]]:
    """The definition that takes the weeks or days in `table` as they are; that change in words; and any doubt."""
    own = table[are_days(table["period"])].dropna(subset="value").sort_values("vintage", kind="stable")
    latest = {parse_any_period(period)[0]: value for period, value in zip(own["period"], own["value"], strict=True)}
    days = np.array(sorted(latest), np.int64)
    frequency, first = spacing_of(days) or asked, month_holding(int(days[0]))
    readings = Readings(
        series.model_copy(update={"frequency": frequency}), days, np.array([latest[d] for d in days]), {}
    )
    gather, misfit = _best_gather(readings, StandingFigures(existing).on())
    delay = USUAL_DELAYS[frequency] if series.delay_days is None else series.delay_days
    # The one delay also dates the undated months that still count, which must not come out any earlier.
    if all(row.dated or row.period >= first for row in existing):
        delay = max(min(delay, USUAL_DELAYS[frequency]), 0)
    keys = {"frequency": frequency, "monthly_history": True, "gather": gather, "delay_days": delay}
    whole = definition.model_dump(exclude_none=True)
    entry = whole["series"][definition.series.index(series)]
    entry.update(keys)
    entry.pop("headline", None)  # a week is stated as published
    after = checked_definition(whole, Message(series, f" cannot be made {frequency}"))
    said = Message(
        series,
        f" becomes {frequency} from {period_name(first)} on, and keeps its earlier months. A month is the "
        f"{GATHERED[gather]} of its {'weeks' if frequency == 'weekly' else 'days'}, and past ones without a vintage "
        f"count as published after {delay} day{'s' * (delay != 1)}.",
    )
    doubt = Message(
        f"The {frequency} figures of ",
        series,
        f" differ from its months by about {np.expm1(misfit):.0%}. Check that they are the same series, in the same "
        "units, or the join will show as a false jump.",
    )
    return after, said, [doubt] * (misfit > _MISFIT and series.published_transform in TAKES_LOGS)


def _best_gather(readings: Readings, stored: dict[int, float]) -> tuple[Gather, float]:
    """The mean, unless another way comes clearly nearer to the stored months; and the log ratio by which it misses."""
    if not stored:
        return "mean", 0.0
    misses: dict[Gather, tuple[float, float]] = {}
    for gather in GATHERED:
        series = readings.series.model_copy(update={"gather": gather})
        start, values, _ = Readings(series, readings.periods, readings.values, {}).months
        months = {month: value for month, value in enumerate(values.tolist(), start) if not np.isnan(value)}
        pairs = [(value, stored[month]) for month, value in months.items() if month in stored]
        if not months or (gather == "end" and len(pairs) < _ENOUGH):
            continue
        new, old = np.array(pairs or [(months[min(months)], stored[max(stored)])]).T
        with np.errstate(all="ignore"):
            misses[gather] = float(np.median(np.abs(new - old))), float(np.median(np.abs(np.log(new / old))))
    usual, best = misses.get("mean", (0.0, 0.0)), min(misses, key=misses.__getitem__, default=None)
    return (best, misses[best][1]) if best and misses[best][0] < usual[0] / 2 else ("mean", usual[1])
