"""The second opinions' scores in docs/reference/second-opinions.md."""

import runpy
from functools import partial

import pandas as pd

from greenshoots.model import Monitor
from greenshoots.model.families import FAMILIES, MAIN_MODEL

from ..support.reference import reference_folder
from .accuracy import lines

BENCH = reference_folder() / "bench"
HISTORY_ONLY = ("stacked", "leading")  # their fits take seconds each


def history_only(script, folder, model):
    """The script's `history` and `kept`, which take two fits where its `real_time` takes twenty."""
    monitor, last = Monitor.open(folder, model=model), script["WINDOWS"].get(folder.name, script["USUAL"])[1]
    history = monitor.as_of().history["smoothed"][:last]
    earlier = monitor.as_of("2019-12-31").history["smoothed"] if last > "2020" else history[:0]
    seen = earlier.index[(earlier > 0.5) & script["truth"](folder, earlier.index)]
    return {
        "history": ((history - script["truth"](folder, history.index)) ** 2).mean(),
        "kept": (history[seen] > 0.5).mean(),
    }


def on_the_bench(model):
    if not BENCH.is_dir():
        yield "needs the reference data"
        return
    script, rows = runpy.run_path(str(BENCH / "score.py")), {}
    score = partial(history_only, script) if model in HISTORY_ONLY else script["score"]
    for folder in sorted(path.parent for path in BENCH.glob("*/monitor.toml")):
        rows[folder.name] = row = pd.Series(score(folder, model)).drop("group", errors="ignore").astype(float)
        yield f"{folder.name}: " + ", ".join(f"{name} {value:.4f}" for name, value in row.items())
    yield from lines(pd.DataFrame(rows).mean(axis=1).to_frame("mean").T)
    for name in ("italy", "spain"):
        smoothed = Monitor.open(BENCH / name, model=model).as_of().history["smoothed"]
        yield f"{name}, 2011-10 to 2013-03 on the last vintage: {smoothed['2011-10':'2013-03'].mean():.2f}"


def benchmark(model):
    run = partial(on_the_bench, model)
    run.__doc__ = f"the {model} model on the bench's monitors"
    return run


# No monitor of the bench has a financial series, which the two-cycle model needs.
BENCHMARKS = {
    f"bench-{name}": benchmark(name)
    for name, family in FAMILIES.items()
    if family.gives_probability and name not in (MAIN_MODEL, "two-cycle")
}
