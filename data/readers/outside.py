"""Other people's series, to set beside the model's."""

import re
from pathlib import Path
from typing import NamedTuple, Self

import pandas as pd

from greenshoots.data.calendar.periods import month_index, parse_period
from greenshoots.data.notation.numbers import parse_number
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.messages import option

from . import ReadOptions, read_file


def outside_series(source: Path | bytes, name: str = "") -> "dict[str, pd.Series[float]]":
    """Each series in a file by month, as last published. A quarter sits in its last month."""
    rows = read_file(source, name, ReadOptions(every_series=True)).rows
    latest = rows.drop_duplicates(["series", "period"], keep="last").dropna(subset="value")
    return {
        str(series): pd.Series(
            rows["value"].to_numpy(), month_index([parse_period(p)[0] for p in rows["period"]]), name=series
        )
        for series, rows in latest.groupby("series")
    }


class Threshold(NamedTuple):
    """When an indicator is a signal: from this value up, or `below` it."""

    value: float
    below: bool = False

    @classmethod
    def parse(cls, text: str) -> Self:
        """From `0.5`, `from 0.5` or `>=0.5`; or from `below 0` or `<0`."""
        side, figure = re.findall(r"^\s*(below|under|<|from|>=|)\s*(.*)", text.lower())[0]
        if (number := parse_number(figure.strip())) is None or number.flagged:
            raise MonitorError(f"'{text}' is no threshold. Write it like 'from 0.5' or 'below 0'.")
        return cls(number.values.get(".", number.values.get(",", 0.0)), side in ("below", "under", "<"))

    def __str__(self) -> str:
        return f"{'below' if self.below else 'from'} {self.value:.15g}"

    def signal(self, series: "pd.Series[float]") -> "tuple[pd.Series[bool], str]":
        """Whether it is on in each month, and a sentence on how that was read."""
        known = series.dropna().round(10)
        how = (
            f"'{series.name}' signals {self}. Each month’s latest figure is taken to be known on the first day of the "
            "next, which flatters a series that comes later or is revised."
        )
        return known < self.value if self.below else known >= self.value, how


def as_probability(series: "pd.Series[float]") -> "tuple[pd.Series[float], str]":
    """The series scaled to run from 0 to 1, and a sentence on whether it was taken as percent."""
    if not series.between(0, 100).all():
        raise MonitorError(
            f"'{series.name}' has figures outside 0 to 100, so it is not a probability. ",
            "To score it as a signal, say when it is on with ",
            option("threshold"),
            ".",
        )
    if series.max() > 1:
        return series / 100, f"'{series.name}' has figures above 1, so it is read as percent."
    return series, f"'{series.name}' has no figure above 1, so it is read as 0 to 1, not as percent."
