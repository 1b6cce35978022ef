"""Are we in a recession, and what is the nowcast?"""

from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple

import pandas as pd

from greenshoots.data.monitor.definition import Definition
from greenshoots.data.monitor.headline import target_headline
from greenshoots.model import Day, Monitor
from greenshoots.model.real_time.phases import Phase

from .footing import Footing, footing
from .serialising import Fields, picked, records

_FIGURES = ("month", "probability", "probability_range", "latest_month", "latest_probability", "phase", "provisional")


@dataclass(frozen=True, eq=False)
class Status:
    """One day's view. The attributes are those of `Day`."""

    footing: Footing
    month: pd.Period
    probability: float
    probability_range: tuple[float, float]
    latest_month: pd.Period
    latest_probability: float
    phase: Phase | None
    provisional: bool
    refit_day: date
    outlook: pd.DataFrame
    depth: pd.DataFrame
    gdp: pd.DataFrame
    doubts: str

    def fields(self) -> Fields:
        """All of it, for JSON."""
        return (
            {"as_of": self.footing.as_of, **picked(self, *_FIGURES), "basis": self.footing.basis}
            | picked(self, "refit_day", "outlook", "depth")
            | {"gdp": gdp_records(self.footing.definition, self.gdp), "warnings": self.footing.warnings}
        )


def status(monitor: Monitor, as_of: str | date | None = None) -> Status:
    """The view from a day; by default, from the last release day."""
    day = monitor.as_of(as_of)
    return status_of(day, footing(monitor, day))


def status_of(day: Day, rests_on: Footing) -> Status:
    """The same for a day that is already at hand."""
    names = (*_FIGURES, "refit_day", "outlook", "depth", "gdp", "doubts")
    return Status(rests_on, **{name: getattr(day, name) for name in names})


def fields_without_status(as_of: date, probability: float) -> Fields:
    """What stands for `Status.fields` where a monitor has failed, so that a script finds the same keys."""
    unknown: Fields = dict.fromkeys(("as_of", *_FIGURES, "basis", "refit_day"))
    empty: Fields = {name: [] for name in ("outlook", "depth", "gdp", "warnings")}
    return unknown | empty | {"as_of": as_of, "probability": probability}


def gdp_records(definition: Definition, gdp: pd.DataFrame) -> list[dict[str, Any]]:
    """For JSON: the rows of `Day.gdp`, with the mean and the 90% band also in the headline's `unit`."""
    form = target_headline(definition)
    stated = {f"headline_{name}": form.rescaled(gdp[name]) for name in ("mean", "low90", "high90")}
    return records(gdp.assign(**stated, unit=form.unit))


class Nowcast(NamedTuple):
    """The target in one quarter, in the model's units, with its 90% band."""

    quarter: pd.Period
    mean: float
    low90: float
    high90: float


def nowcast_in(gdp: pd.DataFrame, period: pd.Period) -> Nowcast | None:
    """From the `gdp` of a day or a scenario: the quarter that holds this month, or this quarter, if it has a row."""
    quarter = period.asfreq("Q")
    if quarter not in gdp.index:
        return None
    return Nowcast(quarter, *(gdp[name][str(quarter)] for name in ("mean", "low90", "high90")))
