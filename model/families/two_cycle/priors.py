"""The priors for standardised data: proper versions of the paper's (section 3.2), and the robust default's.

docs/reference/two-cycle.md gives the reasons.
"""

import numpy as np

from greenshoots.data.monitor.definition import Series
from greenshoots.data.support.arrays import Floats
from greenshoots.model.preparation import anchoring
from greenshoots.model.preparation.orientation import activity, centred, unit_sum, upward_weights
from greenshoots.model.preparation.sample import Sample
from greenshoots.model.preparation.scaling import Scaling

from .kernels.arrays import LONGEST_LEAD, TwoCyclePriors

_TRIMMED_MONTHS = 12  # the break is not in the first or the last year
_TRIMMED_SHARE = 0.15  # nor, under the robust recipe, this near either end: a short calm is not an era
_LOADING_PRECISION = 1.0
_NOISE_AR = (0.0, 1.0)
_VARIANCE = (2.0, 0.2)
_SURVEY_AR = ((0.88, 0.01**-2), (0.0, 0.03**-2))
_SURVEY_VARIANCE = (250.0, 250 * 0.25**2)
_TARGET_AR = (0.0, anchoring.NOISE_LAG_DEVIATION**-2)
# Student-t noise has more variance than its scale, and its tails would let the target go cheaply: hence the 0.4.
_TARGET_VARIANCE = (anchoring.NOISE_VARIANCE_SHAPE, anchoring.NOISE_VARIANCE_SHAPE * 0.4 * anchoring.NOISE_VARIANCE)

# Intercepts in expansion and recession and persistence (centre, precision), then chances of staying (beta).
_PAPER_CYCLE = ((0.0, 0.25), (0.0, 0.25), (0.0, 1.0), (28.4, 1.0), (28.4, 1.0))
_ROBUST_STAYS = ((592.0, 8.0), (100.0, 10.0))
_ROBUST_ECONOMY = ((0.25, 0.05**-2), (-1.55, 0.2**-2), (0.0, 0.05**-2), *_ROBUST_STAYS)
_ROBUST_FINANCE = ((0.25, 0.1**-2), (-1.0, 0.3**-2), (0.0, 0.2**-2), *_ROBUST_STAYS)


def priors_for(sample: Sample, finals: tuple[Series, ...], scaling: Scaling, padding: int) -> TwoCyclePriors:
    """The priors for the modelled series `finals`. Dates of the break count the `padding` months before the sample."""
    noise_ar = np.tile(_NOISE_AR, (len(finals), max(series.lags for series in finals), 1))
    variances = np.tile(_VARIANCE, (len(finals), 1))
    for i, series in enumerate(finals):
        if sample.robust and series.is_survey_level and series.step == 1 and series.lags:
            noise_ar[i], noise_ar[i, 0], variances[i] = _SURVEY_AR[1], _SURVEY_AR[0], _SURVEY_VARIANCE
        elif series.id == anchoring.anchor_of(sample):
            noise_ar[i], variances[i] = _TARGET_AR, _TARGET_VARIANCE
    cycles = np.array([_ROBUST_ECONOMY, _ROBUST_FINANCE] if sample.robust else [_PAPER_CYCLE] * 2)
    months = len(sample.panel.values)
    trimmed = max(_TRIMMED_MONTHS, int(_TRIMMED_SHARE * months) if sample.robust else 0)
    breaks = padding + np.array([trimmed, months - trimmed - 1])
    return TwoCyclePriors(_LOADING_PRECISION, _directions(sample, finals, scaling), noise_ar, variances, cycles, breaks)


def _directions(sample: Sample, finals: tuple[Series, ...], scaling: Scaling) -> Floats:
    """The economy rises with activity. Under the robust recipe finance rises when growth is to follow."""
    directions, upwards = np.zeros((2, len(finals))), upward_weights(sample, scaling)
    columns = centred(sample, scaling)
    growth = activity(sample, columns)
    for i, series in enumerate(finals):
        if series.coincident:
            directions[0, i] = upwards[series.id]
        elif sample.robust:
            directions[1, i] = unit_sum(columns[series.id], (1.0,) * (LONGEST_LEAD + 1)) @ growth
    return directions


def unsigned(prior: TwoCyclePriors) -> TwoCyclePriors:
    """The same priors without the rule for which way up finance is."""
    return prior._replace(directions=prior.directions * [[1], [0]])
