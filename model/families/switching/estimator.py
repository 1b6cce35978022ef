"""Estimating the pool. Under `--plain` this model is the green-shoots paper's, which has two regimes."""

from dataclasses import fields
from functools import lru_cache

import numpy as np

from greenshoots.data.monitor.panel import Panel
from greenshoots.model.interface.family import Estimates, Estimator, Fit
from greenshoots.model.preparation.sample import Sample
from greenshoots.model.runtime.cache import SavedArrays
from greenshoots.model.runtime.lazy import lazy

from . import report
from .estimation import Measurement
from .inference import Pool, PoolInference
from .member import Design, History, pool
from .priors import APPROACHES, CYCLE


class PoolFit:
    """The pool at its estimates; a `Fit`."""

    def __init__(self, model: Pool) -> None:
        self.pool, self.sample = model, model.history.sample

    def infer(self, panel: Panel) -> PoolInference:
        """Apply these parameters to the sample's series in `panel`."""
        return PoolInference(self.pool, panel)

    @property
    def warnings(self) -> tuple[str, ...]:
        """Series left out, a failure to converge, and a history that does not look like a business cycle."""
        return self._warnings

    @lazy
    def _warnings(self) -> tuple[str, ...]:
        return (*self.sample.warnings, *report.doubts(self.pool, self.infer(self.sample.panel)))

    def estimates(self) -> Estimates:
        """The equations, and the regimes as they turn out in this sample."""
        return report.estimates(self.pool, self.infer(self.sample.panel), self.warnings)


@lru_cache(maxsize=4)  # a fit follows its estimation at once
def _designs(sample: Sample) -> list[Design]:
    history = History(sample)
    return [Design(history, approach) for approach in APPROACHES]


def _two_regimes() -> Estimator:
    from greenshoots.model.families.two_regime.estimator import ESTIMATOR  # slow to import

    return ESTIMATOR


class _PoolEstimator:
    def estimate(self, sample: Sample, near: Fit | None) -> SavedArrays:
        if not sample.robust:
            return _two_regimes().estimate(sample, near)
        found = [design.estimate() for design in _designs(sample)]
        return {part.name: np.array([getattr(one, part.name) for one in found]) for part in fields(Measurement)}

    def fit(self, sample: Sample, saved: SavedArrays) -> Fit:
        if not sample.robust:
            return _two_regimes().fit(sample, saved)
        designs = _designs(sample)
        found = [Measurement(*(saved[part.name][k] for part in fields(Measurement))) for k in range(len(designs))]
        return PoolFit(Pool(designs[0].history, pool(designs, found, CYCLE)))


ESTIMATOR = _PoolEstimator()
