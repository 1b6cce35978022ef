"""Peaks and troughs, and the months of which they can speak."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from greenshoots.data.calendar.periods import add_months, last_day, period_name
from greenshoots.data.support.arrays import Flags, Ints

MONTHS_TO_DATE = 12  # how long it usually takes until a turn is dated
UNJUDGED = NO_CHRONOLOGY, NOT_YET_DATED, NOT_DATED = "no chronology", "not yet dated", "not dated"


@dataclass(frozen=True)
class Turn:
    """A peak or a trough: its month, and the day a committee announced it, if one did."""

    month: int
    announced: date | None = None

    def known_on(self, day: date) -> bool:
        """Whether it had been dated by `day`. One never announced counts as known after a year."""
        return day >= (self.announced or add_months(last_day(self.month), MONTHS_TO_DATE))


@dataclass(frozen=True)
class Recession:
    """From the month after the peak through the trough, which is None while it lasts."""

    peak: Turn
    trough: Turn | None

    def overlaps(self, first: float, last: float) -> bool:
        """Whether any month from `first` through `last` lies in it."""
        return self.peak.month < last and (self.trough is None or first <= self.trough.month)


@dataclass(frozen=True)
class Chronology:
    """Recessions, oldest first, and the name of whoever or whatever dated them.

    The list is complete for the months in `spans`. Any other month is undated: neither recession nor expansion.
    `advice` tells the user what she can do about the spans, if anything.
    """

    name: str
    recessions: tuple[Recession, ...]
    spans: tuple[range, ...]  # oldest first, none empty; several only if the series they were dated from has holes
    advice: str = ""

    def covers(self, months: Ints) -> Flags:
        """For each month, whether it is dated."""
        return np.isin(months, [month for span in self.spans for month in span])

    def in_recession(self, months: Ints) -> Flags:
        """For each month, whether it lies after a peak and no later than the trough. See `covers` too."""
        inside = np.zeros(len(months), dtype=bool)
        for recession in self.recessions:
            end = recession.trough.month if recession.trough else np.inf
            inside |= (months > recession.peak.month) & (months <= end)
        return inside

    def why_unjudged(self, first: int, last: int) -> str | None:
        """Why the lack of a turn from `first` through `last` proves nothing; None if all those months are dated."""
        if not self.name:
            return NO_CHRONOLOGY
        if not self.spans or last > self.spans[-1][-1]:
            return NOT_YET_DATED
        return None if self.covers(np.arange(first, last + 1)).all() else NOT_DATED

    @property
    def coverage(self) -> str:
        """Which months are dated and what follows for the others, in words for the user."""
        if not self.name:
            return "The monitor has neither a chronology nor a target to date one from, so nothing is judged."
        if not self.spans:
            return f"No month is dated yet ({self.name}), so nothing is judged."
        spans = " and ".join(f"from {period_name(span[0])} through {period_name(span[-1])}" for span in self.spans)
        return f"Recessions are dated {spans} ({self.name}). Other months are not judged. {self.advice}".rstrip()
