"""Results so odd that the table was probably misunderstood. None is returned without a word."""

import re

import pandas as pd

from greenshoots.data.notation.cells import plain
from greenshoots.data.notation.dates import is_period
from greenshoots.data.notation.languages import MONTHS
from greenshoots.data.support.errors import MonitorError

from .parsing.grid import Grid, listed
from .tables.locating import looks_dated

_MANY = 10  # series
_RELEASE_PERIODS = 12  # the latest figures of many series fall in no more periods than this


def check_result(rows: pd.DataFrame, grid: Grid, notices: list[str]) -> None:
    """Refuse, or add a notice about, series that have one period each or are named like periods."""
    periods = rows.groupby("series", sort=False)["period"].nunique()
    names = [str(name) for name in periods.index]
    nameless = [name for name in names if re.fullmatch(r"row \d+", name)]
    if len(nameless) > 2 and 2 * len(nameless) > len(names) and rows["period"].nunique() < 3:
        raise MonitorError(
            f"{grid.name} has {len(nameless)} nameless rows of figures under a date that may be a stamp. Put a period "
            "such as 2011-09 on each row, or a name if each is a series."
        )
    if (periods == 1).all():
        dated = [name for name in names if looks_dated(name)]
        if len(dated) > 2 and 2 * len(dated) > len(names):
            raise MonitorError(
                f"{grid.name}: {listed(dated)} seem to be its periods, but are in no known spelling of a month or a "
                "quarter. Write them like 2011-09 or 2011Q3."
            )
        if rows["period"].nunique() > _RELEASE_PERIODS:
            raise MonitorError(
                f"{grid.name} would be {len(names):,} series of one period each ({listed(names)}). Delete the column "
                "that differs on every row, or give the series' id a column headed 'series'."
            )
        if len(names) >= _MANY:
            notices.append(
                f"Each of the {len(names):,} series has only one period. If the file holds their history, check that "
                "its periods are written like 2011-09 or 2011Q3."
            )
    odd = [name for name in names if is_period(name) or plain(name).rstrip(".") in MONTHS or re.match(r"Q[1-4]$", name)]
    if 2 * len(odd) > len(names):
        notices.append(f"These series are named like periods; check that they are series: {listed(odd)}.")
