"""The priors of the robust default; the paper's plain maximum likelihood has none.

docs/reference/methods.md gives the reasons for the robust choices and the samples they were chosen on.
"""

from dataclasses import dataclass

import numpy as np

from greenshoots.data.support.arrays import Floats
from greenshoots.model.preparation.sample import Sample

from .specification import NO_NOISE, FactorSpecification

# Normal priors on the unconstrained parameters: centre and deviation.
_PARTIAL = (0.0, 2.0)
_LOG_NOISE = (-1.0, 2.0)
_SURVEY_PARTIALS = ((float(np.arctanh(0.88)), 0.03), (0.0, 0.03))
_SURVEY_LOG_NOISE = (float(np.log(0.25)), 0.03)
_NO_NOISE = (NO_NOISE, 0.1)
_REGIMES = (
    (0.25, 0.03),  # the expansion mean: an expansion is ordinary growth, not a boom
    (float(np.log(1.8)), 0.1),  # how far the recession mean lies below it
    (4.3, 0.2),  # log odds that an expansion goes on: it lasts about six years
    (2.3, 0.2),  # and a recession about eleven months
)


@dataclass(frozen=True, eq=False)
class FactorPrior:
    """Independent normal priors on the entries of the unconstrained parameter vector."""

    centres: Floats
    precisions: Floats  # zero where there is no prior

    def with_gradient(self, vector: Floats) -> tuple[float, Floats]:
        """The log density up to a constant, and its gradient."""
        gradient = self.precisions * (self.centres - vector)
        return float(gradient @ (vector - self.centres)) / 2, gradient


def prior_for(sample: Sample, specification: FactorSpecification) -> FactorPrior:
    """The robust priors, or flat ones for a plain sample. Hamilton's model has its noise held at zero in both."""
    table = np.tile([0.0, np.inf], (len(specification.owners), 1))
    if sample.robust:
        _, partials, noises, regimes = specification.sections
        table[partials], table[noises] = _PARTIAL, _LOG_NOISE
        if specification.switching:
            table[regimes] = _REGIMES
        for s, series in enumerate(sample.series):
            if series.is_survey_level and series.step == 1 and series.lags and not series.estimate_of:
                own = partials.start + np.flatnonzero(specification.owners[partials] == s)
                table[own], table[own[0]] = _SURVEY_PARTIALS[1], _SURVEY_PARTIALS[0]
                table[noises.start + s] = _SURVEY_LOG_NOISE
    if specification.is_hamilton:
        table[specification.sections[2]] = _NO_NOISE
    return FactorPrior(table[:, 0], table[:, 1] ** -2.0)


def hamilton_prior(robust: bool) -> FactorPrior:
    """The prior for `HAMILTON`: no noise and, if `robust`, the usual prior on the regimes."""
    flat = (0.0, np.inf)
    table = np.array([flat, _NO_NOISE, *(_REGIMES if robust else [flat] * len(_REGIMES))])
    return FactorPrior(table[:, 0], table[:, 1] ** -2.0)
