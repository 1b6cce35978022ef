"""A linear system with one equation per variable, and what it makes of a table with holes."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from greenshoots.data.arrays import Flags, Floats, Ints
from greenshoots.model.runtime.lazy import lazy

from .kernels.least_squares import absorb, differentiate, invert, propagate

_DERIVED_VARIANCE = 1e-10


@dataclass(frozen=True, eq=False)
class System:
    """Each variable's shock is a weighted sum of itself, earlier variables of its month, and the past.

    A quarterly variable exists in a quarter's last month, and is zero in the others. Months before the first are
    zero too; since that is a guess, a variable's first `settling` months have one more unit of shock variance.
    """

    terms: Ints  # (terms, 3): equation, variable and lag, in order of equation
    weights: Floats  # (terms,)
    variances: Floats  # (variables,)
    steps: Ints  # (variables,) months per period
    settling: Ints  # (variables,)

    @lazy
    def packed(self) -> tuple[Ints, Ints, Floats]:
        equation, variable, lag = self.terms.T
        count = len(self.steps)
        return np.searchsorted(equation, np.arange(count + 1)), lag * count + equation - variable, self.weights

    def precisions(self, start: int, months: int) -> Floats:
        """Of each cell's shock; zero where the variable does not exist."""
        quarter = ((start + 1 + np.arange(3))[:, None] % self.steps == 0) / self.variances
        precisions = np.tile(quarter, (months // 3 + 1, 1))[:months]
        early = precisions[: self.settling.max()]
        early /= 1 + early * (np.arange(len(early))[:, None] < self.settling)
        return precisions

    def with_derived(self, variables: Ints, lags: Ints, coefficients: Floats) -> Self:
        """With a last variable that is this sum. It is never observed, so it changes nothing else."""
        own = len(self.steps)
        terms = np.column_stack([np.full(len(lags) + 1, own), np.r_[own, variables], np.r_[0, lags]])
        return replace(
            self,
            terms=np.vstack([self.terms, terms]),
            weights=np.r_[self.weights, 1.0, -coefficients],
            variances=np.r_[self.variances, _DERIVED_VARIANCE],
            steps=np.r_[self.steps, 1],
            settling=np.r_[self.settling, 0],
        )

    def run_forward(self, past: Floats, shocks: Floats, start: int) -> Floats:
        """`past`, which begins in month `start`, followed by a month for each row of `shocks`."""
        table = np.vstack([past, shocks])
        propagate(table.reshape(-1), self.precisions(start, len(table)).reshape(-1), self.packed, past.size)
        return table


class Posterior:
    """The distribution of the cells that are NaN in `data`, or that lie beyond its rows or columns."""

    def __init__(self, system: System, data: Floats, start: int, months: int = 0) -> None:
        self.system = system
        table = np.full((max(months, len(data)), len(system.steps)), np.nan)
        table[: len(data), : data.shape[1]] = data
        self.precisions = system.precisions(start, len(table))
        exists, missing = self.precisions > 0, np.isnan(table)
        self.observed: Flags = exists & ~missing
        self._known = np.where(self.observed, table, 0.0)
        self._unknown = np.flatnonzero(exists & missing)
        count = len(self._unknown)
        self._index = np.full(table.size, -1)
        self._index[self._unknown] = own = np.arange(count)
        furthest = self._unknown + system.packed[1].max()
        widths = np.searchsorted(self._unknown, furthest, "right") - own
        self._band = (np.cumsum(widths) - widths - own, np.zeros(count, np.int64), np.zeros(widths.sum()))
        self._diagonal, self._filtered, self._smoothed = np.zeros((3, count))
        self._errors = np.zeros(table.size)
        results = (self._diagonal, self._filtered, self._smoothed, self._errors)
        cells, precisions = self._known.reshape(-1), self.precisions.reshape(-1)
        absorb(cells, self._index, precisions, system.packed, self._band, np.zeros((2, count)), results)

    def _filled(self, table: Floats, unknowns: Floats) -> Floats:
        table = table.copy()
        table.reshape(-1)[self._unknown] = unknowns
        return table

    @lazy
    def filtered(self) -> Floats:
        return self._filled(self._known, self._filtered)

    @lazy
    def smoothed(self) -> Floats:
        return self._filled(self._known, self._smoothed)

    @property
    def errors(self) -> Floats:
        """Standardised, given earlier months and the month's earlier variables."""
        return np.where(self.observed, self._errors.reshape(self.observed.shape), np.nan)

    @property
    def log_likelihood(self) -> float:
        scales = np.log(self.precisions[self.precisions > 0]).sum() - np.log(self._diagonal).sum()
        return float(scales - np.square(self._errors).sum() - self.observed.sum() * np.log(2 * np.pi)) / 2

    def _covariances(self, first: int) -> Floats:
        covariances = np.zeros_like(self._band[2])
        invert(self._band, self._diagonal, first, covariances)
        return covariances

    def variances(self, first_month: int = 0) -> Floats:
        """Smoothed; those before `first_month` are left at zero."""
        first = int(np.searchsorted(self._unknown, first_month * len(self.system.steps)))
        own = self._covariances(first)[self._band[0] + np.arange(len(self._unknown))]
        return self._filled(np.zeros_like(self._known), np.maximum(own, 0))

    def slopes(self) -> tuple[Floats, Floats]:
        """Of the log likelihood, in the system's weights and variances."""
        system = self.system
        slopes = np.zeros(len(system.weights)), np.zeros(len(system.variances))
        cells, precisions = self.smoothed.reshape(-1), self.precisions.reshape(-1)
        work = np.zeros((2, len(system.weights)), np.int64)
        differentiate(cells, self._index, precisions, system.packed, self._band[0], self._covariances(0), work, slopes)
        return slopes
