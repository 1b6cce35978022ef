"""The one interface every model offers, so that replay, news and pages never ask which they hold.

Where a model has no answer (no probability, no GDP) it returns NaN.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any, NamedTuple, Protocol

import numpy as np
import pandas as pd

from greenshoots.data.monitor.definition import Role
from greenshoots.data.monitor.panel import Panel
from greenshoots.data.support.arrays import Floats
from greenshoots.model.numerics.mixture import Mixture
from greenshoots.model.preparation.sample import Sample
from greenshoots.model.runtime.cache import SavedArrays
from greenshoots.model.runtime.display import Result
from greenshoots.model.runtime.measure import CHANCE, TENDENCY, Measure

OUTLOOK_MONTHS = 12


@dataclass(frozen=True, eq=False)
class Estimates(Result):
    """A model's parameters, in the units of the standardised data. Get them from `Day.fit`.

    Attributes
    ----------
    converged : bool
        Whether the optimiser reached a maximum or, for a Bayesian model, the chains agree.
    log_likelihood : float
        Of the standardised data, at the estimates.
    means : dict or None
        The factor's mean in `expansion` and in `recession`. None for a model without regimes.
    stay : dict or None
        The chance that each of those regimes lasts another month.
    loadings : dict
        By series id: how far the series moves with the factor.
    standard_errors : dict of dict
        Under `means`, `stay` and `loadings`, keyed like those fields.
    table : DataFrame
        Every parameter: `series`, `parameter`, `estimate` and `standard_error`.
    warnings : tuple of str
        Reasons to distrust this fit.
    extras : dict
        Headline figures that only this model has, such as `lead_months`.
    tables : dict of DataFrame
        The model's further results, by title.
    curves : dict of DataFrame
        Results to be drawn, by title: a line per column over a named index.
    notes : tuple of str
        What else a reader should know about this fit.
    information_gain : DataFrame or None
        By series: its `loading`, its `signal_to_noise` ratio, and its `information_gain`, which is how much better
        the regimes are told apart with it than without. Only from the switching and univariate models.
    """

    converged: bool
    log_likelihood: float
    means: dict[str, float] | None
    stay: dict[str, float] | None
    loadings: dict[str, float]
    standard_errors: dict[str, dict[str, float]]
    table: pd.DataFrame
    warnings: tuple[str, ...] = ()
    extras: dict[str, Any] = field(default_factory=dict)
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    curves: dict[str, pd.DataFrame] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    information_gain: pd.DataFrame | None = None


@dataclass(frozen=True, eq=False)
class Companions:
    """The smoothed monthly paths that a model has beside its factor and its probability, each under its label."""

    indexes: Mapping[str, Floats] = field(default_factory=dict)
    probabilities: Mapping[str, Floats] = field(default_factory=dict)


class Depth(NamedTuple):
    """One kind of recession in a month."""

    kind: str
    probability: float
    growth: float  # of the target over a quarter, at that month's pace


class Inference(Protocol):
    """What one fit makes of one panel. Months run from the sample's start.

    A model inherits the methods that have a body, unless it has more to say.
    """

    def probabilities(self, stop: int) -> tuple[Floats, Floats]:
        """Filtered and smoothed recession probabilities before month `stop`; forecasts past the data."""

    @property
    def onset(self) -> float:
        """The usual monthly chance that an expansion ends."""
        return math.nan

    def outlook(self, month: int) -> tuple[Floats, Floats]:
        """For each of the twelve months after `month`: the chance of recession in it, and in any through it."""
        inside = self.probabilities(month + 1 + OUTLOOK_MONTHS)[1][-OUTLOOK_MONTHS:]
        within = 1 - (1 - inside[0]) * (1 - self.onset) ** np.arange(OUTLOOK_MONTHS)
        return inside, np.full(OUTLOOK_MONTHS, np.nan) if math.isnan(self.onset) else np.maximum(within, inside)

    def probability_range(self, month: int) -> tuple[float, float]:
        """How far the probability for `month` could move with the parameters."""
        return math.nan, math.nan

    def depths(self, month: int) -> list[Depth]:
        """The probability for `month`, split by how deep the recession is."""
        return []

    def factor(self, first: int, stop: int, *, quarterly: bool = False) -> Mixture:
        """The smoothed factor, or its quarter-on-quarter form."""

    def forecast(self, series_id: str, months: Sequence[int], *, quarterly: bool = False) -> Mixture:
        """A series after its transform. `quarterly` turns a monthly series into quarters ending then."""

    def companions(self, stop: int) -> Companions:
        """The model's further paths, before month `stop`."""
        return Companions()

    def residuals(self) -> Panel:
        """Standardised one-step forecast errors of the series it reads, at their true size: never tempered."""

    def outliers(self) -> list[tuple[str, int, float]]:
        """Series, month and size in deviations of each figure whose influence was limited."""


class Fit(Protocol):
    """A model with its parameters estimated, which can then be applied to any day's figures."""

    @property
    def sample(self) -> Sample:
        """The data that it was estimated on."""

    @property
    def warnings(self) -> tuple[str, ...]:
        """Reasons to distrust it, as sentences."""

    def estimates(self) -> Estimates:
        """Its parameters with their standard errors, which may take a while."""

    def infer(self, panel: Panel) -> Inference:
        """Apply its parameters and scaling, unchanged, to a panel of transformed figures."""


class Estimator(Protocol):
    """Estimation in two steps, so that the slow one's result can be cached or come from another machine."""

    def estimate(self, sample: Sample, near: Fit | None) -> SavedArrays:
        """The slow step. `near` is this estimator's fit to similar data, to start from."""

    def fit(self, sample: Sample, saved: SavedArrays) -> Fit:
        """The quick step: rebuild the fit from the arrays that `estimate` made of the same sample."""


@dataclass(frozen=True)
class Family:
    """A model's entry in the registry: what it reads and gives, known without importing its code."""

    name: str
    title: str
    paper: str
    roles: tuple[Role, ...] = ("hard", "soft")  # the series it reads
    outlook_roles: tuple[Role, ...] = ()  # those that move only its outlook, and not under `--plain`
    anchored: bool = False  # its factor is growth in deviations of the target, and has crashes; not under `--plain`
    reads_spans: bool = False  # a change across a gap is an observation on the months spanned; not under `--plain`
    gives_probability: bool = True
    gives_gdp: bool = True
    is_gdp_benchmark: bool = False  # the others' GDP forecasts are set beside its own
    reads_one_series: bool = False
    slow: bool = False  # a fit takes many seconds, so pages do not wait for a replay of all history
    caution: str = ""  # how its probability differs from the others', if it does
    options: Mapping[str, tuple[str, ...] | range | None] = field(default_factory=dict)  # choices; None: a series' id
    chosen: Mapping[str, str] = field(default_factory=dict)  # the options given, as in `stacked:draws=50000`

    @property
    def measure(self) -> Measure:
        """What its probability is called."""
        return TENDENCY if self.caution else CHANCE

    @property
    def estimator(self) -> Estimator:
        """From the folder named after the model; imported on first use, because numba is slow to load."""
        folder = self.name.replace("-", "_")
        estimator: Estimator = import_module(f"greenshoots.model.families.{folder}.estimator").ESTIMATOR
        return estimator
