"""Which candidates to add, judged on one day's figures alone and with no recession dates.

At each past month end, a series is known as far as its usual delay allows. The question is how much of what later
turned out, growth in that month and the target in that quarter, it tells beyond the series already there.
"""

from collections.abc import Sequence
from datetime import date
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from greenshoots.data.calendar.periods import month_of, quarter_of
from greenshoots.data.monitor.dataset import MONTHS_FOR_A_MODEL, Dataset
from greenshoots.data.monitor.definition import Series
from greenshoots.data.monitor.panel import Panel
from greenshoots.data.support.arrays import Floats
from greenshoots.model.interface.family import Fit
from greenshoots.model.real_time.target import quarterly_values

from .likeness import NEAR_COPY, likeness_on, standardised

_FADING = 0.6 ** np.arange(8)  # a series' latest figure, and those before it
_UNSETTLED_MONTHS = 3
_STOPPED_MONTHS = 3  # beyond its usual delay
_FALSE_CHOICES = 0.05  # the chance that any of the useless candidates passes
_IDLE_CHOICES = 0.25  # the same for those that show the cycle but add nothing, which do little harm
_LEAST_GAIN = 0.01
_CLEARLY_AGAINST = 0.25  # correlation with growth


class Step(NamedTuple):
    """A chosen series, and the share of what was still unexplained that it explains."""

    series: str
    gain: float


def _months_late(dataset: Dataset, published: Panel, series_id: str, day: date) -> int | None:
    """From a period's last month to the month in which it comes out. None if the series has stopped, or not begun."""
    filled = set(published.months(series_id).tolist())
    recent = sorted(one for one in dataset.vintages.first_days(series_id, day).items() if one[0] in filled)[-6:]
    if not recent:
        return None
    late = max(min(month_of(first) - month for month, first in recent), 0)  # a history may arrive all at once
    overdue = month_of(day) - recent[-1][0] - late - dataset.definition[series_id].step
    return late if overdue <= _STOPPED_MONTHS and late <= 12 else None


def _signals(z: Floats, series: Series, late: int, start: int) -> Floats:
    """(2, months) what the series told at each month's end: of that month, and of its quarter."""
    months, filled = np.arange(len(z)), np.nan_to_num(z)
    if series.step > 1:
        filled = np.convolve(filled, np.ones(series.step))[: len(z)]
    padded = np.concatenate([np.zeros(late + 4), filled])
    recent = np.convolve(padded, _FADING / _FADING.sum())[4 : 4 + len(z)]
    if series.step > 1:
        return np.array([recent, padded[4 : 4 + len(z)]])
    quarter, to_go = np.zeros(len(z)), 2 - (start + months) % 3
    for back, weight in enumerate(series.quarter_weights):
        ago = back - to_go
        quarter += weight * np.where(ago >= late, padded[months + late + 4 - np.maximum(ago, late)], recent / 2)
    return np.array([recent, quarter])


def _outcomes(fit: Fit, panel: Panel) -> Floats:
    """(2, months) growth round each month as the monitor sees it now, and the target of its quarter if it has one."""
    definition = fit.sample.definition
    growth = fit.infer(panel).factor(panel.start, panel.stop).mean
    ends = [quarter_of(month) for month in range(panel.start, panel.stop)]
    target = quarterly_values(panel, definition[definition.target], ends) if definition.target else growth * np.nan
    found = np.array([standardised(np.convolve(growth, np.ones(3) / 3, "same")), standardised(target)])
    found[:, -_UNSETTLED_MONTHS:] = np.nan
    return found


def _autocorrelations(rows: Floats) -> Floats:
    """(rows, 12) at the lags up to a year."""
    products = np.column_stack([(rows[:, lag:] * rows[:, :-lag]).sum(1) for lag in range(1, 13)])
    return np.asarray(products / ((rows**2).sum(1)[:, None] + 1e-12))


def _partial(outcome: Floats, included: Floats, candidates: Floats) -> tuple[Floats, Floats]:
    """Each candidate's correlation with the outcome given the `included` signals, and that in standard errors."""
    seen = ~np.isnan(outcome)
    if seen.sum() < MONTHS_FOR_A_MODEL + len(included):
        return np.zeros(len(candidates)), np.zeros(len(candidates))
    design, rest = np.vstack([np.ones(len(outcome)), included])[:, seen].T, np.vstack([outcome, candidates])[:, seen]
    rest = rest - (design @ np.linalg.lstsq(design, rest.T)[0]).T
    rest /= np.sqrt((rest**2).sum(1))[:, None] + 1e-9
    correlations, persistence = rest[1:] @ rest[0], _autocorrelations(rest)
    # Bartlett: two persistent series correlate by chance as if they had fewer observations.
    effective = (seen.sum() - len(included)) / (1 + 2 * np.maximum(persistence[1:] @ persistence[0], 0))
    return correlations, np.arctanh(correlations.clip(-0.999, 0.999)) * np.sqrt(effective)


def _threshold(candidates: int, chance: float = _FALSE_CHOICES) -> float:
    """In standard errors, for two tests of each of so many (Bonferroni)."""
    return -NormalDist().inv_cdf(chance / 2 / candidates)


def _readable(offer: Dataset, fit: Fit, names: Sequence[str], day: date) -> dict[str, tuple[Floats, int]]:
    """The `standardised` figures and the months' delay of those that are long enough, and still published."""
    published = offer.vintages.as_of(day).finished()
    panel, found = published.between(fit.sample.panel.start, fit.sample.panel.stop), {}
    for name in names:
        z, late = standardised(panel.column(name)), _months_late(offer, published, name, day)
        if late is not None and np.count_nonzero(~np.isnan(z)) * offer.definition[name].step >= MONTHS_FOR_A_MODEL:
            found[name] = z, late
    return found


def untested(offer: Dataset, fit: Fit, candidates: Sequence[str], day: date) -> list[str]:
    """Those that `select` passes over, since they are too short or have stopped."""
    readable = _readable(offer, fit, candidates, day)
    return [name for name in candidates if name not in readable]


def select(offer: Dataset, fit: Fit, candidates: Sequence[str], day: date, most: int) -> list[Step]:
    """Up to `most` candidates, the most useful first. `offer` holds them and the series of `fit`, the monitor's own."""
    own, likeness = fit.sample.panel, likeness_on(offer, day)
    panel = offer.vintages.as_of(day).finished().between(own.start, own.stop)
    held = likeness.drop(columns=list(candidates)).max(axis=1) >= NEAR_COPY
    readable = _readable(offer, fit, [*own.ids, *(name for name in candidates if not held[name])], day)
    signals = {name: _signals(z, offer.definition[name], late, own.start) for name, (z, late) in readable.items()}
    outcomes, included = _outcomes(fit, panel), [name for name in own.ids if name in signals]
    names = np.array([name for name in candidates if name in signals])
    if not names.size:
        return []
    means = np.array([np.convolve(np.nan_to_num(readable[name][0]), np.ones(3), "same") for name in names])
    along, sureness = _partial(outcomes[0], means[:0], means)
    # The model reads a series in the direction in which it moves with growth. One that goes faintly the wrong way, as
    # prices do before a recession, is no measure of activity.
    upright = along * [offer.definition[name].direction for name in names]
    left, steps = (upright > 0) | (upright <= -_CLEARLY_AGAINST), list[Step]()
    # Those that surely move with the cycle are no lucky draws from the whole file, so they face only each other.
    related = np.abs(sureness) > _threshold(len(names))
    thresholds = np.where(related, _threshold(max(related.sum(), 1), _IDLE_CHOICES), _threshold(len(names)))
    offered = np.array([signals[name] for name in names]) * np.sign(along)[:, None, None]
    while len(steps) < most:
        there = np.array([signals[name] for name in included]).reshape(-1, *outcomes.shape)
        found = [_partial(one, there[:, k], offered[:, k]) for k, one in enumerate(outcomes)]
        correlations, scores = np.swapaxes(found, 0, 1)
        gains = np.where(left & (scores.max(0) > thresholds), (np.maximum(correlations, 0) ** 2).mean(0), 0)
        if gains.max() < _LEAST_GAIN:
            break
        best = str(names[gains.argmax()])
        steps.append(Step(best, float(gains.max())))
        included.append(best)
        left &= (likeness[best][names].to_numpy() < NEAR_COPY) & (names != best)
    return steps
