"""`leading`: a state of the economy that leading indicators help to forecast, ranked against its own history."""

from dataclasses import replace
from statistics import NormalDist

import numpy as np
import pandas as pd

from greenshoots.data.calendar.periods import period_name
from greenshoots.data.monitor.dataset import is_constant
from greenshoots.data.monitor.panel import Panel
from greenshoots.model.interface.family import Estimates, Fit
from greenshoots.model.numerics.optimise import curvature_at
from greenshoots.model.preparation.sample import Sample
from greenshoots.model.preparation.scaling import Scaling, scale
from greenshoots.model.runtime.cache import SavedArrays
from greenshoots.model.runtime.lazy import lazy

from . import report
from .estimation import LeadingProblem, covariance_from, eliminate
from .inference import LeadingInference, LeadingModel, with_state
from .specification import STATE, faces_down, ordered, specify

_HOLD_OUT_MONTHS = 12
_USUAL_SIGNIFICANCE = 5  # percent


def _pose(sample: Sample) -> tuple[Scaling, LeadingProblem]:
    scaling = scale(sample)
    data = with_state(scaling.temper(scaling.standardise(sample.panel.values)))
    return scaling, LeadingProblem(specify(sample), data, sample.panel.start)


class LeadingFit:
    """The leading-indicator model with the terms that survived elimination; a `Fit`."""

    def __init__(self, sample: Sample, saved: SavedArrays) -> None:
        self.sample, self.saved = sample, saved
        in_order = ordered(sample)
        scaling, general = _pose(in_order)
        self._problem = replace(general, specification=replace(general.specification, terms=saved["terms"]))
        self.model = LeadingModel(in_order, scaling, self._problem.specification, saved["vector"])

    def infer(self, panel: Panel) -> LeadingInference:
        """Apply these parameters to the sample's series in `panel`."""
        return LeadingInference(self.model, self.model.sample.align(panel).values)

    @property
    def warnings(self) -> tuple[str, ...]:
        """Series left out, the lack of a leading series, a failure to converge, and shocks that do not fade."""
        return self._warnings

    @lazy
    def _warnings(self) -> tuple[str, ...]:
        found = [*self.sample.warnings]
        if not self.model.specification.leading:
            found.append(
                "There is no leading series, so the state is forecast from its own past alone. "
                'Add one with role = "leading" or "financial".'
            )
        if not self.saved["converged"]:
            found.append("The estimates did not converge. Check for series that repeat each other.")
        if not report.is_mean_reverting(self.model):
            found.append("Shocks do not fade in this fit, so its forecasts drift. Transform any series with a trend.")
        return tuple(found)

    def _hold_out(self) -> dict[str, pd.DataFrame]:
        """Scaling, elimination and estimation are all redone without the last year."""
        sample = self.model.sample
        panel = sample.panel.between(sample.panel.start, sample.panel.stop - _HOLD_OUT_MONTHS)
        finals = (panel.column(series.id) for series in sample.series if not series.estimate_of)
        if any(is_constant(column[~np.isnan(column)]) for column in finals):
            return {}
        earlier = replace(sample, panel=panel)
        return report.hold_out_tables(LeadingFit(earlier, ESTIMATOR.estimate(earlier, None)).model, sample.panel)

    def _outlook(self) -> pd.DataFrame:
        panel = self.sample.panel
        tendency = self.infer(panel).probabilities(panel.stop + 12)[1][-13:]
        return pd.DataFrame(
            {"Tendency": tendency}, pd.RangeIndex(13, name=f"months after {period_name(panel.stop - 1)}")
        )

    def estimates(self) -> Estimates:
        """The parameters, tests and impulse responses. The hold-out errors cost a second estimation."""
        return self._estimates

    @lazy
    def _estimates(self) -> Estimates:
        model, specification, eliminated = self.model, self.model.specification, self.saved["eliminated"]
        table = report.parameter_table(model, covariance_from(curvature_at(self._problem.objective, model.vector)))
        loadings = table.iloc[np.flatnonzero(specification.is_loading)].set_index("series")
        finals = {s.id: self.sample.definition.final_of(s).id for s in specification.series if s.coincident}
        values, errors = (
            {name: float(loadings[column][final]) for name, final in finals.items()}
            for column in ("estimate", "standard_error")
        )
        drivers = specification.terms[specification.terms[:, 0] == STATE, 1]
        leaders = [specification.ids[j - 1] for j in specification.leading if j in drivers]
        idle = [specification.series[j - 1].name for j in specification.leading if j not in drivers]
        notes = [f"Backward elimination dropped {len(eliminated)} terms and kept {len(specification.terms)}."]
        if idle:
            notes.append(f"No lag of these helps to forecast the state directly: {'; '.join(idle)}.")
        return Estimates(
            converged=bool(self.saved["converged"]),
            log_likelihood=model.in_sample.log_likelihood,
            means=None,
            stay=None,
            loadings=values,
            standard_errors={"loadings": errors},
            table=table,
            warnings=self.warnings,
            extras={"bootstrap": model.bootstrap, "leading_series": leaders, "terms_eliminated": len(eliminated)},
            tables={
                **self._hold_out(),
                "Joint tests of constant variance": report.constant_variance(model),
                "Eliminated terms": report.eliminated_terms(specification, eliminated),
            },
            curves={"The tendency over the next year": self._outlook(), **report.impulse_responses(model)},
            notes=tuple(notes),
        )


class LeadingEstimator:
    """The `Estimator` of the leading-indicator model."""

    def estimate(self, sample: Sample, near: Fit | None) -> SavedArrays:
        """Keep the terms of `near` if it has the same series; otherwise eliminate from the general model."""
        sample = ordered(sample)
        _, problem = _pose(sample)
        if isinstance(near, LeadingFit) and near.model.specification.series == problem.specification.series:
            problem = replace(problem, specification=near.model.specification)
            optimum, eliminated = problem.refine(near.model.vector), near.saved["eliminated"]
        else:
            level = int(sample.options.get("significance", _USUAL_SIGNIFICANCE)) / 100
            problem, optimum, eliminated = eliminate(problem, NormalDist().inv_cdf(1 - level / 2))
        specification, vector = problem.specification, optimum.vector
        if faces_down(sample, specification, vector):
            vector = specification.mirrored(vector)
            flips = (eliminated[:, 0] == STATE) != (eliminated[:, 1] == STATE)
            eliminated = np.column_stack([eliminated[:, :3], np.where(flips, -1, 1) * eliminated[:, 3]])
        converged = np.array(optimum.converged)
        return {"terms": specification.terms, "vector": vector, "eliminated": eliminated, "converged": converged}

    def fit(self, sample: Sample, saved: SavedArrays) -> LeadingFit:
        """Rebuild the fit from the terms and coefficients in `saved`."""
        return LeadingFit(sample, saved)


ESTIMATOR = LeadingEstimator()
