"""What if figures came out as supposed, and which would signal a turn?"""

from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from typing import Any

import pandas as pd

from greenshoots.data.health import measured_instead
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.messages import option
from greenshoots.data.support.progress import Progress, listening
from greenshoots.model import Day, Likelihood, Monitor, Scenario
from greenshoots.model.interface.family import Family
from greenshoots.model.real_time.phases import Phase

from .footing import Footing, footing
from .serialising import Fields, picked, records
from .status import gdp_records

Watch = Callable[[], AbstractContextManager[Progress | None]]

_CALLS = ("recession", "double dip", "green shoots")


@dataclass(frozen=True, eq=False)
class Consequences:
    """A `scenario` beside the view that is `unchanged` by it."""

    footing: Footing
    month: pd.Period
    scenario: Scenario
    unchanged: Scenario
    likelihood: Likelihood
    unread: tuple[str, ...]  # the supposed series that are not in the model on that day
    phases: pd.DataFrame | None  # `Day.phases`, if they were followed
    phase: Phase | None  # the one that they start from
    ranking: pd.DataFrame | None  # `Day.ranking`, if nothing is supposed
    within_reach: bool | None  # whether plausible releases give the signal, if one was asked for

    def fields(self) -> Fields:
        """All of it, for JSON."""
        scenario = self.scenario
        found = {
            "as_of": self.footing.as_of,
            "month": self.month,
            "basis": self.footing.basis,
            "set": scenario.values,
            **picked(scenario, "baseline", "probability"),
            "warnings": (*self.footing.warnings, *scenario.warnings),
            **picked(scenario, "outlook", "path", "figures"),
            "gdp": gdp_records(self.footing.definition, scenario.gdp),
            "likelihood": vars(self.likelihood) | {"surprises": self.likelihood.surprises.to_dict()},
        }
        if self.phases is not None:
            found |= {"phases": records(self.phases), "phase_change": turning_day(self.phases, self.phase)}
        return found | picked(self, *(name for name in ("within_reach", "ranking") if getattr(self, name) is not None))


def what_if(
    monitor: Monitor,
    family: Family,
    as_of: str | None = None,
    *,
    values: Mapping[str, float] | None = None,
    published: Mapping[str, float] | None = None,
    path: str | None = None,
    signal: str | None = None,
    months: int = 1,
    phases: bool | None = None,
    searching: Watch = nullcontext,
) -> Consequences:
    """Suppose the figures that `Day.what_if` takes or, with a `signal`, those that `Day.what_would_signal` finds.

    `family` is the monitor's model. `phases` says whether to follow the phase from release to release: by default,
    for more than the next releases. The search for a signal runs within `searching()`, and reports to what that gives.
    """
    if signal and (values or published or path):
        others = (option("set"), ", ", option("published"), " and ", option("path"))
        raise MonitorError(option("signal"), " finds the figures itself. Leave out ", *others, ".")
    day = monitor.as_of(as_of)
    found = (
        _signalling(day, signal, months, searching) if signal else day.what_if(values, published=published, path=path)
    )
    scenario = found or day.what_if()
    if phases is None:  # they need a replay of the last years, which is many fits
        is_long = bool(signal) or any(key not in day.data.columns for key in scenario.values)
        phases = is_long and family.gives_probability and not family.slow
    followed = phases and bool(scenario.values) and not measured_instead(monitor.definition)
    return Consequences(
        footing(monitor, day),
        day.month,
        scenario,
        day.what_if(),
        day.likelihood(scenario),
        unread=tuple(sorted(set(scenario.figures["series"]) - set(day.upcoming.index))),
        phases=day.phases(scenario) if followed else None,
        phase=day.phase if followed else None,
        ranking=None if scenario.values else day.ranking,
        within_reach=found is not None if signal else None,
    )


def _signalling(day: Day, signal: str, months: int, searching: Watch) -> Scenario | None:
    _ = day.ranking  # the fit has its own progress
    with searching() as progress, listening(progress):
        return day.what_would_signal(signal.replace("-", " "), months=months)  # type: ignore[arg-type]


def turning_day(phases: pd.DataFrame, now: str | None) -> dict[Any, Any] | None:
    """From `Day.phases`: the first call, or else the change to the phase in which the scenario ends, if it is new."""
    if now is None:  # the monitor names no phases
        return None
    changes = phases[phases["changes"]].reset_index().to_dict("records")
    calls = [row for row in changes if row["phase"] in _CALLS]
    return calls[0] if calls else changes[-1] if changes and changes[-1]["phase"] != now else None
