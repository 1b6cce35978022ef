import numpy as np
import pandas as pd
import pytest

from greenshoots.data.chronology.turning_points import Chronology, Recession, Turn
from greenshoots.model.evaluation.skill import Reach, month_end_errors, reach

MONTHS = pd.period_range("1999-01", "2012-12", freq="M")
DAYS = pd.date_range("2000-01-01", "2010-12-31", freq="10D")
TURNS = [("2001-03", "2001-11"), ("2007-12", "2009-06"), ("2011-06", "2012-01")]
CHRONOLOGY = Chronology(
    "dates",
    tuple(Recession(*(Turn(pd.Period(month).ordinal) for month in pair)) for pair in TURNS),
    (range(MONTHS[0].ordinal, MONTHS[-1].ordinal + 1),),
)


@pytest.mark.parametrize("sight", [None, 0, 4, 12])
def test_skill_ends_where_a_seer_s_sight_does(sight):
    ahead = MONTHS.asi8 - DAYS.to_period("M").asi8[:, None]
    seen = np.where(ahead <= (-1 if sight is None else sight), CHRONOLOGY.in_recession(MONTHS.asi8), 0.2)
    seen[DAYS.to_period("M").duplicated(keep="last")] = 0.9  # only month ends count
    found = reach(month_end_errors(pd.DataFrame(seen, DAYS, MONTHS), CHRONOLOGY), DAYS, CHRONOLOGY)
    assert (found.horizon, found.recessions) == (sight, 2)


@pytest.mark.parametrize(
    ("skill", "horizon"), [([0.5, 0.1, 0.09, 0.4], 1), ([0.5, np.nan, 0.5], 0), ([np.nan] * 3, None)]
)
def test_skill_that_returns_after_a_gap_does_not_count(skill, horizon):
    assert Reach(pd.Series(skill), 3).horizon == horizon
