"""What goes into a reader and what comes out."""

from dataclasses import dataclass, field

import pandas as pd

from greenshoots.data.errors import MonitorError


@dataclass(frozen=True)
class ReadOptions:
    """The user's answers on how to read a file.

    Each settles one ambiguity. None leaves it to the evidence in the file.
    """

    date_order: str | None = None  # "dmy" or "mdy"
    decimal: str | None = None  # "." or ","
    encoding: str | None = None
    sheet: str | None = None
    frequency: str | None = None  # "monthly" or "quarterly"
    annual: str | None = None  # "keep" lists annual series, with periods such as 2011, which no monitor can hold

    def check(self) -> None:
        """Refuse a date order, decimal mark or frequency that is not one of the choices."""
        for option, value, choices in (
            ("--date-order", self.date_order, ("dmy", "mdy")),
            ("--decimal", self.decimal, (".", ",")),
            ("--frequency", self.frequency, ("monthly", "quarterly")),
        ):
            if value is not None and value not in choices:
                raise MonitorError(f"{option} cannot be '{value}'. Give '{choices[0]}' or '{choices[1]}'.")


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
