"""Third parties' data, which tests read but the project never holds."""

import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

ROOT = Path(__file__).parents[2]

NBER = [
    ("1969-12", "1970-11"), ("1973-11", "1975-03"), ("1980-01", "1980-07"), ("1981-07", "1982-11"),
    ("1990-07", "1991-03"), ("2001-03", "2001-11"), ("2007-12", "2009-06"), ("2020-02", "2020-04"),
]  # fmt: skip
CEPR = [("1992-03", "1993-09"), ("2008-03", "2009-06"), ("2011-09", "2013-03"), ("2019-12", "2020-06")]


def reference_folder():
    return (ROOT / os.environ.get("GREENSHOOTS_REFERENCE", "../shared")).resolve()


def skip_or_fail(reason):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def in_recession(months, dates):
    months = pd.PeriodIndex(months)
    return np.any([(months > peak) & (months <= trough) for peak, trough in dates], axis=0)


def qps(probabilities, months, dates):
    return float(np.mean((np.asarray(probabilities) - in_recession(months, dates)) ** 2))
