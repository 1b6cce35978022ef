"""The figures in docs/replications/nonlinear-signals.md."""

import re
import shutil
import tempfile
import time
from pathlib import Path

import pandas as pd

from greenshoots.data.support.folders import locate
from greenshoots.model import Monitor
from greenshoots.model.evaluation.track_record import MONTH_ENDS
from greenshoots.model.simulation.monte_carlo import cells, monte_carlo, run_cell

from ..support.reference import NBER, qps
from .accuracy import MONITORS, lines

SERIES = ("ip", "payrolls", "income", "sales")
MODELS = {"one step": "switching", "two steps": "two-step"} | {name: f"univariate:series={name}" for name in SERIES}


def monte_carlo_tables():
    """Tables 1 and 2 of "Extracting nonlinear signals", with true and with estimated parameters"""
    start = time.perf_counter()
    for cell in cells():
        if cell.method == "one step":
            run_cell(cell, 1000, 200, 0, estimated=False)
    yield f"1,000 replications of every one-step cell, true parameters, one core: {time.perf_counter() - start:.0f} s"
    for replications, estimated in ((1000, False), (100, True)):
        yield f"{replications} replications, {'estimated' if estimated else 'true'} parameters"
        yield from lines(monte_carlo(replications, 200, 0, estimated=estimated))


def four_monthly_series(source, folder):
    """A copy of a US monitor without GDP, as in the paper."""
    shutil.copy(source / "vintages.csv", folder)
    head, *tables = (source / "monitor.toml").read_text().split("[[series]]")
    kept = [table for table in tables if re.search(r'id = "(\w+)"', table)[1] in SERIES]
    (Path(folder) / "monitor.toml").write_text("[[series]]".join([head.replace('target = "gdp"', ""), *kept]))
    return folder


def us_tables():
    """Tables 3 and 4 of the same paper, on US data"""
    vintages = MONITORS / "us-vintages"
    with tempfile.TemporaryDirectory() as folder:
        four_monthly_series(vintages if vintages.is_dir() else locate("us"), folder)
        for model in ("two-step", "switching"):
            yield f"{model}, plain, on the vintage of 2011-01-31"
            yield from lines(Monitor.open(folder, model=model, robust=False).as_of("2011-01-31").fit().table)
        found = {}
        for name, model in MODELS.items():
            history = (
                Monitor.open(folder, model=model, robust=False, refit="every").as_of("2011-01-31").history[:"2010-11"]
            )
            turns = history.index.isin([pd.Period(month) + 1 for dates in NBER for month in dates])
            found[name] = {
                "in sample": qps(history["filtered"], history.index, NBER),
                "its turns": qps(history["filtered"][turns], history.index[turns], NBER),
            }
            record = Monitor.open(folder, model=model, robust=False).score("2000-01-01", "2010-12-31", gdp=False)
            real_time = record.probabilities.loc[MONTH_ENDS]
            found[name] |= {"to 2010": real_time["qps"], "to 2010, turns": real_time["qps_turning_points"]}
        yield from lines(pd.DataFrame(found))


BENCHMARKS = {"monte-carlo": monte_carlo_tables, "nonlinear-signals": us_tables}
