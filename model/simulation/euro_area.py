"""A monitor drawn from the green-shoots paper's model of the euro area.

The regimes and loadings are the paper's (section 3.2 and Table 2). It reports nothing else, so the means,
spreads and noise persistence here are round numbers typical of each series.
"""

from calendar import SATURDAY
from datetime import date, timedelta
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import tomlkit

from greenshoots.data.calendar.periods import last_day, month_ends, months_holding, parse_period, period_name
from greenshoots.data.monitor.dataset import MONTHS_FOR_A_MODEL, VINTAGE_FILES
from greenshoots.data.monitor.definition import FORMAT, Definition, Series, read_definition
from greenshoots.data.monitor.transforms import QUARTER_WEIGHTS
from greenshoots.data.store.disk import create_folder
from greenshoots.data.support.arrays import Flags, Floats, Ints
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.folders import BUNDLED, DEFINITION_FILE

MEANS, STAY = (0.24, -2.57), (0.98, 0.91)
START, PAPERS_MONTHS, MOST_MONTHS = "1991-04", 248, 2400
_REAL_TIME_MONTHS = 96  # earlier figures arrive together, as in the paper's experiment
_RUN_IN = 60


class _Indicator(NamedTuple):
    loading: float
    persistence: float
    noise: float  # the deviation of its shocks, in standardised units
    mean: float
    spread: float


INDICATORS = {
    "gdp": _Indicator(0.28, 0.0, 0.3, 0.4, 0.6),
    "employment": _Indicator(0.07, 0.8, 0.18, 0.15, 0.3),
    "ip": _Indicator(0.49, -0.2, 0.8, 0.1, 1.0),
    "orders": _Indicator(0.45, -0.4, 0.8, 0.2, 2.5),
    "retail": _Indicator(0.15, -0.4, 0.9, 0.1, 0.7),
    "exports": _Indicator(0.27, -0.3, 0.9, 0.5, 2.5),
    "esi": _Indicator(0.07, 0.95, 0.12, 100.0, 10.0),
    "bnb": _Indicator(0.09, 0.85, 0.2, -7.0, 9.0),
    "ifo": _Indicator(0.07, 0.95, 0.14, 100.0, 7.0),
    "pmi_manufacturing": _Indicator(0.09, 0.85, 0.18, 52.0, 5.0),
    "pmi_services": _Indicator(0.08, 0.85, 0.25, 54.0, 4.5),
}
_REVISIONS = {"gdp_first": 0.06, "gdp_flash": 0.04}
_GDP_DELAYS = {"gdp_flash": 45, "gdp_first": 65, "gdp": 105}

# Not in the paper. Its weeks end on Saturdays, and are out the next Thursday.
_TOLLS = Series(
    id="tolls",
    label="Truck tolls",
    frequency="weekly",
    transform="growth",
    headline="level",
    published_unit="index points",
    delay_days=5,
    release="thursday",
)
_TOLLS_BY_MONTH = _Indicator(0.5, -0.2, 0.5, 0.1, 1.0)
_WEEKS_NOISE = 0.7  # percent


def write_simulation(folder: Path, seed: int, months: int = PAPERS_MONTHS, *, weekly: bool = False) -> None:
    """Draw `months` of data and write them as a monitor in a new or empty folder, with the true chronology.

    `weekly` adds weekly truck tolls, and leaves the other series as they are for that seed.
    """
    definition, rows = _simulate(seed, months, weekly)
    files = {
        DEFINITION_FILE: tomlkit.dumps(definition.model_dump(exclude_defaults=True)),
        VINTAGE_FILES[0]: rows.to_csv(index=False, lineterminator="\n"),
    }
    if not create_folder(folder.resolve(), {name: text.encode() for name, text in files.items()}):
        raise MonitorError(folder, " already exists. Choose a new or empty folder.")


def _simulate(seed: int, months: int, weekly: bool) -> tuple[Definition, pd.DataFrame]:
    """A definition whose chronology is the true regime path, and its rows."""
    if seed < 0 or not MONTHS_FOR_A_MODEL + 12 <= months <= MOST_MONTHS:
        raise MonitorError(f"Give a seed of 0 or more, and from {MONTHS_FOR_A_MODEL + 12} to {MOST_MONTHS} months.")
    generator, length = np.random.default_rng(seed), _RUN_IN + months
    calendar = parse_period(START)[0] + np.arange(-_RUN_IN, months + _RUN_IN)
    recession = _regimes(generator, len(calendar))
    factor = np.where(recession, MEANS[1], MEANS[0])[:length] + generator.normal(size=length)
    definition = _definition(seed, calendar[_RUN_IN:], recession[_RUN_IN:], months)

    values: dict[str, Floats] = {}
    for name, indicator in INDICATORS.items():
        series = definition[name]
        monthly = _drawn(generator, indicator, _summed(factor, np.ones(12 if series.role == "soft" else 1)))
        standardised = _summed(monthly, np.array(QUARTER_WEIGHTS)) if series.step > 1 else monthly
        values[name] = indicator.mean + indicator.spread * standardised
    for name, size in _REVISIONS.items():
        values[name] = values[definition[name].estimate_of or ""] + generator.normal(0, size, length)

    last = int(calendar[length - 1])
    opening, closing = last_day(last - min(_REAL_TIME_MONTHS, months - MONTHS_FOR_A_MODEL - 6)), last_day(last)
    rows = []
    for series in definition.series:
        for month, value in zip(calendar[_RUN_IN:length].tolist(), values[series.id][_RUN_IN:], strict=True):
            day: date = max(last_day(month) + timedelta(days=series.delay_days or 0), opening)
            if (month + 1) % series.step == 0 and day <= closing:
                rows.append((series.id, period_name(month, series.frequency), str(day), round(value, 2)))
    if weekly:  # drawn last, so that it moves no other draw
        definition = definition.model_copy(update={"series": [*definition.series, _TOLLS]})
        for week, value in _tolls(generator, calendar[:length], factor).items():
            if (day := max(last_day(week) + timedelta(days=_TOLLS.delay_days or 0), opening)) <= closing:
                rows.append((_TOLLS.id, period_name(week), str(day), round(value, 2)))
    return definition, pd.DataFrame(rows, columns=["series", "period", "vintage", "value"])


def _drawn(generator: np.random.Generator, indicator: _Indicator, common: Floats) -> Floats:
    """An indicator by month, in standardised units."""
    shocks = generator.normal(0, indicator.noise, len(common))
    return indicator.loading * common + _summed(shocks, indicator.persistence ** np.arange(_RUN_IN, dtype=np.float64))


def _tolls(generator: np.random.Generator, months: Ints, factor: Floats) -> dict[int, float]:
    """An index by the week's last day. Each day has its month's level, and each week some noise of its own."""
    growth = _TOLLS_BY_MONTH.mean + _TOLLS_BY_MONTH.spread * _drawn(generator, _TOLLS_BY_MONTH, factor)
    levels = np.cumsum(growth[_RUN_IN:])
    before, last = month_ends(months[[_RUN_IN - 1, -1]]).tolist()
    weeks = np.array([day for day in range(before + 7, last + 1) if last_day(day).weekday() == SATURDAY])
    logs = levels[months_holding(weeks[:, None] - np.arange(7)) - months[_RUN_IN]].mean(1)
    logs += generator.normal(0, _WEEKS_NOISE, len(weeks))
    return dict(zip(weeks.tolist(), (100 * np.exp(logs / 100)).tolist(), strict=True))


def _summed(values: Floats, weights: Floats) -> Floats:
    return np.convolve(values, weights)[: len(values)]


def _regimes(generator: np.random.Generator, months: int) -> Flags:
    recession = np.zeros(months, dtype=bool)
    for month, draw in enumerate(generator.random(months - 2), start=1):
        recession[month] = recession[month - 1] ^ (draw > STAY[int(recession[month - 1])])
    return recession


def _definition(seed: int, calendar: np.ndarray, recession: Flags, months: int) -> Definition:
    edges = calendar[0] - 1 + np.flatnonzero(np.diff(recession, prepend=False))
    series = []
    for one in read_definition(BUNDLED / "euro-area" / DEFINITION_FILE).series:
        kept = one.model_dump(include={"id", "label", "frequency", "role", "estimate_of"}, exclude_defaults=True)
        units = {} if one.role == "soft" else {"unit": "% on the month" if one.step == 1 else "% on the quarter"}
        series.append(kept | units | {"delay_days": _GDP_DELAYS.get(one.id, one.delay_days)})
    pairs = [
        [period_name(peak), period_name(trough)]
        for peak, trough in edges.reshape(-1, 2).tolist()
        if peak < calendar[months - 1]
    ]
    head = {"format": FORMAT, "name": f"Simulated euro area, seed {seed}", "start": START, "target": "gdp"}
    return Definition.model_validate(head | {"chronology": pairs, "simulated": True, "series": series})
