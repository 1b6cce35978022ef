"""`two-cycle`: an economic and a financial factor, whose regimes are linked by phase shifts."""

from greenshoots.data.monitor.panel import Panel
from greenshoots.model.interface.family import Estimates, Fit
from greenshoots.model.preparation.sample import Sample
from greenshoots.model.runtime.cache import SavedArrays
from greenshoots.model.runtime.lazy import lazy

from .estimation import sample_posterior
from .filter import TwoCycleFilter
from .inference import TwoCycleInference
from .kernels.arrays import INDEPENDENT, TwoCycleParameters
from .report import estimates_of, warnings_of
from .specification import specify


class TwoCycleFit:
    """The posterior on one sample: its summary for the tables, and a few stored draws in a filter."""

    def __init__(self, sample: Sample, saved: SavedArrays) -> None:
        self.sample, self._record, self._specification = sample, saved, specify(sample)
        draws = TwoCycleParameters(*(saved[name] for name in TwoCycleParameters._fields))
        linked = int(saved["kind"]) != INDEPENDENT
        self._filter = TwoCycleFilter(
            self._specification.layout, draws, linked, self._specification.tempered(sample.panel.values)
        )

    def infer(self, panel: Panel) -> TwoCycleInference:
        """Probabilities and forecasts for `panel`, averaged over the stored draws. It never samples."""
        return TwoCycleInference(self._specification, self._filter, self.sample.align(panel).values)

    @property
    def warnings(self) -> tuple[str, ...]:
        """The sample's own, then poor mixing, degenerate regimes, and series or settings that go unused."""
        return self._warnings

    @lazy
    def _warnings(self) -> tuple[str, ...]:
        return warnings_of(self._specification, self._record)

    def estimates(self) -> Estimates:
        """Posterior means and deviations, with the leads, the break and any Bayes factors among the extras."""
        return estimates_of(self._specification, self._record, self.warnings)


class TwoCycleEstimator:
    """Gibbs sampling of Çakmaklı, Demircan and Altug's (2019) model, with jumps between the posterior's modes."""

    def estimate(self, sample: Sample, near: Fit | None) -> SavedArrays:
        """Chains always start afresh and apart, or R-hat would say little."""
        return sample_posterior(specify(sample))

    def fit(self, sample: Sample, saved: SavedArrays) -> TwoCycleFit:
        """Rebuild the fit from the draws that `estimate` recorded, without sampling."""
        return TwoCycleFit(sample, saved)


ESTIMATOR = TwoCycleEstimator()
