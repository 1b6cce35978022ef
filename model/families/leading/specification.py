"""Equations 1 to 4: which terms the model has, and the linear system that their values make."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from greenshoots.data.monitor.dataset import MONTHS_FOR_A_SERIES
from greenshoots.data.monitor.definition import Series
from greenshoots.data.support.arrays import Flags, Floats, Ints
from greenshoots.data.support.errors import MonitorError
from greenshoots.model.one_factor.specification import LEAST_VARIANCE, specify_factor_model
from greenshoots.model.preparation.orientation import upward_weights
from greenshoots.model.preparation.sample import Sample
from greenshoots.model.preparation.scaling import scale
from greenshoots.model.runtime.lazy import lazy

from .state_space import LeadingSystem

STATE = 0  # the variable that is the state of the economy; the series follow it

_USUAL_LAGS = 6
_FIGURES_PER_TERM = 8
# As far as the paper's Table A2 goes. With more, the state drifts off to explain the leading series' own noise.
_STATE_OWN_LAGS = 3
_STATE_LAGS_IN_LEADING = 2


@dataclass(frozen=True, eq=False)
class LeadingSpecification:
    """The parameter vector holds a coefficient per term, then the log deviation of each series' shock.

    The state's shock has variance one. In a coincident equation, a term in the state is a loading and a term in
    the series itself belongs to its noise.
    """

    series: tuple[Series, ...]  # each early estimate after the stage it estimates
    windows: dict[int, tuple[float, ...]]  # by coincident variable: its weights on the state, latest month first
    lags: int  # the longest lag tried among the state and the leading series
    terms: Ints  # (terms, 3): equation, variable and lag in months

    @lazy
    def ids(self) -> tuple[str, ...]:
        """The series' ids; series k is variable k + 1."""
        return tuple(series.id for series in self.series)

    @lazy
    def leading(self) -> list[int]:
        """The variables that are leading or financial series: x in equation 2."""
        return [j for j, series in enumerate(self.series, 1) if not series.coincident and not series.estimate_of]

    @lazy
    def steps(self) -> Ints:
        """(variables,) months per period."""
        return np.array([1, *(series.step for series in self.series)])

    @lazy
    def is_loading(self) -> Flags:
        """The terms that are never eliminated."""
        return np.asarray((self.terms[:, 2] == 0) & np.isin(self.terms[:, 0], list(self.windows)))

    def variable(self, series_id: str) -> int:
        """The number of a series' variable, which is also that of its equation."""
        return 1 + self.ids.index(series_id)

    def keeping(self, kept: Flags) -> Self:
        """The smaller model with only the terms marked in `kept` (terms,)."""
        return replace(self, terms=self.terms[kept])

    def _products(self) -> Iterator[tuple[int, int, int, int, int, float]]:
        """Each weight of the system is a sum of these: equation, variable, lag, two parameters, a multiplier.

        Parameter -1 is the number one. Equation 4's polynomial multiplies both sides of equation 1.
        """
        for j in range(len(self.steps)):
            yield j, j, 0, -1, -1, 1.0
        for j, series in enumerate(self.series, 1):
            if series.estimate_of:
                yield j, self.variable(series.estimate_of), 0, -1, -1, -1.0
        terms = self.terms.tolist()
        for p, (j, variable, lag) in enumerate(terms):
            if j not in self.windows or variable == j:
                yield j, variable, lag, p, -1, -1.0
                continue
            noise = [(q, term[2], 1.0) for q, term in enumerate(terms) if term[:2] == [j, j]]
            for q, noise_lag, sign in [(-1, 0, -1.0), *noise]:
                for back, weight in enumerate(self.windows[j]):
                    yield j, STATE, lag + noise_lag + back, p, q, sign * weight

    @lazy
    def _layout(self) -> tuple[Ints, Ints, Ints, Ints, Floats]:
        products = np.array(list(self._products()))
        whole = products[:, :5].astype(np.int64)
        terms, places = np.unique(whole[:, :3], axis=0, return_inverse=True)
        return terms, places.reshape(-1), whole[:, 3], whole[:, 4], products[:, 5]

    @lazy
    def _settling(self) -> Ints:
        own = [0 if s.estimate_of else s.lags * s.step if s.coincident else self.lags for s in self.series]
        return np.array([0, *own])

    def system(self, vector: Floats) -> LeadingSystem:
        """The equations at a parameter vector, each rearranged to give its shock."""
        terms, places, first, second, multipliers = self._layout
        values = np.append(vector, 1.0)
        weights = np.asarray(np.bincount(places, multipliers * values[first] * values[second]), float)
        variances = np.append(1.0, LEAST_VARIANCE + np.exp(2 * vector[len(self.terms) :]))
        return LeadingSystem(terms, weights, variances, self.steps, self._settling)

    def pull_back(self, vector: Floats, by_weight: Floats) -> Floats:
        """Slopes in the system's weights (the first axis), as slopes in the coefficients."""
        _, places, first, second, multipliers = self._layout
        values = np.append(vector, 1.0)
        slopes = np.zeros((len(self.terms) + 1, *by_weight.shape[1:]))
        for one, other in ((first, second), (second, first)):
            np.add.at(slopes, one, (by_weight[places].T * (multipliers * values[other])).T)
        return slopes[:-1]

    def mirrored(self, vector: Floats) -> Floats:
        """The same model with the state upside down."""
        flips = (self.terms[:, 0] == STATE) != (self.terms[:, 1] == STATE)
        return np.asarray(vector * np.r_[np.where(flips, -1, 1), np.ones(len(self.series))])


def ordered(sample: Sample) -> Sample:
    """With its series in the order of the equations: coincident, leading, then early estimates, latest first."""
    if not any(series.coincident for series in sample.series):
        raise MonitorError(
            f"The leading model needs a hard or soft series with {MONTHS_FOR_A_SERIES} months of data, and none has "
            "that yet. Add earlier history, or choose a later day."
        )

    def stage(series: Series) -> int:
        return 0 if series.estimate_of is None else 1 + stage(sample.definition[series.estimate_of])

    series = sorted(sample.series, key=lambda one: (stage(one), not one.coincident, one.id))
    return replace(sample, panel=sample.panel.select(tuple(one.id for one in series)))


def _coincident(sample: Sample) -> Sample:
    """An ordered sample's first series."""
    ids = tuple(series.id for series in sample.series if series.coincident and not series.estimate_of)
    return replace(sample, panel=sample.panel.select(ids))


def specify(sample: Sample) -> LeadingSpecification:
    """The general model that elimination starts from, for a sample that is `ordered`."""
    coincident = _coincident(sample)
    windows = [one.factor_weights for one in specify_factor_model(coincident, 0, switching=False).indicators]
    if all(
        series.transform == "annual_growth" for series in coincident.series
    ):  # then so is the state, as in the paper
        windows = [(1 / series.step,) * series.step for series in coincident.series]
    terms = []
    for j, series in enumerate(coincident.series, 1):
        terms += [(j, STATE, lag) for lag in range(series.loading_lags + 1)]
        if len(windows) > 1:  # a lone series could not tell persistent noise from the state
            terms += [(j, j, lag * series.step) for lag in range(1, series.lags + 1)]
    lags = int(sample.options.get("lags", _USUAL_LAGS))
    partial = LeadingSpecification(tuple(sample.series), dict(enumerate(windows, 1)), lags, np.array(terms))
    seen = ~np.isnan(sample.panel.values)
    # The state is as well known as the coincident series make it.
    seen = np.column_stack([seen[:, : len(windows)].any(1), seen])
    dynamic = [STATE, *partial.leading]
    # Quarters cannot show how the state moves within them: more lags would let it oscillate unseen.
    own_lags = _STATE_OWN_LAGS if any(series.step == 1 for series in coincident.series) else 1
    terms += _feedback(STATE, dynamic, seen, lags, range(1, own_lags + 1))
    for j in partial.leading:
        terms += _feedback(j, dynamic, seen, lags, range(_STATE_LAGS_IN_LEADING + 1))
    return replace(partial, terms=np.array(sorted(terms)))


def _feedback(
    equation: int, variables: list[int], seen: Flags, lags: int, state_lags: range
) -> list[tuple[int, int, int]]:
    """The terms of equation 2 or 3, shortest lags first, for as long as the figures can support one more.

    Terms in the same month's earlier leading series let their shocks correlate. Without them, two similar series
    would capture the state for what they share.
    """
    wanted = [
        (variable, lag)
        for lag in range(lags + 1)
        for variable in variables
        if (lag in state_lags if variable == STATE else lag > 0 or variable < equation)
    ]
    terms: list[tuple[int, int, int]] = []
    for variable, lag in sorted(wanted, key=lambda term: (max(term[1], 1), term[0] != equation)):
        pairs = np.count_nonzero(seen[lag:, equation] & seen[: len(seen) - lag, variable])
        if pairs >= _FIGURES_PER_TERM * (len(terms) + 1):
            terms.append((equation, variable, lag))
    return terms


def faces_down(sample: Sample, specification: LeadingSpecification, vector: Floats) -> bool:
    """Whether the state falls as activity rises. Every coincident series has a say: the target may barely load."""
    coincident = _coincident(sample)
    upwards = upward_weights(coincident, scale(coincident))
    loadings = np.flatnonzero(specification.is_loading)
    weights = [upwards[specification.ids[equation - 1]] for equation in specification.terms[loadings, 0]]
    return bool(vector[loadings] @ weights < 0)
