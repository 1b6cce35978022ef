"""Peaks and troughs: a committee's, the user's, or dated from the target series."""

from dataclasses import dataclass
from datetime import date

import numpy as np
from numpy.typing import NDArray

from greenshoots.data.arrays import Ints
from greenshoots.data.dataset import Dataset
from greenshoots.data.periods import add_months, last_day, parse_period

from .bbq import turning_points

# Peak, trough, and the day each was announced. The NBER made no formal announcements before 1980.
_COMMITTEES: dict[str, list[tuple[str, str, str, str]]] = {
    "nber": [
        ("1948-11", "1949-10", "", ""),
        ("1953-07", "1954-05", "", ""),
        ("1957-08", "1958-04", "", ""),
        ("1960-04", "1961-02", "", ""),
        ("1969-12", "1970-11", "", ""),
        ("1973-11", "1975-03", "", ""),
        ("1980-01", "1980-07", "1980-06-03", "1981-07-08"),
        ("1981-07", "1982-11", "1982-01-06", "1983-07-08"),
        ("1990-07", "1991-03", "1991-04-25", "1992-12-22"),
        ("2001-03", "2001-11", "2001-11-26", "2003-07-17"),
        ("2007-12", "2009-06", "2008-12-01", "2010-09-20"),
        ("2020-02", "2020-04", "2020-06-08", "2021-07-19"),
    ],
    "cepr": [
        ("1974Q3", "1975Q1", "2003-09-22", "2003-09-22"),
        ("1980Q1", "1982Q3", "2003-09-22", "2003-09-22"),
        ("1992Q1", "1993Q3", "2003-09-22", "2003-09-22"),
        ("2008Q1", "2009Q2", "2009-03-31", "2010-10-04"),
        ("2011Q3", "2013Q1", "2012-11-15", "2015-10-01"),
        ("2019Q4", "2020Q2", "2020-09-29", "2021-11-09"),
    ],
}
_COMMITTEES_AS_OF = date(2026, 10, 1)  # the tables hold what was announced by then
_UNANNOUNCED_KNOWN_AFTER_MONTHS = 12


@dataclass(frozen=True)
class Turn:
    """A peak or a trough: its month, and the day a committee announced it, if one did."""

    month: int
    announced: date | None = None

    def known_on(self, day: date) -> bool:
        """Whether it had been dated by `day`. One never announced counts as known after a year."""
        return day >= (self.announced or add_months(last_day(self.month), _UNANNOUNCED_KNOWN_AFTER_MONTHS))


@dataclass(frozen=True)
class Recession:
    """From the month after the peak through the trough, which is None while it lasts."""

    peak: Turn
    trough: Turn | None


@dataclass(frozen=True)
class Chronology:
    """A list of recessions, oldest first, and the name of whoever or whatever dated them."""

    name: str
    recessions: tuple[Recession, ...]
    seen_from: date | None = None  # the day of its knowledge; None if it is complete

    def in_recession(self, months: Ints) -> NDArray[np.bool_]:
        """For each month, whether it lies after a peak and no later than the trough."""
        inside = np.zeros(len(months), dtype=bool)
        for recession in self.recessions:
            end = recession.trough.month if recession.trough else np.inf
            inside |= (months > recession.peak.month) & (months <= end)
        return inside


def chronology(dataset: Dataset, day: date, *, hindsight: bool = False) -> Chronology:
    """The recessions known on `day`; with `hindsight`, a committee's later announcements too."""
    chosen = dataset.definition.chronology
    if chosen is None:
        return _dated_from_target(dataset, day)
    if isinstance(chosen, str):
        name, table = chosen.upper(), _COMMITTEES[chosen]
    else:
        name, table = "the monitor's dates", [(peak, trough, "", "") for peak, trough in chosen]
    recessions = []
    for peak_period, trough_period, peak_day, trough_day in table:
        peak, trough = _turn(peak_period, peak_day), _turn(trough_period, trough_day)
        if hindsight or peak.known_on(day):
            recessions.append(Recession(peak, trough if hindsight or trough.known_on(day) else None))
    in_hindsight = _COMMITTEES_AS_OF if isinstance(chosen, str) else None
    return Chronology(name, tuple(recessions), in_hindsight if hindsight else day)


def _turn(period: str, announced: str) -> Turn:
    return Turn(parse_period(period)[0], date.fromisoformat(announced) if announced else None)


def _dated_from_target(dataset: Dataset, day: date) -> Chronology:
    target = dataset.definition.target
    series = None if target is None else dataset.definition[target]
    if series is None or series.transform in (
        "annual_growth",
        "difference",
    ):  # no level, or one that may fall in a boom
        return Chronology("", ())
    panel = dataset.vintages.as_of(day)
    months = panel.start + np.flatnonzero(~np.isnan(panel.column(series.id)))
    values = panel.column(series.id)[months - panel.start]
    turns = turning_points(values if series.role == "soft" else np.cumsum(values), series.frequency)
    recessions = [
        Recession(Turn(int(months[peak])), None if trough is None else Turn(int(months[trough])))
        for peak, trough in turns
    ]
    return Chronology(f"the BBQ rule on {series.name}", tuple(recessions), day)
