"""A day's view under figures that have not been published."""

from dataclasses import dataclass

import pandas as pd

from greenshoots.model.runtime.deferred import Deferred
from greenshoots.model.runtime.display import Result


@dataclass(frozen=True, eq=False)
class Scenario(Result):
    """The view if some figures came out, or were revised, as supposed. Get one from `Day.what_if`.

    Attributes
    ----------
    values : dict of str to float
        The supposed figures after their transforms, by `ID` for a next release and otherwise by `ID@PERIOD`, or
        `ID@FIRST..LAST` where one skips periods that were expected.
    baseline, probability : float
        The probability that the as-of month is in recession, without those figures and with them.
    gdp : DataFrame
        The target by quarter with those figures, laid out like `Day.gdp`.
    factor : Series
        The smoothed factor with those figures, for the twelve months through the as-of month.
    outlook : DataFrame
        The next twelve months with those figures, laid out like `Day.outlook`.
    path : DataFrame
        By month, from a year back to a year ahead: the `probability` of recession with those figures, and its
        `baseline` without them.
    figures : DataFrame
        A row for each supposed figure: its `series` and `period`, its `kind` ("release" or "revision"), the day it
        is `due`, its `value` after the transform, and its headline as `published`, in `unit`. A change covers so
        many `months`, which are more than a period after a gap.
    warnings : tuple of str
        A sentence on any of the figures that the model cannot read.
    """

    values: dict[str, float]
    baseline: float
    probability: float
    gdp: Deferred[pd.DataFrame] = Deferred(pd.DataFrame)
    factor: Deferred[pd.Series] = Deferred(pd.Series)
    outlook: Deferred[pd.DataFrame] = Deferred(pd.DataFrame)
    path: Deferred[pd.DataFrame] = Deferred(pd.DataFrame)
    figures: Deferred[pd.DataFrame] = Deferred(pd.DataFrame)
    warnings: tuple[str, ...] = ()
