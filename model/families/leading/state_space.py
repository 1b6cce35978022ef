"""The model as a linear system with one equation per variable."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from greenshoots.data.support.arrays import Floats, Ints
from greenshoots.model.runtime.lazy import lazy

from .kernels.least_squares import propagate

_DERIVED_VARIANCE = 1e-10


@dataclass(frozen=True, eq=False)
class LeadingSystem:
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
        """The terms as the kernels take them: `starts`, `shifts` and `weights`."""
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
