import numpy as np
import pandas as pd
import pytest

from greenshoots.data.chronology.turning_points import Chronology, Recession, Turn
from greenshoots.model.evaluation.month_ends import month_end_scores

DAYS = pd.date_range("2000-01-01", "2003-12-31", freq="10D")


def month(text):
    return pd.Period(text).ordinal


def scores(dated_through, within=0.2):
    """It says 0.2 at month ends. The only recession runs from July through September 2001."""
    early = DAYS.to_period("M").duplicated(keep="last")
    said = np.where(early, 0.9, 0.2)
    table = pd.DataFrame({"month": DAYS.to_period("M"), "probability": said, "within": said * within / 0.2}, DAYS)
    paths = pd.DataFrame(dict.fromkeys(pd.period_range("1999-01", "2004-12", freq="M"), said), DAYS)
    recession = Recession(Turn(month("2001-06")), Turn(month("2001-09")))
    spans = (range(month("2000-01"), month(dated_through) + 1),) if dated_through else ()
    return month_end_scores(table, paths, Chronology("dates", (recession,), spans))


@pytest.mark.parametrize(
    ("dated_through", "name", "last", "count", "came_true"),
    [
        ("2002-12", "this month", "2002-12", 36, 3),
        ("2002-12", "within a year", "2001-12", 24, 14),  # from July 2000 through August 2001
        ("2002-12", "within a year, from expansions", "2001-12", 21, 12),
        ("2002-12", "twelve months ahead", "2001-12", 24, 3),
        # Later month ends are known to be followed by a recession, but their years are not all dated.
        ("2001-09", "within a year, from expansions", "2000-09", 9, 3),
    ],
)
def test_each_chance_is_judged_on_the_months_that_it_speaks_of(dated_through, name, last, count, came_true):
    found, rate = scores(dated_through).loc[name], came_true / count
    qps = 0.64 * rate + 0.04 * (1 - rate)
    assert (str(found["first"]), str(found["last"]), found["count"], found["recessions"]) == ("2000-01", last, count, 1)
    assert found[["base_rate", "qps", "skill"]].tolist() == pytest.approx([rate, qps, 1 - qps / rate / (1 - rate)])


def test_what_cannot_be_judged_has_no_score():
    assert scores(None)["count"].tolist() == [0, 0, 0, 0]
    assert scores("2002-12", within=np.nan)["count"].tolist() == [36, 0, 0, 24]
    assert scores("2001-03")["skill"].isna().all()  # no recession yet, so the constant makes no error
