"""How financial and leading series move the chance that an expansion ends.

logit(chance that it ends k months on) = intercept + Σ_i (near[i] (1 - k / K) + far[i] k / K) x[i],

where x[i] is series i's standardised mean over the last year. It is estimated on the model's own smoothed
probabilities, and never on anyone's recession dates.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from greenshoots.data.monitor.panel import Panel
from greenshoots.data.support.arrays import Floats, Ints
from greenshoots.model.interface.family import OUTLOOK_MONTHS
from greenshoots.model.numerics.mixture import Mixture

from .priors import EXPANSION

_YEAR = 12
_STALE = 6  # months after its last figure from which a series counts as average
_FURTHEST = OUTLOOK_MONTHS + 2
_CLIP = 3.0
_PENALTY, _INTERCEPT_PENALTY = 3.0, 4.0
_MOST_LIKELY = 0.25  # a month
_NEWTON_STEPS = 12


def _yearly_means(values: Floats) -> Floats:
    """(months, n) the mean of each series' figures in the year through each month; NaN where it has none."""
    windows = np.lib.stride_tricks.sliding_window_view(
        np.pad(values, ((_YEAR - 1, 0), (0, 0)), constant_values=np.nan), _YEAR, axis=0
    )
    counts = np.count_nonzero(~np.isnan(windows), axis=2)
    return np.asarray(np.nansum(windows, 2) / np.where(counts, counts, np.nan))


def _last_year(column: Floats) -> float:
    """The mean over the year through its last figure; NaN if that is in the column's first year."""
    seen = np.flatnonzero(~np.isnan(column))
    return float(column[seen[seen > seen[-1] - _YEAR]].mean()) if seen.size and seen[-1] >= _YEAR else np.nan


def _regressors(signals: Floats, ahead: Ints | int) -> Floats:
    """(rows, 1 + 2n) the intercept's, then the near and the far ones."""
    far = np.reshape(ahead, (-1, 1)) / _FURTHEST
    near, later = signals * (1 - far), signals * far
    return np.column_stack([np.ones(len(near)), near, later])


def _logistic(log_odds: Floats) -> Floats:
    return np.asarray(0.5 + 0.5 * np.tanh(log_odds / 2))


@dataclass(frozen=True, eq=False)
class Hazard:
    """The regression above, for the series of `sample`."""

    sample: Panel
    centres: Floats
    scales: Floats
    coefficients: Floats  # intercept, near (n,), far (n,)

    @classmethod
    def estimate(cls, leads: Panel, smoothed: Floats, turbulence: Floats, usual: float) -> Self:
        """By penalised likelihood. `smoothed` is (months, regimes) from the start of `leads`; `usual` the prior."""
        means = _yearly_means(leads.values)
        centres, scales = np.nanmean(means, 0), np.nanstd(means, 0) + 1e-12
        signals = np.nan_to_num(np.clip((means - centres) / scales, -_CLIP, _CLIP))[: len(smoothed)]
        # No financial series foretells a crash.
        onsets = np.maximum(-np.diff(smoothed[:, EXPANSION]), 0.0) * (1 - turbulence[1:])
        horizons = range(1, _FURTHEST + 1)
        rows = np.vstack([_regressors(signals[:-k], k) for k in horizons])
        # Each month appears once per horizon, but is one piece of evidence.
        ended = np.concatenate([onsets[k - 1 :] for k in horizons]) / _FURTHEST
        at_risk = np.concatenate([smoothed[k - 1 : -1, EXPANSION] for k in horizons]) / _FURTHEST
        prior, penalties = np.zeros(rows.shape[1]), np.full(rows.shape[1], _PENALTY)
        prior[0], penalties[0] = np.log(usual / (1 - usual)), _INTERCEPT_PENALTY
        found = prior.copy()
        for _ in range(_NEWTON_STEPS):
            chance = _logistic(rows @ found)
            curvature = (rows.T * (at_risk * chance * (1 - chance))) @ rows + np.diag(penalties)
            step = np.linalg.solve(curvature, rows.T @ (ended - at_risk * chance) - penalties * (found - prior))
            found += step / max(1.0, np.abs(step).max())
        return cls(leads, centres, scales, found)

    def onsets(self, panel: Panel, month: int) -> Floats:
        """For each month of the outlook after `month`: the chance that an expansion ends in it."""
        recent = panel.select(self.sample.ids).between(month - _STALE - _YEAR, month + 2)
        so_far = {name: (end, span) for (name, end), span in recent.unfinished().items() if span.months == 1}
        signals = np.zeros(len(self.centres))
        for i, name in enumerate(recent.ids):
            column = recent.values[:, i]
            mean = _last_year(column)
            if name in so_far:  # it counts for its share of the month
                end, span = so_far[name]
                column[end - recent.start] = span.change
                mean = _last_year(column) if np.isnan(mean) else mean + span.share * (_last_year(column) - mean)
            signals[i] = 0.0 if np.isnan(mean) else (mean - self.centres[i]) / self.scales[i]
        # The last figures are usually for the month before.
        rows = _regressors(np.clip(signals, -_CLIP, _CLIP), np.arange(2, OUTLOOK_MONTHS + 2))
        return np.minimum(_logistic(rows @ self.coefficients), _MOST_LIKELY)

    def forecast(self, panel: Panel, series_id: str, months: Ints, step: int) -> Mixture:
        """One of its series by an AR(1), so that a release can be set against an expected figure."""
        history = self.sample.column(series_id)
        mean, deviation = np.nanmean(history), np.nanstd(history)
        changes = (history[step:] - history[:-step]) / deviation
        persistence = float(np.clip(1 - np.nansum(changes**2) / (np.isfinite(changes).sum() or 1) / 2, -0.99, 0.999))
        own = panel.column(series_id)
        published = panel.start + np.flatnonzero(~np.isnan(own))
        if not published.size:
            return Mixture.unknown(len(months))
        last = published[np.maximum(np.searchsorted(published, months, "right") - 1, 0)]
        kept = persistence ** (np.abs(months - last) // step)
        means = mean + kept * (own[last - panel.start] - mean)
        return Mixture(np.ones((len(months), 1)), means[:, None], deviation * np.sqrt(1 - kept**2)[:, None])
