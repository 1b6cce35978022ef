import multiprocessing
import os
import shutil
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from datetime import date
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd

from greenshoots.data.readers import read_file
from greenshoots.data.store import apply_import, plan_import
from greenshoots.data.store.matching import known_series
from greenshoots.data.store.undoing import step
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.progress import listening
from greenshoots.model import Monitor

MONTHS = pd.period_range(end="2020-12", periods=500, freq="M")


def figures(series, revisions):
    """The text of a vintages.csv with 500 months of each series, each published so many times."""
    rng, lines = np.random.default_rng(0), ["series,period,vintage,value\n"]
    timings = [f"{month},{month + later}-15" for month in MONTHS for later in range(1, revisions + 1)]
    for k in range(series):
        levels = 100 * np.exp(rng.normal(0, 0.01, len(MONTHS)).cumsum()).repeat(revisions)
        values = (levels + rng.normal(0, 0.1, len(timings))).round(4).tolist()
        lines += [f"s{k},{timing},{value}\n" for timing, value in zip(timings, values, strict=True)]
    return "".join(lines)


def write_monitor(folder, series, revisions):
    tables = "".join(f'[[series]]\nid = "s{k}"\ntransform = "growth"\n' for k in range(series))
    (folder / "monitor.toml").write_text(f'format = 1\nname = "Big"\n{tables}')
    (folder / "vintages.csv").write_text(figures(series, revisions))


def wide_file(series, months):
    """The text of a sheet with a column for each series."""
    values = np.random.default_rng(0).normal(100, 3, (months, series)).round(4)
    periods = pd.period_range(end="2020-12", periods=months, freq="M", name="date")
    return pd.DataFrame(values, periods).add_prefix("s").to_csv()


def _one_figure(folder):
    last = known_series(folder, {})[0].last_value  # as the command and the page do before they read a file
    return pd.DataFrame({"series": ["s0"], "period": "2021-01", "vintage": "", "value": round(last * 1.002, 4)})


def _work_seconds(work, folder):
    start = time.process_time()
    if work == "open":
        Monitor.open(folder)
    elif work in ("undo", "redo"):
        step(folder, "figures", work)
    else:
        (plan_import if work == "preview" else apply_import)(folder, _one_figure(folder), vintage=date(2022, 9, 1))
    return time.process_time() - start


def _in_a_new_process(function, *arguments):
    """So that nothing is remembered from an earlier reading."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def _process_seconds(*arguments):
    before = os.times()
    subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
    return sum(os.times()[2:4]) - sum(before[2:4])


def _one_figure_into(series, revisions):
    with tempfile.TemporaryDirectory() as name:
        (folder := Path(name) / "big").mkdir()
        write_monitor(folder, series, revisions)
        copy, release = shutil.copytree(folder, Path(name) / "copy"), Path(name) / "release.csv"
        times = {
            work: _in_a_new_process(_work_seconds, work, folder)
            for work in ("open", "preview", "import", "undo", "redo")
        }
        release.write_text(f"date,s0\n2021-01,{(folder / 'vintages.csv').read_text().rpartition(',')[2]}")
        opening = _process_seconds("-c", f"from greenshoots.model import Monitor; Monitor.open({str(copy)!r})")
        command = _process_seconds("-m", "greenshoots.dashboard", "import", copy, release, "--vintage", "2022-09-01")
    yield f"{series * len(MONTHS) * revisions:,} rows in {series} series: " + ", ".join(
        f"{work} {seconds:.2f} s ({seconds / times['open']:.1f})" for work, seconds in times.items()
    )
    yield f"  as whole processes: open {opening:.1f} s, the import command {command:.1f} s ({command / opening:.1f})"


def _reading(name, text):
    content, moments = text.encode(), [time.process_time()]
    with listening(lambda done, total: moments.append(time.process_time())):
        try:
            outcome = f"{len(read_file(content, 'big.csv').rows):,} figures"
        except MonitorError:
            outcome = "refused"
    moments.append(time.process_time())
    silence = max(after - before for before, after in pairwise(moments))
    return (
        f"{name}, {len(content) / 1e6:.0f} MB: {outcome} in {moments[-1] - moments[0]:.1f} s, "
        f"at most {silence:.1f} s between two reports of progress"
    )


def big():
    """one figure into a big monitor, in processor time (and as a multiple of opening it)"""
    yield from _one_figure_into(50, 20)


def bigger():
    """the same at ten times the size"""
    yield from _one_figure_into(500, 20)


def big_files():
    """reading the largest files that are permitted, and one with too many series, in processor time"""
    yield _reading("4,800 series side by side", wide_file(4800, 1200))
    yield _reading("a row for each figure", figures(99, 20).replace("\ns", "\nindustrial_output_s"))
    yield _reading("6,000 series side by side", wide_file(6000, 950))


BENCHMARKS = {"big": big, "bigger": bigger, "big-files": big_files}
