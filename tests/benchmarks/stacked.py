"""The figures in docs/reference/stacked.md and docs/replications/stacked.md."""

import resource
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from greenshoots.data.calendar.periods import parse_day
from greenshoots.model import Monitor
from greenshoots.model.evaluation.track_record import MONTH_ENDS
from greenshoots.model.families.stacked.estimator import ESTIMATOR
from greenshoots.model.families.stacked.specification import specify
from greenshoots.model.preparation.sample import draw_sample
from greenshoots.model.preparation.scaling import scale

from ..support.narrow_us import narrow_us
from ..support.reference import CEPR, NBER, in_recession, qps
from .accuracy import MONITORS, lines

PAPER = "stacked:lagged=payrolls"
AUTUMN_2014 = "2014-11-30"
SHORTCUTS = "regimes=shortcut,factor=shortcut"


def timed(work, repeats=1):
    wall, cpu = time.perf_counter(), time.process_time()
    for k in range(repeats):
        result = work(k)
    wall, cpu = (time.perf_counter() - wall) / repeats, (time.process_time() - cpu) / repeats
    return result, f"{wall:.3f} s ({cpu:.3f} s of CPU)"


def convergence(fit):
    return "R-hat at most {largest_r_hat:.3f}, effective draws at least {smallest_ess:.0f}".format(**fit.extras)


def speed():
    """Runs of the stacked model on narrow `us`, its what-ifs, and its memory"""
    assert len(Monitor.open(narrow_us(), model="stacked:draws=100").as_of().gdp)  # compiles
    day = Monitor.open(narrow_us(), model="stacked", refit="every").as_of()
    fit, took = timed(lambda _: day.fit())
    yield f"default run: {took}; {convergence(fit)}"
    yield "slider move: " + timed(lambda k: day.what_if(payrolls=-k / 100), 30)[1]
    yield "response curve: " + timed(lambda _: day.response("payrolls"))[1]
    fit, took = timed(lambda _: Monitor.open(narrow_us(), model="stacked:draws=50000").as_of().fit())
    yield f"50,000 draws: {took}; {convergence(fit)}"
    yield f"peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB"


def in_sample():
    """QPS of the stacked model's default, and how far its stored draws are from the sampler's probabilities"""
    for source, dates in [("us", NBER)] + [(MONITORS / "euro-area-2023", CEPR)] * MONITORS.is_dir():
        day = Monitor.open(source, model="stacked", refit="every").as_of()
        history, curves = day.history, day.fit().curves["Smoothed recession probability"]
        scores = {k: round(qps(history[k], history.index, dates), 3) for k in ("filtered", "smoothed")}
        peaks = [history["smoothed"][in_recession(history.index, [one])].max() for one in dates]
        gaps = (curves["every draw"] - curves["stored draws"]).abs()
        yield f"{Path(source).name}: {scores}; recessions peak at {np.round(peaks, 2)}; {convergence(day.fit())}"
        yield f"  gap to every draw: mean {gaps.mean():.3f}, largest {gaps.max():.3f}"


def at_the_published_means(folder):
    """The top half of Table 1, put through the filter as if it were the only draw."""
    refits = Monitor.open(folder, model=PAPER, robust=False)._refits
    sample = draw_sample(refits.dataset, parse_day(AUTUMN_2014), refits.family.roles, False, refits.family.chosen)
    specification, scales = specify(sample), scale(sample).scales
    assert specification.ids == ("gdp", "income", "ip", "payrolls", "sales")
    vector = np.zeros(specification.size)
    loadings, lags, variances, means, stay = specification.unpack(vector)
    loadings[:, 0], loadings[3, 1:] = [0.197, 0.184, 0.485, 0.094, 0.412], [0.014, 0.014, 0.025]
    loadings /= scales[:, None]
    lags[:] = np.transpose(
        [[-0.218, -0.199, -0.067, 0.097, -0.414, 0.224], [-0.044, -0.076, -0.113, 0.379, -0.208, 0.188]]
    )
    variances[:], means[:], stay[:] = [0.304, 0.274, 0.188, 0.015, 0.533] / scales**2, (0.279, -1.934), (0.981, 0.871)
    inference = ESTIMATOR.fit(sample, {"vectors": vector[None]}).infer(sample.panel)
    score = qps(inference.probabilities(sample.panel.stop)[1], sample.panel.frame().index, NBER)
    return f"the paper's means: smoothed QPS {score:.3f}; log likelihood {inference.regimes.log_likelihoods[0]:.0f}"


def from_1959(folder, late_starters, last_month="9999"):
    """The true vintages over the paper's sample, in which some series begin only in 1967."""
    source = MONITORS / "us-vintages"
    rows = pd.read_csv(next(source.glob("vintages.csv*")), dtype=str)
    too_early = rows["series"].isin(late_starters) & (rows["period"] < "1967")
    too_late = (rows["period"] > last_month) & (rows["series"] != "gdp")
    rows[~too_early & ~too_late].to_csv(folder / "vintages.csv", index=False)
    definition = (source / "monitor.toml").read_text().replace('start = "1967-02"', 'start = "1959-02"')
    (folder / "monitor.toml").write_text(definition)
    return folder


def table_1():
    """Table 1 of Koopman and Pacce on 1959 to 2014, with and without GDP, by the exact sampler and the shortcuts"""
    if not MONITORS.is_dir():
        yield "needs the reference data"
        return
    with tempfile.TemporaryDirectory() as name:
        folder, columns = from_1959(Path(name), ["sales"], "2014-09"), {}
        yield at_the_published_means(folder)
        for options in ("", "regimes=shortcut", "factor=shortcut", SHORTCUTS, "gdp=no", f"gdp=no,{SHORTCUTS}"):
            fit = Monitor.open(folder, model=f"{PAPER},draws=50000,{options}", robust=False).as_of(AUTUMN_2014).fit()
            smoothed = fit.curves["Smoothed recession probability"]["every draw"]
            score = qps(smoothed, smoothed.index, NBER)
            yield f"{len(columns)}: {options or 'exact'}; smoothed QPS {score:.3f}; {convergence(fit)}"
            yield f"   log likelihood {fit.log_likelihood:.0f}; 2001 peaks at {smoothed['2001':'2001'].max():.2f}"
            table = fit.tables["Credible intervals, in each series’ own units"]
            columns[len(columns)] = table.set_index(["series", "parameter"])["estimate"]
        yield from lines(pd.DataFrame(columns))


def real_time_lines(monitor, end, gdp=True):
    record = monitor.score("2000-01-01", end, gdp=gdp)
    score = record.probabilities["qps"][MONTH_ENDS]
    yield f"{record.start} to {record.end}: QPS {score:.3f}"
    yield from lines(record.dating[["kind", "month", "called", "official_month"]])
    yield "; ".join(f"{call.phase} {call.day} {call.verdict}" for call in record.calls.itertuples())
    if gdp:
        errors = record.gdp.query("horizon == 'nowcast' and release == 'first'").set_index(["sample", "model"])
        shown = errors[["count", "theil", "coverage68", "coverage90", "dm_p_value"]]
        yield from lines(pd.concat([4 * errors["rmse"].rename("annualised rmse"), shown], axis=1))


def tables_2_and_3():
    """Tables 2 and 3 of Koopman and Pacce on true vintages, with quarterly refits"""
    if not MONITORS.is_dir():
        yield "needs the reference data"
        return
    with tempfile.TemporaryDirectory() as name:
        folder = from_1959(Path(name), ["sales", "income"])
        for options in ("", "gdp=no", SHORTCUTS, f"gdp=no,{SHORTCUTS}"):
            yield options or "exact"
            monitor = Monitor.open(
                folder, model=f"{PAPER},draws=4000,chains=2,{options}", refit="quarter", robust=False
            )
            yield from real_time_lines(monitor, "2013-12-31", gdp="gdp=no" not in options)


def real_time():
    """The stacked model's default on true vintages, with yearly refits and short chains"""
    if not MONITORS.is_dir():
        yield "needs the reference data"
        return
    yield from real_time_lines(Monitor.open(MONITORS / "us-vintages", model="stacked:draws=1500,chains=2"), None)


BENCHMARKS = {
    "stacked-speed": speed,
    "stacked-in-sample": in_sample,
    "stacked-table-1": table_1,
    "stacked-tables-2-3": tables_2_and_3,
    "stacked-real-time": real_time,
}
