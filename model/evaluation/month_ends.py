"""The chances that are shown first, each against the best constant for the same months."""

import math

import numpy as np
import pandas as pd

from greenshoots.data.calendar.periods import months_in
from greenshoots.data.chronology.turning_points import Chronology
from greenshoots.data.support.arrays import Floats, Ints
from greenshoots.model.interface.family import OUTLOOK_MONTHS

from .probabilities import mean_or_nan

THIS_MONTH, WITHIN, FROM_EXPANSIONS, A_YEAR_AHEAD = (
    "this month",
    "within a year",
    "within a year, from expansions",
    "twelve months ahead",
)


def month_end_scores(table: pd.DataFrame, paths: pd.DataFrame, chronology: Chronology) -> pd.DataFrame:
    """`TrackRecord.month_ends`, from each month's last row in `table`. Both tables are a `Replay`'s."""
    ends = table.drop_duplicates("month", keep="last")
    months, within = months_in(ends["month"]), ends["within"].to_numpy()
    cells = paths.index.get_indexer(ends.index), months + OUTLOOK_MONTHS - months_in(paths.columns)[0]
    expanding = chronology.covers(months) & ~chronology.in_recession(months)
    year = range(1, OUTLOOK_MONTHS + 1)
    rows = {
        THIS_MONTH: _scored(ends["probability"].to_numpy(), months, range(1), chronology),
        WITHIN: _scored(within, months, year, chronology),
        FROM_EXPANSIONS: _scored(within[expanding], months[expanding], year, chronology),
        A_YEAR_AHEAD: _scored(paths.to_numpy()[cells].astype(float), months, year[-1:], chronology),
    }
    return pd.DataFrame(rows.values(), pd.Index(list(rows), name="probability"))


def _scored(said: Floats, months: Ints, ahead: range, chronology: Chronology) -> dict[str, object]:
    """Chances, given in `months`, of recession in any of the months so far `ahead`."""
    asked = months[:, None] + np.array(ahead)
    # All must be dated, even once a recession is: or only the years that went badly would be judged early.
    judged = chronology.covers(asked.ravel()).reshape(asked.shape).all(1) & ~np.isnan(said)
    said, months, asked = said[judged], months[judged], asked[judged]
    happened = np.asarray(chronology.in_recession(asked.ravel()).reshape(asked.shape).any(1))
    qps, share = mean_or_nan((said - happened) ** 2), mean_or_nan(happened)
    constant, spans = share * (1 - share), asked[happened][:, [0, -1]].tolist()
    return {
        "first": pd.Period(ordinal=months[0], freq="M") if months.size else None,
        "last": pd.Period(ordinal=months[-1], freq="M") if months.size else None,
        "count": len(months),
        "recessions": sum(any(one.overlaps(*span) for span in spans) for one in chronology.recessions),
        "base_rate": share,
        "qps": qps,
        "qps_constant": constant,
        "skill": 1 - qps / constant if constant else math.nan,
    }
