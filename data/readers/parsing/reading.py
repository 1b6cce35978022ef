"""What goes into a reader and what comes out."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import pandas as pd

from greenshoots.data.notation.parts import Span, parse_part
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.messages import option

from .grid import Grid


@dataclass(frozen=True)
class KnownSeries:
    """What a monitor knows of one of its series. It settles what a file leaves open, and overrules nothing."""

    names: frozenset[str]  # by which a file may call it, case-folded
    frequency: str
    last_value: float | None = None


@dataclass(frozen=True)
class ReadOptions:
    """The user's answers on how to read a file.

    Each settles one ambiguity. None leaves it to the evidence in the file.
    """

    date_order: str | None = None  # "dmy" or "mdy"
    decimal: str | None = None  # "." or ","
    encoding: str | None = None
    sheet: str | None = None
    frequency: str | None = None  # "monthly" or "quarterly"; "weekly" or "daily" keeps such periods
    fiscal_start: str | None = None  # the first month of the file's fiscal years, by name or number
    fiscal_name: str | None = None  # "start" or "end": the calendar year after which FY2012 is named
    stamp_as_vintage: bool = False  # date the figures by the day of release written above them
    annual: str | None = None  # "keep" lists annual series, with periods such as 2011, which no monitor can hold
    known: tuple[KnownSeries, ...] = ()  # what the monitor that the file is for knows of its series
    for_monitor: bool = False  # keep weeks and days unless `frequency` says not, and then give whole months only
    every_series: bool = False  # refuse the file for a cell that is no number, where no notice would be shown

    def check(self) -> None:
        """Refuse an answer that is not one of the choices."""
        for name, value, choices in (
            ("date_order", self.date_order, ("dmy", "mdy")),
            ("decimal", self.decimal, (".", ",")),
            ("frequency", self.frequency, ("daily", "weekly", "monthly", "quarterly")),
            ("fiscal_name", self.fiscal_name, ("start", "end")),
        ):
            if value is not None and value not in choices:
                others = "', '".join(choices[:-1])
                raise MonitorError(option(name), f" cannot be '{value}'. Give '{others}' or '{choices[-1]}'.")
        if self.fiscal_start is not None and self.fiscal_month is None:
            raise MonitorError(
                option("fiscal_start"), f" cannot be '{self.fiscal_start}'. Give a month, such as april or 4."
            )

    @property
    def fiscal_month(self) -> int | None:
        """`fiscal_start` as a number from 1 to 12."""
        part = parse_part(self.fiscal_start or "")
        return part.month if part and part.span == Span.MONTH else None

    def known_as(self, name: str, grid: Grid) -> KnownSeries | None:
        """The monitor's series that a table calls `name`, whether or not its id starts with the sheet or the file."""
        for spelling in (f"{grid.sheet} / {name}", f"{grid.stem} / {name}", name, grid.stem):
            for series in self.known:
                if spelling.casefold() in series.names:
                    return series
        return None


@dataclass(frozen=True, eq=False)
class Reading:
    """What a file holds.

    `rows` has the columns series, period, vintage ("" where the file does not say) and value (NaN withdraws the
    observation), sorted, with a row only where a value is first published or changes.
    """

    rows: pd.DataFrame
    labels: dict[str, str] = field(default_factory=dict)
    transforms: dict[str, str] = field(default_factory=dict)
    notices: tuple[str, ...] = ()
    layout: str = ""
    aliases: dict[str, tuple[str, ...]] = field(default_factory=dict)  # for an id that `read` may print, the ids here
    name: str = ""  # of its file, if it is one

    def ids_for(self, name: str) -> tuple[str, ...]:
        """The ids that a user means by `name`. `read` also lists annual series, and so may spell an id more fully."""
        return self.aliases.get(name, (name,))

    def by_id(self, settings: Mapping[str, str]) -> dict[str, str]:
        """Settings that a user gave by name, under the ids that the names stand for."""
        return {one: setting for name, setting in settings.items() for one in self.ids_for(name)}
