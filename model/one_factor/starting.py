"""Where the search for the maximum begins."""

import numpy as np

from greenshoots.data.arrays import Floats

from .specification import LEAST_VARIANCE, NO_NOISE, Parameters, Specification

# Gap between the regimes' means and how long each lasts: an ordinary recession, and a short, deep one.
_REGIME_GUESSES = ((1.5, (0.98, 0.92)), (3.0, (0.98, 0.8)))
_CRASH_SIZE = 8.0


def starting_points(specification: Specification, data: Floats, activity: Floats) -> list[Floats]:
    """Regressions on a rough factor, once per guess about the regimes.

    The loadings, weighted by `activity`, add up to more than zero.
    """
    factor = _rough_factor(specification, data)
    loadings = np.zeros(specification.has_loading.shape)
    partials = np.zeros(specification.has_partial.shape)
    variances = np.ones(len(partials))
    for s, indicator in enumerate(specification.indicators):
        if indicator.estimate_of is not None:
            revisions = data[:, s] - data[:, specification.later[s]]
            variances[s] = (np.nansum(revisions**2) + 0.05) / (np.count_nonzero(~np.isnan(revisions)) + 1)
            continue
        signal = np.convolve(factor, indicator.factor_weights)[: len(factor)]
        seen = ~np.isnan(data[:, s])
        loadings[s, 0] = signal[seen] @ data[seen, s] / (signal[seen] @ signal[seen] + 1e-9)
        residual = data[:, s] - loadings[s, 0] * signal
        variance = max(float(np.nanmean(residual**2)), 0.1 * float(np.nanmean(data[:, s] ** 2)))
        if indicator.lags:
            correlation = np.nansum(residual[1:] * residual[:-1]) / (variance * seen.sum())
            partials[s, 0] = np.clip(correlation, -0.95, 0.95)
        variances[s] = variance * (1 - partials[s, 0] ** 2) / np.sum(np.square(indicator.noise_weights))
    if specification.is_hamilton:
        variances[0] = LEAST_VARIANCE + np.exp(2 * NO_NOISE)
    if activity @ loadings[:, 0] < 0:
        factor, loadings = -factor, -loadings
    if specification.factor_lags and not specification.switching:
        partials[-1, 0] = np.clip(np.corrcoef(factor[1:], factor[:-1])[0, 1], 0.3, 0.9)

    guesses = list(_REGIME_GUESSES) if specification.switching else [_REGIME_GUESSES[0]]
    if specification.switching and factor.min() < -_CRASH_SIZE:
        guesses.append((-2 * float(factor.min()), (0.995, 0.3)))
    points = []
    for gap, stay in guesses:
        share = (1 - stay[0]) / (2 - sum(stay))
        intercepts = np.array([gap * share, -gap * (1 - share)])
        shrunk = loadings / np.sqrt(1 + gap**2 * share * (1 - share)) if specification.switching else loadings
        points.append(specification.pack(Parameters(shrunk, partials, variances, intercepts, np.array(stay))))
    return points


def _rough_factor(specification: Specification, data: Floats) -> Floats:
    """The first principal component of the series that follow the factor most directly."""
    spans = np.array([np.inf if i.estimate_of else len(i.factor_weights) for i in specification.indicators])
    filled = np.nan_to_num(data[:, spans == spans.min()])
    component = filled @ np.linalg.eigh(filled.T @ filled)[1][:, -1]
    return np.asarray(component / component.std())


def rough_curvature(specification: Specification, data: Floats, vector: Floats) -> Floats:
    """Each parameter's information were the factor observed: enough to scale the optimiser's first steps."""
    parameters = specification.unpack(vector)
    counts = np.append(np.count_nonzero(~np.isnan(data), axis=0) + 1, len(data))
    reach = [np.sum(np.square(i.factor_weights)) / np.sum(np.square(i.noise_weights)) for i in specification.indicators]
    loadings = (counts / parameters.variances)[:-1, None] * np.sqrt(reach)[:, None] * specification.has_loading
    partials = counts[:, None] * (1 - parameters.partials**2) / 2
    regimes = [len(data) / 2, len(data) / 10, len(data) / 100, len(data) / 100] if specification.switching else []
    parts = [loadings[specification.has_loading], partials[specification.has_partial], counts[:-1], regimes]
    return np.maximum(np.concatenate(parts), 1.0)
