"""One member of the pool: a set of equations under the regimes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from greenshoots.data.support.arrays import Floats
from greenshoots.model.preparation.sample import Sample
from greenshoots.model.preparation.scaling import Scaling, trend_and_spread
from greenshoots.model.runtime.lazy import lazy

from . import priors
from .anchor import Anchor, find_anchor
from .estimation import Measurement, Regressions, estimate_measurement
from .filter import RegimeFilter
from .kernels.arrays import Equations, Figures, RegimeSystem
from .priors import Approach, Cycle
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


class History:
    """A sample as every member sees it: merged figures, their trends, and the anchor."""

    def __init__(self, sample: Sample) -> None:
        self.sample, self.indicators = sample, Indicators.of(sample)
        values, periods, _ = self.figures = self.indicators.merge(sample.panel)
        definition = sample.definition
        self.target = definition.final_of(definition[definition.target]).id if definition.target else None
        self.anchor: Anchor = find_anchor(self.indicators, values, sample.panel.start, self.target)
        self.anchor_column = values.shape[1] if self.anchor.column is None else self.anchor.column
        if self.anchor.column is None:  # a composite is one more column, after the indicators
            values = np.column_stack([values, self.anchor.values])
            periods = np.column_stack([periods, ~np.isnan(self.anchor.values)])
        self.anchored = Figures(values, periods)
        trends, self.spreads = zip(*(trend_and_spread(column) for column in values.T), strict=True)
        self.trends = np.column_stack(trends)


class Design:
    """A sample under one `Approach`: its scaling and the form of its equations."""

    def __init__(self, history: History, approach: Approach) -> None:
        self.history, self.approach = history, approach
        values, periods, _ = history.anchored
        self._recency = 0.5 ** (np.arange(len(values), 0, -1) / approach.half_life)
        distances = values - history.trends
        # The pace over k periods varies less than one period's figure, by about the root of k.
        sizes = distances * np.sqrt(np.where(periods, periods, np.nan))
        scales = np.array(
            [_recent_spread(one, self._recency, spread) for one, spread in zip(sizes.T, history.spreads, strict=True)]
        )
        self._standardised = Figures(np.ascontiguousarray(distances / scales), np.ascontiguousarray(periods))
        count, column = len(history.indicators.series), history.anchor_column
        self.scaling = Scaling(history.trends[:, :count], scales[:count], np.full(count, np.inf))
        self.trend = history.anchor.trend(history.trends[-1, column], scales[column])
        forms = [equation_for(series, approach) for series in history.indicators.series]
        forms[column : column + 1] = [Equation(history.anchor.signal, 3)]
        self.regressions = Regressions(forms)

    def standardise(self, figures: Figures) -> Figures:
        """Any day's merged figures, less their trends and in their deviations."""
        return figures._replace(values=np.ascontiguousarray(self.scaling.standardise(figures.values)))

    def estimate(self) -> Measurement:
        """The slow step."""
        return estimate_measurement(self._standardised, self.regressions, self.history.anchor_column, self._recency)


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
        return "sceptic" if self.sceptical else self.design.approach.name

    @lazy
    def variances(self) -> Floats:
        """(n,) the noise variances that the filter uses."""
        history, cycle = self.design.history, self.cycle
        survey = priors.SCEPTICS_DISCOUNT if self.sceptical else cycle.trusted_discount
        discounts = [survey if one.is_survey_level else cycle.hard_discount for one in history.indicators.series]
        if history.anchor.column is not None:
            discounts[history.anchor.column] = cycle.trusted_discount
        return np.asarray((self.measurement.variances * self.measurement.crowding)[: len(discounts)] * discounts)

    def standardise(self, figures: Figures) -> Figures:
        """Any day's figures as its filter reads them. A month so far is discounted like the rest of the noise."""
        figures = self.design.standardise(figures)
        if not figures.blur.size:
            return figures
        discounts = self.variances / self.measurement.variances[: len(self.variances)]
        return figures._replace(blur=figures.blur * discounts / self.design.scaling.scales**2)

    @lazy
    def filter(self) -> RegimeFilter:
        """The filter for its state space."""
        regressions, count = self.design.regressions, len(self.variances)
        whole = regressions.equations(self.measurement.coefficients, self.measurement.variances)
        # A composite anchor, the last row, is not read again: its parts are.
        equations = Equations(
            whole.rows[:count], whole.lengths[:count], whole.own[:count], whole.steps[:count], self.variances
        )
        size = max(len(QUARTER) + LAG, equations.rows.shape[1])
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
                self.cycle.shock**2,
                self.cycle.tail,
                priors.EXTREME,
                priors.JOLT_GAIN,
                priors.JOLT_ECHO,
                priors.JOLT_NOISE,
                priors.REBOUND,
                priors.COLLAPSE,
                priors.COLLAPSE_GAIN,
                priors.COLLAPSE_MOST,
            )
        )

    def variants(self, pairs: int) -> list[Self]:
        """Members with the estimated loadings, noise and trend redrawn from their sampling distributions.

        The draws are seeded and come in opposite pairs, of which it has its weight's share.
        """
        found, random = self.measurement, np.random.default_rng(0)
        # Growth is persistent, so that a year of it tells about as much as two independent quarters.
        trend_error = np.sqrt(2 / found.figures[self.design.history.anchor_column])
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
    """A member per approach. Part of the last doubts surveys, since gloom is not always followed by a fall."""
    members = [Member(one, found, cycle, one.approach.weight) for one, found in zip(designs, measurements, strict=True)]
    surveys = [one.is_survey_level for one in designs[0].history.indicators.series]
    if any(surveys) and not all(surveys):
        last = members.pop()
        members.append(replace(last, weight=last.weight - priors.SCEPTICS_WEIGHT))
        members.append(replace(last, weight=priors.SCEPTICS_WEIGHT, sceptical=True))
    return members
