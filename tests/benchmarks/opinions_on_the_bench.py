"""The second opinions' scores on the bench: the table in docs/reference/second-opinions.md."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from greenshoots.model import Monitor
from greenshoots.model.families import FAMILIES, MAIN_MODEL

from ..support.economies import bench
from .economies import lines, with_hindsight

DOUBLE_DIP = slice("2011-10", "2013-03")
HISTORY_ONLY = ("stacked", "two-cycle", "leading")
OPTIONS = {"stacked": ":draws=2000,chains=2", "two-cycle": ":draws=1000,chains=2"}  # shorter chains than usual


def with_idle_finance(source, folder):
    """A copy with seeded noise for a financial series, which `two-cycle` needs and the bench lacks."""
    rows = pd.read_csv(next(source.glob("vintages.csv*")), dtype=str)
    months = pd.period_range(f"{rows['period'].min()[:4]}-01", f"{int(rows['period'].max()[:4]) - 1}-12", freq="M")
    values = np.random.default_rng(0).normal(size=len(months)).round(3)
    noise = pd.DataFrame({"series": "noise", "period": months.astype(str), "value": values})
    folder.mkdir()
    pd.concat([rows, noise]).to_csv(folder / "vintages.csv", index=False)
    table = '\n[[series]]\nid = "noise"\nrole = "financial"\ndelay_days = 1\n'
    (folder / "monitor.toml").write_text((source / "monitor.toml").read_text() + table)
    return folder


def scores(one, model, scratch):
    """The slow models are scored with hindsight alone, which takes two fits where real time takes twenty."""
    folder = with_idle_finance(one.folder, scratch / one.name) if model == "two-cycle" else one.folder
    monitor, found = Monitor.open(folder, model=model + OPTIONS.get(model, "")), {}
    if model not in HISTORY_ONLY:
        said, happened = one.real_time(monitor)
        found = {"real_time": np.mean((said - happened) ** 2), "mean said": said.mean()}
    return found | with_hindsight(one, monitor) | {"2011-13": monitor.as_of().history["smoothed"][DOUBLE_DIP].mean()}


def on_the_bench(model):
    if not bench():
        yield "needs the reference data"
        return
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        for one in bench():
            rows.append(scores(one, model, Path(scratch)))
            yield f"{one.name}: " + ", ".join(f"{name} {value:.3f}" for name, value in rows[-1].items())
    table = pd.DataFrame(rows, [one.group for one in bench()]).drop(columns="2011-13")
    yield from lines(pd.concat([table.groupby(level=0).mean(), table.mean().to_frame("all").T]))


def benchmark(model):
    run = partial(on_the_bench, model)
    run.__doc__ = f"the {model} model on the bench's monitors"
    return run


BENCHMARKS = {
    f"bench-{name}": benchmark(name)
    for name, family in FAMILIES.items()
    if family.gives_probability and name != MAIN_MODEL
}
