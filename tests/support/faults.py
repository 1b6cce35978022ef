"""Ways to spoil a sound series, and what the product makes of a table that holds one."""

import numpy as np
import pandas as pd

from greenshoots.data.calendar.moving_holidays import WINDOWS, shares
from greenshoots.data.health import findings_for
from greenshoots.data.monitor.definition import Definition
from greenshoots.data.readers import Reading
from greenshoots.data.store.suggesting import choose_series, choose_target, pseudo_rows


def somewhere(level, rng):
    """A position away from both ends, and outside the pandemic, when hardly any move is doubted."""
    calm = np.flatnonzero(~level.index.year.isin([2019, 2020]))
    return int(rng.choice(calm[8:-8]))


def _put(level, where, value):
    spoilt = level.copy()
    spoilt.iloc[where] = value
    return spoilt


def _scaled(level, where, factor):
    return _put(level, where, level.iloc[where] * factor)


def _per_year(level):
    return 12 if level.index.freqstr == "M" else 4


def _season(level):
    return level.index.month.to_numpy()


def _held(level, first, length):
    return _put(level, slice(first + 1, first + 1 + length), level.iloc[first])


def with_holiday(level, holiday="lunar_new_year", size=-0.14, window=(0, 0)):
    """A monthly level that changes by `size` over the days of a holiday's window."""
    return level * (1 + size * shares(holiday, level.index.asi8, 1)[WINDOWS.index(window)])


def as_index(level, back):
    """With the figure so many periods before as 100."""
    return (100 * level / level.shift(back)).round(1).dropna()


# By name: the kinds of finding that would be right, and the spoilt series from a level and a random generator.
FAULTS = {
    "one zero": ("zeros", lambda x, rng: _put(x, somewhere(x, rng), 0)),
    "trailing zeros": ("zeros", lambda x, rng: _put(x, slice(-rng.integers(1, 13), None), 0)),
    "leading zeros": ("zeros", lambda x, rng: _put(x, slice(rng.integers(3, len(x) // 2)), 0)),
    "missing-value code": (
        "missing_code outlier",
        lambda x, rng: _put(x, [somewhere(x, rng), -1], rng.choice([-999, -9999, -99.9, -1, 999999999999999])),
    ),
    "wrong sign": ("missing_code", lambda x, rng: _scaled(x, somewhere(x, rng), -1)),
    "decimal slip": ("outlier", lambda x, rng: _scaled(x, somewhere(x, rng), rng.choice([0.01, 0.1, 10, 100]))),
    "slip in the last figure": ("units", lambda x, rng: _scaled(x, -1, rng.choice([0.1, 10]))),
    "new units": ("units", lambda x, rng: _scaled(x, slice(somewhere(x, rng), None), rng.choice([1e-3, 1e3]))),
    "new base, 30% lower": ("break", lambda x, rng: _scaled(x, slice(somewhere(x, rng), None), 0.7)),
    "new base, 15% lower": ("break", lambda x, rng: _scaled(x, slice(somewhere(x, rng), None), 0.85)),
    "last six carried forward": ("carried_forward", lambda x, rng: _held(x, len(x) - 7, 6)),
    "eight carried forward within": ("carried_forward", lambda x, rng: _held(x, somewhere(x, rng) - 1, 8)),
    "stopped": ("stopped", lambda x, rng: x.iloc[: -2 * _per_year(x)]),
    "logs": ("logs", lambda x, rng: np.log(x).round(5)),
    "year-on-year rates": ("year_on_year", lambda x, rng: (100 * (x / x.shift(_per_year(x)) - 1)).round(1).dropna()),
    "year to date": ("year_to_date", lambda x, rng: x.groupby(x.index.year).cumsum()),
    "fiscal year to date": ("year_to_date", lambda x, rng: x.groupby(x.index.year - (_season(x) < 4)).cumsum()),
    "seasons of 5%": ("seasonal", lambda x, rng: x * np.exp(rng.normal(0, 0.05, 13))[_season(x)]),
}


def reading_of(columns):
    """Series with a period index, by name, as a reader would give them."""
    tables = [
        pd.DataFrame({"series": name, "period": one.index.astype(str), "vintage": "", "value": one.to_numpy(float)})
        for name, one in columns.items()
    ]
    return Reading(pd.concat(tables).dropna())


def examine(columns, **settings):
    """The suggested definition, with any `settings` by id on top, and the findings of the check."""
    reading = reading_of(columns)
    chosen = choose_series(reading, list(columns), {}, {}, {})[0]
    chosen = {name: one.model_copy(update=settings.get(one.id, {})) for name, one in chosen.items()}
    definition = Definition(format=1, name="Test", target=choose_target(chosen), series=list(chosen.values()))
    return definition, findings_for(definition, pseudo_rows(reading.rows, chosen))
