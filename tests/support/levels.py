"""A monitor of one series `x`, in memory, from a list of its figures."""

from datetime import date

import numpy as np

from greenshoots.data.calendar.periods import last_day
from greenshoots.data.monitor.dataset import assemble
from greenshoots.data.monitor.definition import checked_definition
from greenshoots.data.monitor.vintage_file import Row

FIRST, LATER, GAP = 362, date(2020, 1, 1), np.nan  # the first period ends in March 2000


def dataset_of(figures, top=None, **keys):
    """Each figure comes out on the last day of its period."""
    table = {"format": 1, "name": "x", "series": [{"id": "x"} | keys, {"id": "other", "optional": True}]}
    definition = checked_definition(table | (top or {}), "test")
    months = FIRST + definition["x"].step * np.arange(len(figures))
    pairs = zip(months.tolist(), map(float, figures), strict=True)
    return assemble(definition, [Row("x", month, last_day(month), one, True) for month, one in pairs if one == one])


def wandering(count):
    return 500 * np.exp(np.random.default_rng(1).normal(0.002, 0.01, count).cumsum())
