"""The figures in docs/stacked.md."""

import resource
import shutil
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from greenshoots.data.folders import locate
from greenshoots.data.periods import parse_day
from greenshoots.model import Monitor
from greenshoots.model.evaluation.track_record import MONTH_ENDS
from greenshoots.model.families.stacked import STACKED
from greenshoots.model.sample import draw_sample
from greenshoots.model.scaling import scale
from greenshoots.model.stacked.specification import specify

from ..support.reference import CEPR, NBER, in_recession, qps
from .accuracy import MONITORS, lines

PAPER = "stacked:lagged=payrolls"
AUTUMN_2014 = "2014-10-31"
SHORT = "draws=1500,chains=2"


def timed(work, repeats=1):
    wall, cpu = time.perf_counter(), time.process_time()
    for k in range(repeats):
        result = work(k)
    wall, cpu = (time.perf_counter() - wall) / repeats, (time.process_time() - cpu) / repeats
    return result, f"{wall:.3f} s ({cpu:.3f} s of CPU)"


def convergence(fit):
    return "R-hat at most {largest_r_hat:.3f}, effective draws at least {smallest_ess:.0f}".format(**fit.extras)


def speed():
    """Runs of the stacked model on `us`, its what-ifs, and its memory"""
    assert len(Monitor.open("us", model="stacked:draws=100").as_of().gdp)  # compiles
    day = Monitor.open("us", model="stacked", refit="every").as_of()
    fit, took = timed(lambda _: day.fit())
    yield f"default run: {took}; {convergence(fit)}"
    yield "slider move: " + timed(lambda k: day.what_if(payrolls=-k / 100), 30)[1]
    yield "response curve: " + timed(lambda _: day.response("payrolls"))[1]
    fit, took = timed(lambda _: Monitor.open("us", model="stacked:draws=50000").as_of().fit())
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
    inference = STACKED.fit(sample, {"vectors": vector[None]}).infer(sample.panel)
    score = qps(inference.probabilities(sample.panel.stop)[1], sample.panel.frame().index, NBER)
    return f"the paper's means: smoothed QPS {score:.3f}; log likelihood {inference.regimes.log_likelihoods[0]:.0f}"


def table_1(runs=("draws=50000", "draws=50000,gdp=no", "regimes=shortcut", "regimes=shortcut,gdp=no")):
    """Table 1 of Koopman and Pacce on 1959 to 2014, with and without GDP"""
    with tempfile.TemporaryDirectory() as folder:
        source = locate("us")
        shutil.copy(source / "vintages.csv", folder)
        definition = (source / "monitor.toml").read_text().replace('start = "1967-01"', 'start = "1959-02"')
        (Path(folder) / "monitor.toml").write_text(definition)
        yield at_the_published_means(folder)
        for options in runs:
            fit = Monitor.open(folder, model=f"{PAPER},{options}", robust=False).as_of(AUTUMN_2014).fit()
            smoothed = fit.curves["Smoothed recession probability"]["every draw"]
            yield f"{options}: smoothed QPS {qps(smoothed, smoothed.index, NBER):.3f}; {convergence(fit)}"
            yield f"log likelihood {fit.log_likelihood:.0f}"
            table = fit.tables["Credible intervals, in each series’ own units"]
            yield from lines(table[["series", "parameter", "estimate", "low75", "low50", "high50", "high75"]])


def real_time_lines(model, robust, start, end, gdp=True):
    record = Monitor.open(MONITORS / "us-vintages", model=model, robust=robust).score(start, end, gdp=gdp)
    score = record.probabilities["qps"][MONTH_ENDS]
    yield f"{model}, {'default' if robust else 'plain'}, {record.start} to {record.end}: QPS {score:.3f}"
    yield from lines(record.dating[["kind", "month", "called", "official_month"]])
    yield "; ".join(f"{call.phase} {call.day} {call.verdict}" for call in record.calls.itertuples())
    if gdp:
        errors = record.gdp.query("horizon == 'nowcast' and release == 'first'").set_index(["sample", "model"])
        shown = errors[["count", "theil", "coverage68", "coverage90", "dm_p_value"]]
        yield from lines(pd.concat([4 * errors["rmse"].rename("annualised rmse"), shown], axis=1))


def tables_2_and_3(samplers=("exact", "shortcut")):
    """Tables 2 and 3 of Koopman and Pacce on true vintages, with yearly refits and short chains"""
    if not MONITORS.is_dir():
        yield "needs the reference data"
        return
    for regimes in samplers:
        model = f"{PAPER},{SHORT},regimes={regimes}"
        yield from real_time_lines(model, False, "2000-01-01", "2013-12-31")
        yield from real_time_lines(f"{model},gdp=no", False, "2000-01-01", "2013-12-31", gdp=False)


def real_time():
    """The stacked model's default on true vintages, with yearly refits and short chains"""
    if not MONITORS.is_dir():
        yield "needs the reference data"
        return
    yield from real_time_lines(f"stacked:{SHORT}", True, "2000-01-01", None)


BENCHMARKS = {
    "stacked-speed": speed,
    "stacked-in-sample": in_sample,
    "stacked-table-1": table_1,
    "stacked-tables-2-3": tables_2_and_3,
    "stacked-real-time": real_time,
}
