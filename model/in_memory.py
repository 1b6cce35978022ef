"""Making and changing a monitor without a folder of its own, by the same steps as `new` and `import`."""

from collections.abc import Mapping
from datetime import date

import pandas as pd

from greenshoots.data.calendar.periods import parse_day
from greenshoots.data.monitor.dataset import Dataset, read_dataset
from greenshoots.data.readers import Reading, ReadOptions, read_file
from greenshoots.data.store import apply_import, create_monitor
from greenshoots.data.store.disk import scratch_folder
from greenshoots.data.store.matching import known_series, listed
from greenshoots.data.store.snapshots import files_of, laid_out
from greenshoots.data.store.suggesting import choose_series, choose_target
from greenshoots.data.support.errors import MonitorError

Made = tuple[Dataset, dict[str, bytes], list[str]]  # with its files, and what the user should look into


def _reading(frame: pd.DataFrame, options: ReadOptions) -> Reading:
    if not isinstance(frame, pd.DataFrame) or frame.empty or frame.columns.nlevels + frame.index.nlevels > 2:
        raise MonitorError("Give a DataFrame with a row for each period and a column for each series.")
    if pd.api.types.is_numeric_dtype(frame.index) or frame.columns.has_duplicates:
        raise MonitorError("Index the frame by dates or periods, and give each column a name of its own.")
    if words := [str(name) for name, values in frame.items() if not pd.api.types.is_numeric_dtype(values)]:
        raise MonitorError(f"These columns hold more than numbers: {listed(words)}. Convert them, or leave them out.")
    index = frame.index.tz_localize(None) if isinstance(frame.index, pd.DatetimeIndex) else frame.index
    if isinstance(index, pd.PeriodIndex) and index.freqstr != "M" and index.freqstr != "Q-DEC":
        index = index.end_time.normalize()  # weeks by their last days, and fiscal quarters by their last months
    table = frame.astype(float).set_axis(index).rename_axis("date").rename(columns=str)
    return read_file(table.to_csv().encode(), "the frame", options)


def made_from(frame: pd.DataFrame, target: str | None, name: str) -> Made:
    """With the settings that `new` would suggest."""
    reading = _reading(frame, ReadOptions(decimal=".", for_monitor=True, every_series=True))
    chosen, notices = choose_series(reading, list(reading.rows["series"].unique()), {}, {}, {})
    target = choose_target(chosen, target and reading.ids_for(target)[0])
    with scratch_folder() as scratch:
        folder = create_monitor(scratch / "monitor", name, reading.rows, chosen, target=target)
        return read_dataset(folder), files_of(folder), notices


def added_to(files: Mapping[str, bytes], frame: pd.DataFrame, vintage: str | date | None) -> Made:
    """With the frame's new and revised figures, as `import` would add them."""
    with laid_out(files) as folder:
        reading = _reading(frame, ReadOptions(decimal=".", known=known_series(folder, {}), for_monitor=True))
        plan = apply_import(folder, reading.rows, vintage=None if vintage is None else parse_day(vintage))
        if plan.unmatched:
            raise MonitorError(f"The monitor has no series {listed(plan.unmatched)}. Name each column by a series' id.")
        return read_dataset(folder), files_of(folder), list(plan.warnings)
