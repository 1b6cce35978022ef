import io
import os
import subprocess
import sys
import tempfile
import time
import warnings
from datetime import timedelta

import numpy as np
import pandas as pd
from statsmodels.tsa.regime_switching.markov_regression import MarkovRegression
from statsmodels.tsa.statespace import kalman_filter
from statsmodels.tsa.statespace.dynamic_factor_mq import DynamicFactorMQ

from greenshoots.model import Monitor
from greenshoots.model.one_factor.estimation import FactorProblem
from greenshoots.model.one_factor.likelihood import Likelihood
from greenshoots.model.one_factor.priors import hamilton_prior
from greenshoots.model.one_factor.specification import HAMILTON

from ..support import textbook
from ..support.server import COMMAND
from .timing import EURO, MONITORS, empty_home, seconds, side_by_side


def one_evaluation(name, monitor):
    fit = Monitor.open(monitor, robust=False).as_of("2011-11-24" if name == "euro" else "2019-12-31")._fit
    problem, vector = fit.solution.problem, fit.solution.vector
    ours = Likelihood(problem.specification, problem.data)
    dense = textbook.dense(problem.specification, fit.model.parameters)
    theirs = {method: textbook.statsmodels_filter(dense, problem.data) for method in ("joint", "univariate")}
    theirs["univariate"].filter_method = kalman_filter.FILTER_UNIVARIATE
    works = {"likelihood": lambda: ours(vector), "gradient": lambda: ours.with_gradient(vector)}
    times = side_by_side(works | {method: kalman.loglike for method, kalman in theirs.items()}, 200)
    linear = min(times["joint"], times["univariate"])
    return (
        f"{name}, {len(dense.shocks)} states, {len(problem.data)} months: likelihood {times['likelihood']:.2f} ms, "
        f"statsmodels {linear:.2f} ms, ratio {times['likelihood'] / linear:.2f}; "
        f"with the gradient {times['gradient'] / times['likelihood']:.1f} likelihoods"
    )


def filter_speed():
    """our likelihood, matrices built, against the faster of statsmodels' linear filters, matrices given"""
    return (one_evaluation(name, monitor) for name, monitor in MONITORS.items())


# A child's peak memory starts at its parent's, so a small process stands in between.
MEASURE = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stderr=subprocess.DEVNULL)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, file=sys.stderr)
"""


def timed_command(*arguments):
    """Its output, its seconds and its peak memory in MB."""
    start, line = time.perf_counter(), [sys.executable, "-c", MEASURE, *COMMAND, *map(str, arguments)]
    done = subprocess.run(line, capture_output=True, text=True, check=True)
    return done.stdout, time.perf_counter() - start, int(done.stderr) / (1e6 if sys.platform == "darwin" else 1e3)


def dynamic_factor_mq(day):
    """statsmodels' model of the same panel: one factor, AR(1) noise."""
    data = day.data["1991-04":]
    quarterly = [name for name in data if data[name].dropna().index.month.isin([3, 6, 9, 12]).all()]
    by_quarter = data[quarterly].groupby(data.index.asfreq("Q")).last()
    return DynamicFactorMQ(data.drop(columns=quarterly), endog_quarterly=by_quarter, factors=1, factor_orders=2)


def replay_speed():
    """the plain model refitted on each euro area vintage, against statsmodels' DynamicFactorMQ on some of them"""
    if "euro" not in MONITORS:
        yield "needs the reference data"
        return
    monitor = Monitor.open(EURO, robust=False)
    monitor.as_of().history.head()  # compiled code is not what is timed
    with empty_home():
        out, elapsed, peak = timed_command("replay", EURO, "--plain", "--refit", "every")
    table = pd.read_csv(io.StringIO(out), index_col="vintage")["probability"]
    yield f"{len(table)} vintages in {elapsed:.0f} s and {peak:.0f} MB"
    july, spring, autumn = (
        table["2008-07-16":"2008-07-31"],
        table["2009-04-15":"2009-05-31"],
        table["2011-08-15":"2011-10-31"],
    )
    yield (
        f"late July 2008 {july.min():.2f} to {july.max():.2f}, spring 2009 down to {spring.min():.2f}, "
        f"autumn 2011 up to {autumn.max():.2f}"
    )
    ours, cold, warm = elapsed * os.cpu_count() / len(table), [], []
    with warnings.catch_warnings(action="ignore"):
        for position in (200, 350, 500):
            first, second = (dynamic_factor_mq(monitor.as_of(day)) for day in monitor.days[position : position + 2])
            fits = []
            cold.append(seconds(lambda model=first, fits=fits: fits.append(model.fit(disp=False))))
            warm.append(seconds(lambda model=second, fits=fits: model.fit(fits[0].params, disp=False)))
    for name, times in (("afresh", cold), ("from the last estimates", warm)):
        yield (
            f"per refit and core {ours:.3f} s; DynamicFactorMQ {name} {np.mean(times):.2f} s, "
            f"{np.mean(times) / ours:.0f} times as long"
        )


def export_speed():
    """`export us` with a warm cache"""
    with tempfile.TemporaryDirectory() as folder:
        timed_command("export", "us", "--out", f"{folder}/warm-up.pdf")
        for kind in ("pdf", "pptx", "docx", "xlsx", "html"):
            yield f"{kind}: {timed_command('export', 'us', '--out', f'{folder}/briefing.{kind}')[1]:.1f} s"


def status_speed():
    """`status us` on a new day with cached fits, against importing pandas and numba, in processor time"""

    def spent(*line):
        before = os.times()
        subprocess.run(line, check=True, capture_output=True)
        return sum(os.times()[2:4]) - sum(before[2:4])

    days = [str(Monitor.open("us").days[-1] + timedelta(days=k)) for k in range(8)]
    times = [
        (spent(*COMMAND, "status", "us", "--as-of", day), spent(sys.executable, "-c", "import pandas, numba"))
        for day in days
    ]
    status, imports = np.median(times[1:], axis=0)
    yield f"{status:.2f} s, the imports {imports:.2f} s, ratio {status / imports:.2f}"


def beside_statsmodels():
    """a single-indicator fit against MarkovRegression, and a month of news against DynamicFactorMQ's"""
    day = Monitor.open("us", model="univariate:series=ip", robust=False).as_of("2019-12-31")
    growth = day.data["ip"]["1967":].dropna().to_numpy()
    growth = ((growth - growth.mean()) / growth.std())[:, None]
    problem = FactorProblem(HAMILTON, growth, hamilton_prior(robust=False), np.ones(1))
    times = side_by_side({"ours": problem.search, "theirs": lambda: MarkovRegression(growth, k_regimes=2).fit()}, 5)
    yield (
        f"Hamilton's model: {times['ours']:.0f} ms, MarkovRegression {times['theirs']:.0f} ms, "
        f"ratio {times['ours'] / times['theirs']:.2f}"
    )
    if "euro" in MONITORS:
        monitor = Monitor.open(EURO, robust=False)
        old, new = monitor.as_of("2008-06-30"), monitor.as_of("2008-07-31")
        with warnings.catch_warnings(action="ignore"):
            before = dynamic_factor_mq(old).fit(disp=False, maxiter=20)
            after = dynamic_factor_mq(new).smooth(before.params)
            works = {
                "ours": lambda: new.news(old.as_of),
                "theirs": lambda: after.news(
                    before, impact_date="2008-09", impacted_variable="gdp", comparison_type="previous"
                ),
            }
            times = side_by_side(works, 3)
        yield (
            f"news of July 2008: {times['ours']:.0f} ms, DynamicFactorMQ {times['theirs']:.0f} ms, "
            f"ratio {times['ours'] / times['theirs']:.2f}"
        )


BENCHMARKS = {
    "filter": filter_speed,
    "peers": beside_statsmodels,
    "replay": replay_speed,
    "export": export_speed,
    "status": status_speed,
}
