"""Equations 1 to 4: which terms the model has, and the linear system that their values make."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from greenshoots.data.arrays import Flags, Floats, Ints
from greenshoots.data.definition import Series
from greenshoots.model.one_factor.specification import LEAST_VARIANCE
from greenshoots.model.runtime.lazy import lazy

from .system import System

STATE = 0  # the variable that is the state of the economy; the series follow it


@dataclass(frozen=True, eq=False)
class Specification:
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
        return tuple(series.id for series in self.series)

    @lazy
    def leading(self) -> list[int]:
        return [j for j, series in enumerate(self.series, 1) if not series.coincident and not series.estimate_of]

    @lazy
    def steps(self) -> Ints:
        return np.array([1, *(series.step for series in self.series)])

    @lazy
    def is_loading(self) -> Flags:
        """The terms that are never eliminated."""
        return np.asarray((self.terms[:, 2] == 0) & np.isin(self.terms[:, 0], list(self.windows)))

    def variable(self, series_id: str) -> int:
        return 1 + self.ids.index(series_id)

    def keeping(self, kept: Flags) -> Self:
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

    def system(self, vector: Floats) -> System:
        terms, places, first, second, multipliers = self._layout
        values = np.append(vector, 1.0)
        weights = np.asarray(np.bincount(places, multipliers * values[first] * values[second]), float)
        variances = np.append(1.0, LEAST_VARIANCE + np.exp(2 * vector[len(self.terms) :]))
        return System(terms, weights, variances, self.steps, self._settling)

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
