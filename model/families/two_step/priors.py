"""The first step's robust prior: the linear model's, with the factor tied to the target."""

import numpy as np

from greenshoots.model.one_factor.priors import FactorPrior, prior_for
from greenshoots.model.one_factor.specification import FactorSpecification
from greenshoots.model.preparation import anchoring
from greenshoots.model.preparation.sample import Sample


def anchored_prior(sample: Sample, specification: FactorSpecification) -> FactorPrior:
    """`anchoring`, restated for noise that is monthly and for a deviation in logs."""
    prior, anchor = prior_for(sample, specification), anchoring.anchor_of(sample)
    if anchor is None:
        return prior
    centres, precisions, column = prior.centres.copy(), prior.precisions.copy(), specification.ids.index(anchor)
    _, partials, noises, _ = specification.sections
    own_lags = partials.start + np.flatnonzero(specification.owners[partials] == column)
    precisions[own_lags] = anchoring.NOISE_LAG_DEVIATION**-2
    monthly_variance = anchoring.NOISE_VARIANCE / np.square(specification.indicators[column].noise_weights).sum()
    centres[noises.start + column] = np.log(monthly_variance) / 2
    precisions[noises.start + column] = 4 * anchoring.NOISE_VARIANCE_SHAPE
    return FactorPrior(centres, precisions)
