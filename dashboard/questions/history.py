"""What does the past look like from one day, and what would the model have said on each release day?"""

from dataclasses import dataclass

import pandas as pd

from greenshoots.data.support.progress import Progress
from greenshoots.model import Day, Monitor

from .footing import Footing, footing, last_day


@dataclass(frozen=True, eq=False)
class History:
    """Probabilities through time, in a `table` that is meant for CSV."""

    footing: Footing
    table: pd.DataFrame


def history(monitor: Monitor, as_of: str | None = None) -> History:
    """By month: the filtered and smoothed probabilities, and the factor."""
    day = monitor.as_of(as_of)
    return _marked(monitor, day, day.history)


def replay(
    monitor: Monitor,
    start: str | None = None,
    to: str | None = None,
    as_of: str | None = None,
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> History:
    """By release day: the probabilities and the phase. The keywords are those of `Monitor.replay`."""
    table = monitor.replay(start, last_day(to, as_of), jobs=jobs, scheduler=scheduler, progress=progress).table
    return _marked(monitor, monitor.as_of(table.index[-1]), table.drop(columns=["provisional", "within"]))


def _marked(monitor: Monitor, day: Day, table: pd.DataFrame) -> History:
    """A file outlives the note that came with it, so simulated figures say so in a column."""
    return History(footing(monitor, day), table.assign(basis=day.basis) if day.basis == "simulated" else table)
