"""The front door: an economy's data with a model on top."""

import os
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Self, get_args

import pandas as pd

from greenshoots.data.calendar.periods import parse_day
from greenshoots.data.chronology.choosing import chronology
from greenshoots.data.monitor.dataset import Dataset, read_dataset
from greenshoots.data.monitor.definition import Definition, Refit
from greenshoots.data.monitor.digest import digest_on
from greenshoots.data.support.errors import MonitorError, suggest
from greenshoots.data.support.folders import locate
from greenshoots.data.support.progress import Progress, listener, listening

from .evaluation.gdp_forecasts import gdp_forecasts
from .evaluation.signals import outside_signal, rule_signals
from .evaluation.track_record import TrackRecord, track_record
from .families import GDP_BENCHMARK_MODEL, MAIN_MODEL, family_named
from .real_time.cluster import connected
from .real_time.day import Day
from .real_time.refits import Refits
from .real_time.replay import Replay, Replayer
from .variants.comparison import Comparison, compare

if TYPE_CHECKING:
    from .in_memory import Made


class Monitor:
    """An economy's published figures with a recession model on top.

    Open one with `Monitor.open`. Then `as_of` gives the view from one day, `replay` the view from every release day,
    and `score` how those views turned out. Each view uses only what had been published by its day. Models are
    estimated when first needed, and the estimates are cached on disk.

    Parameters
    ----------
    dataset : Dataset
        The definition and the vintages. `Monitor.open` reads them from a folder.
    model, refit, robust
        As in `Monitor.open`.

    Attributes
    ----------
    name : str
        The economy's name.
    definition : Definition
        Its monitor.toml.
    days : list of date
        The release days on which the model can be used.

    Examples
    --------
    >>> from greenshoots.model import Monitor
    >>> monitor = Monitor.open("us")
    >>> monitor.as_of("2008-12-31").probability > 0.5
    True
    >>> record = monitor.replay("2008-01-01", "2009-12-31")
    >>> "recession" in set(record.table["phase"])
    True
    """

    def __init__(
        self, dataset: Dataset, model: str = MAIN_MODEL, refit: str | None = None, robust: bool | None = None
    ) -> None:
        options = dataset.definition.model
        policies: dict[str, Refit] = {policy: policy for policy in get_args(Refit)}
        if refit is not None and refit not in policies:
            raise MonitorError(f"There is no refit policy '{refit}'. {suggest(refit, policies)}")
        self._refits = Refits(
            dataset,
            family_named(model),
            options.robust if robust is None else robust,
            policies[refit or options.refit],
        )
        self._replayer = Replayer(self._refits)
        self._choice = model, refit, robust
        self._source: Path | dict[str, bytes] | None = None  # its folder, or its files

    @classmethod
    def open(
        cls,
        monitor: str | os.PathLike[str],
        *,
        model: str = MAIN_MODEL,
        refit: str | None = None,
        robust: bool | None = None,
    ) -> Self:
        """Read a monitor and choose its model.

        Parameters
        ----------
        monitor : str or path
            A folder with monitor.toml and vintages.csv, or the name of a bundled or saved monitor, such as "us".
        model : str, default "switching"
            Or "two-regime" (the first release's default), "linear", "two-step", "univariate", "stacked", "two-cycle"
            or "leading". Options follow a colon, as in "univariate:series=payrolls".
        refit : {"every", "month", "quarter", "year"}, optional
            How often the parameters are estimated again. By default, as monitor.toml says.
        robust : bool, optional
            True limits the influence of extreme figures and uses priors; False is the paper's own method.
            By default, as monitor.toml says.

        Raises
        ------
        MonitorError
            If the monitor is missing or malformed, or the model or the policy is unknown.
        """
        folder = locate(monitor)
        opened = cls(read_dataset(folder), model, refit, robust)
        opened._source = folder.resolve()
        return opened

    @classmethod
    def from_frame(cls, frame: pd.DataFrame, *, target: str | None = None, name: str | None = None) -> Self:
        """A monitor in memory, with the settings that the `new` command would suggest. See them in `definition`.

        Parameters
        ----------
        frame : DataFrame
            A column for each series, as published, indexed by dates or periods. A quarterly series among monthly ones
            has a figure in one month of each quarter. The figures are taken to have come out after the usual delays.
        target : str, optional
            The column to nowcast. By default, a quarterly GDP if there is one.
        name : str, optional
            The economy's name.
        """
        from .in_memory import made_from  # the readers are slow to import

        return cls._made(made_from(frame, target, name or "My monitor"), (MAIN_MODEL, None, None))

    def with_release(self, figures: pd.DataFrame, *, vintage: str | date | None = None) -> Self:
        """A new monitor in memory that also has these `figures`, published on the day `vintage`: by default, today.

        They are laid out as for `from_frame`, under the series' ids. This monitor and its folder stay as they are.
        """
        from .in_memory import added_to

        return self._made(added_to(self._files(), figures, vintage), self._choice)

    def save(self, folder: str | os.PathLike[str]) -> Path:
        """Write its figures and settings to a new folder, which `Monitor.open` and every command then take."""
        from greenshoots.data.store.disk import create_folder

        place = Path(folder).expanduser()
        if not create_folder(place.resolve(), self._files()):
            raise MonitorError(place, " already exists. Choose a new folder.")
        return place

    @classmethod
    def _made(cls, made: "Made", choice: tuple[str, str | None, bool | None]) -> Self:
        dataset, files, doubts = made
        for doubt in doubts:
            warnings.warn(doubt, stacklevel=3)
        monitor = cls(dataset, *choice)
        monitor._source = files
        return monitor

    @contextmanager
    def _on_disk(self, name: str = "monitor") -> Iterator[Path]:
        """A folder that holds this very monitor: its own, or a temporary one of this name."""
        from greenshoots.data.store.snapshots import laid_out

        source = self._source
        if isinstance(source, dict):
            with laid_out(source, name) as folder:
                yield folder
        elif source and digest_on(read_dataset(source), date.max) == digest_on(self._refits.dataset, date.max):
            yield source
        else:
            raise MonitorError("The monitor's files have changed since it was opened. Open it again.")

    def _files(self) -> dict[str, bytes]:
        from greenshoots.data.store.snapshots import files_of

        with self._on_disk() as folder:
            return files_of(folder)

    def __repr__(self) -> str:
        return f"<Monitor {self.name}, {self._refits.family.name} model>"

    @property
    def name(self) -> str:
        """The economy's name, from monitor.toml."""
        return self._refits.dataset.definition.name

    @property
    def definition(self) -> Definition:
        """What monitor.toml says: the series, their transforms and their headlines."""
        return self._refits.dataset.definition

    @property
    def days(self) -> list[date]:
        """The release days, from the first with enough data for the model."""
        return list(self._refits.days)

    def as_of(self, day: str | date | None = None) -> Day:
        """The view from one day, using only what had been published by then.

        Parameters
        ----------
        day : str or date, optional
            Such as "2008-09-30"; it need not be a release day. By default, the last release day.

        Raises
        ------
        MonitorError
            If the day is before `days[0]`, so that there is too little to estimate the model on.
        """
        return Day(self._refits, self._replayer, self._refits.days[-1] if day is None else parse_day(day))

    def _window(self, start: str | date | None, end: str | date | None, jobs: int | None) -> tuple[date, date]:
        """The first and last release day between two days."""
        days = self._refits.days
        first, last = (
            days[0] if start is None else parse_day(start),
            days[-1] if end is None else parse_day(end),
        )
        self._refits.check(last)
        inside = [day for day in days if first <= day <= last]
        if not inside:
            raise MonitorError(
                f"There is no release day from {first} to {last}. They run from {days[0]} to {days[-1]}."
            )
        if jobs is not None and jobs < 1:
            raise MonitorError(f"jobs is {jobs}. Give 1 or more, or leave it out to use every core.")
        return inside[0], inside[-1]

    def replay(
        self,
        start: str | date | None = None,
        end: str | date | None = None,
        *,
        jobs: int | None = None,
        scheduler: str | None = None,
        progress: Progress | None = None,
    ) -> Replay:
        """The probability and the phase on every release day, as they would have been given then.

        Parameters
        ----------
        start, end : str or date, optional
            The first and last day, inclusive. By default, all of `days`.
        jobs : int, optional
            The number of threads; by default, one per core. It never changes the result.
        scheduler : str, optional
            The address of a Dask cluster on which to estimate.
        progress : callable, optional
            Called as `progress(done, total)`, from worker threads.
        """
        first, last = self._window(start, end, jobs)
        origin = self.as_of(last).origin
        if scheduler is None:
            return replace(self._replayer.replay(first, last, jobs, progress), origin=origin)
        own = self._refits
        with connected(scheduler) as (remote, threads):
            refits = Refits(own.dataset, own.family, own.robust, own.policy, remote)
            refits.estimate_all([day for day in own.days if first.year <= day.year <= last.year], 2 * threads, progress)
            return replace(Replayer(refits).replay(first, last, jobs, progress), origin=origin)

    def score(
        self,
        start: str | date | None = None,
        end: str | date | None = None,
        *,
        as_of: str | date | None = None,
        outside: "Mapping[str, pd.Series[float]] | None" = None,
        signals: "Mapping[str, pd.Series[bool]] | None" = None,
        gdp: bool = True,
        jobs: int | None = None,
        progress: Progress | None = None,
    ) -> TrackRecord:
        """How the real-time probabilities, calls and GDP forecasts turned out.

        Parameters
        ----------
        start, end : str or date, optional
            The first and last day whose views are judged. By default, all of `days`.
        as_of : str or date, optional
            Judge by the turning points and figures known on this day. By default, with full hindsight.
        outside : mapping of str to Series, optional
            Other people's probabilities by name, each indexed by monthly periods, to be scored alongside.
        signals : mapping of str to Series, optional
            Other people's signals by name, True while they are on. Each is indexed by the days on which it was known,
            or by months, which are taken to be known on the first day of the next.
        gdp : bool, default True
            False skips the GDP errors, which take longest.
        jobs, progress
            As in `replay`.
        """
        today = self.as_of(as_of)
        first, last = self._window(start, today.as_of if end is None else min(parse_day(end), today.as_of), jobs)
        refits = self._refits
        truth = chronology(refits.dataset, today.as_of, hindsight=as_of is None)
        forecasters = {refits.family.name: self._replayer} if gdp and refits.family.gives_gdp else {}
        if forecasters and not refits.family.is_gdp_benchmark:
            forecasters[GDP_BENCHMARK_MODEL] = Replayer(
                Refits(refits.dataset, family_named(GDP_BENCHMARK_MODEL), refits.robust, refits.policy)
            )
        replay = self._replayer.replay(first, last, jobs, progress)
        forecasts = gdp_forecasts(refits.dataset, forecasters, (first, last), today.as_of, jobs, progress)
        others = rule_signals(refits.dataset, first, last)
        others |= {f"outside: {name}": outside_signal(name, on, first, last) for name, on in (signals or {}).items()}
        return replace(track_record(replay, today, truth, forecasts, outside or {}, others), origin=today.origin)

    def compare(
        self,
        other: "Monitor",
        start: str | date | None = None,
        end: str | date | None = None,
        *,
        as_of: str | date | None = None,
        tried: int = 1,
        jobs: int | None = None,
        progress: Progress | None = None,
    ) -> Comparison:
        """Another monitor beside this one at their common month ends, with a verdict on whether it did better.

        Parameters
        ----------
        other : Monitor
            The variant. Both are judged by this monitor's turning points and target.
        tried : int, default 1
            How many variants were tried in all. The intervals widen to allow for the luckiest of them.
        start, end, as_of, jobs, progress
            As in `score`.
        """
        first, last, today = (None if day is None else parse_day(day) for day in (start, end, as_of))
        with listening(progress or listener()):
            return compare(self._replayer, other._replayer, (first, last), today, tried, jobs)


def replayer_of(monitor: Monitor) -> Replayer:
    """Its fits and their record, for the package's own questions. This is no part of the public interface."""
    return monitor._replayer
