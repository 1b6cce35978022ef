"""The one interface every model offers, so that replay, news and pages never ask which they hold.

Where a model has no answer (no probability, no GDP) it returns NaN.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any, Protocol

import pandas as pd

from greenshoots.data.arrays import Floats
from greenshoots.data.definition import Role
from greenshoots.data.panel import Panel
from greenshoots.model.numerics.mixture import Mixture
from greenshoots.model.preparation.sample import Sample
from greenshoots.model.runtime.cache import Record


@dataclass(frozen=True, eq=False)
class Estimates:
    """Parameters, in the units of the standardised data."""

    converged: bool
    log_likelihood: float
    means: dict[str, float] | None  # of the factor, in `expansion` and `recession`
    stay: dict[str, float] | None  # chance that each regime lasts another month
    loadings: dict[str, float]
    standard_errors: dict[str, dict[str, float]]  # keyed like the three fields above
    table: pd.DataFrame  # every parameter: series, parameter, estimate, standard_error
    warnings: tuple[str, ...] = ()
    extras: dict[str, Any] = field(default_factory=dict)  # headline figures that only this model has
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)  # its further results, by title
    curves: dict[str, pd.DataFrame] = field(default_factory=dict)  # by title: a line per column over a named index
    notes: tuple[str, ...] = ()  # what a reader should know about this fit, in plain words
    information_gain: pd.DataFrame | None = None  # by series: loading, signal_to_noise, information_gain


@dataclass(frozen=True, eq=False)
class Companions:
    """The smoothed monthly paths that a model has beside its factor and its probability, each under its label."""

    indexes: Mapping[str, Floats] = field(default_factory=dict)
    probabilities: Mapping[str, Floats] = field(default_factory=dict)


class Inference(Protocol):
    """What one fit makes of one panel. Months run from the sample's start."""

    def probabilities(self, stop: int) -> tuple[Floats, Floats]:
        """Filtered and smoothed recession probabilities before month `stop`; forecasts past the data."""

    def factor(self, first: int, stop: int, *, quarterly: bool = False) -> Mixture:
        """The smoothed factor, or its quarter-on-quarter form."""

    def forecast(self, series_id: str, months: Sequence[int], *, quarterly: bool = False) -> Mixture:
        """A series after its transform. `quarterly` turns a monthly series into quarters ending then."""

    def companions(self, stop: int) -> Companions:
        """The model's further paths, before month `stop`."""

    def residuals(self) -> Panel:
        """Standardised one-step forecast errors of the series it reads."""

    def outliers(self) -> list[tuple[str, int, float]]:
        """Series, month and size in deviations of each figure whose influence was limited."""


class Fit(Protocol):
    @property
    def sample(self) -> Sample: ...

    @property
    def warnings(self) -> tuple[str, ...]: ...

    def estimates(self) -> Estimates: ...

    def infer(self, panel: Panel) -> Inference: ...


class Estimator(Protocol):
    def estimate(self, sample: Sample, near: Fit | None) -> Record:
        """The slow step. `near` is this estimator's fit to similar data, to start from."""

    def fit(self, sample: Sample, record: Record) -> Fit: ...


@dataclass(frozen=True)
class Family:
    name: str
    title: str
    paper: str
    roles: tuple[Role, ...] = ("hard", "soft")  # the series it reads
    gives_probability: bool = True
    gives_gdp: bool = True
    is_gdp_benchmark: bool = False  # the others' GDP forecasts are set beside its own
    reads_one_series: bool = False
    slow: bool = False  # a fit takes many seconds, so pages do not wait for a replay of all history
    caution: str = ""  # how its probability differs from the others', if it does
    options: Mapping[str, tuple[str, ...] | range | None] = field(default_factory=dict)  # choices; None: a series' id
    chosen: Mapping[str, str] = field(default_factory=dict)  # the options given, as in `stacked:draws=50000`

    @property
    def estimator(self) -> Estimator:
        """From the folder named after the model; imported on first use, because numba is slow to load."""
        folder = self.name.replace("-", "_")
        estimator: Estimator = import_module(f"greenshoots.model.families.{folder}.estimator").ESTIMATOR
        return estimator
