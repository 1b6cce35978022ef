"""Choosing the default model's shared constants on the bench, and scoring each economy with itself left out."""

from dataclasses import asdict, replace
from itertools import groupby

import numpy as np
import pandas as pd

from greenshoots.data.calendar.periods import month_index, month_of
from greenshoots.model import Monitor
from greenshoots.model.families.switching.inference import carried
from greenshoots.model.families.switching.kernels.arrays import Figures
from greenshoots.model.families.switching.priors import CYCLE, IN_RECESSION, Cycle

from ..support.economies import GROUPS, OTHERS, bench, case, states

# The round guesses from which the search started. A light penalty pulls the choice towards them.
GUESS = Cycle(0.25, 0.75, 1.0, 0.02, 0.1, 1.5, 1.0, 1.5)
PENALTY = 0.004
# The weights favour true vintages and committees' dates.
WEIGHTS = {
    "as published": 2.5,
    "committee": 1.0,
    "rule": 0.7,
    "states": 0.3,
    "us-vintages": 5,
    "us-wide": 5,
    "euro-area-2007-2012": 1.5,
}
HISTORY_WEIGHT = 0.15
MONTHS_KEPT = 30  # the filter forgets what came earlier


def unconstrained(cycle):
    growth, *positive = asdict(cycle).values()
    return np.array([2 * growth, *np.log(positive)])


def constrained(vector):
    return Cycle(vector[0] / 2, *np.exp(vector[1:]))


def since(first, figures):
    return Figures(*(part[first:].copy() for part in figures))


class Trial:
    """One monitor's fits and figures, held so that other constants can be tried on them quickly."""

    def __init__(self, case):
        self.case, monitor = case, Monitor.open(case.folder)
        refits, self.years, months = monitor._refits, [], []
        daily = case.name == "euro-area-2007-2012"  # judged on every release day, for the day's own month
        for _, days in groupby(monitor.days if daily else case.month_ends, refits.refit_day):
            days = list(days)
            fit = refits.fit_for(days[0])
            views = [fit.infer(refits.dataset.vintages.as_of(day)).views for day in days]
            first = max(views[0][0].months - MONTHS_KEPT, 0)
            latest = [fit.sample.panel.start + own[0].months - 1 for own in views]
            months += [month_of(day) for day in days] if daily else latest
            ahead = np.subtract(months[-len(days) :], latest)
            figures = [[since(first, own[k].figures) for own in views] for k in range(len(views[0]))]
            self.years.append(([replace(member) for member in fit.pool.members], figures, ahead))
        last = monitor.as_of()
        self.last = [(replace(view.member), view.figures) for view in last._inference.views]
        self.happened = case.happened(month_index(months))
        self.history = case.happened(last.history[: case.window[1]].index)

    def errors(self, cycle):
        """In real time, and over the history of the last vintage."""
        said = []
        for members, figures, ahead in self.years:
            filters = [replace(member, cycle=cycle).filter for member in members]
            runs = [[one.run(z).filtered[-1] for z in own] for one, own in zip(filters, figures, strict=True)]
            transition = filters[0].system.transition
            pooled = np.average(runs, 0, [member.weight for member in members])
            said += [[now, *carried(now, transition, k)][-1] for now, k in zip(pooled, ahead, strict=True)]
        history = sum(one.weight * replace(one, cycle=cycle).filter.run(z).smoothed for one, z in self.last)
        return said @ IN_RECESSION - self.happened, history[: len(self.history)] @ IN_RECESSION - self.history

    def residuals(self, vector):
        """Their sum of squares is the weighted QPS."""
        weight = WEIGHTS.get(self.case.name) or WEIGHTS[self.case.group]
        parts = zip(self.errors(constrained(vector)), (weight, HISTORY_WEIGHT * min(weight, 1)), strict=True)
        return np.concatenate([errors * np.sqrt(share / len(errors)) for errors, share in parts])

    def normal_equations(self, vector):
        at = self.residuals(vector)
        slopes = np.array([(self.residuals(vector + 0.03 * unit) - at) / 0.03 for unit in np.eye(len(vector))])
        return slopes @ slopes.T, slopes @ at


def gauss_newton(vector, equations):
    curvature, gradient = (sum(parts) for parts in zip(*equations, strict=True))
    pull = PENALTY * (vector - unconstrained(GUESS))
    return vector - np.linalg.solve(curvature + PENALTY * np.eye(len(vector)), gradient + pull)


def left_out(trials, vector, equations):
    """By monitor: its QPS under the constants that one Gauss-Newton step chooses on the other economies."""
    rows = {}
    for trial in trials:
        others = [one for one, its in zip(equations, trials, strict=True) if its.case.economy != trial.case.economy]
        errors = trial.errors(constrained(gauss_newton(vector, others)))
        rows[trial.case.name] = (trial.case.group, *(np.mean(part**2) for part in errors))
    return pd.DataFrame(rows.values(), list(rows), ["group", "real_time", "history"])


def constants():
    """the default's constants as the bench would choose them, and QPS with each economy left out of the choice"""
    if not bench():
        yield "needs the reference data"
        return
    trials, vector = [Trial(one) for one in (*bench(), *states(), *map(case, OTHERS))], unconstrained(CYCLE)
    equations = [trial.normal_equations(vector) for trial in trials]
    yield f"in use: {CYCLE}"
    chosen = asdict(constrained(gauss_newton(vector, equations)))
    yield "a further step: " + ", ".join(f"{name} {value:.3f}" for name, value in chosen.items())
    table = left_out(trials, vector, equations)
    others = table["group"] == "other"
    means = table[~others].groupby("group").mean()
    means.loc["the bench"] = table[table["group"].isin(GROUPS)].mean(numeric_only=True)
    yield from pd.concat([means, table[others].drop(columns="group")]).round(4).to_string().splitlines()


BENCHMARKS = {"constants": constants}
