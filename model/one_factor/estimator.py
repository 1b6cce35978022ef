"""Estimating the one-factor model, with two regimes or with an autoregression instead."""

from dataclasses import dataclass

import numpy as np

from greenshoots.data.monitor.panel import Panel
from greenshoots.model.interface.family import Estimates, Fit
from greenshoots.model.preparation.orientation import upward_weights
from greenshoots.model.preparation.sample import Sample
from greenshoots.model.preparation.scaling import Scaling, scale
from greenshoots.model.preparation.shutdowns import shutdown_notes, without_shutdowns
from greenshoots.model.runtime.cache import SavedArrays
from greenshoots.model.runtime.lazy import lazy

from . import report
from .estimation import FactorProblem, Solution
from .inference import FactorInference, FactorModel
from .information_gain import gain_curves, gain_table
from .likelihood import Likelihood
from .priors import FactorPrior, prior_for
from .specification import FactorSpecification, specify_factor_model


class FactorFit:
    """The one-factor model at its estimates; a `Fit`."""

    def __init__(
        self, sample: Sample, scaling: Scaling, solution: Solution, converged: bool, notes: tuple[str, ...] = ()
    ) -> None:
        self.sample, self.solution, self._converged, self._notes = sample, solution, converged, notes
        specification = solution.problem.specification
        self.model = FactorModel(sample, specification, specification.unpack(solution.vector), scaling)

    def infer(self, panel: Panel) -> FactorInference:
        """Apply these parameters to the sample's series in `panel`."""
        return FactorInference(self.model, self.sample.align(panel).values)

    @property
    def warnings(self) -> tuple[str, ...]:
        """Series left out, a failure to converge, and regimes that do not look like a business cycle."""
        return self._warnings

    @lazy
    def _warnings(self) -> tuple[str, ...]:
        found: list[str | None] = [*self.sample.warnings]
        if not self._converged:
            found.append("The estimates did not converge. Check for series that repeat each other.")
        if self.model.specification.switching:
            _, smoothed = self.infer(self.sample.panel).probabilities(self.sample.panel.stop)
            found.append(report.degeneracy(self.model.parameters, smoothed, self.sample.robust))
        return tuple(filter(None, found))

    def estimates(self) -> Estimates:
        """The parameters with delta-method standard errors and, given regimes, each series' information gain."""
        specification = self.model.specification
        table = report.parameter_table(self.solution)
        values = report.headline(table, "estimate", specification)
        gains, curves = None, {}
        if specification.switching:
            gap = values["means"]["expansion"] - values["means"]["recession"]
            gains = gain_table(specification, self.model.parameters, gap)
            curves = gain_curves(gains, self.model.parameters.stay, gap)
        return Estimates(
            converged=self._converged,
            log_likelihood=Likelihood(specification, self.solution.problem.data)(self.solution.vector),
            means=values.get("means"),
            stay=values.get("stay"),
            loadings=values["loadings"],
            standard_errors=report.headline(table, "standard_error", specification),
            table=table,
            warnings=self.warnings,
            tables={} if gains is None else {"What each indicator is worth": gains},
            curves=curves,
            notes=self._notes,
            information_gain=gains,
        )


@dataclass(frozen=True)
class FactorEstimator:
    """The `Estimator` of the one-factor model. `usual_factor_lags` serves where the monitor asks for none."""

    switching: bool
    usual_factor_lags: int
    skips_shutdowns: bool = False

    def prior(self, sample: Sample, specification: FactorSpecification) -> FactorPrior:
        """The prior whose posterior mode is sought."""
        return prior_for(sample, specification)

    def _pose(self, sample: Sample) -> tuple[Scaling, FactorProblem]:
        factor_lags = sample.definition.model.factor_lags or self.usual_factor_lags
        specification = specify_factor_model(sample, factor_lags, switching=self.switching)
        scaling = scale(sample)
        data = scaling.temper(scaling.standardise(sample.panel.values))
        if self.skips_shutdowns:
            data = without_shutdowns(data, sample, scaling)
        prior = self.prior(sample, specification)
        upwards = np.array(list(upward_weights(sample, scaling).values()))
        return scaling, FactorProblem(specification, data, prior, upwards)

    def estimate(self, sample: Sample, near: Fit | None) -> SavedArrays:
        """Maximise from `near` if it has the same specification, and otherwise from several starting points."""
        _, problem = self._pose(sample)
        if isinstance(near, FactorFit) and near.model.specification == problem.specification:
            optimum = problem.refine(near.solution)
        else:
            optimum = problem.search()
        return {"vector": optimum.vector, "converged": np.array(optimum.converged)}

    def fit(self, sample: Sample, saved: SavedArrays) -> FactorFit:
        """Rebuild the fit from the parameter vector in `saved`."""
        scaling, problem = self._pose(sample)
        notes = shutdown_notes(sample, scaling) if self.skips_shutdowns else ()
        return FactorFit(sample, scaling, Solution(problem, saved["vector"]), bool(saved["converged"]), notes)
