"""The model's view on every release day, a calendar year at a time."""

import os
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from datetime import date
from itertools import groupby

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from greenshoots.data.calendar.periods import last_day, month_index, month_of
from greenshoots.data.monitor.definition import Signals
from greenshoots.data.support.progress import Progress, listener, listening
from greenshoots.model.interface.family import OUTLOOK_MONTHS
from greenshoots.model.runtime.cache import Memo, SavedArrays, cached, content_key
from greenshoots.model.runtime.display import Result
from greenshoots.model.runtime.lazy import lazy

from .phases import Call, PhaseTracker, forgets_the_past
from .refits import Refits

Work = Callable[[Refits, list[date], Callable[[], None]], SavedArrays]  # a year's days, and a tick for each


@dataclass(frozen=True, eq=False)
class Replay(Result):
    """The real-time record: what the model would have said on each release day. Get one from `Monitor.replay`.

    Attributes
    ----------
    table : DataFrame
        By vintage (release day): `month`, `probability`, `latest_month`, `latest_probability`, `phase` and
        `provisional`, each as in `Day`; and `within`, the chance of a recession in the next twelve months, which is
        the last of `Day.outlook["within"]`.
    paths : DataFrame
        A row per vintage and a column per month: the smoothed probabilities as seen that day, with its outlook
        for the next 12 months and NaN beyond.
    calls : tuple of Call
        The turns declared in this window, oldest first.
    """

    table: pd.DataFrame
    paths: pd.DataFrame
    calls: tuple[Call, ...]


def _probabilities(refits: Refits, days: list[date], tick: Callable[[], None]) -> SavedArrays:
    fits = [refits.fit_for(days[0]), refits.fit_for(days[-1])]
    start = min(fit.sample.panel.start for fit in fits)
    paths = np.full((len(days), month_of(days[-1]) + OUTLOOK_MONTHS + 1 - start), np.nan, dtype=np.float32)
    latest_months, headlines, within = [], [], []
    for row, day in enumerate(days):
        fit = refits.fit_for(day)
        published = refits.dataset.vintages.as_of(day)
        months, inference = fit.sample.months(published), fit.infer(published)
        stop = month_of(day) + OUTLOOK_MONTHS + 1
        _, smoothed = inference.probabilities(max(stop, months.stop))
        first = max(start, months.start)
        paths[row, first - start : stop - start] = smoothed[first - months.start : stop - months.start]
        paths[row, stop - start - OUTLOOK_MONTHS : stop - start], by_then = inference.outlook(month_of(day))
        within.append(by_then[-1])
        latest_months.append(months.stop - 1)
        headlines.append(smoothed[[max(month_of(day) - months.start, 0), len(months) - 1]])
        tick()
    return {
        "start": np.array(start),
        "paths": paths,
        "latest": np.array(latest_months),
        "headlines": np.array(headlines),
        "within": np.array(within),
    }


class Replayer:
    """Runs a model over the release days. Each calendar year is one cached job."""

    def __init__(self, refits: Refits) -> None:
        self._refits = refits
        self._signals = refits.dataset.definition.signals
        self._records: Memo[SavedArrays] = Memo(1024)

    @lazy
    def _years(self) -> dict[int, list[date]]:
        return {year: list(days) for year, days in groupby(self._refits.days, key=lambda day: day.year)}

    @property
    def _usual_threads(self) -> int | None:
        """Gathering days into months holds the GIL. Where that is most of the work, threads only slow each other."""
        daily = [one for one in self._refits.dataset.definition.series if one.frequency == "daily" and one.coincident]
        return 1 if daily and not self._refits.family.slow else os.cpu_count()

    def _year(self, work: Work, year: int, tick: Callable[[], None]) -> SavedArrays:
        """A year is recomputed only if a row published by its end has changed."""
        refits, days = self._refits, self._years[year]

        def load() -> SavedArrays:
            rows = refits.dataset.vintages.fingerprint(last_day(month_of(days[-1])))  # some work reads month ends
            key = content_key(work.__name__, refits.recipe, refits.policy, rows, days)
            return cached("replays", key, lambda: work(refits, days, tick))

        return self._records.get((work.__name__, year), load)

    def _run(self, work: Work, years: Sequence[int], jobs: int | None, progress: Progress | None) -> list[SavedArrays]:
        done = dict.fromkeys(years, 0)
        total = sum(len(self._years[year]) for year in years)
        abandoned, report = False, progress or listener()

        def run_year(year: int) -> SavedArrays:
            def tick(days: int = 1) -> None:
                if abandoned:
                    raise InterruptedError
                done[year] += days
                report(sum(done.values()), total)

            with listening(lambda *_: tick(0)):  # so that a long estimation can be cancelled too
                saved = self._year(work, year, tick)
            tick(len(self._years[year]) - done[year])
            return saved

        if all((work.__name__, year) in self._records for year in years):  # starting threads would take longer
            return list(map(run_year, years))
        # The kernels release the GIL, so threads suffice; BLAS threads would only fight them for cores.
        with threadpool_limits(1), ThreadPoolExecutor(jobs or self._usual_threads) as pool:
            try:
                return list(pool.map(run_year, years))
            finally:
                abandoned = True  # after Ctrl-C, stop at the next day; finished fits are in the cache

    def _years_between(self, start: date, end: date) -> list[int]:
        return [year for year in self._years if start.year <= year <= end.year]

    def _latest(
        self, years: Iterable[int], records: Iterable[SavedArrays], end: date
    ) -> tuple[list[date], list[float]]:
        days = [day for year in years for day in self._years[year] if day <= end]
        return days, [p for saved in records for p in saved["headlines"][:, 1].tolist()][: len(days)]

    def _lead_in(
        self, day: date, signals: Signals, jobs: int | None, progress: Progress | None
    ) -> tuple[list[date], list[float]]:
        """The record up to `day`, from far enough back for its phase to be that of the whole record."""
        years = self._years_between(date.min, day)
        back = signals.double_dip_months // 12 + 2
        while True:
            recent = years[-back:]
            days, probabilities = self._latest(recent, self._run(_probabilities, recent, jobs, progress), day)
            if recent == years or forgets_the_past(days, probabilities, signals):
                return days, probabilities
            back += 3

    def tracker_on(
        self, day: date, jobs: int | None = None, progress: Progress | None = None, *, double_dips: bool = True
    ) -> PhaseTracker:
        """A new tracker in the state that the release days through `day` leave it in.

        Without `double_dips` it takes each for a plain recession, and so needs fewer years.
        """
        signals = self._signals if double_dips else self._signals.model_copy(update={"double_dip_months": 0})
        tracker = PhaseTracker(signals)
        for vintage, probability in zip(*self._lead_in(day, signals, jobs, progress), strict=True):
            tracker.observe(vintage, probability)
        return tracker

    def replay(self, start: date, end: date, jobs: int | None, progress: Progress | None) -> Replay:
        """The record from one release day to another. Its phases take account of what came before `start`."""
        years = self._years_between(start, end)
        records = self._run(_probabilities, years, jobs, progress)
        days, probabilities = self._latest(years, records, end)
        tracker = PhaseTracker(self._signals)
        if days[0] > self._refits.days[0]:
            tracker = self.tracker_on(date.fromordinal(days[0].toordinal() - 1), jobs, progress)
        states = [(tracker.observe(day, p), tracker.provisional) for day, p in zip(days, probabilities, strict=True)]
        index, named = pd.DatetimeIndex(days, name="vintage"), self._refits.gives_phase
        table = pd.DataFrame(
            {
                "month": index.to_period("M"),
                "probability": np.concatenate([saved["headlines"][:, 0] for saved in records])[: len(days)],
                "latest_month": month_index(np.concatenate([saved["latest"] for saved in records])[: len(days)]),
                "latest_probability": probabilities,
                "phase": [phase if named else None for phase, _ in states],
                "provisional": [provisional and named for _, provisional in states],
                "within": np.concatenate([saved["within"] for saved in records])[: len(days)],
            },
            index=index,
        )
        wanted = index >= pd.Timestamp(start)
        calls = tuple(call for call in tracker.calls if named and call.day >= start)
        return Replay(table[wanted], _join_paths(records, index)[wanted], calls)

    def by_year(
        self, work: Work, start: date, end: date, jobs: int | None, progress: Progress | None
    ) -> list[SavedArrays]:
        """Other work over the release days, cached and spread over the cores like the replay itself."""
        return self._run(work, self._years_between(start, end), jobs, progress)


def _join_paths(records: list[SavedArrays], index: pd.DatetimeIndex) -> pd.DataFrame:
    start, stop = min(int(saved["start"]) for saved in records), month_of(index[-1]) + OUTLOOK_MONTHS + 1
    paths = np.full((sum(len(saved["paths"]) for saved in records), stop - start), np.nan, dtype=np.float32)
    row = 0
    for saved in records:
        first = int(saved["start"])
        block = saved["paths"][:, : stop - first]
        paths[row : row + len(block), first - start : first - start + block.shape[1]] = block
        row += len(block)
    return pd.DataFrame(paths[: len(index)], index=index, columns=month_index(np.arange(start, stop)), copy=False)
