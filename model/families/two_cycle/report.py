"""The posterior in a few small arrays, so that a cached fit need not hold every draw; then as tables and words."""

from typing import Any

import numpy as np
import pandas as pd

from greenshoots.data.calendar.periods import month_index, period_name
from greenshoots.data.support.arrays import Floats
from greenshoots.model.interface.family import Estimates
from greenshoots.model.numerics.chains import Draws, convergence_warning, diagnose
from greenshoots.model.preparation.shutdowns import shutdown_notes, without_shutdowns
from greenshoots.model.runtime.cache import SavedArrays

from .kernels import arrays
from .kernels.arrays import INDEPENDENT, LONGEST_LEAD, SINGLE_SHIFT, TwoCycleParameters
from .specification import KINDS, TwoCycleSpecification

_REGIMES = ("expansion", "recession")
_COLUMNS = ("estimate", "standard_error", "low90", "high90", "r_hat", "ess")
_POSSIBLE_LEADS = np.arange(-arrays.LONGEST_LEAD, arrays.LONGEST_LEAD + 1)

_FEWEST_RECESSION_MONTHS = 3
_LARGEST_RECESSION_SHARE = 0.6
_SHORTEST_RECESSION = 2.5  # months
_CROWDED_EDGE = 0.5  # posterior chance of the longest lead allowed


def named_draws(
    specification: TwoCycleSpecification, kind: int, posterior: TwoCycleParameters
) -> dict[tuple[str, str], Floats]:
    """Each reported parameter's draws (chains, draws), by series and name. The cycles' own have no series."""
    named = {}
    for i, series in enumerate(specification.series):
        own = posterior.series[..., i, :]
        named[series.id, "loading"] = own[..., arrays.LOADING]
        for lag in range(series.lags):
            named[series.id, f"autoregression, lag {lag + 1}"] = own[..., arrays.NOISE_AR + lag]
        for era, when in enumerate(("before", "after")):
            named[series.id, f"noise scale {when} the break"] = np.sqrt(own[..., arrays.VARIANCE + era])
    for block, owner in enumerate(("", "financial ")):
        cycle = posterior.cycles[..., block, :]
        named["", f"{owner}persistence"] = cycle[..., arrays.PERSISTENCE]
        for k, regime in enumerate(_REGIMES):
            named["", f"{owner}intercept in {regime}"] = cycle[..., arrays.INTERCEPT + k]
            if block == 0:
                named["", f"mean in {regime}"] = cycle[..., arrays.INTERCEPT + k] / (1 - cycle[..., arrays.PERSISTENCE])
            if block == 0 or kind == arrays.INDEPENDENT:
                named["", f"{owner}stay in {regime}"] = cycle[..., arrays.STAY + k]
    for k, regime in enumerate(_REGIMES if kind <= arrays.SINGLE_SHIFT else ()):
        named["", f"lead into {regime}"] = posterior.shared[..., arrays.LEAD + k]
    named["", "degrees of freedom"] = posterior.shared[..., arrays.FREEDOM]
    named["", "months before the break"] = posterior.shared[..., arrays.BREAK] + 1 - specification.padding
    return named


def summarise(specification: TwoCycleSpecification, kind: int, posterior: TwoCycleParameters) -> Draws:
    """The table's `names` and `summary`, and the posteriors of `leads` (lead, regime) and `breaks` (months,)."""
    named = named_draws(specification, kind, posterior)
    moments = [(draws.mean(), draws.std(), *np.quantile(draws, [0.05, 0.95])) for draws in named.values()]
    diagnostics = diagnose({" ".join(name): draws for name, draws in named.items()})
    shared = posterior.shared.reshape(-1, posterior.shared.shape[-1]).astype(int)
    return {
        "names": np.array(list(named)),
        "summary": np.column_stack([moments, diagnostics[["r_hat", "ess"]]]),
        "leads": (shared[:, arrays.LEAD : arrays.LEAD + 2] == _POSSIBLE_LEADS[:, None, None]).mean(1),
        "breaks": np.bincount(
            shared[:, arrays.BREAK] - specification.padding, minlength=len(specification.sample.panel.values)
        )
        / len(shared),
    }


def _table(saved: SavedArrays) -> pd.DataFrame:
    names = pd.MultiIndex.from_arrays(saved["names"].T.tolist(), names=["series", "parameter"])
    return pd.DataFrame(saved["summary"], names, list(_COLUMNS))


def _mixing(saved: SavedArrays) -> str | None:
    labels = [f"{series}'s {parameter}" if series else parameter for series, parameter in saved["names"].tolist()]
    return convergence_warning(pd.DataFrame(saved["summary"], labels, list(_COLUMNS)))


def _degeneracy(specification: TwoCycleSpecification, saved: SavedArrays) -> str | None:
    recessions = saved["recessions"][0, specification.padding :] > 0.5
    length = 1 / (1 - _table(saved)["estimate"].to_dict()["", "stay in recession"])
    if recessions.sum() < _FEWEST_RECESSION_MONTHS:
        sign = f"it finds fewer than {_FEWEST_RECESSION_MONTHS} recession months in the sample"
    elif recessions.mean() > _LARGEST_RECESSION_SHARE:
        sign = "it calls most of the sample a recession"
    elif length < _SHORTEST_RECESSION:
        sign = f"its recessions last {length:.1f} months"
    else:
        return None
    fix = "Add history that spans a recession." if specification.sample.robust else "Use the robust default."
    return f"The fit is degenerate: {sign}. {fix}"


def warnings_of(specification: TwoCycleSpecification, saved: SavedArrays) -> tuple[str, ...]:
    """What should make a reader doubt this fit: poor mixing, degenerate regimes, or data and settings left unused."""
    found = [*specification.sample.warnings, _mixing(saved), _degeneracy(specification, saved)]
    if not specification.layout.blocks.any():
        found.append("No financial series is long enough yet, so that cycle and the leads rest on the priors.")
    found += [f"This model ignores the loading_lags of {one.name}." for one in specification.series if one.loading_lags]
    return tuple(filter(None, found))


def _notes(specification: TwoCycleSpecification, saved: SavedArrays) -> tuple[str, ...]:
    notes = [
        "Estimates are posterior means, and standard errors posterior deviations.",
        "The log likelihood is the posterior mean of the data's log density given the factors. "
        "To compare kinds of link, use cycles=compare.",
    ]
    for regime, chance in zip(_REGIMES, saved["leads"][-1], strict=True):
        if chance > _CROWDED_EDGE:
            notes.append(f"The lead into {regime} is at its limit of {LONGEST_LEAD} months, and may be longer.")
    if len(specification.series) < len(specification.sample.series):
        notes.append("An early estimate stands in for its final figure until that is published.")
    return (*notes, *shutdown_notes(specification.sample, specification.scaling))


def estimates_of(specification: TwoCycleSpecification, saved: SavedArrays, warnings: tuple[str, ...]) -> Estimates:
    """The tables, curves and headline figures of a fit. Means and stay probabilities are the economy's."""
    table, kind, panel = _table(saved), int(saved["kind"]), specification.sample.panel
    months = month_index(np.arange(panel.start, panel.stop))

    def headline(column: str) -> dict[str, dict[str, float]]:
        values = table[column].to_dict()
        return {
            "means": {regime: values["", f"mean in {regime}"] for regime in _REGIMES},
            "stay": {regime: values["", f"stay in {regime}"] for regime in _REGIMES},
            "loadings": {series.id: values[series.id, "loading"] for series in specification.series},
        }

    leads = [None] * 2 if kind == INDEPENDENT else (_POSSIBLE_LEADS @ saved["leads"]).tolist()
    extras: dict[str, Any] = {
        "lead_months": dict(zip(_REGIMES, leads, strict=True)),
        "cycles": KINDS[kind],
        "variance_break": period_name(panel.start + int(saved["breaks"].argmax())),
        "degrees_of_freedom": table["estimate"].to_dict()["", "degrees of freedom"],
        "largest_r_hat": float(table["r_hat"].max()),
        "smallest_ess": float(table["ess"].min()),
    }
    tables = {"Posterior and convergence": table.reset_index()}
    curves = {}
    if kind <= SINGLE_SHIFT:
        curves["Posterior of the financial lead"] = pd.DataFrame(
            saved["leads"], pd.Index(_POSSIBLE_LEADS, name="months of lead"), [f"Into {regime}" for regime in _REGIMES]
        )
    curves["Posterior of the variance break"] = pd.DataFrame({"Probability": saved["breaks"]}, months)
    sampled = saved["recessions"][:, specification.padding :].T
    curves["Recession probabilities over all draws"] = pd.DataFrame(
        without_shutdowns(sampled, specification.sample, specification.scaling), months, ["Economy", "Finance"]
    )
    if "comparison" in saved:
        columns = ["log_bayes_factor", "monte_carlo_error"]
        compared = pd.DataFrame(saved["comparison"], pd.Index(KINDS, name="cycles"), columns)
        tables["Marginal likelihoods, relative to the best"] = compared
        extras |= compared.to_dict()  # type: ignore[arg-type]
    values = headline("estimate")
    return Estimates(
        converged=_mixing(saved) is None,
        log_likelihood=float(saved["log_density"]),
        means=values["means"],
        stay=values["stay"],
        loadings=values["loadings"],
        standard_errors=headline("standard_error"),
        table=table[["estimate", "standard_error"]].reset_index(),
        warnings=warnings,
        extras=extras,
        tables=tables,
        curves=curves,
        notes=_notes(specification, saved),
    )
