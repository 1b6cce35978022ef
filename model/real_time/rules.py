"""The rules of thumb that everyone quotes, on the figures that were out on a day."""

import math
import re
from datetime import date
from typing import NamedTuple

import numpy as np

from greenshoots.data.calendar.periods import period_name, quarter_of
from greenshoots.data.monitor.definition import Definition, Series
from greenshoots.data.monitor.mends import restated
from greenshoots.data.monitor.panel import Panel
from greenshoots.data.monitor.vintages import Vintages
from greenshoots.data.support.arrays import Floats

from .target import quarterly_values

SAHM_THRESHOLD = 0.5  # percentage points
_HIGHEST_RATE = 50  # a higher figure is a count or an index
_YIELD_CURVE = r"\b(term spread|yield curve|t10y(ffm?|3mm?|2ym?))\b"


class Rule(NamedTuple):
    """One rule on one day. `series` is the id of the one that it reads."""

    name: str
    period: str
    value: float
    threshold: float
    signal: bool
    series: str


def series_for(definition: Definition, rule: str) -> list[str]:
    """The ids of the series that a rule reads: one, or the target and then its earlier estimates, or none."""
    if rule == "two-quarters":
        stages = [definition.final_of(definition[definition.target])] if definition.target else []
        while stages and (earlier := [one for one in definition.series if one.estimate_of == stages[-1].id]):
            stages.append(earlier[0])
        is_growth = stages and stages[0].role == "hard" and stages[0].transform in ("growth", "none")
        return [one.id for one in stages if is_growth]
    if rule == "sahm":
        name = definition.rules.sahm or "unemployment"
        return [one.id for one in definition.series if one.id == name and one.step == 1 and not one.is_adjusted]
    usual = [one.id for one in definition.series if re.search(_YIELD_CURVE, one.words)]
    name = definition.rules.yield_curve or min(usual, default="")
    return [one.id for one in definition.series if one.id == name]


def _levels(series: Series, published: Panel) -> Floats:
    """Its figures up to the last, which is for the month `published.start + len(levels) - 1`."""
    levels = restated(published.column(series.id), published.start, series)
    return levels[: np.flatnonzero(~np.isnan(levels)).max(initial=-1) + 1]


def _sahm(definition: Definition, vintages: Vintages, day: date) -> Rule | None:
    """The unemployment rate's three-month mean, less its lowest of the twelve months before. It signals from 0.5.

    A mean leaves out a month that was never published.
    """
    (name,), published = series_for(definition, "sahm"), vintages.published(day)
    rates = _levels(definition[name], published)
    if len(rates) < 15 or not 0 < np.nanmin(rates) <= np.nanmax(rates) < _HIGHEST_RATE:
        return None
    windows = np.lib.stride_tricks.sliding_window_view(rates[-15:], 3)
    if np.isnan(windows).sum(axis=1).max() > 1:
        return None
    means = np.nanmean(windows, axis=1)
    value = round(float(means[-1] - means[:-1].min()), 10)  # or an exact half could fall short
    period = period_name(published.start + len(rates) - 1)
    return Rule("sahm", period, value, SAHM_THRESHOLD, value >= SAHM_THRESHOLD, name)


def _two_quarters(definition: Definition, vintages: Vintages, day: date) -> Rule | None:
    """The better of the target's last two quarters, each by its latest estimate. It signals below zero."""
    stages, panel = series_for(definition, "two-quarters"), vintages.as_of(day)
    ends = [month for name in stages if (month := panel.last_month(name)) is not None]
    if not ends:
        return None

    def growth(quarter: int) -> float:
        figures = (float(quarterly_values(panel, definition[name], [quarter])[0]) for name in stages)
        return next((one for one in figures if not math.isnan(one)), math.nan)

    last = quarter_of(max(ends))
    last -= 3 * math.isnan(growth(last))  # a monthly target's quarter may be unfinished
    if math.isnan(value := float(np.max([growth(last), growth(last - 3)]))):
        return None
    return Rule("two-quarters", period_name(last, "quarterly"), value, 0.0, value < 0, stages[0])


def _yield_curve(definition: Definition, vintages: Vintages, day: date) -> Rule | None:
    """A long rate less a short one, in its last whole month. It signals below zero."""
    (name,), published = series_for(definition, "yield-curve"), vintages.published(day)
    if not len(spreads := _levels(definition[name], published)):
        return None
    period, value = period_name(published.start + len(spreads) - 1, definition[name].frequency), float(spreads[-1])
    return Rule("yield-curve", period, value, 0.0, value < 0, name)


RULES = {"sahm": _sahm, "two-quarters": _two_quarters, "yield-curve": _yield_curve}


def rules_on(definition: Definition, vintages: Vintages, day: date) -> list[Rule]:
    """Each rule for which the monitor had a series with enough figures."""
    readings = (rule(definition, vintages, day) for name, rule in RULES.items() if series_for(definition, name))
    return [one for one in readings if one is not None]
