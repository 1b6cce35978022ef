"""The first step's robust prior: the linear model's, with a factor that persists and is tied to the target."""

import numpy as np

from greenshoots.data.support.arrays import Ints
from greenshoots.model.one_factor.priors import FactorPrior, prior_for
from greenshoots.model.one_factor.specification import FactorSpecification
from greenshoots.model.preparation import anchoring
from greenshoots.model.preparation.sample import Sample

# Left free, the factor can zigzag with the trade figures, as in Germany, and the second step finds no regimes in it.
_FACTOR_PARTIALS, _FACTOR_PARTIAL_DEVIATION = (0.5, 0.2), 0.03


def first_step_prior(sample: Sample, specification: FactorSpecification) -> FactorPrior:
    """Flat for a plain sample. `anchoring` is restated for noise that is monthly and for a deviation in logs."""
    prior = prior_for(sample, specification)
    if not sample.robust:
        return prior
    centres, precisions = prior.centres.copy(), prior.precisions.copy()
    _, partials, noises, _ = specification.sections

    def lags_of(process: int) -> Ints:
        return np.asarray(partials.start + np.flatnonzero(specification.owners[partials] == process))

    for lag, partial in zip(lags_of(len(specification.ids)), _FACTOR_PARTIALS, strict=False):
        centres[lag], precisions[lag] = np.arctanh(partial), _FACTOR_PARTIAL_DEVIATION**-2
    if (anchor := anchoring.anchor_of(sample)) is not None:
        column = specification.ids.index(anchor)
        precisions[lags_of(column)] = anchoring.NOISE_LAG_DEVIATION**-2
        monthly_variance = anchoring.NOISE_VARIANCE / np.square(specification.indicators[column].noise_weights).sum()
        centres[noises.start + column] = np.log(monthly_variance) / 2
        precisions[noises.start + column] = 4 * anchoring.NOISE_VARIANCE_SHAPE
    return FactorPrior(centres, precisions)
