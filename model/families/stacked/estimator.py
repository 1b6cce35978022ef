"""`stacked`: a Bayesian switching factor model whose quarterly series load on the quarter's stacked months."""

import pandas as pd

from greenshoots.data.calendar.periods import month_index
from greenshoots.data.monitor.panel import Panel
from greenshoots.model.interface.family import Estimates, Fit
from greenshoots.model.numerics.chains import convergence_warning
from greenshoots.model.one_factor.report import REGIMES, degeneracy
from greenshoots.model.one_factor.specification import FactorParameters
from greenshoots.model.preparation.sample import Sample
from greenshoots.model.preparation.scaling import scale
from greenshoots.model.preparation.shutdowns import shutdown_notes, without_shutdowns
from greenshoots.model.runtime.cache import SavedArrays
from greenshoots.model.runtime.lazy import lazy

from . import report
from .estimation import sample_posterior, thin
from .filter import StackedFilter
from .inference import StackedInference, StackedModel
from .specification import specify

_FILTERED_DRAWS = 16  # for probabilities and forecasts
_INEXACT = "With a shortcut the draws are not from the posterior. Use it only to compare with the paper."


class StackedFit:
    """The posterior on one sample: thinned draws for the tables, and a few of them in a filter."""

    def __init__(self, sample: Sample, saved: SavedArrays) -> None:
        self.sample, self._record, self._specification = sample, saved, specify(sample)
        kim = StackedFilter(self._specification, thin(saved["vectors"], _FILTERED_DRAWS))
        self._model = StackedModel(sample, self._specification, scale(sample), kim)

    def infer(self, panel: Panel) -> StackedInference:
        """Probabilities and forecasts for `panel`, averaged over the stored draws. It never samples."""
        return StackedInference(self._model, self.sample.align(panel).values)

    @lazy
    def _diagnostics(self) -> pd.DataFrame:
        names = [report.label(*key) for key in report.standardised(self._specification, self._record["vectors"])]
        return pd.DataFrame(self._record["diagnostics"], pd.Index(names, name="parameter"), ["r_hat", "ess"])

    @property
    def warnings(self) -> tuple[str, ...]:
        """The sample's own, then poor mixing, degenerate regimes, and the use of an inexact draw."""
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
        """One column's loadings, means and stay probabilities. An early estimate gets its final figure's loading."""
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
        """Posterior means and deviations, with credible intervals and each parameter's R-hat in the tables."""
        specification, saved, panel = self._specification, self._record, self.sample.panel
        table = report.summarise(report.standardised(specification, saved["vectors"]))
        values, diagnostics, inference = self._headline(table, "estimate"), self._diagnostics, self.infer(panel)
        in_own_units = report.as_in_the_paper(
            specification, saved["vectors"], specification.scales(self._model.scaling)
        )
        scaling = self._model.scaling
        sampled = without_shutdowns(saved["recession"][:, None], self.sample, scaling)[:, 0]
        probabilities = {"every draw": sampled, "stored draws": inference.probabilities(panel.stop)[1]}
        chains, kept, discarded = saved["run"].tolist()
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
                *shutdown_notes(self.sample, scaling),
            ),
        )


class StackedEstimator:
    """Gibbs sampling of Koopman and Pacce's model; the options `draws`, `chains` and `seed` set the run."""

    def estimate(self, sample: Sample, near: Fit | None) -> SavedArrays:
        """Chains always start afresh: starting from `near` would hide their disagreement."""
        return sample_posterior(sample)

    def fit(self, sample: Sample, saved: SavedArrays) -> StackedFit:
        """Rebuild the fit from the draws that `estimate` recorded, without sampling."""
        return StackedFit(sample, saved)


ESTIMATOR = StackedEstimator()
