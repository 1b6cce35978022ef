"""The bench: reference monitors of many economies, each with its group, its window and its recession dates."""

import tomllib
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from .reference import CEPR, NBER, in_recession, reference_folder

AS_PUBLISHED = {
    "us-1966-1999": ("1968-01", "1999-12"),
    "germany-vintages": ("2006-01", "2023-12"),
    **{f"{name}-releases": ("2007-06", "2023-02") for name in ("euro-area", "germany", "japan", "uk")},
}
COMMITTEE = {"canada", "france", "germany", "japan", "mexico", "portugal", "spain", "uk"}
OTHERS = {
    "us-vintages": ("2000-01", "2026-02"),
    "us-wide": ("2000-01", "2026-02"),
    "euro-area-2007-2012": ("2007-01", "2012-06"),
}
GROUPS = ("as published", "committee", "rule")
_EARLY_NBER = [("1948-11", "1949-10"), ("1953-07", "1954-05"), ("1957-08", "1958-04"), ("1960-04", "1961-02")]


@dataclass(frozen=True)
class Case:
    folder: Path

    @property
    def name(self):
        return self.folder.name

    @property
    def economy(self):
        return self.name if self.name.startswith("south") else self.name.partition("-")[0]

    @property
    def group(self):
        if self.name in OTHERS:
            return "other"
        if self.folder.parent.name == "states":
            return "states"
        return "as published" if self.name in AS_PUBLISHED else "committee" if self.name in COMMITTEE else "rule"

    @property
    def window(self):
        return (AS_PUBLISHED | OTHERS).get(self.name, ("2005-01", "2023-12"))

    @property
    def month_ends(self):
        return [month.end_time.date() for month in pd.period_range(*self.window, freq="M")]

    def happened(self, months):
        """1 in each month of recession, and otherwise 0."""
        dates = tomllib.loads((self.folder / "monitor.toml").read_text())["chronology"]
        if isinstance(dates, str):
            dates = {"nber": _EARLY_NBER + NBER, "cepr": CEPR}[dates]
        return in_recession(months, [[pd.Period(turn).asfreq("M", "end") for turn in pair] for pair in dates]) * 1.0

    def real_time(self, monitor):
        """At each month's end: the probability for the latest month with data, and what happened in it."""
        days = [monitor.as_of(day) for day in self.month_ends]
        return np.array([day.latest_probability for day in days]), self.happened([day.latest_month for day in days])


def case(name):
    return Case(reference_folder() / ("monitors" if name in OTHERS else "bench") / name)


def bench(folder="bench"):
    return [Case(path.parent) for path in sorted((reference_folder() / folder).glob("*/monitor.toml"))]


def states():
    """US states, each on two smooth series and no GDP."""
    return bench("states")


def slider_reversals(day):
    """By series: the most that the headline falls back as its next figure worsens, from +30 deviations to -30."""
    found = {}
    for name, expected in day.upcoming["expected"].dropna().items():
        past = day.data[name].dropna()
        figures = expected + 1.48 * (past - past.median()).abs().median() * np.sinh(np.linspace(-4.1, 4.1, 25))
        curve = day.response(name, figures.tolist()).curve["probability"].to_numpy()
        curve = curve if curve[-1] > curve[0] else curve[::-1]
        found[name] = (np.maximum.accumulate(curve) - curve).max()
    return found
