"""The figures in docs/reference/two-cycle.md and docs/replications/two-cycle.md."""

import resource
import tempfile
from datetime import date
from pathlib import Path

import pandas as pd

from greenshoots.model import Monitor
from greenshoots.model.evaluation.significance import diebold_mariano

from ..model.families.two_cycle.test_model import BREAK, fit_to, two_cycles
from ..support.narrow_us import narrow_us
from ..support.reference import NBER, in_recession, qps
from .accuracy import MONITORS, lines
from .stacked import convergence, timed

TURKEY = MONITORS / "turkey"
PAPER_DAY = date(2018, 11, 7)
PAPER_DATES = [("2000-09", "2001-06"), ("2008-03", "2009-03")]


def spells(probabilities):
    inside = probabilities > 0.5
    runs = probabilities[inside].groupby((inside != inside.shift()).cumsum()[inside])
    return ", ".join(f"{run.index[0]} to {run.index[-1]}" for _, run in runs)


def describe(estimates):
    extras, table = estimates.extras, estimates.table.set_index("parameter")
    leads = table[table.index.str.startswith("lead")]
    yield "  " + ", ".join(f"{name} {row.estimate:.1f} ({row.standard_error:.1f})" for name, row in leads.iterrows())
    yield f"  break {extras['variance_break']}, {extras['degrees_of_freedom']:.1f} degrees; {convergence(estimates)}"
    for name, probabilities in estimates.curves["Recession probabilities over all draws"].items():
        yield f"  {name}: {spells(probabilities)}"


def speed():
    """Runs of the two-cycle model, its what-ifs, its memory, and its accuracy on narrow `us`"""
    assert len(Monitor.open(narrow_us(), model="two-cycle:draws=2000").as_of().gdp)  # compiles
    monitor = Monitor.open(narrow_us(), model="two-cycle")
    day = monitor.as_of()
    fit, took = timed(lambda _: day._fit)
    yield f"narrow us, default run on the data of {day.refit_day}: {took}"
    yield from describe(fit.estimates())
    history, sampled = day.history, fit.estimates().curves["Recession probabilities over all draws"]["Economy"]
    yield "  QPS filtered {:.3f}, smoothed {:.3f}".format(
        *(qps(history[column], history.index, NBER) for column in ("filtered", "smoothed"))
    )
    gaps = (history["smoothed"] - sampled).abs()
    yield f"  filter against sampler: mean gap {gaps.mean():.3f}, largest {gaps.max():.2f}"
    yield "slider move: " + timed(lambda k: day.what_if(term_spread=-k / 100), 30)[1]
    yield "response curve: " + timed(lambda _: day.response("term_spread"))[1]
    if TURKEY.is_dir():
        fit, took = timed(lambda _: fit_to(TURKEY, "two-cycle:draws=60000", day=PAPER_DAY))
        yield f"Turkey, 60,000 draws: {took}"
        yield from describe(fit.estimates())
    yield f"peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB"


def mixing():
    """Default runs of the two-cycle model on each monitor's latest data, and on those of every other New Year"""
    fit_to("brazil", "two-cycle:draws=2000")  # compiles
    for source, first in [(narrow_us(), 2001), ("brazil", 2009)] + [(TURKEY, 2007)] * TURKEY.is_dir():
        last = Monitor.open(source).days[-1]
        for day in [*(date(year, 1, 1) for year in range(first + first % 2, last.year + 1, 2)), last]:
            fit, took = timed(lambda _, source=source, day=day: fit_to(source, "two-cycle", day=day))
            yield f"{Path(source).name} {day}: {took}; {convergence(fit.estimates())}"


def recovery():
    """The two-cycle model on simulated data: leads, break and kind of link, for three seeds each"""
    for leads in ((2, 5), (4, 4), (0, 0), None):
        for seed in range(1, 4):
            with tempfile.TemporaryDirectory() as folder:
                model = "two-cycle:cycles=compare,draws=800,chains=2"
                extras = fit_to(two_cycles(leads, seed).write(Path(folder)), model).estimates().extras
            found = [lead and round(lead, 1) for lead in extras["lead_months"].values()]
            miss = (pd.Period(extras["variance_break"]) - BREAK).n
            runner_up = sorted(extras["log_bayes_factor"].values())[-2]
            yield f"true {leads}: {extras['cycles']} by {-runner_up:.1f}, leads {found}, break off by {miss}"


def turkey():
    """The two-cycle model on Turkey as of the paper's day: leads and marginal likelihoods"""
    for robust in (True, False) if TURKEY.is_dir() else ():
        estimates = fit_to(TURKEY, "two-cycle:cycles=compare", robust, PAPER_DAY).estimates()
        yield f"{'default' if robust else 'plain'}: {estimates.extras['cycles']}"
        yield from lines(estimates.tables["Marginal likelihoods, relative to the best"])
        yield from describe(estimates)
    if TURKEY.is_dir():
        yield "plain, shifted, 60,000 draws"
        yield from describe(fit_to(TURKEY, "two-cycle:draws=60000", False, PAPER_DAY).estimates())


def turkey_at_the_time():
    """The two-cycle model's default on Turkey in pseudo real time, at the month ends of 2008 and 2009"""
    for month in pd.period_range("2008-01", "2009-12", freq="M") if TURKEY.is_dir() else ():
        day = Monitor.open(TURKEY, model="two-cycle").as_of(month.end_time.date())
        yield f"{month}: {day.latest_probability:.2f} for {day.latest_month}; {len(day.warnings)} warnings"


def turning_points():
    """The paper's Table 3: 100 times the turning-point errors on Turkey, with yearly refits and short chains"""
    if not TURKEY.is_dir():
        return
    losses, scored = {}, {}
    for kind in ("shifted", "synchronised", "independent"):
        monitor = Monitor.open(TURKEY, model=f"two-cycle:cycles={kind},draws=2000", refit="year")
        scored[kind] = monitor.score("2007-01-01", PAPER_DAY, gdp=False).horizons.set_index("horizon")["qps"]
        paths = monitor.replay("2007-01-01", PAPER_DAY).paths
        paths = paths[paths.index.day <= 7]
        paths = paths.groupby(paths.index.to_period("M")).last()
        for horizon in range(-3, 9):  # counted from the month before the vintage, the last with any data
            months = [(month, month - 1 + horizon) for month in paths.index if month + horizon <= paths.index[-1]]
            truth = in_recession([target for _, target in months], PAPER_DATES)
            losses[kind, horizon] = 100 * ([paths.loc[pair] for pair in months] - truth.astype(float)) ** 2
    yield "first week of each month, the paper's dates: shifted, then the others' excess (two-sided p)"
    for horizon in range(-3, 9):
        ours, cells = losses["shifted", horizon], []
        for kind in ("synchronised", "independent"):
            test = diebold_mariano(ours, losses[kind, horizon], max(horizon, 0) + 1)
            cells.append(f"{kind} {(losses[kind, horizon] - ours).mean():+.2f} ({test.p_value:.2f})")
        yield f"{horizon:2}: {ours.mean():.2f}, " + ", ".join(cells)
    yield "as `score` gives them: month ends, dated from GDP with hindsight"
    yield from lines(100 * pd.DataFrame(scored))


BENCHMARKS = {
    "two-cycle": speed,
    "two-cycle-mixing": mixing,
    "two-cycle-recovery": recovery,
    "two-cycle-turkey": turkey,
    "two-cycle-2008": turkey_at_the_time,
    "two-cycle-turning-points": turning_points,
}
