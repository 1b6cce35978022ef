from statsmodels.tsa.statespace import kalman_filter

from greenshoots.model import Monitor
from greenshoots.model.switching.likelihood import Likelihood

from ..support import textbook
from .timing import MONITORS, side_by_side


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


BENCHMARKS = {"filter": filter_speed}
