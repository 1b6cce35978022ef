"""`stacked`: a Bayesian switching factor model whose quarterly series load on the quarter's stacked months."""

import numpy as np
import pandas as pd

from greenshoots.data.arrays import Floats
from greenshoots.data.panel import Panel
from greenshoots.data.periods import month_index
from greenshoots.model.interface.family import Estimates, Fit
from greenshoots.model.numerics.chains import Draws, convergence_warning, diagnose, run_chains
from greenshoots.model.one_factor.report import REGIMES, degeneracy
from greenshoots.model.one_factor.specification import FactorParameters
from greenshoots.model.preparation.sample import Sample
from greenshoots.model.preparation.scaling import scale
from greenshoots.model.runtime.cache import Record
from greenshoots.model.runtime.lazy import lazy

from . import report
from .estimation import Chain
from .filter import Filter
from .inference import StackedInference, StackedModel
from .priors import priors_for
from .specification import specify

_USUAL = {"draws": 10_000, "chains": 4, "seed": 0}
_KEPT_DRAWS = 2000  # for the tables
_FILTERED_DRAWS = 16  # for probabilities and forecasts
_INEXACT = "With a shortcut the draws are not from the posterior. Use it only to compare with the paper."


def _evenly(vectors: Floats, count: int) -> Floats:
    count = min(count, len(vectors))
    return vectors[(2 * np.arange(count) + 1) * len(vectors) // (2 * count)]


class StackedFit:
    def __init__(self, sample: Sample, record: Record) -> None:
        self.sample, self._record, self._specification = sample, record, specify(sample)
        kim = Filter(self._specification, _evenly(record["vectors"], _FILTERED_DRAWS))
        self._model = StackedModel(sample, self._specification, scale(sample), kim)

    def infer(self, panel: Panel) -> StackedInference:
        return StackedInference(self._model, self.sample.align(panel).values)

    @lazy
    def _diagnostics(self) -> pd.DataFrame:
        names = [report.label(*key) for key in report.standardised(self._specification, self._record["vectors"])]
        return pd.DataFrame(self._record["diagnostics"], pd.Index(names, name="parameter"), ["r_hat", "ess"])

    @property
    def warnings(self) -> tuple[str, ...]:
        return self._warnings

    @lazy
    def _warnings(self) -> tuple[str, ...]:
        mean = self._specification.unpack(self._record["vectors"].mean(0))
        cycle = FactorParameters(mean.loadings, mean.autoregressions, mean.variances, mean.means, mean.stay)
        degenerate = degeneracy(cycle, self._record["recession"], self.sample.robust)
        layout, unsettled = self._specification.layout, convergence_warning(self._diagnostics)
        inexact = None if layout.exact_factor and (layout.exact_regimes or not layout.switching_mean) else _INEXACT
        return tuple(filter(None, (*self.sample.warnings, unsettled, degenerate, inexact)))

    def _headline(self, table: pd.DataFrame, column: str) -> dict[str, dict[str, float]]:
        lookup = dict(zip(zip(table["series"], table["parameter"], strict=True), table[column].tolist(), strict=True))
        finals = {series.id: self.sample.definition.final_of(series).id for series in self.sample.series}
        return {
            "loadings": {
                name: lookup[final, "loading"] for name, final in finals.items() if (final, "loading") in lookup
            },
            "means": {regime: lookup["", f"mean in {regime}"] for regime in REGIMES},
            "stay": {regime: lookup["", f"stay in {regime}"] for regime in REGIMES},
        }

    def estimates(self) -> Estimates:
        specification, record, panel = self._specification, self._record, self.sample.panel
        table = report.summarise(report.standardised(specification, record["vectors"]))
        values, diagnostics, inference = self._headline(table, "estimate"), self._diagnostics, self.infer(panel)
        in_own_units = report.as_in_the_paper(
            specification, record["vectors"], specification.scales(self._model.scaling)
        )
        probabilities = {"every draw": record["recession"], "stored draws": inference.probabilities(panel.stop)[1]}
        chains, kept, discarded = record["run"].tolist()
        return Estimates(
            converged=convergence_warning(diagnostics) is None,
            log_likelihood=float(inference.regimes.log_likelihoods.mean()),
            means=values["means"],
            stay=values["stay"],
            loadings=values["loadings"],
            standard_errors=self._headline(table, "standard_error"),
            table=table[["series", "parameter", "estimate", "standard_error"]],
            warnings=self.warnings,
            extras={
                "chains": chains,
                "draws": kept + discarded,
                "largest_r_hat": float(diagnostics["r_hat"].max()),
                "smallest_ess": float(diagnostics["ess"].min()),
            },
            tables={
                "Credible intervals, in each series’ own units": report.summarise(in_own_units),
                "Chain diagnostics": diagnostics.reset_index(),
            },
            curves={
                "Smoothed recession probability": pd.DataFrame(
                    probabilities, month_index(range(panel.start, panel.stop))
                )
            },
            notes=(
                f"Estimates and standard errors are posterior means and deviations, from {kept:,} draws after "
                f"{discarded:,} were discarded.",
                f"Probabilities, forecasts and the log likelihood are averages over {_FILTERED_DRAWS} stored draws.",
            ),
        )


class StackedEstimator:
    def estimate(self, sample: Sample, near: Fit | None) -> Record:
        """Chains always start afresh: starting from `near` would hide their disagreement."""
        specification, scaling = specify(sample), scale(sample)
        values = specification.arrange(scaling.temper(scaling.standardise(sample.panel.values)))
        priors = priors_for(sample, specification, scaling)
        draws, chains, seed = (int(sample.options.get(name, usual)) for name, usual in _USUAL.items())
        burn_in = draws // 5 // chains  # the paper's share

        def named_draws(found: Draws) -> report.Named:
            return report.standardised(specification, found["vectors"])

        found = run_chains(
            lambda rng: Chain(specification, priors, values, rng).advance,
            chains=chains,
            draws=draws - chains * burn_in,
            burn_in=burn_in,
            seed=seed,
            until_mixed=None if "draws" in sample.options else lambda found: named_draws(found).values(),
        )
        named = named_draws(found)
        vectors = found["vectors"].reshape(-1, specification.size)
        return {
            "vectors": _evenly(vectors, _KEPT_DRAWS),
            "recession": found["sum_recession"].mean(0)[specification.lead_in :],
            "diagnostics": diagnose({report.label(*key): one for key, one in named.items()}).to_numpy(),
            "run": np.array([chains, len(vectors), chains * burn_in]),
        }

    def fit(self, sample: Sample, record: Record) -> StackedFit:
        return StackedFit(sample, record)


ESTIMATOR = StackedEstimator()
