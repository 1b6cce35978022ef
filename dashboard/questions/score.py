"""How has the model done?"""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from greenshoots.data.support.progress import Progress
from greenshoots.model import Monitor, TrackRecord
from greenshoots.model.evaluation.skill import skill_by_horizon

from .footing import Footing, footing
from .serialising import Fields, picked, records

_TABLES = ("probabilities", "calibration", "horizons", "calls", "dating", "gdp", "nested_tests")


@dataclass(frozen=True, eq=False)
class Score:
    """A track record, on the footing of the day by which it is judged."""

    footing: Footing
    record: TrackRecord

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """The record's detailed tables, by their names in `TrackRecord`."""
        return {name: getattr(self.record, name) for name in _TABLES} | {"horizons": horizons_with_skill(self.record)}

    def fields(self) -> Fields:
        """All of it, for JSON."""
        record = self.record
        return {
            "from": record.start,
            "to": record.end,
            **picked(record, "chronology", "basis", "dated_from", "dated_through"),
            "warnings": self.footing.warnings,
            **picked(record.probabilities.iloc[0], "qps", "qps_turning_points", "auc"),
            "false_alarms": record.false_alarms,
            "skill_horizon": record.reach.horizon,
            **picked(record, "month_ends", "delays", "mean_delays", "signals"),
            **{name: records(table) for name, table in self.tables.items()},
        }


def score(
    monitor: Monitor,
    start: str | None = None,
    to: str | None = None,
    as_of: str | None = None,
    *,
    outside: "Mapping[str, pd.Series[float]] | None" = None,
    signals: "Mapping[str, pd.Series[bool]] | None" = None,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Score:
    """Judge the views from `start` to `to`. The arguments are those of `Monitor.score`."""
    record = monitor.score(start, to, as_of=as_of, outside=outside, signals=signals, jobs=jobs, progress=progress)
    return Score(footing(monitor, monitor.as_of(as_of or record.end)), record)


def horizons_with_skill(record: TrackRecord) -> pd.DataFrame:
    """`TrackRecord.horizons`, with the `skill` at each: the share of a constant's error that is avoided."""
    return record.horizons.join(skill_by_horizon(record.horizons), on="horizon")
