"""What every result about one monitor and one day rests on."""

import math
from dataclasses import dataclass
from datetime import date

from greenshoots.data.calendar.periods import parse_day
from greenshoots.data.monitor.definition import Definition
from greenshoots.data.monitor.vintages import Basis
from greenshoots.model import Day, Monitor
from greenshoots.model.runtime.measure import Measure


@dataclass(frozen=True, eq=False)
class Footing:
    """The monitor and the day of a result, and what a reader should know before relying on it."""

    definition: Definition
    as_of: date
    basis: Basis
    warnings: tuple[str, ...]
    has_probability: bool
    is_past: bool  # the monitor has later releases
    measure: Measure  # what the model's probability is called


def footing(monitor: Monitor, day: Day) -> Footing:
    """That of a day of this monitor. It needs the day's fit."""
    return footing_of(day, monitor.definition, monitor.days[-1])


def footing_of(day: Day, definition: Definition, last_release: date) -> Footing:
    """The same where no `Monitor` is open."""
    warnings, has_probability, is_past = day.warnings, not math.isnan(day.probability), day.as_of < last_release
    return Footing(definition, day.as_of, day.basis, warnings, has_probability, is_past, day.origin.measure)


def last_day(to: str | None, as_of: str | None) -> str | None:
    """The earlier of the two days. Nothing after the as-of day is known, whatever `to` asks for."""
    return min(filter(None, (to, as_of)), key=parse_day, default=None)
