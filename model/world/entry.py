"""One monitor on the board. Its results are small records in the cache, so none of its fits stays in memory."""

import json
import math
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple, get_args

import numpy as np
import pandas as pd

from greenshoots.data.calendar.periods import last_day, month_of
from greenshoots.data.catalogue import Economy, economy_of, outdated, weight_of
from greenshoots.data.monitor.dataset import read_dataset
from greenshoots.data.monitor.definition import Definition, Refit, read_definition
from greenshoots.data.monitor.digest import folder_digest
from greenshoots.data.monitor.vintages import Basis
from greenshoots.data.support.arrays import Floats
from greenshoots.data.support.errors import MonitorError, suggest
from greenshoots.data.support.folders import DEFINITION_FILE
from greenshoots.data.support.messages import Message, Part
from greenshoots.data.support.progress import listener
from greenshoots.model.families import MAIN_MODEL, family_named
from greenshoots.model.real_time.cluster import Remote
from greenshoots.model.real_time.day import Day
from greenshoots.model.real_time.phases import Phase
from greenshoots.model.real_time.refits import Refits
from greenshoots.model.real_time.replay import Replayer
from greenshoots.model.runtime.cache import SavedArrays, cached, content_key
from greenshoots.model.runtime.lazy import lazy

_POLICIES: dict[str, Refit] = {policy: policy for policy in get_args(Refit)}


@dataclass(frozen=True)
class Recipe:
    """The model for every monitor. Without `refit` or `robust`, each keeps its own."""

    model: str = MAIN_MODEL
    refit: str | None = None
    robust: bool | None = None

    def __post_init__(self) -> None:
        family_named(self.model)  # a wrong name is the user's mistake, and no fault of any monitor
        if self.refit is not None and self.refit not in _POLICIES:
            raise MonitorError(f"There is no refit policy '{self.refit}'. {suggest(self.refit, _POLICIES)}")


class Identity(NamedTuple):
    """What a monitor stands for, and its last release day."""

    definition: Definition
    economy: Economy | None
    weight: float | None
    last_release: date
    misread: str = ""  # what to do, if it follows a wrong entry of the catalogue


class Summary(NamedTuple):
    """All that the index needs of a monitor on one day. It takes two runs of the filter, and the health check."""

    probability: float
    before: float  # for the same month, as seen on the earlier day
    latest_month: int
    last_release: date
    basis: Basis
    path: Floats  # a probability for each month, ending with `probability`
    doubted: bool = False  # the health check has a serious finding on that day


class Detail(NamedTuple):
    """The rest of a monitor's row, which takes a few years' replay and a walk through the releases."""

    phase: Phase | None
    provisional: bool
    nowcast: float
    cause: dict[str, Any] | None  # the largest of the news' contributions
    next_release: tuple[str, str] | None  # a series, and the ISO day on which it is due
    warnings: list[str]


class Entry:
    """A monitor's folder as it is now. Nothing is read until it is asked for, and the figures only on a cache miss."""

    def __init__(self, key: str, folder: Path, recipe: Recipe, remote: Remote | None = None) -> None:
        self.key, self.folder, self.recipe, self._remote = key, folder, recipe, remote

    @lazy
    def _digest(self) -> str:
        return folder_digest(self.folder)

    @lazy
    def _refits(self) -> Refits:
        digest, dataset, recipe = self._digest, read_dataset(self.folder), self.recipe
        if digest != folder_digest(self.folder):  # or new figures would be cached under the old ones' key
            raise MonitorError(self.folder, " changed while it was being read. Ask again.")
        own = dataset.definition.model
        robust = own.robust if recipe.robust is None else recipe.robust
        return Refits(dataset, family_named(recipe.model), robust, _POLICIES[recipe.refit or own.refit], self._remote)

    def _cached(self, compute: Callable[..., SavedArrays], *days: date) -> SavedArrays:
        key = content_key(compute.__name__, self._digest, self.recipe, days)
        return cached("board", key, lambda: compute(self._refits.without_fits(), *days))

    @lazy
    def definition(self) -> Definition:
        """The monitor.toml, which can be read even if the figures cannot."""
        return read_definition(self.folder / DEFINITION_FILE)

    def identity(self) -> Identity:
        """Raises `MonitorError` if the monitor is empty or malformed, or too short for the model."""
        definition, last = self.definition, self._cached(_last_release)["day"].item()
        economy = None if definition.simulated else economy_of(definition, self.folder)
        misread = behind.notice if (behind := outdated(self.folder)) and behind.misleads else ""
        return Identity(definition, economy, weight_of(definition, self.folder), last, misread)

    def day(self, as_of: date) -> Day:
        """The whole view, as `Monitor.as_of` gives it."""
        refits = self._refits.without_fits()
        return Day(refits, Replayer(refits), as_of)

    def summary(self, as_of: date, since: date, *, real_time: bool = False) -> Summary:
        """Its `path` is smoothed or, with `real_time`, holds each month's probability on that month's last day."""
        saved = self._cached(_summary, as_of, since)
        summary = Summary._make(saved[name] if name == "path" else saved[name].item() for name in Summary._fields)
        if not real_time:
            return summary
        ends = self._cached(_month_ends)
        past = month_of(as_of) - int(ends["start"])
        path = np.append(ends["path"], np.full(max(past - len(ends["path"]), 0), np.nan))[:past]
        return summary._replace(path=np.append(path, summary.probability))

    def detail(self, as_of: date, since: date) -> Detail:
        """The phase, the nowcast for the day's quarter, the main cause of change and the next release."""
        saved = json.loads(self._cached(_detail, as_of, since)["json"].item())
        return Detail(*saved["detail"])._replace(warnings=[Message(*map(Part._make, one)) for one in saved["parts"]])


def _last_release(refits: Refits) -> SavedArrays:
    return {"day": np.array(refits.days[-1], "datetime64[D]")}


def _smoothed(refits: Refits, day: date, month: int) -> Floats:
    return refits.fit_for(day).infer(refits.dataset.vintages.as_of(day)).probabilities(month + 1)[1]


def _summary(refits: Refits, as_of: date, since: date) -> SavedArrays:
    day, month = Day(refits, Replayer(refits), as_of), month_of(as_of)
    return {
        "probability": np.array(day.probability),
        "before": np.array(_smoothed(refits, max(since, refits.days[0]), month)[-1]),
        "latest_month": np.array(day.latest_month.ordinal),
        "last_release": np.array(refits.vintage_of(as_of), "datetime64[D]"),
        "basis": np.array(day.basis),
        "path": _smoothed(refits, as_of, month),
        "doubted": np.array(bool(day.doubts)),
    }


def _month_ends(refits: Refits) -> SavedArrays:
    """Each value rests on its own day's figures alone, so one record serves every as-of day."""
    months, report = range(month_of(refits.days[0]), month_of(refits.days[-1]) + 13), listener()
    path: list[float] = []
    for month in months:
        report(len(path), len(months))
        path.append(_smoothed(refits, last_day(month), month)[-1])
    return {"start": np.array(months.start), "path": np.array(path)}


def _detail(refits: Refits, as_of: date, since: date) -> SavedArrays:
    day = Day(refits, Replayer(refits), as_of)
    causes = day.news(max(since, refits.days[0])).contributions.dropna(subset="impact")
    upcoming, nowcasts = day.upcoming, day.gdp["mean"]
    coming = upcoming["due"][~upcoming["stopped"].astype(bool)]
    coming = coming.sort_values(
        key=lambda due: pd.to_datetime(due) < pd.Timestamp(as_of), kind="stable"
    )  # overdue last
    detail = Detail(
        day.phase,
        day.provisional,
        float(nowcasts.get(str(day.month.asfreq("Q")), math.nan)),
        {str(name): cell for name, cell in causes.iloc[causes["impact"].abs().argmax()].items()}
        if len(causes)
        else None,
        (str(coming.index[0]), str(coming.iloc[0])) if len(coming) else None,
        list(day.warnings),
    )
    parts = [Message(warning).parts for warning in detail.warnings]  # JSON would keep only their text
    return {"json": np.array(json.dumps({"detail": detail, "parts": parts}, default=str))}
