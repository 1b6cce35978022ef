"""`two-step`: a linear factor first, then Hamilton's switching model on its filtered values."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from greenshoots.data.monitor.panel import Panel
from greenshoots.data.support.arrays import Floats
from greenshoots.model.interface.family import Estimates, Fit, Inference
from greenshoots.model.numerics.mixture import Mixture
from greenshoots.model.one_factor import report
from greenshoots.model.one_factor.estimation import FactorProblem, Solution
from greenshoots.model.one_factor.estimator import FactorEstimator, FactorFit
from greenshoots.model.one_factor.filter import KimFilter, extend_probabilities
from greenshoots.model.one_factor.inference import FactorInference
from greenshoots.model.one_factor.priors import FactorPrior, hamilton_prior
from greenshoots.model.one_factor.specification import HAMILTON, FactorSpecification
from greenshoots.model.one_factor.state_space import state_space_for
from greenshoots.model.preparation.sample import Sample
from greenshoots.model.preparation.shutdowns import without_shutdowns
from greenshoots.model.runtime.cache import SavedArrays
from greenshoots.model.runtime.lazy import lazy

from .priors import first_step_prior


class _FirstStep(FactorEstimator):
    """The linear model. Under the robust recipe its factor persists and is tied to the target."""

    def prior(self, sample: Sample, specification: FactorSpecification) -> FactorPrior:
        return first_step_prior(sample, specification)


_FIRST_STEP = _FirstStep(switching=False, usual_factor_lags=2, skips_shutdowns=True)


def _second_step(linear: FactorFit) -> FactorProblem:
    factor = linear.infer(linear.sample.panel).filtered_factor()[:, None]
    factor = without_shutdowns(factor, linear.sample, linear.model.scaling)
    return FactorProblem(HAMILTON, factor, hamilton_prior(linear.sample.robust), np.ones(1))


class _TwoStepInference(Inference):
    """The regimes come from the second step, and everything else from the first."""

    def __init__(self, linear: FactorInference, hamilton: KimFilter, start: int) -> None:
        self._linear, self._hamilton, self._start = linear, hamilton, start

    @lazy
    def _probabilities(self) -> tuple[Floats, Floats]:
        return self._hamilton.probabilities(self._linear.filtered_factor()[:, None])

    def probabilities(self, stop: int) -> tuple[Floats, Floats]:
        return extend_probabilities(*self._probabilities, self._hamilton.parameters.stay, stop - self._start)

    def factor(self, first: int, stop: int, *, quarterly: bool = False) -> Mixture:
        return self._linear.factor(first, stop, quarterly=quarterly)

    @property
    def onset(self) -> float:
        return 1 - float(self._hamilton.parameters.stay[0])

    def residuals(self) -> Panel:
        return self._linear.residuals()

    def outliers(self) -> list[tuple[str, int, float]]:
        return self._linear.outliers()

    def forecast(self, series_id: str, months: Sequence[int], *, quarterly: bool = False) -> Mixture:
        return self._linear.forecast(series_id, months, quarterly=quarterly)


class _TwoStepFit:
    def __init__(self, linear: FactorFit, saved: SavedArrays) -> None:
        self.linear, self.sample = linear, linear.sample
        self._vector, self._converged = saved["second_vector"], bool(saved["second_converged"])
        self._hamilton = KimFilter(state_space_for(HAMILTON, np.zeros((1, 1))), HAMILTON.unpack(self._vector))

    def infer(self, panel: Panel) -> _TwoStepInference:
        return _TwoStepInference(self.linear.infer(panel), self._hamilton, self.sample.panel.start)

    @property
    def warnings(self) -> tuple[str, ...]:
        _, smoothed = self.infer(self.sample.panel).probabilities(self.sample.panel.stop)
        unsettled = None if self._converged else "The second step did not converge. Compare with the switching model."
        degenerate = report.degeneracy(self._hamilton.parameters, smoothed, self.sample.robust)
        return (*self.linear.warnings, *filter(None, (unsettled, degenerate)))

    def estimates(self) -> Estimates:
        first, table = (
            self.linear.estimates(),
            report.parameter_table(Solution(_second_step(self.linear), self._vector)),
        )
        # Hamilton's model is fitted as a factor of unit variance; its loading gives the means their scale.
        loading, _, noise, regimes = (section.start for section in HAMILTON.sections)
        table.loc[[regimes, regimes + 1], ["estimate", "standard_error"]] *= table["estimate"].iloc[loading]
        table.loc[loading, "parameter"] = "deviation within a regime"
        values, errors = (report.headline(table, column, HAMILTON) for column in ("estimate", "standard_error"))
        second = table.drop(index=noise).assign(series="")
        return replace(
            first,
            converged=first.converged and self._converged,
            means=values["means"],
            stay=values["stay"],
            standard_errors=errors | first.standard_errors,
            table=pd.concat([first.table, second], ignore_index=True),
            warnings=self.warnings,
            notes=(
                "The likelihood is the first step’s. The regimes’ standard errors take the factor as known.",
                *first.notes,
            ),
        )


class _TwoStep:
    def estimate(self, sample: Sample, near: Fit | None) -> SavedArrays:
        first = _FIRST_STEP.estimate(sample, near.linear if isinstance(near, _TwoStepFit) else None)
        optimum = _second_step(_FIRST_STEP.fit(sample, first)).search()
        return {**first, "second_vector": optimum.vector, "second_converged": np.array(optimum.converged)}

    def fit(self, sample: Sample, saved: SavedArrays) -> _TwoStepFit:
        return _TwoStepFit(_FIRST_STEP.fit(sample, saved), saved)


ESTIMATOR = _TwoStep()
