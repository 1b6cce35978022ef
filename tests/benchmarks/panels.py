"""Large panels: the default model beside statsmodels' DynamicFactorMQ."""

import tempfile
import time
import warnings
from pathlib import Path

import numpy as np
from statsmodels.tsa.statespace.dynamic_factor_mq import DynamicFactorMQ

from greenshoots.model import Monitor

from ..support.monitors import wide_economy
from .timing import empty_home


def cpu_seconds(work):
    """On one thread, so that a busy machine does not count."""
    start = time.process_time()
    work()
    return time.process_time() - start


def first_view(folder):
    """From the files, with nothing cached."""
    with empty_home():
        day = Monitor.open(folder).as_of()
        assert np.isfinite([day.probability, *day.gdp["mean"]]).all()
    return day


def compare(folder, name):
    day = first_view(folder)  # compiled code is not what is timed
    quarterly = [one for one in day.data if one.startswith("q")]
    months, quarters = day.data.drop(columns=quarterly), day.data[quarterly].groupby(day.data.index.asfreq("Q")).last()
    fits = []
    ours = np.median([cpu_seconds(lambda: first_view(folder)) for _ in range(5)])
    theirs = cpu_seconds(lambda: fits.append(DynamicFactorMQ(months, endog_quarterly=quarters).fit(disp=False)))
    yield f"{name}: first probability and nowcast {ours:.2f} s, its fit {theirs:.1f} s, ratio {theirs / ours:.0f}"

    later, values = months.reindex([*months.index, months.index[-1] + 1]), np.linspace(-2, 1, 31)
    ours = np.median([cpu_seconds(lambda value=value: day.what_if(s0=value)) for value in values])
    later.iloc[-1, 0] = -2.0
    theirs = np.median([cpu_seconds(lambda: fits[0].apply(later, endog_quarterly=quarters)) for _ in range(5)])
    yield f"{name}: what-if {1000 * ours:.1f} ms, its apply {1000 * theirs:.0f} ms, ratio {theirs / ours:.0f}"


def panels():
    """420 months, beside DynamicFactorMQ with its defaults: one factor, AR(1) noise"""
    for monthly, quarterly in ((30, 1), (4, 10)):
        with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
            wide_economy(monthly, 420, quarterly=quarterly).write(Path(folder))
            yield from compare(folder, f"{monthly} monthly and {quarterly} quarterly")


BENCHMARKS = {"panels": panels}
