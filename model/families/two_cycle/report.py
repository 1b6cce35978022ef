"""A posterior as the tables, curves and words that a reader sees."""

from typing import Any

import numpy as np
import pandas as pd

from greenshoots.data.periods import month_index, period_name
from greenshoots.model.interface.family import Estimates
from greenshoots.model.numerics.chains import convergence_warning
from greenshoots.model.runtime.cache import Record

from .kernels.arrays import INDEPENDENT, LONGEST_LEAD, SINGLE_SHIFT
from .specification import KINDS, Design
from .summary import COLUMNS, LEADS, REGIMES

_FEWEST_RECESSION_MONTHS = 3
_LARGEST_RECESSION_SHARE = 0.6
_SHORTEST_RECESSION = 2.5  # months
_CROWDED_EDGE = 0.5  # posterior chance of the longest lead allowed


def _table(record: Record) -> pd.DataFrame:
    names = pd.MultiIndex.from_arrays(record["names"].T.tolist(), names=["series", "parameter"])
    return pd.DataFrame(record["summary"], names, list(COLUMNS))


def _mixing(record: Record) -> str | None:
    labels = [f"{series}'s {parameter}" if series else parameter for series, parameter in record["names"].tolist()]
    return convergence_warning(pd.DataFrame(record["summary"], labels, list(COLUMNS)))


def _degeneracy(design: Design, record: Record) -> str | None:
    recessions = record["recessions"][0, design.padding :] > 0.5
    length = 1 / (1 - _table(record)["estimate"].to_dict()["", "stay in recession"])
    if recessions.sum() < _FEWEST_RECESSION_MONTHS:
        sign = f"it finds fewer than {_FEWEST_RECESSION_MONTHS} recession months in the sample"
    elif recessions.mean() > _LARGEST_RECESSION_SHARE:
        sign = "it calls most of the sample a recession"
    elif length < _SHORTEST_RECESSION:
        sign = f"its recessions last {length:.1f} months"
    else:
        return None
    fix = "Add history that spans a recession." if design.sample.robust else "Use the robust default."
    return f"The fit is degenerate: {sign}. {fix}"


def warnings_of(design: Design, record: Record) -> tuple[str, ...]:
    found = [*design.sample.warnings, _mixing(record), _degeneracy(design, record)]
    if not design.layout.blocks.any():
        found.append("No financial series is long enough yet, so that cycle and the leads rest on the priors.")
    found += [f"This model ignores the loading_lags of {one.name}." for one in design.series if one.loading_lags]
    return tuple(filter(None, found))


def _notes(design: Design, record: Record) -> tuple[str, ...]:
    notes = [
        "Estimates are posterior means, and standard errors posterior deviations.",
        "The log likelihood is the posterior mean of the data's log density given the factors. "
        "To compare kinds of link, use cycles=compare.",
    ]
    for regime, chance in zip(REGIMES, record["leads"][-1], strict=True):
        if chance > _CROWDED_EDGE:
            notes.append(f"The lead into {regime} is at its limit of {LONGEST_LEAD} months, and may be longer.")
    if len(design.series) < len(design.sample.series):
        notes.append("An early estimate stands in for its final figure until that is published.")
    return tuple(notes)


def estimates_of(design: Design, record: Record, warnings: tuple[str, ...]) -> Estimates:
    table, kind, panel = _table(record), int(record["kind"]), design.sample.panel
    months = month_index(np.arange(panel.start, panel.stop))

    def headline(column: str) -> dict[str, dict[str, float]]:
        values = table[column].to_dict()
        return {
            "means": {regime: values["", f"mean in {regime}"] for regime in REGIMES},
            "stay": {regime: values["", f"stay in {regime}"] for regime in REGIMES},
            "loadings": {series.id: values[series.id, "loading"] for series in design.series},
        }

    leads = [None] * 2 if kind == INDEPENDENT else (LEADS @ record["leads"]).tolist()
    extras: dict[str, Any] = {
        "lead_months": dict(zip(REGIMES, leads, strict=True)),
        "cycles": KINDS[kind],
        "variance_break": period_name(panel.start + int(record["breaks"].argmax())),
        "degrees_of_freedom": table["estimate"].to_dict()["", "degrees of freedom"],
        "largest_r_hat": float(table["r_hat"].max()),
        "smallest_ess": float(table["ess"].min()),
    }
    tables = {"Posterior and convergence": table.reset_index()}
    curves = {}
    if kind <= SINGLE_SHIFT:
        curves["Posterior of the financial lead"] = pd.DataFrame(
            record["leads"], pd.Index(LEADS, name="months of lead"), [f"Into {regime}" for regime in REGIMES]
        )
    curves["Posterior of the variance break"] = pd.DataFrame({"Probability": record["breaks"]}, months)
    curves["Recession probabilities over all draws"] = pd.DataFrame(
        record["recessions"][:, design.padding :].T, months, ["Economy", "Finance"]
    )
    if "comparison" in record:
        columns = ["log_bayes_factor", "monte_carlo_error"]
        compared = pd.DataFrame(record["comparison"], pd.Index(KINDS, name="cycles"), columns)
        tables["Marginal likelihoods, relative to the best"] = compared
        extras |= compared.to_dict()  # type: ignore[arg-type]
    values = headline("estimate")
    return Estimates(
        converged=_mixing(record) is None,
        log_likelihood=float(record["log_density"]),
        means=values["means"],
        stay=values["stay"],
        loadings=values["loadings"],
        standard_errors=headline("standard_error"),
        table=table[["estimate", "standard_error"]].reset_index(),
        warnings=warnings,
        extras=extras,
        tables=tables,
        curves=curves,
        notes=_notes(design, record),
    )
