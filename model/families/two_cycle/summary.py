"""The posterior in a few small arrays, so that a cached fit need not hold every draw."""

import numpy as np

from greenshoots.data.arrays import Floats
from greenshoots.model.numerics.chains import Draws, diagnose

from .kernels import arrays
from .kernels.arrays import Parameters
from .specification import Design

REGIMES = ("expansion", "recession")
COLUMNS = ("estimate", "standard_error", "low90", "high90", "r_hat", "ess")
LEADS = np.arange(-arrays.LONGEST_LEAD, arrays.LONGEST_LEAD + 1)


def named_draws(design: Design, kind: int, posterior: Parameters) -> dict[tuple[str, str], Floats]:
    """Draws by series and parameter."""
    named = {}
    for i, series in enumerate(design.series):
        own = posterior.series[..., i, :]
        named[series.id, "loading"] = own[..., arrays.LOADING]
        for lag in range(series.lags):
            named[series.id, f"autoregression, lag {lag + 1}"] = own[..., arrays.NOISE_AR + lag]
        for era, when in enumerate(("before", "after")):
            named[series.id, f"noise scale {when} the break"] = np.sqrt(own[..., arrays.VARIANCE + era])
    for block, owner in enumerate(("", "financial ")):
        cycle = posterior.cycles[..., block, :]
        named["", f"{owner}persistence"] = cycle[..., arrays.PERSISTENCE]
        for k, regime in enumerate(REGIMES):
            named["", f"{owner}intercept in {regime}"] = cycle[..., arrays.INTERCEPT + k]
            if block == 0:
                named["", f"mean in {regime}"] = cycle[..., arrays.INTERCEPT + k] / (1 - cycle[..., arrays.PERSISTENCE])
            if block == 0 or kind == arrays.INDEPENDENT:
                named["", f"{owner}stay in {regime}"] = cycle[..., arrays.STAY + k]
    for k, regime in enumerate(REGIMES if kind <= arrays.SINGLE_SHIFT else ()):
        named["", f"lead into {regime}"] = posterior.shared[..., arrays.LEAD + k]
    named["", "degrees of freedom"] = posterior.shared[..., arrays.FREEDOM]
    named["", "months before the break"] = posterior.shared[..., arrays.BREAK] + 1 - design.padding
    return named


def summarise(design: Design, kind: int, posterior: Parameters) -> Draws:
    named = named_draws(design, kind, posterior)
    moments = [(draws.mean(), draws.std(), *np.quantile(draws, [0.05, 0.95])) for draws in named.values()]
    diagnostics = diagnose({" ".join(name): draws for name, draws in named.items()})
    shared = posterior.shared.reshape(-1, posterior.shared.shape[-1]).astype(int)
    return {
        "names": np.array(list(named)),
        "summary": np.column_stack([moments, diagnostics[["r_hat", "ess"]]]),
        "leads": (shared[:, arrays.LEAD : arrays.LEAD + 2] == LEADS[:, None, None]).mean(1),
        "breaks": np.bincount(shared[:, arrays.BREAK] - design.padding, minlength=len(design.sample.panel.values))
        / len(shared),
    }
