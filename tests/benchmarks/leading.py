"""The figures in docs/reference/leading.md and docs/replications/leading-indicators.md."""

import time

import numpy as np
import pandas as pd

from greenshoots.data.monitor.definition import Definition, Series
from greenshoots.data.monitor.panel import Panel
from greenshoots.model import Monitor
from greenshoots.model.evaluation.probabilities import area_under_roc
from greenshoots.model.families.leading.estimator import ESTIMATOR
from greenshoots.model.preparation.sample import Sample

from ..support.reference import NBER, in_recession, qps

# Eklund's Table A2, without the state's constant. The state is "".
LOADINGS = {"IFB": 0.4025, "VRA": 0.2855, "CEM": 0.3949, "RER": 0.0123}
NOISE = {"IFB": [-0.2486], "VRA": [0.7782], "CEM": [0.7972], "RER": [1.6541, -0.9673, 0.2786]}
FEEDBACK = {
    "": {("", 1): 0.4088, ("", 3): 0.4140, ("EMP", 2): -0.2990, ("TRAB", 2): 0.0648, ("CRED", 8): 0.2513},
    "EMP": {
        ("", 1): 0.3815, ("", 2): -0.3475, ("EMP", 1): 0.1992, ("TRAB", 2): 0.1907,
        ("CRED", 1): -0.2868, ("CRED", 5): -0.1922,
    },
    "TRAB": {("", 2): -0.2736, ("EMP", 1): 0.1911, ("TRAB", 1): 0.2039, ("CRED", 5): -0.1570, ("CRED", 6): 0.1060},
    "CRED": {("", 1): 0.0825, ("", 2): -0.1080, ("EMP", 1): -0.0561, ("CRED", 1): 0.2425, ("CRED", 2): 0.5516},
}  # fmt: skip
VARIANCES = {
    "IFB": 0.4440, "VRA": 0.2068, "CEM": 0.1133, "RER": 0.0444,
    "EMP": 0.4991, "TRAB": 0.5487, "CRED": 0.3772, "": 0.5168,
}  # fmt: skip
TABLE_A6 = {
    "IFB": 0.906,
    "VRA": 0.831,
    "CEM": 0.819,
    "RER": 1.069,
    "EMP": 0.909,
    "TRAB": 0.961,
    "CRED": 0.842,
    "": 1.467,
}


def simulate_iceland(months, seed=0):
    rng, burn_in = np.random.default_rng(seed), 200
    paths = {name: (variance**0.5 * rng.normal(size=months + burn_in)).tolist() for name, variance in VARIANCES.items()}
    equations = FEEDBACK | {name: {(name, k): c for k, c in enumerate(own, 1)} for name, own in NOISE.items()}
    for t in range(8, months + burn_in):
        for name, terms in equations.items():
            paths[name][t] += sum(c * paths[other][t - lag] for (other, lag), c in terms.items())
    table = pd.DataFrame(paths).iloc[burn_in:]
    return table.assign(**{name: table[name] + loading * table[""] for name, loading in LOADINGS.items()})


def fit_iceland(table, **options):
    series = [Series(id=name, lags=3, role="hard" if name in LOADINGS else "leading") for name in table if name]
    ids = tuple(one.id for one in series)
    definition = Definition(format=1, name="Iceland", series=series)
    sample = Sample(definition, Panel(ids, 0, table[list(ids)].to_numpy()), False, {"lags": "8"} | options)
    return ESTIMATOR.fit(sample, ESTIMATOR.estimate(sample, None))


def beside_the_paper(table, estimates):
    """Estimates in the paper's units; a term that either side lacks is zero there."""
    units = table.std(ddof=0).to_dict() | {"": VARIANCES[""] ** 0.5}
    rows = {(name, "loading"): (value, units[name] / units[""]) for name, value in LOADINGS.items()}
    rows |= {(name, "noise deviation"): (value**0.5, units[name]) for name, value in VARIANCES.items() if name}
    rows |= {(name, f"autoregression, lag {k}"): (c, 1) for name, own in NOISE.items() for k, c in enumerate(own, 1)}
    for name, terms in FEEDBACK.items():
        for other in FEEDBACK:
            for lag in range(9):
                label = "autoregression" if other == name else f"on {other or 'the state'}"
                rows[name, f"{label}, lag {lag}"] = terms.get((other, lag), 0.0), units[name] / units[other]
    paper = pd.DataFrame(rows, ["paper", "unit"]).T.rename_axis(["series", "parameter"])
    both = paper.join(estimates.set_index(["series", "parameter"]), how="outer").fillna({"paper": 0.0, "unit": 1.0})
    ours = both[["estimate", "standard_error"]].mul(both["unit"], axis=0).fillna({"estimate": 0.0})
    return ours.assign(paper=both["paper"]).query("paper != 0 or estimate != 0")


def recovery():
    """Table A2 of the leading-indicator paper, from 20,000 simulated months"""
    table = simulate_iceland(20_000)
    found = beside_the_paper(table, fit_iceland(table).estimates().table)
    true, gaps = found["paper"] != 0, (found["estimate"] - found["paper"]).abs()
    yield from found[true].round(4).to_string().splitlines()
    yield f"kept {(found['estimate'][true] != 0).sum()} of {true.sum()}; largest error {gaps[true].max():.3f}"
    yield f"{(~true).sum()} false terms, the largest {gaps[~true].max():.3f}"
    yield from pd.DataFrame({"deviation": table.std(), "Table A6": TABLE_A6}).T.round(3).to_string().splitlines()


def united_states():
    """The leading model on the US: speed, and how it ranks the NBER's recession months"""
    for options, robust in (("", True), (":bootstrap=normal", True), (":bootstrap=blocks", True), ("", False)):
        day = Monitor.open("us", model="leading" + options, robust=robust).as_of()
        history = day.history
        outcomes = in_recession(history.index, NBER)
        filtered, smoothed = (area_under_roc(history[k].to_numpy(), outcomes) for k in ("filtered", "smoothed"))
        yield (
            f"leading{options}{'' if robust else ' --plain'}: area under ROC {filtered:.3f} filtered, {smoothed:.3f} "
            f"smoothed; mean {history['smoothed'].mean():.2f}; QPS {qps(history['filtered'], history.index, NBER):.3f}"
        )
    sample = Monitor.open("us", model="leading").as_of()._fit.sample
    clock = [time.process_time()]
    fit = ESTIMATOR.fit(sample, ESTIMATOR.estimate(sample, None))
    clock.append(time.process_time())
    estimates = fit.estimates()
    fit.infer(sample.panel).probabilities(sample.panel.stop)
    clock.append(time.process_time())
    for _ in range(100):
        fit.infer(sample.panel).probabilities(sample.panel.stop + 12)
    clock.append(time.process_time())
    estimating, reporting, inferring = np.diff(clock)
    yield f"CPU: fit {estimating:.1f} s, its report {reporting:.1f} s, one inference {10 * inferring:.1f} ms"
    yield estimates.notes[0]
    yield from estimates.tables["Hold-out errors"].round(2).to_string().splitlines()


def real_time():
    """The leading model replayed on the US since 1975, refitted every year"""
    start = time.process_time()
    table = Monitor.open("us", model="leading").replay("1975-01-01", jobs=1).table
    months = table.groupby("month")["probability"].last()
    area = area_under_roc(months.to_numpy(), in_recession(months.index, NBER))
    yield f"{len(table)} days in {time.process_time() - start:.0f} CPU s; area under ROC at month ends {area:.3f}"


BENCHMARKS = {"leading": united_states, "leading-recovery": recovery, "leading-replay": real_time}
