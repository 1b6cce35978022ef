"""A fit in words and tables: estimates, standard errors, and signs that it is degenerate."""

import numpy as np
import pandas as pd

from greenshoots.data.support.arrays import Floats, Numbers
from greenshoots.model.numerics.autoregression import predictors
from greenshoots.model.numerics.optimise import standard_errors

from .estimation import Solution
from .specification import FactorParameters, FactorSpecification

REGIMES = ("expansion", "recession")

_SHORTEST_RECESSION = 2.5  # months
_SHORTEST_EXPANSION = 6.0
_FEWEST_RECESSION_MONTHS = 3
_SMALLEST_GAP = 0.3


def parameter_table(solution: Solution) -> pd.DataFrame:
    """Each parameter in its own units: `series`, `parameter`, `estimate` and `standard_error`.

    Rows lie where `specification.sections` says; the regimes' are the two means, then the two chances of staying.
    """
    specification = solution.problem.specification
    owners = [*specification.ids, ""]
    names = [(owners[s], f"loading, lag {k}" if k else "loading") for s, k in np.argwhere(specification.has_loading)]
    names += [(owners[s], f"autoregression, lag {k + 1}") for s, k in np.argwhere(specification.has_partial)]
    names += [(i.id, "revision deviation" if i.estimate_of else "noise deviation") for i in specification.indicators]
    if specification.switching:
        names += [("", f"{kind} in {regime}") for kind in ("mean", "stay") for regime in REGIMES]

    def derive(vector: Numbers) -> Numbers:
        parameters = specification.unpack(vector)
        coefficients = predictors(parameters.partials, parameters.variances).weights[..., -1, :]
        parts = [
            parameters.loadings[..., specification.has_loading],
            coefficients[..., specification.has_partial],
            np.sqrt(parameters.variances[..., :-1]),
        ]
        if specification.switching:
            parts += [parameters.intercepts / (1 - coefficients[..., -1:, :].sum(-1)), parameters.stay]
        return np.concatenate(parts, axis=-1)

    return pd.DataFrame(names, columns=["series", "parameter"]).assign(
        estimate=derive(solution.vector),
        standard_error=standard_errors(solution.curvature, derive, solution.vector),
    )


def headline(table: pd.DataFrame, column: str, specification: FactorSpecification) -> dict[str, dict[str, float]]:
    """Means, stay probabilities and loadings from one column. An early estimate shares its final's loading."""
    figures = table[column].to_numpy()
    first_loading = np.searchsorted(specification.owners[specification.sections[0]], range(len(specification.ids)))
    rows = {name: first_loading[specification.final_of(s)] for s, name in enumerate(specification.ids)}
    found = {"loadings": {name: float(figures[row]) for name, row in rows.items()}}
    if specification.switching:
        means, stay = figures[specification.sections[3]].reshape(2, 2).tolist()
        found["means"], found["stay"] = dict(zip(REGIMES, means, strict=True)), dict(zip(REGIMES, stay, strict=True))
    return found


def degeneracy(parameters: FactorParameters, smoothed: Floats, robust: bool) -> str | None:
    """Why the regimes should not be read as a business cycle, if they should not."""
    expansion, recession = 1 / (1 - parameters.stay)
    months = int(np.count_nonzero(smoothed > 0.5))
    if parameters.intercepts[0] - parameters.intercepts[1] < _SMALLEST_GAP:
        sign = "the two regimes have almost the same mean"
    elif recession < _SHORTEST_RECESSION:
        sign = f"its recessions last {recession:.1f} months, so it has found a crash and not a cycle"
    elif expansion < _SHORTEST_EXPANSION:
        sign = f"its expansions last {expansion:.1f} months"
    elif months < _FEWEST_RECESSION_MONTHS:
        sign = f"it finds only {months} recession month{'' if months == 1 else 's'} in the sample"
    elif months > 0.6 * len(smoothed):
        sign = "it calls most of the sample a recession"
    else:
        return None
    fix = "Add history that spans a recession, or other series." if robust else "Use the robust default."
    return f"The fit is degenerate: {sign}. {fix}"
