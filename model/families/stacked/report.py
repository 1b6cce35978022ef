"""The posterior in tables."""

import numpy as np
import pandas as pd

from greenshoots.data.support.arrays import Floats
from greenshoots.model.one_factor.report import REGIMES

from .kernels.arrays import StackedParameters
from .specification import StackedSpecification

NamedDraws = dict[tuple[str, str], Floats]  # draws by series, which is empty for the factor, and parameter

_LEVELS = {"low90": 0.05, "low75": 0.125, "low50": 0.25, "high50": 0.75, "high75": 0.875, "high90": 0.95}


def regime_means(specification: StackedSpecification, draws: StackedParameters) -> Floats:
    """Where the factor settles in each regime."""
    persistence = draws.autoregressions[..., -1, :].sum(-1, keepdims=True)
    return draws.means if specification.layout.switching_mean else np.asarray(draws.means / (1 - persistence))


def _coefficients(specification: StackedSpecification, draws: StackedParameters, scales: Floats) -> NamedDraws:
    layout, named = specification.layout, {}
    for i, name in enumerate(specification.ids):
        for lag in range(layout.loadings[i]):
            named[name, f"loading, lag {lag}" if lag else "loading"] = draws.loadings[..., i, lag] * scales[i]
    for i, name in enumerate((*specification.ids, "")):
        for lag in range(layout.orders[i]):
            named[name, f"autoregression, lag {lag + 1}"] = draws.autoregressions[..., i, lag]
    return named


def standardised(specification: StackedSpecification, vectors: Floats) -> NamedDraws:
    """Every parameter, named as in the other models."""
    draws = specification.unpack(vectors)
    named = _coefficients(specification, draws, np.ones(len(specification.ids)))
    named |= {(name, "noise deviation"): np.sqrt(draws.variances[..., i]) for i, name in enumerate(specification.ids)}
    for kind, values in (("mean", regime_means(specification, draws)), ("stay", draws.stay)):
        named |= {("", f"{kind} in {regime}"): values[..., s] for s, regime in enumerate(REGIMES)}
    return named


def as_in_the_paper(specification: StackedSpecification, vectors: Floats, scales: Floats) -> NamedDraws:
    """The rows of its Table 1: in each series' own units, and with recession as regime 0."""
    draws = specification.unpack(vectors)
    named = _coefficients(specification, draws, scales)
    for i, name in enumerate(specification.ids):
        named[name, "noise variance"] = draws.variances[..., i] * scales[i] ** 2
    (expansion, recession), (p, q) = draws.means.T, draws.stay.T
    cycle = {"μ0": recession, "μ1": expansion - recession, "μ0 + μ1": expansion, "q": q, "p": p}
    return named | {("", name): values for name, values in cycle.items()}


def summarise(named: NamedDraws) -> pd.DataFrame:
    """Posterior means and deviations, and the central 50, 75 and 90 percent credible intervals."""
    draws = np.array(list(named.values()))
    bands = dict(zip(_LEVELS, np.quantile(draws, list(_LEVELS.values()), axis=1), strict=True))
    table = pd.DataFrame(list(named), columns=["series", "parameter"])
    return table.assign(estimate=draws.mean(1), standard_error=draws.std(1), **bands)


def label(series: str, parameter: str) -> str:
    """A parameter's name in the diagnostics, such as "gdp (loading)" or "factor (stay in recession)"."""
    return f"{series or 'factor'} ({parameter})"
