"""The log likelihood of one standardised panel, and its exact gradient."""

import numpy as np

from greenshoots.data.support.arrays import Floats
from greenshoots.model.runtime.lazy import lazy

from .kernels.arrays import FactorSystem, Tape, aligned, new_tape
from .kernels.kim_filter import run_filter
from .kernels.kim_gradient import GradientWork, run_gradient
from .specification import FactorSpecification
from .state_space import state_space_for


class Likelihood:
    """The log likelihood of `data` (months, n) as a function of the unconstrained parameter vector.

    It holds its own work arrays, so each thread needs its own.
    """

    def __init__(self, specification: FactorSpecification, data: Floats) -> None:
        self.specification = specification
        self.data = np.ascontiguousarray(data)
        self._space = state_space_for(specification, data)
        self._blank = self._space.system(specification.unpack(np.zeros(len(specification.owners))))
        self._short_tape = new_tape(self._blank, len(data))

    @lazy
    def _full_tape(self) -> tuple[Tape, GradientWork]:
        size, months = self._space.size, len(self.data)
        work = GradientWork(aligned(2, size + 2, size), np.zeros((2, 2)), aligned(2, size))
        return new_tape(self._blank, months, months + 1, months), work

    def _filter(self, system: FactorSystem, tape: Tape) -> Floats:
        tape.moments[0], tape.log_filtered[0] = system.initial, system.log_initial
        run_filter(self.data, system, self._space.shape, tape, 0, len(self.data))
        return tape.log_densities

    def by_month(self, vector: Floats) -> Floats:
        """(months,) each month's log density given the months before."""
        return self._filter(self._space.system(self.specification.unpack(vector)), self._short_tape).copy()

    def __call__(self, vector: Floats) -> float:
        """The log likelihood at `vector`."""
        return float(self.by_month(vector).sum())

    def with_gradient(self, vector: Floats) -> tuple[float, Floats]:
        """The log likelihood and its gradient, from one run of the filter forwards and one backwards."""
        slopes = self._space.system_with_slopes(vector)
        system = FactorSystem(*(np.ascontiguousarray(array[0].real) for array in slopes))
        tape, work = self._full_tape
        value = float(self._filter(system, tape).sum())
        d_system = FactorSystem(*(np.zeros(array.shape) for array in system))
        run_gradient(self.data, system, self._space.shape, tape, d_system, work)
        return value, self._space.pull_back(slopes, d_system)
