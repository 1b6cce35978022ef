"""`univariate`: the two-regime factor model on a single series."""

from dataclasses import replace

import numpy as np

from greenshoots.model.interface.family import Fit
from greenshoots.model.one_factor.estimator import FactorEstimator, FactorFit
from greenshoots.model.one_factor.priors import FactorPrior
from greenshoots.model.one_factor.specification import FactorSpecification
from greenshoots.model.preparation.orientation import correlations_with_activity, upward_weights
from greenshoots.model.preparation.sample import Sample
from greenshoots.model.preparation.scaling import Scaling, scale
from greenshoots.model.runtime.cache import SavedArrays

from .priors import SignedLoadingPrior

_DISCONTINUED_MONTHS = 12


def _closest_to_activity(sample: Sample, scaling: Scaling) -> str:
    """The hard monthly series that moves most closely with activity, or against it, and is still published."""
    finals = [series for series in sample.series if series.estimate_of is None]
    recent = sample.panel.between(sample.panel.stop - _DISCONTINUED_MONTHS, sample.panel.stop)
    finals = [series for series in finals if recent.last_month(series.id) is not None] or finals
    candidates = [series for series in finals if series.step == 1 and series.role == "hard"] or finals
    correlations = correlations_with_activity(sample, scaling)
    return max(sorted(series.id for series in candidates), key=lambda name: round(abs(correlations[name]), 9))


def _narrowed(sample: Sample) -> Sample:
    scaling = scale(sample)
    name = sample.options.get("series") or _closest_to_activity(sample, scaling)
    panel = sample.panel.select((name,))
    filled = panel.start + np.flatnonzero(~np.isnan(panel.values[:, 0]))
    # Another refit may choose another series, and the history should cover the same months.
    start = int(filled[0]) if "series" in sample.options else panel.start
    panel = panel.between(start, int(filled[-1]) + 1)
    # Alone, a series cannot say which way is up: unemployment rises in a recession. The others can.
    return replace(sample, panel=panel, left_out=(), countercyclical=upward_weights(sample, scaling)[name] < 0)


class UnivariateEstimator(FactorEstimator):
    """The factor model's estimator, on the series named by the option `series` or else the closest to activity."""

    def prior(self, sample: Sample, specification: FactorSpecification) -> FactorPrior:
        """Under the robust recipe, the loading is also held to the series' own side of zero."""
        usual = super().prior(sample, specification)
        if not sample.robust:
            return usual
        upwards = np.zeros_like(usual.centres)
        upwards[specification.sections[0]] = -1.0 if sample.countercyclical else 1.0
        return SignedLoadingPrior(usual.centres, usual.precisions, upwards)

    def estimate(self, sample: Sample, near: Fit | None) -> SavedArrays:
        """Estimate on the one series, starting from `near` if that read the same series the same way up."""
        narrowed = _narrowed(sample)
        alike = near is not None and near.sample.countercyclical == narrowed.countercyclical
        return super().estimate(narrowed, near if alike else None)

    def fit(self, sample: Sample, saved: SavedArrays) -> FactorFit:
        """Rebuild the fit to the one series from `saved`."""
        return super().fit(_narrowed(sample), saved)


ESTIMATOR = UnivariateEstimator(switching=True, usual_factor_lags=0, skips_shutdowns=True)
