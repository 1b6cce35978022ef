"""A pool's fit in words and tables."""

import numpy as np
import pandas as pd

from greenshoots.data.support.arrays import Floats
from greenshoots.model.interface.family import Estimates
from greenshoots.model.one_factor.information_gain import gain_curves, gains_by_series

from .inference import Pool, PoolInference
from .member import Member
from .priors import IN_RECESSION, REGIMES

_MOST_RECESSION = 0.6  # of the sample
_NOTES = (
    "The regimes' constants are the same for every economy. The means and the chances of staying are what this sample "
    "shows under them, with crashes and rebounds left out of the means.",
    "The factor is growth relative to trend, in standard deviations of quarterly growth. The loadings and the "
    "likelihood are those of the first member of the pool.",
)


def doubts(pool: Pool, inference: PoolInference) -> list[str]:
    """Reasons not to read this fit as a business cycle."""
    found = []
    if not all(member.measurement.converged for member in pool.members):
        found.append("The estimates did not converge. Check for series that repeat each other.")
    if pool.history.anchor.is_presumed:
        found.append(
            "These series do not grow over time, so it is only presumed that a rise is good news. If it is bad news, "
            "as with jobless claims, the chances are upside down. Say which in each series' settings, or add a target."
        )
    if np.mean(inference.probabilities(pool.history.sample.panel.stop)[1] > 0.5) > _MOST_RECESSION:
        found.append(
            "The fit is degenerate: it calls most of the sample a recession. Check the series' transforms, "
            "or add history that spans an expansion."
        )
    return found


def _equations(member: Member) -> list[tuple[str, str, float, float]]:
    found, regressions, rows = member.measurement, member.design.regressions, []
    for i, name in enumerate(member.design.history.indicators.ids):
        form = regressions.forms[i]
        labels = {k: f"loading, lag {k}" if k else "loading" for k in range(form.loading_lags + 1)}
        labels |= {regressions.loading_count + k: f"own lag {k + 1}" for k in range(form.own_lags)}
        rows += [(name, label, found.coefficients[i, k], found.standard_errors[i, k]) for k, label in labels.items()]
        deviation = np.sqrt(found.variances[i])
        rows.append((name, "noise deviation", deviation, deviation / np.sqrt(2 * found.figures[i] + 1)))
    return [(name, f"{label} ({member.name})", value, error) for name, label, value, error in rows]


def _weighted_mean(values: Floats, weights: Floats) -> tuple[float, float]:
    """With its standard error, taking months as independent."""
    total = weights.sum() + 1e-300
    mean = weights @ values / total
    return float(mean), float(np.sqrt(weights @ (values - mean) ** 2 / total / (total + 1)))


def _regimes(pool: Pool, inference: PoolInference) -> dict[str, dict[str, tuple[float, float]]]:
    """Under `means` and `stay`, for expansion and recession: the sample's figure and its standard error."""
    found: dict[str, dict[str, tuple[float, float]]] = {"means": {}, "stay": {}}
    views = inference.views
    factor = inference.factor(pool.history.sample.panel.start, pool.history.sample.panel.stop)
    calm = 1 - pool.turbulence(views, views[0].months)
    # (to, from) the expected number of moves between regimes
    moves = pool.mean([np.einsum("tj,tji->ji", view.run.smoothed, view.run.tape.origins) for view in views])
    for name, inside in (("expansion", 1 - IN_RECESSION), ("recession", IN_RECESSION)):
        weights = factor.weights * np.tile(inside, len(views)) * calm[:, None]
        found["means"][name] = _weighted_mean(factor.means.ravel(), weights.ravel())
        months = float((moves @ inside).sum())
        stay = float(inside @ moves @ inside) / months
        found["stay"][name] = stay, float(np.sqrt(stay * (1 - stay) / (months + 1)))
    return found


def _constants(member: Member) -> pd.DataFrame:
    system = member.filter.system
    columns = {
        "mean": system.means,
        "shock_deviation": np.sqrt(system.shock),
        "stay": np.diag(system.transition),
    }
    return pd.DataFrame(columns, pd.Index(REGIMES, name="regime"))


def estimates(pool: Pool, inference: PoolInference, warnings: tuple[str, ...]) -> Estimates:
    """From the pool's inference on its own sample."""
    lead, indicators, sample = pool.members[0], pool.history.indicators, pool.history.sample
    columns = {sample.panel.ids[stage]: i for i, stages in enumerate(indicators.stages) for stage in stages}
    regimes = _regimes(pool, inference)
    means, stay = ({name: pair[0] for name, pair in regimes[kind].items()} for kind in ("means", "stay"))
    errors = {kind: {name: pair[1] for name, pair in pairs.items()} for kind, pairs in regimes.items()}
    errors["loadings"] = {name: float(lead.measurement.standard_errors[columns[name], 0]) for name in sample.panel.ids}
    rows = [row for member in pool.members if not member.sceptical for row in _equations(member)]
    rows += [("", f"mean in {name}", *pair) for name, pair in regimes["means"].items()]
    rows += [("", f"stay in {name}", *pair) for name, pair in regimes["stay"].items()]

    shock = lead.cycle.shock
    ratios = shock**2 * (lead.filter.system.equations.rows**2).sum(1) / lead.variances
    gap = (means["expansion"] - means["recession"]) / shock
    gains = gains_by_series(indicators.ids, lead.measurement.coefficients[: len(ratios), 0], ratios, gap)
    return Estimates(
        converged=all(member.measurement.converged for member in pool.members),
        log_likelihood=float(inference.views[0].run.tape.log_densities.sum()),
        means=means,
        stay=stay,
        loadings={name: float(lead.measurement.coefficients[columns[name], 0]) for name in sample.panel.ids},
        standard_errors=errors,
        table=pd.DataFrame(rows, columns=["series", "parameter", "estimate", "standard_error"]),
        warnings=warnings,
        tables={"What each indicator is worth": gains, "The regimes": _constants(lead)},
        curves=gain_curves(gains, np.array(list(stay.values())), gap),
        notes=_NOTES,
        information_gain=gains,
    )
