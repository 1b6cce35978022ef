"""Which parameters serve which day.

Each quarter opens with a full search on the data of its first day. Refits within the quarter start from that
one, never from each other, so a fit depends on the data alone: not on the order of work, the number
of jobs or what the cache holds.
"""

import os
from bisect import bisect_right
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from copy import copy
from datetime import date
from typing import NamedTuple

from greenshoots.data.calendar.periods import first_day, month_of
from greenshoots.data.health import measured_instead
from greenshoots.data.monitor.dataset import Dataset
from greenshoots.data.monitor.definition import COSMETIC_KEYS, Refit
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.progress import Progress
from greenshoots.model.interface.family import Family, Fit
from greenshoots.model.preparation.sample import Sample, ShortSampleError, draw_sample, possible_days, with_leads
from greenshoots.model.runtime.cache import Memo, SavedArrays, cached, content_key
from greenshoots.model.runtime.lazy import lazy

from .cluster import Remote

MOST_SERIES = 1000  # which the default model fits in half a minute and 500 MB
_FITS_KEPT = max(32, 2 * (os.cpu_count() or 1))  # a replay's threads use two each; the others are on disk
_MONTHS_BETWEEN = {"month": 1, "quarter": 3, "year": 12}


def _start_of(months: int, day: date) -> date:
    """The first day of the month, quarter or year that holds `day`."""
    return first_day(month_of(day) // months * months)


class _Stored(NamedTuple):
    key: str
    sample: Sample
    saved: SavedArrays
    fit: Fit


class Refits:
    """One model's fits to one dataset, each estimated when first needed and then kept.

    `policy` says how often the parameters change. With `remote`, the estimation happens on a cluster.
    """

    def __init__(
        self, dataset: Dataset, family: Family, robust: bool, policy: Refit, remote: Remote | None = None
    ) -> None:
        self._remote = remote
        self.dataset, self.family, self.robust, self.policy = dataset, family, robust, policy
        self._fits: Memo[_Stored] = Memo(_FITS_KEPT)
        definition = dataset.definition
        self.reads_spans = family.reads_spans and robust
        self.gives_phase = family.gives_probability and not measured_instead(definition)
        self._outlook_roles = family.outlook_roles if robust else ()
        self.roles = family.roles + self._outlook_roles
        self.reads = tuple(name for name in dataset.vintages.ids if definition[name].role in self.roles)
        if len(self.reads) > MOST_SERIES:
            raise MonitorError(
                f"{definition.name} has {len(self.reads):,} series for the model, and the limit is {MOST_SERIES:,}. "
                "Keep the broadest measures of activity, and remove the others from monitor.toml."
            )
        self.recipe = (
            family.name,
            sorted(family.chosen.items()),
            robust,
            definition.start,
            definition.target,
            definition.model.factor_lags,
            [
                (series.model_dump(exclude=set(COSMETIC_KEYS)), series.direction)
                for series in sorted(definition.series, key=lambda s: s.id)
            ],
        )

    def _sample(self, day: date) -> Sample:
        sample = draw_sample(self.dataset, day, self.family.roles, self.robust, self.family.chosen, self.reads_spans)
        return with_leads(sample, self.dataset.vintages.as_of(day), self._outlook_roles)

    def _can_estimate(self, day: date) -> bool:
        try:
            self._sample(day)
        except ShortSampleError:
            return False
        return True

    @lazy
    def days(self) -> list[date]:
        """The vintage days, from the first with enough data to estimate the model."""
        days = self.dataset.vintages.days
        first = next(filter(self._can_estimate, possible_days(self.dataset)), None)
        if first is None:
            self._sample(days[-1])  # raises, and says why
        return days[days.index(first or days[-1]) :]

    def without_fits(self) -> "Refits":
        """The same data and days with a memory of its own, so that its fits are freed along with it."""
        other = copy(self)
        other.days, other._fits = self.days, Memo(_FITS_KEPT)
        return other

    def check(self, day: date) -> None:
        """Raise `MonitorError` if `day` is too early for the model to be estimated."""
        first_vintage = self.dataset.vintages.days[0]
        if day < self.days[0]:
            cause = f"is before the first data, of {first_vintage}" if day < first_vintage else "has too short a sample"
            raise MonitorError(f"The day {day} {cause}. Choose {self.days[0]} or later.")

    def vintage_of(self, day: date) -> date:
        """The last release day on or before `day`, or else the first there is."""
        return self.days[max(bisect_right(self.days, day) - 1, 0)]

    def refit_day(self, day: date) -> date:
        """The day whose data give the parameters in force on `day`."""
        if self.policy == "every":
            return self.vintage_of(day)
        return max(_start_of(_MONTHS_BETWEEN[self.policy], day), self.days[0])

    def fit_for(self, day: date) -> Fit:
        """The fit in force on `day`."""
        return self.fit_on(self.refit_day(day))

    def fit_on(self, day: date) -> Fit:
        """The fit to exactly the data of `day`."""
        vintage, opening = self.vintage_of(day), self.vintage_of(_start_of(3, day))
        return self._stored_fit(vintage, None if vintage == opening else opening).fit

    def estimate_all(self, days: Sequence[date], at_once: int, progress: Progress | None) -> None:
        """Fill the cache with every fit that these days need."""
        needed = sorted({self.refit_day(day) for day in days})
        pool = ThreadPoolExecutor(at_once)
        try:
            for done, _ in enumerate(pool.map(lambda day: bool(self.fit_on(day)), needed), start=1):
                if progress is not None:
                    progress(done, len(needed))
        finally:
            pool.shutdown(cancel_futures=True)

    def _stored_fit(self, vintage: date, opening: date | None) -> _Stored:
        return self._fits.get((vintage, opening), lambda: self._estimate(vintage, opening))

    def _estimate(self, vintage: date, opening: date | None) -> _Stored:
        try:
            sample = self._sample(vintage)
        except ShortSampleError:  # a vintage that withdrew its history keeps the parameters before it
            earlier = reversed(self.days[: self.days.index(vintage)])
            return self._stored_fit(next(filter(self._can_estimate, earlier)), None)
        # A slow model gains nothing from a warm start that would cost it a second fit.
        near = None if opening is None or self.family.slow else self._stored_fit(opening, None)
        panel, estimator = sample.panel, self.family.estimator
        figures = (panel.ids, panel.start, panel.values.tobytes(), sorted(panel.spans.items()))
        key = content_key(self.recipe, *figures, near and near.key)

        def estimate() -> SavedArrays:
            if self._remote is None:
                return estimator.estimate(sample, near.fit if near else None)
            return self._remote(self.family, sample, (near.sample, near.saved) if near else None)

        saved = cached("fits", key, estimate)
        return _Stored(key, sample, saved, estimator.fit(sample, saved))
