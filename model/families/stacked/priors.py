"""The paper's priors, and the robust default's, for standardised data."""

import numpy as np

from greenshoots.data.support.arrays import Floats
from greenshoots.model.preparation import anchoring
from greenshoots.model.preparation.orientation import upward_weights
from greenshoots.model.preparation.sample import Sample
from greenshoots.model.preparation.scaling import Scaling

from .kernels.arrays import StackedPriors
from .specification import StackedSpecification

# The robust priors restate those of the one-factor model in conjugate form.
_EXPANSION_MEAN, _GAP = (0.25, 0.03), (1.8, 0.18)  # centre and deviation
_TRANSITIONS = ((1850.0, 25.0), (27.0, 275.0))  # expansions last about six years, recessions eleven months
_FACTOR_LAG_DEVIATION = 0.03  # a persistent factor would explain mild recessions without the regimes
_SURVEY_PERSISTENCE, _SURVEY_LAG_DEVIATION = 0.88, 0.007
_SURVEY_VARIANCE, _SURVEY_VARIANCE_SHAPE = 0.25**2, 280.0


def priors_for(sample: Sample, specification: StackedSpecification, scaling: Scaling) -> StackedPriors:
    """The paper's priors (section 4.1); for a robust sample, tighter ones on the regimes, surveys and the target."""
    upwards = upward_weights(sample, scaling)
    paper = _paper(
        specification, specification.scales(scaling), np.array([upwards[name] for name in specification.ids])
    )
    return _robust(specification, paper, anchoring.anchor_of(sample)) if sample.robust else paper


def _paper(specification: StackedSpecification, scales: Floats, activity: Floats) -> StackedPriors:
    """Section 4.1. It demeans the data but does not standardise them, hence the scales."""
    shapes = specification.unpack(np.zeros(specification.size))
    return StackedPriors(
        loading_precisions=shapes.loadings + scales[:, None] ** 2 / 1000,
        autoregression_centres=shapes.autoregressions,
        autoregression_precisions=shapes.autoregressions + 2.0 ** np.arange(shapes.autoregressions.shape[1]),
        variance_shapes=np.full(len(scales), 6 / 2),
        variance_scales=0.0001 / 2 / scales**2,
        anchor=1,
        mean_centres=np.zeros(2),
        mean_precisions=np.ones(2),
        transitions=np.array([[29.0, 1.0], [2.0, 18.0]]),
        activity=activity,
    )


def _robust(specification: StackedSpecification, paper: StackedPriors, target: str | None) -> StackedPriors:
    centres, precisions = paper.autoregression_centres.copy(), paper.autoregression_precisions.copy()
    precisions[-1] = _FACTOR_LAG_DEVIATION**-2
    shapes, scales = np.full_like(paper.variance_shapes, 2.0), np.full_like(paper.variance_scales, 0.2)
    for i, series in enumerate(specification.series):
        if series.is_survey_level and series.step == 1 and series.lags:
            centres[i, 0], precisions[i] = _SURVEY_PERSISTENCE, _SURVEY_LAG_DEVIATION**-2
            shapes[i], scales[i] = _SURVEY_VARIANCE_SHAPE, _SURVEY_VARIANCE_SHAPE * _SURVEY_VARIANCE
        elif series.id == target:
            precisions[i], shapes[i] = anchoring.NOISE_LAG_DEVIATION**-2, anchoring.NOISE_VARIANCE_SHAPE
            scales[i] = shapes[i] * anchoring.NOISE_VARIANCE
    mean_centres, deviations = np.array([_EXPANSION_MEAN, _GAP]).T.copy()
    return paper._replace(
        loading_precisions=np.ones_like(paper.loading_precisions),
        autoregression_centres=centres,
        autoregression_precisions=precisions,
        variance_shapes=shapes,
        variance_scales=scales,
        anchor=0,
        mean_centres=mean_centres,
        mean_precisions=deviations**-2,
        transitions=np.array(_TRANSITIONS),
    )
