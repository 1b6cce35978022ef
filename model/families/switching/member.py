"""One member of the pool: a set of equations under the five regimes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from greenshoots.data.arrays import Floats
from greenshoots.model.preparation.sample import Sample
from greenshoots.model.preparation.scaling import Scaling, trend_and_spread
from greenshoots.model.runtime.lazy import lazy

from . import priors
from .anchor import Anchor, find_anchor
from .estimation import Measurement, Regressions, estimate_measurement
from .filter import RegimeFilter
from .kernels.arrays import Equations, RegimeSystem
from .priors import Cycle, Reading
from .specification import QUARTER, Equation, Indicators, equation_for

LAG = 6  # months after which the filter's view of a month's growth is taken as final
_WINSOR = 2.0  # deviations
_WINSOR_CORRECTION = 1.04  # makes that a standard deviation for normal data


def _recent_spread(distances: Floats, recency: Floats, spread: float) -> float:
    """A winsorised standard deviation in which recent months count for more, starting from the sample's `spread`."""
    seen = ~np.isnan(distances)
    least, sizes, weights = spread / 3, np.abs(distances[seen]), recency[seen]
    for _ in range(4):
        squares = np.minimum(sizes, _WINSOR * spread) ** 2
        spread = max(_WINSOR_CORRECTION * float(np.sqrt(squares @ weights / weights.sum())), least)
    return spread or 1.0


class Figures:
    """A sample as every member sees it: merged figures, their trends, and the anchor."""

    def __init__(self, sample: Sample) -> None:
        self.sample, self.indicators = sample, Indicators.of(sample)
        self.values = self.indicators.merge(sample.panel.values)
        definition = sample.definition
        self.target = definition.final_of(definition[definition.target]).id if definition.target else None
        self.anchor: Anchor = find_anchor(self.indicators, self.values, sample.panel.start, self.target)
        # A composite anchor is one more column, after the indicators.
        self.anchor_column = self.values.shape[1] if self.anchor.column is None else self.anchor.column
        self.anchored = np.column_stack([self.values, *[self.anchor.values] * (self.anchor.column is None)])
        trends, self.spreads = zip(*(trend_and_spread(column) for column in self.anchored.T), strict=True)
        self.trends = np.column_stack(trends)


class Design:
    """A sample under one `Reading`: its scaling and the form of its equations."""

    def __init__(self, figures: Figures, reading: Reading) -> None:
        self.figures, self.reading = figures, reading
        self._recency = 0.5 ** (np.arange(len(figures.values), 0, -1) / reading.half_life)
        distances = (figures.anchored - figures.trends).T
        scales = np.array(
            [_recent_spread(one, self._recency, spread) for one, spread in zip(distances, figures.spreads, strict=True)]
        )
        self._z = np.ascontiguousarray(distances.T / scales)
        count, column = figures.values.shape[1], figures.anchor_column
        self.scaling = Scaling(figures.trends[:, :count], scales[:count], np.full(count, np.inf))
        self.trend = figures.anchor.trend(figures.trends[-1, column], scales[column])
        forms = [equation_for(series, reading) for series in figures.indicators.series]
        forms[column : column + 1] = [Equation(figures.anchor.signal, 3)]
        self.regressions = Regressions(forms)

    def estimate(self) -> Measurement:
        """The slow step."""
        return estimate_measurement(self._z, self.regressions, self.figures.anchor_column, self._recency)


@dataclass(frozen=True, eq=False)
class Member:
    """A design with its estimates and the cycle's constants."""

    design: Design
    measurement: Measurement
    cycle: Cycle
    weight: float
    sceptical: bool = False  # of surveys
    trend_error: float = 0.0  # added to trend growth, in deviations, to try its uncertainty

    @property
    def name(self) -> str:
        """What sets it apart from the others."""
        return "sceptic" if self.sceptical else self.design.reading.name

    @lazy
    def variances(self) -> Floats:
        """(n,) the noise variances that the filter uses."""
        figures, cycle = self.design.figures, self.cycle
        survey = priors.SCEPTICS_DISCOUNT if self.sceptical else cycle.survey_discount
        discounts = [survey if one.is_survey_level else cycle.hard_discount for one in figures.indicators.series]
        if figures.anchor.column is not None:
            discounts[figures.anchor.column] = 1.0
        return np.asarray((self.measurement.variances * self.measurement.crowding)[: len(discounts)] * discounts)

    @lazy
    def filter(self) -> RegimeFilter:
        """The filter for its state space."""
        regressions, count = self.design.regressions, len(self.variances)
        whole = regressions.equations(self.measurement.coefficients, self.measurement.variances)
        # A composite anchor, the last row, is not read again: its parts are.
        equations = Equations(
            whole.rows[:count], whole.lengths[:count], whole.own[:count], whole.steps[:count], self.variances
        )
        size = max(len(QUARTER) + LAG, equations.rows.shape[1]) + 1
        plain = np.array([form.loading_lags == 0 for form in regressions.forms[:count]])
        signals, groups = _distinct(np.where(plain[:, None], regressions.signals[:count, 0], equations.rows), size)
        return RegimeFilter(
            RegimeSystem(
                equations,
                signals,
                groups,
                np.where(plain, self.measurement.coefficients[:count, 0], 1.0),
                self.cycle.transition(),
                self.cycle.means(self.design.trend + self.trend_error),
                self.cycle.shocks,
                priors.TURBULENT,
                np.array([1.0, priors.TURBULENT_NOISE]),
                priors.PERSISTENCE,
                priors.TAIL,
            )
        )

    def variants(self, pairs: int) -> list[Self]:
        """Members with the estimated loadings, noise and trend redrawn from their sampling distributions.

        The draws are seeded and come in opposite pairs, of which it has its weight's share.
        """
        found, random = self.measurement, np.random.default_rng(0)
        # Growth is persistent, so that a year of it tells about as much as two independent quarters.
        trend_error = np.sqrt(2 / found.figures[self.design.figures.anchor_column])
        variants = []
        for _ in range(round(pairs * self.weight)):
            shift = found.standard_errors * random.normal(size=found.coefficients.shape)
            stretch = np.sqrt(2 / (found.figures + 1)) * random.normal(size=len(found.variances))
            trend = float(trend_error * random.normal())
            for sign in (1, -1):
                drawn = replace(
                    found,
                    coefficients=found.coefficients + sign * shift,
                    variances=found.variances * np.exp(sign * stretch),
                )
                variants.append(replace(self, measurement=drawn, trend_error=sign * trend))
        return variants


def _distinct(rows: Floats, size: int) -> tuple[Floats, np.typing.NDArray[np.int64]]:
    """The different rows, padded to `size`, and which of them each row is."""
    numbers: dict[bytes, int] = {}
    groups = np.array([numbers.setdefault(row.tobytes(), len(numbers)) for row in rows])
    signals = np.zeros((len(numbers), size))
    signals[groups, : rows.shape[1]] = rows
    return signals, groups


def pool(designs: Sequence[Design], measurements: Sequence[Measurement], cycle: Cycle) -> list[Member]:
    """A member per reading. Part of the last doubts surveys, since gloom is not always followed by a fall."""
    members = [Member(one, found, cycle, one.reading.weight) for one, found in zip(designs, measurements, strict=True)]
    surveys = [one.is_survey_level for one in designs[0].figures.indicators.series]
    if any(surveys) and not all(surveys):
        last = members.pop()
        members.append(replace(last, weight=last.weight - priors.SCEPTICS_WEIGHT))
        members.append(replace(last, weight=priors.SCEPTICS_WEIGHT, sceptical=True))
    return members
