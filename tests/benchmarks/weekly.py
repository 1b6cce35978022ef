"""Weekly and daily series: the figures in docs/reference/weekly.md."""

import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from greenshoots.model import Monitor

from ..support.economies import case
from ..support.server import COMMAND
from ..support.weekly import long_economy, with_weekly_claims
from .timing import empty_home, seconds

WINDOWS = {"us-wide": ("2000-01-01", "2025-06-30"), "us-1966-1999": ("1969-06-01", "1999-12-31")}
BINS = [0, 0.1, 0.3, 0.5, 0.7, 0.9, 1]


def claims():
    """QPS of the day's own month on Fridays, without weekly claims and with them, as revised"""
    for name, window in WINDOWS.items():
        fridays, one = pd.date_range(*window, freq="W-FRI"), case(name)
        with tempfile.TemporaryDirectory() as folder:
            for kind, source in (("without", one.folder), ("with", with_weekly_claims(name, Path(folder)))):
                monitor = Monitor.open(source)
                replay = monitor.replay(*window)
                said = np.array([monitor.as_of(day.date()).probability for day in fridays])
                turns = [call for call in replay.calls if call.phase != "green shoots"]
                calls = ", ".join(f"{call.day} ({call.status})" for call in turns)
                yield f"{name} {kind}: {np.mean((said - one.happened(fridays.to_period('M'))) ** 2):.4f}; {calls}"
            for days in (("2020-03-25", "2020-03-26"), ("2022-08-10", "2022-08-11")) * (name == "us-wide"):
                yield " to ".join(f"{monitor.as_of(day).probability:.3f} on {day}" for day in days)


def partial_months():
    """On 4 simulated economies of 60 years: what was said of an unfinished month, and what happened in it"""
    rows = []
    for seed in range(4):
        economy = long_economy(60, 2, "weekly", seed)
        with tempfile.TemporaryDirectory() as folder:
            monitor = Monitor.open(economy.write(Path(folder)))
            for day in map(monitor.as_of, monitor.days[len(monitor.days) // 6 :]):
                if day.as_of.weekday() == 3 and len(so_far := day.so_far):
                    month = pd.Period(so_far["month"].iloc[0])
                    said = day.probability if month == day.month else day.latest_probability
                    rows += [(so_far["share"].iloc[0], said, economy.recessions[month])] * (
                        month in (day.month, day.latest_month)
                    )
    table = pd.DataFrame(rows, columns=["share", "said", "happened"]).astype(float)
    bins = table.groupby(pd.cut(table["said"], BINS, include_lowest=True), observed=True)
    yield from bins[["said", "happened"]].mean().assign(days=bins.size()).round(3).to_string().splitlines()
    errors = ((table["said"] - table["happened"]) ** 2).groupby(
        pd.cut(table["share"], [0, 0.25, 0.5, 0.75, 1]), observed=True
    )
    yield "QPS by the share of the month that was out: " + ", ".join(f"{k} {v:.3f}" for k, v in errors.mean().items())


def daily_speed():
    """Ten daily series over 30 years, with the kernels compiled"""
    with tempfile.TemporaryDirectory() as folder:
        source = long_economy(30, 10, "daily").write(Path(folder))
        line = [*COMMAND, "what-if", folder, "--as-of", "2150-12-16", "--published", "w0=0", "--json"]
        subprocess.run(line, check=True, capture_output=True)
        for command in (line, *([*COMMAND, "status", folder, "--as-of", day] for day in ("2147-12-16", "2150-12-16"))):
            with empty_home():
                took = seconds(lambda command=command: subprocess.run(command, check=True, capture_output=True))
                phase = Monitor.open(source).as_of(command[6]).phase
                yield f"{command[3]} in {phase}, as a whole command with nothing cached: {took:.1f} s"
        day = Monitor.open(source).as_of("2150-12-16")
        moves = [seconds(lambda value=value: day.what_if(w0=value)) for value in np.linspace(-3, 3, 50)]
        yield f"a slider move: {1000 * np.median(moves):.1f} ms"
        for year in (2130, 2140, 2150):
            with empty_home():
                monitor, start = Monitor.open(source), time.process_time()
                days = [one for one in monitor.days if one.year == year]
                _ = [monitor.as_of(one).probability for one in days]
                yield f"year {year - 2120}: {1000 * (time.process_time() - start) / len(days):.1f} ms a release day"


BENCHMARKS = {"claims": claims, "partial-months": partial_months, "daily-speed": daily_speed}
