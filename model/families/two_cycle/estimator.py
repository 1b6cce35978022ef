"""`two-cycle`: an economic and a financial factor, whose regimes are linked by phase shifts."""

from greenshoots.data.panel import Panel
from greenshoots.model.interface.family import Estimates, Fit
from greenshoots.model.preparation.sample import Sample
from greenshoots.model.runtime.cache import Record
from greenshoots.model.runtime.lazy import lazy

from .estimation import sample_posterior
from .filter import Filter
from .inference import TwoCycleInference
from .kernels.arrays import INDEPENDENT, Parameters
from .report import estimates_of, warnings_of
from .specification import design_for


class TwoCycleFit:
    def __init__(self, sample: Sample, record: Record) -> None:
        self.sample, self._record, self._design = sample, record, design_for(sample)
        draws = Parameters(*(record[name] for name in Parameters._fields))
        linked = int(record["kind"]) != INDEPENDENT
        self._filter = Filter(self._design.layout, draws, linked, self._design.tempered(sample.panel.values))

    def infer(self, panel: Panel) -> TwoCycleInference:
        return TwoCycleInference(self._design, self._filter, self.sample.align(panel).values)

    @property
    def warnings(self) -> tuple[str, ...]:
        return self._warnings

    @lazy
    def _warnings(self) -> tuple[str, ...]:
        return warnings_of(self._design, self._record)

    def estimates(self) -> Estimates:
        return estimates_of(self._design, self._record, self.warnings)


class TwoCycleEstimator:
    def estimate(self, sample: Sample, near: Fit | None) -> Record:
        """Chains always start afresh and apart, or R-hat would say little."""
        return sample_posterior(design_for(sample))

    def fit(self, sample: Sample, record: Record) -> TwoCycleFit:
        return TwoCycleFit(sample, record)


ESTIMATOR = TwoCycleEstimator()
