"""The scenario's part of the URL.

| Entry | Means |
| --- | --- |
| `set.payrolls=-0.3` | the next release, after its transform |
| `published.payrolls@2008-05=-275_-300` | headline figures for that period and the next; an empty one skips a period |
| `published.claims@2020-03-21=2914000` | the same for a week or a day |
| `path=replay:2008-09` | a ready-made path for the series that have no entry |
| `scenario.Hard landing=…` | such entries, kept under a name as a query string |
"""

import math
from collections.abc import Container, Mapping
from dataclasses import dataclass
from typing import Self

import pandas as pd

from greenshoots.data.calendar.periods import (
    MONTHS_IN,
    is_day,
    parse_any_period,
    parse_period,
    parse_stretch,
    period_name,
)
from greenshoots.data.monitor.definition import Definition
from greenshoots.data.support.errors import MonitorError
from greenshoots.model import Day, Scenario
from greenshoots.model.scenarios.figures import Supposed

from .view import NAMED_PREFIX, PATH, PUBLISHED_PREFIX, SET_PREFIX, View, is_supposition


@dataclass(frozen=True)
class Assumptions:
    """What a URL supposes: figures by series and period, and perhaps a ready-made path. It is false if nothing."""

    figures: tuple[tuple[tuple[str, str], Supposed], ...] = ()
    path: str = ""

    @classmethod
    def read(cls, view: View, definition: Definition, upcoming: pd.DataFrame) -> Self:
        """Less any figures left over from a model that reads other series. Of two for one period, the last holds."""
        figures, periods = dict[tuple[str, str], Supposed](), upcoming["period"].to_dict()
        for entry, text in view.query:
            prefix = next((one for one in (SET_PREFIX, PUBLISHED_PREFIX) if entry.startswith(one)), None)
            if prefix is None:
                continue
            run, key = _numbers(entry, text), entry.removeprefix(prefix)
            name, _, period = (key, "", periods[key]) if key in periods else key.rpartition("@")
            if name in periods:
                (_, month, frequency), series = parse_stretch(period), definition[name]
                step = series.stride if is_day(month) else series.step
                if is_day(month) and step == 1 and any(run):
                    raise MonitorError(f"The link sets {entry} to a run of days. Give each day an entry of its own.")
                for k, value in run.items():
                    own = period_name(month + k * step, frequency) if k else period
                    figures[name, own] = Supposed(value, prefix == PUBLISHED_PREFIX)
        return cls(tuple(figures.items()), view.get(PATH))

    def __bool__(self) -> bool:
        return bool(self.figures or self.path)

    @property
    def series(self) -> list[str]:
        """The ids that have figures of their own."""
        return list(dict.fromkeys(name for (name, _), _ in self.figures))

    def keyed(self, *, as_published: bool) -> dict[str, float]:
        """One kind of figure, as `Day.what_if` takes it."""
        return {"@".join(cell): one.value for cell, one in self.figures if one.as_published == as_published}

    def run(self, day: Day) -> Scenario:
        """The day's view under it."""
        return day.what_if(self.keyed(as_published=False), published=self.keyed(as_published=True), path=self.path)

    def apart_from(self, series: str, period: str) -> "Assumptions":
        """The same whatever one figure is, for looking up that figure's response curve."""
        others = tuple(item for item in self.figures if item[0] != (series, period))
        leaves_the_path = bool(self.path) and series in self.series
        return Assumptions(others + (((series, period), Supposed(0.0)),) * leaves_the_path, self.path)

    def is_like(self, other: "Assumptions") -> bool:
        """Whether it supposes the same, in any order."""
        return (set(self.figures), self.path) == (set(other.figures), other.path)

    def only(self, ids: Container[str]) -> "Assumptions":
        """With the figures of these series alone."""
        return Assumptions(tuple(item for item in self.figures if item[0][0] in ids), self.path)


def _numbers(entry: str, text: str) -> dict[int, float]:
    try:
        run = {k: float(part) for k, part in enumerate(text.split("_")) if part}
    except ValueError:
        run = {}
    if not run or not all(map(math.isfinite, run.values())):
        raise MonitorError(f"The link sets {entry} to '{text}', which is not a number. Start again.")
    return run


def entries(values: Mapping[str, float], published: Mapping[str, float], path: str | None) -> dict[str, str | None]:
    """The URL's entries for the arguments of `Day.what_if`."""
    kinds = {SET_PREFIX: values, PUBLISHED_PREFIX: published}
    return {prefix + key: repr(value) for prefix in kinds for key, value in kinds[prefix].items()} | {PATH: path}


def entry_for(series: str, published: Mapping[str, float]) -> dict[str, str | None]:
    """The entry for a series' headline figures, which are given by period. Weeks and days have one each."""
    if any(is_day(parse_any_period(period)[0]) for period in published):
        return {f"{PUBLISHED_PREFIX}{series}@{period}": repr(figure) for period, figure in published.items()}
    months = {parse_period(period)[0]: repr(figure) for period, figure in published.items()}
    run = range(min(months), max(months) + 1, MONTHS_IN[parse_period(min(published))[1]])
    return {f"{PUBLISHED_PREFIX}{series}@{min(published)}": "_".join(months.get(month, "") for month in run)}


def of_series(view: View, series: str) -> list[str]:
    """The entries that give one series' figures."""
    keys = {entry: entry.partition(".")[2] for entry, _ in view.query if is_supposition(entry)}
    return [entry for entry, key in keys.items() if series in (key, key.rpartition("@")[0])]


def instead(view: View, new: Mapping[str, str | None]) -> dict[str, str | None]:
    """The changes to a URL that put these entries in place of its scenario."""
    return {entry: None for entry, _ in view.query if is_supposition(entry)} | dict(new)


def named(view: View) -> dict[str, View]:
    """The entries of each scenario that the URL keeps under a name."""
    kept = {entry: View.parse("", text) for entry, text in view.query if entry.startswith(NAMED_PREFIX)}
    return {
        entry.removeprefix(NAMED_PREFIX): View("", tuple(item for item in one.query if is_supposition(item[0])))
        for entry, one in kept.items()
    }
