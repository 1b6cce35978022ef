"""What a fitted leading-indicator model makes of one panel.

The tendency is judged on tempered data; the state and the forecasts see an extreme month at its true size.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from greenshoots.data.monitor.panel import Panel
from greenshoots.data.monitor.transforms import QUARTER_WEIGHTS
from greenshoots.data.support.arrays import Floats, Ints
from greenshoots.model.interface.family import Companions, Inference
from greenshoots.model.numerics.mixture import Mixture
from greenshoots.model.preparation.sample import Sample
from greenshoots.model.preparation.scaling import Scaling
from greenshoots.model.runtime.lazy import lazy

from .filter import Posterior
from .specification import STATE, LeadingSpecification
from .state_space import LeadingSystem
from .tendency import Ranking, Tendency, resample, stable

_OUTLIER_PULL = 0.5  # deviations that tempering must take off for a figure to be listed
_NEXT_RELEASES = 3  # months past the data that one pass covers, so that it serves every series


def with_state(values: Floats) -> Floats:
    """`values` (months, n) with an empty first column for the state, which is never observed."""
    return np.column_stack([np.full(len(values), np.nan), values])


@dataclass(frozen=True, eq=False)
class LeadingModel:
    """Parameters and scaling, with what every day's inference from them shares."""

    sample: Sample  # ordered
    scaling: Scaling
    specification: LeadingSpecification
    vector: Floats

    @lazy
    def system(self) -> LeadingSystem:
        """Equations 1 to 4 at the estimates."""
        return self.specification.system(self.vector)

    @property
    def bootstrap(self) -> str:
        """How the state's shocks are resampled: "normal", "simple" or "blocks"."""
        return self.sample.options.get("bootstrap", "simple")

    @lazy
    def _state_equation(self) -> tuple[Ints, Ints, Floats]:
        own = np.flatnonzero(self.specification.terms[:, 0] == STATE)
        return self.specification.terms[own, 1], self.specification.terms[own, 2], self.vector[own]

    @lazy
    def _autoregression(self) -> Floats:
        variables, lags, coefficients = self._state_equation
        autoregression = np.zeros(self.specification.lags)
        autoregression[lags[variables == STATE] - 1] = coefficients[variables == STATE]
        return stable(autoregression)

    @lazy
    def led_system(self) -> LeadingSystem:
        """Its last variable is the state that the leading series would give with no shocks to the state."""
        variables, lags, coefficients = self._state_equation
        own = variables == STATE
        coefficients = np.where(own, self._autoregression[lags - 1], coefficients)
        return self.system.with_derived(np.where(own, len(self.system.steps), variables), lags, coefficients)

    @lazy
    def in_sample(self) -> Posterior:
        """The posterior on the tempered data that the model was estimated on."""
        tempered = self.scaling.temper(self.scaling.standardise(self.sample.panel.values))
        return Posterior(self.system, with_state(tempered), self.sample.panel.start)

    @lazy
    def tendency(self) -> Tendency:
        """The two rankings of section 4, built from the sample's smoothed state and its shocks."""
        variables, lags, coefficients = self._state_equation
        smoothed, depth = self.in_sample.smoothed, self.specification.lags
        # Months without a coincident figure hold no estimate of the state, only a forecast.
        months = np.flatnonzero(self.in_sample.observed[:, list(self.specification.windows)].any(1))
        months = np.arange(months[0], months[-1] + 1)
        past = np.pad(smoothed, ((depth, 0), (0, 0)))[depth + months[:, None] - lags, variables]
        shocks = smoothed[months, STATE] - past @ coefficients
        distances = resample(shocks, self._autoregression, self.bootstrap, int(self.sample.options.get("seed", 0)))
        return Tendency(Ranking.among(distances), Ranking.among(smoothed[months, STATE]))


class LeadingInference(Inference):
    """The leading model's `Inference`, from transformed `values` (months, n) that begin with the sample."""

    def __init__(self, model: LeadingModel, values: Floats) -> None:
        self._model, self._ids, self._start = model, model.specification.ids, model.sample.panel.start
        self._standardised = model.scaling.standardise(values)
        self._tempered = model.scaling.temper(self._standardised)
        self._posteriors: dict[int, Posterior] = {}

    @lazy
    def _judged(self) -> Posterior:
        return Posterior(self._model.led_system, with_state(self._tempered), self._start)

    def _paths(self, stop: int) -> tuple[Floats, Floats]:
        """Every variable, filtered and smoothed, and forecast past the data."""
        months, judged = max(stop - self._start, 0), self._judged
        known, variables = judged.smoothed.shape
        smoothed = judged.system.run_forward(
            judged.smoothed, np.zeros((max(months - known, 0), variables)), self._start
        )
        return np.vstack([judged.filtered, smoothed[known:]])[:months], smoothed[:months]

    def probabilities(self, stop: int) -> tuple[Floats, Floats]:
        """The tendency (equation 8) of the filtered and of the smoothed state, before month `stop`."""
        filtered, smoothed = (self._model.tendency(path[:, STATE], path[:, -1]) for path in self._paths(stop))
        return filtered, smoothed

    def _at_true_size(self, months: int) -> Posterior:
        months = max(months, len(self._tempered) + _NEXT_RELEASES)
        if months not in self._posteriors:
            self._posteriors[months] = Posterior(
                self._model.system, with_state(self._standardised), self._start, months
            )
        return self._posteriors[months]

    def factor(self, first: int, stop: int, *, quarterly: bool = False) -> Mixture:
        """The smoothed state in months [first, stop), or its quarter-on-quarter form, as one normal."""
        positions = np.arange(first, stop) - self._start
        if not quarterly:
            return _read(self._at_true_size(stop - self._start), STATE, positions)
        lags = np.arange(len(QUARTER_WEIGHTS))
        system = self._model.system.with_derived(np.full_like(lags, STATE), lags, np.array(QUARTER_WEIGHTS))
        return _read(Posterior(system, with_state(self._standardised), self._start, stop - self._start), -1, positions)

    def forecast(self, series_id: str, months: Sequence[int], *, quarterly: bool = False) -> Mixture:
        """Releases only: the state says nothing of the size of growth (section 5.4), so there is no nowcast."""
        if quarterly or series_id not in self._ids:
            return Mixture.unknown(len(months))
        positions, column, scaling = np.array(months) - self._start, self._ids.index(series_id), self._model.scaling
        found = _read(self._at_true_size(int(positions.max()) + 1), 1 + column, positions)
        centres, scale = scaling.centre(np.maximum(positions, 0))[:, [column]], scaling.scales[column]
        return Mixture(found.weights, centres + scale * found.means, scale * found.deviations)

    def companions(self, stop: int) -> Companions:
        """The state that the leading series alone imply, if the model has any."""
        if not self._model.specification.leading:
            return Companions()
        return Companions(indexes={"State implied by the leading series": self._paths(stop)[1][:, -1]})

    def residuals(self) -> Panel:
        """The standardised one-step forecast errors of the figures at their true size."""
        errors = Posterior(self._model.system, with_state(self._standardised), self._start).errors
        return Panel(self._ids, self._start, errors[:, 1:])

    def outliers(self) -> list[tuple[str, int, float]]:
        """Series, month and standardised size of each figure that tempering moved by over half a deviation."""
        pulled = np.argwhere(np.abs(self._standardised - self._tempered) > _OUTLIER_PULL).tolist()
        return [(self._ids[column], self._start + t, float(self._standardised[t, column])) for t, column in pulled]


def _read(posterior: Posterior, variable: int, positions: Ints) -> Mixture:
    inside = np.maximum(positions, 0)
    exists = (positions >= 0) & (posterior.precisions[inside, variable] > 0)
    variances = posterior.variances(int(inside.min(initial=len(posterior.precisions))))
    means, variances = (np.where(exists, part[inside, variable], np.nan) for part in (posterior.smoothed, variances))
    return Mixture(np.ones((len(positions), 1)), means[:, None], np.sqrt(variances)[:, None])
