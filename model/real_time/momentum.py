"""Which indicators are rising and which are falling, month by month."""

import numpy as np
import pandas as pd

from greenshoots.data.calendar.periods import month_index
from greenshoots.data.monitor.definition import Series
from greenshoots.data.monitor.panel import Panel

_MONTHS = 3  # over which a change is taken, for which the last one stands, and within which a turn is fresh
_CLEAR = 0.2  # a weaker rank correlation with the factor does not say which way is up


def momentum(panel: Panel, read: list[Series], factor: "pd.Series[float]") -> pd.DataFrame:
    """By month and series id: its change over three months, as a multiple of the usual size of that.

    A series that falls as the `factor` rises, such as unemployment, is turned over.
    """
    months, activity, columns = month_index(np.arange(panel.start, panel.stop)), factor.rolling(_MONTHS).mean(), {}
    for series in read:
        values = pd.Series(panel.spread(series.id, series.step), months)
        if series.is_survey_level or series.transform == "annual_growth":
            change = values.diff(_MONTHS)
        else:
            change = values if series.step > 1 else values.rolling(_MONTHS).sum()
        change = (change.bfill(limit=_MONTHS - 1) if series.step > 1 else change).reindex(factor.index)
        both = pd.DataFrame({"change": change, "activity": activity}).corr("spearman", min_periods=24)
        agreement = float(both.to_numpy()[0, 1])
        sign = np.sign(agreement) if abs(agreement) > _CLEAR else series.direction
        columns[series.id] = sign * change / (change.abs()[change != 0].median())
    return pd.DataFrame(columns, factor.index)


def breadth(moves: pd.DataFrame) -> pd.DataFrame:
    """By month, from `momentum`: the series `counted`, those `falling`, and those that have `turned_up`.

    One has turned up if it is rising and was falling three months before. Each series' last reading stands for three
    months, or else the newest month would count only the quickest.
    """
    standing = moves.ffill(limit=_MONTHS)
    counts = {
        "counted": standing.notna(),
        "falling": standing < 0,
        "turned_up": (standing > 0) & (standing.shift(_MONTHS) < 0),
    }
    return pd.DataFrame({name: flags.sum(axis=1) for name, flags in counts.items()})
