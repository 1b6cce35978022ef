"""What the pool makes of one panel: the mean of its members' views."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from greenshoots.data.monitor.panel import Panel, change_of
from greenshoots.data.monitor.transforms import QUARTER_WEIGHTS
from greenshoots.data.support.arrays import Floats, Ints
from greenshoots.model.interface.family import OUTLOOK_MONTHS, Depth, Inference
from greenshoots.model.numerics.mixture import Mixture
from greenshoots.model.runtime.lazy import lazy

from .bridge import MONTHS_IN_A_QUARTER, Bridge, by_quarter
from .filter import RECENT_MONTHS
from .kernels.arrays import Figures
from .member import History, Member
from .outlook import Hazard
from .priors import EXTREME, IN_RECESSION, MILD, REGIMES, SEVERE
from .view import MemberView

_OUTLIER = 5.0  # deviations of a one-step error, of which the filter counts little more than half
_USUAL_REVISION = 0.3  # deviations; it counts as one revision among those seen
_VARIANT_PAIRS = 20
_RANGE = (0.05, 0.95)
_NO_RECESSION = 1 - IN_RECESSION
_DEPTHS = (*REGIMES[MILD:], "crash")


@dataclass(frozen=True, eq=False)
class Pool:
    """What every inference from one fit shares."""

    history: History
    members: list[Member]

    @lazy
    def _in_sample(self) -> tuple[Floats, Floats]:
        views = [MemberView(member, self.history.figures) for member in self.members]
        return self.mean([view.run.smoothed for view in views]), self.turbulence(views, views[0].months)

    @lazy
    def bridge(self) -> Bridge:
        """The regression that nowcasts the anchor."""
        return Bridge.estimate(self.members[0].design, self._in_sample[1])

    @lazy
    def hazard(self) -> Hazard | None:
        """How the sample's financial and leading series move the outlook, if it has any."""
        leads = self.history.sample.leads
        return None if leads is None else Hazard.estimate(leads, *self._in_sample, self.members[0].cycle.onset)

    @lazy
    def variants(self) -> list[Member]:
        """The members again, with their parameters redrawn."""
        return [variant for member in self.members for variant in member.variants(_VARIANT_PAIRS)]

    def mean(self, views: Sequence[Floats]) -> Floats:
        """The weighted mean of an array from each member."""
        return np.asarray(sum(member.weight * view for member, view in zip(self.members, views, strict=True)))

    def turbulence(self, views: Sequence[MemberView], stop: int) -> Floats:
        """By month before `stop`: 0 without a jolt, a half with an extreme one, and near 1 in a crash or rebound."""
        return self.mean([1 - 1 / (1 + (view.jolts(stop) / EXTREME) ** 2) for view in views])

    def mix(self, views: Sequence[Mixture]) -> Mixture:
        """The weighted mixture of a distribution from each member."""
        return Mixture(
            np.concatenate([member.weight * view.weights for member, view in zip(self.members, views, strict=True)], 1),
            np.concatenate([view.means for view in views], 1),
            np.concatenate([view.deviations for view in views], 1),
        )

    def revision_deviation(self, column: int) -> float:
        """Between a series' earliest estimate and its final figure, in its own units."""
        values, stages = self.history.sample.panel.values, self.history.indicators.stages[column]
        usual = _USUAL_REVISION * self.members[0].design.scaling.scales[column]
        revisions = np.minimum(np.abs(values[:, stages[-1]] - values[:, stages[0]]), 10 * usual)
        return float(np.sqrt(np.nanmean(np.append(revisions, usual) ** 2)))


def carried(chances: Floats, transition: Floats, months: int) -> Floats:
    """(months, regimes) the regimes' probabilities in the months after one in which they are `chances`."""
    later = np.empty((max(months, 0), len(chances)))
    for month in range(months):
        chances = later[month] = chances @ transition
    return later


class PoolInference(Inference):
    """The default model's `Inference`."""

    def __init__(self, pool: Pool, panel: Panel) -> None:
        self._pool, self._sample, self._panel = pool, pool.history.sample, panel
        self._aligned = self._sample.align(panel)
        self._start, self._months = self._aligned.start, len(self._aligned.values)
        self._figures = pool.history.indicators.merge(self._aligned)
        self.views = [MemberView(member, self._figures) for member in pool.members]
        self._transition = pool.members[0].filter.system.transition

    @lazy
    def _regimes(self) -> tuple[Floats, Floats]:
        runs = [view.run for view in self.views]
        return self._pool.mean([run.filtered for run in runs]), self._pool.mean([run.smoothed for run in runs])

    def _through(self, regimes: Floats, months: int) -> Floats:
        """The regimes' probabilities cut to so many months, or carried on by the Markov chain."""
        if months <= len(regimes):
            return regimes[:months]
        return np.concatenate([regimes, carried(regimes[-1], self._transition, months - len(regimes))])

    def probabilities(self, stop: int) -> tuple[Floats, Floats]:
        """Of a mild or severe recession, before month `stop`; past the data the Markov chain forecasts."""
        filtered, smoothed = (self._through(part, stop - self._start) @ IN_RECESSION for part in self._regimes)
        return np.minimum(filtered, 1.0), np.minimum(smoothed, 1.0)

    def outlook(self, month: int) -> tuple[Floats, Floats]:
        """The Markov chain from `month` on, with financial and leading series moving the end of an expansion."""
        cycle, hazard, smoothed = self._pool.members[0].cycle, self._pool.hazard, self._regimes[1]
        position = max(month - self._start, 0)
        chances = spared = self._through(smoothed, position + 1)[-1]
        ahead, spared_ahead = np.empty((2, OUTLOOK_MONTHS, len(chances)))
        transitions = (
            [self._transition] * OUTLOOK_MONTHS
            if hazard is None
            else cycle.transition(hazard.onsets(self._panel, month))
        )
        for k, transition in enumerate(transitions):
            has_figures = position + 1 + k < self._months
            chances = ahead[k] = smoothed[position + 1 + k] if has_figures else chances.dot(transition)
            spared = spared_ahead[k] = np.minimum(spared.dot(transition) if k else chances, chances) * _NO_RECESSION
        inside = np.minimum(ahead @ IN_RECESSION, 1.0)
        return inside, np.maximum(1 - spared_ahead.sum(1), inside)

    def probability_range(self, month: int) -> tuple[float, float]:
        """Nine in ten of the members, with their parameters redrawn, give a probability in this range."""
        position, found = max(month - self._start, 0), []
        first = max(min(position, self._months) - 3 * RECENT_MONTHS, 0)  # the filter has forgotten earlier months
        for variant in self._pool.variants:
            run = variant.filter.run(Figures._make(part[first:].copy() for part in variant.standardise(self._figures)))
            found.append(self._through(run.smoothed, position + 1 - first)[-1] @ IN_RECESSION)
        low, high = np.quantile(found, _RANGE)
        probability = self.probabilities(self._start + position + 1)[1][-1]
        return float(min(low, probability)), float(min(max(high, probability), 1.0))

    def depths(self, month: int) -> list[Depth]:
        """Each kind of recession in `month`, with the target's quarterly growth if the month's pace held.

        A crash is no regime of its own, but the share of a recession that the month's turbulence makes one.
        """
        position, column = max(month - self._start, 0), self._pool.history.anchor.column
        crashing = self._pool.turbulence(self.views, position + 1)[-1]
        chances, paces = np.empty((2, len(self.views), len(_DEPTHS)))
        for k, view in enumerate(self.views):
            factor, scaling = view.factor(position, position + 1), view.member.design.scaling
            weights, usual = view.member.weight * factor.weights[0, MILD:], view.member.filter.system.means[MILD:]
            crash = min(factor.means[0, SEVERE], usual[-1] - view.jolts(position + 1)[-1])
            chances[k] = [*(1 - crashing) * weights, crashing * weights.sum()]
            pace = np.array([*(1 - crashing) * factor.means[0, MILD:] + crashing * usual, crash])
            paces[k] = np.nan if column is None else scaling.centre(position)[column] + scaling.scales[column] * pace
        growth = np.average(paces, 0, chances + 1e-300)
        return list(map(Depth, _DEPTHS, chances.sum(0).tolist(), growth.tolist()))

    def factor(self, first: int, stop: int, *, quarterly: bool = False) -> Mixture:
        """Growth relative to trend in months [first, stop), in deviations of the anchor's quarterly growth."""
        first, stop = first - self._start, stop - self._start
        if not quarterly:
            return self._pool.mix([view.factor(first, stop) for view in self.views])
        return self._pool.mix([view.sums(np.arange(first, stop), np.array(QUARTER_WEIGHTS) / 3) for view in self.views])

    def forecast(self, series_id: str, months: Sequence[int], *, quarterly: bool = False) -> Mixture:
        """A series in its own units. An early estimate is expected to equal the other stages of its figure."""
        positions, indicators = np.array(months) - self._start, self._pool.history.indicators
        if series_id not in self._sample.ids or positions.min() < 0:
            return Mixture.unknown(len(months))
        if series_id not in self._aligned.ids and (hazard := self._pool.hazard):
            return hazard.forecast(self._panel, series_id, np.array(months), self._sample.definition[series_id].step)
        series = self._sample.definition.final_of(self._sample.definition[series_id])
        column = indicators.ids.index(series.id)
        over_time = series.quarter_weights if quarterly and series.step == 1 else (1.0,)
        mixture = self._pool.mix([view.forecast(column, positions, over_time) for view in self.views])
        if column == self._pool.history.anchor.column:
            mixture = self._bridged(mixture, positions)
        return mixture if len(over_time) > 1 else self._as_published(mixture, series_id, column, positions)

    def _bridged(self, mixture: Mixture, positions: Ints) -> Mixture:
        first, stop = int(positions.min()) + 1 - MONTHS_IN_A_QUARTER, int(positions.max()) + 1
        bridge, scales = self._pool.bridge, [member.design.scaling.scales for member in self._pool.members]
        parts = [by_quarter(view.completed(first, stop), bridge.over_time, positions) for view in self.views]
        quarters = self._pool.mean([part * scale for part, scale in zip(parts, scales, strict=True)]) / scales[0]
        turbulence = self._pool.turbulence(self.views, stop)
        return bridge.improve(mixture, quarters, self.views[0].figures.values, turbulence, positions)

    def _as_published(self, mixture: Mixture, series_id: str, column: int, positions: Ints) -> Mixture:
        """A figure that is out is known. One for which another stage stands in can still differ by a revision."""
        means, deviations = mixture.means.copy(), mixture.deviations.copy()
        for row, position in enumerate(positions.tolist()):
            if self.views[0].is_published(position, column):
                own = self._aligned.column(series_id)[position]
                means[row] = self._figures.values[position, column] if np.isnan(own) else own
                deviations[row] = self._pool.revision_deviation(column) if np.isnan(own) else 0.0
        return Mixture(mixture.weights, means, deviations)

    def residuals(self) -> Panel:
        """The first member's standardised one-step errors, at their true size."""
        return Panel(tuple(self._pool.history.indicators.ids), self._start, self.views[0].whole_run.tape.errors)

    def outliers(self) -> list[tuple[str, int, float]]:
        """Series, month and distance from trend of each whole figure that was a surprise of over five deviations."""
        indicators, view = self._pool.history.indicators, self.views[0]
        found = []
        for position, column in np.argwhere(np.abs(view.whole_run.tape.errors) > _OUTLIER).tolist():
            stages, month = (self._aligned.ids[k] for k in indicators.stages[column]), self._start + position
            name = next(one for one in stages if not np.isnan(change_of(self._aligned.figure(one, month))))
            if (name, month) not in self._aligned.unfinished():
                found.append((name, month, float(view.figures.values[position, column])))
        return found
