"""Large panels: the default model beside statsmodels' DynamicFactorMQ."""

import tempfile
import time
import warnings
from operator import attrgetter
from pathlib import Path

import numpy as np
from statsmodels.tsa.statespace.dynamic_factor_mq import DynamicFactorMQ

from greenshoots.data.monitor.dataset import read_dataset
from greenshoots.model import Monitor

from ..support.monitors import wide_economy
from .timing import empty_home

TABLES = attrgetter("gdp", "factor", "outlook", "path", "figures")  # labelled when they are first read


def cpu_seconds(work):
    """On one thread, so that a busy machine does not count."""
    start = time.process_time()
    work()
    return time.process_time() - start


def in_turns(ours, theirs, rounds):
    """The median seconds of each. Ours, being short, runs five times in each round."""
    times = [(np.median([cpu_seconds(ours) for _ in range(5)]), cpu_seconds(theirs)) for _ in range(rounds)]
    return np.median(times, axis=0)


def first_view(dataset):
    """With nothing cached. Like statsmodels, it starts from figures that are in memory."""
    with empty_home():
        day = Monitor(dataset).as_of()
        assert np.isfinite([day.probability, *day.gdp["mean"]]).all()
    return day


def compare(folder, name):
    dataset = read_dataset(folder)
    day = first_view(dataset)  # compiled code is not what is timed
    quarterly = [one for one in day.data if one.startswith("q")]
    months, quarters = day.data.drop(columns=quarterly), day.data[quarterly].groupby(day.data.index.asfreq("Q")).last()
    fits, values = [], iter(np.linspace(-2, 1, 1000))
    ours, theirs = in_turns(
        lambda: first_view(dataset),
        lambda: fits.append(DynamicFactorMQ(months, endog_quarterly=quarters).fit(disp=False)),
        rounds=1 + 2 * (len(quarterly) == 1),  # with many quarterly series, one fit takes half a minute
    )
    yield f"{name}: first probability and nowcast {ours:.2f} s, its fit {theirs:.1f} s, ratio {theirs / ours:.0f}"
    yield f"{name}: reading the files first takes {cpu_seconds(lambda: read_dataset(folder)):.2f} s"

    later = months.reindex([*months.index, months.index[-1] + 1])
    later.iloc[-1, 0] = -2.0
    ours, theirs = in_turns(
        lambda: day.what_if(s0=next(values)), lambda: fits[0].apply(later, endog_quarterly=quarters), rounds=11
    )
    yield f"{name}: what-if {1000 * ours:.1f} ms, its apply {1000 * theirs:.0f} ms, ratio {theirs / ours:.0f}"
    read = np.median([cpu_seconds(lambda: TABLES(day.what_if(s0=next(values)))) for _ in range(11)])
    yield f"{name}: a what-if with all its tables read takes {1000 * read:.1f} ms"


def panels():
    """420 months, beside DynamicFactorMQ with its defaults: one factor, AR(1) noise"""
    for monthly, quarterly in ((30, 1), (4, 10)):
        with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
            wide_economy(monthly, 420, quarterly=quarterly).write(Path(folder))
            yield from compare(Path(folder), f"{monthly} monthly and {quarterly} quarterly")


BENCHMARKS = {"panels": panels}
