"""Between a series' headline and what the model reads, given the figures known on a day."""

import math
import re
from collections.abc import Iterable, Mapping
from functools import cached_property
from itertools import takewhile
from typing import TYPE_CHECKING

import numpy as np

from greenshoots.data.calendar.periods import is_day, period_name
from greenshoots.data.support.arrays import Floats
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.messages import aside

from .mends import adjusted, mended, restated, spans_in, splice_rows, takes_ratios
from .next_releases import coming_months
from .panel import Figure, Panel, change_of, months_of, spanning, spread
from .readings import Readings
from .transforms import LOG_FORMS, RATE_FORMS, RATE_HEADLINES, Transform, implied_level, months_back

if TYPE_CHECKING:
    from .headline import Headline

_JOBLESS_RATE, _HIGHEST_JOBLESS_RATE = r"unemploy|jobless|\bunrate\b", 50  # a higher one is a count or an index
# A count of millions never changes by a quarter in one period: US payrolls fell by 14% in April 2020.
_LARGE_COUNT, _MOST_OF_A_COUNT = 10_000, 0.25


class Conversion:
    """One series between its modelled and its stated figures, given what was published by some day.

    Months are counted as in `periods`. A `path` holds modelled figures by month, supposed for earlier periods: a level
    or a change needs every period since the last published one to be covered, by a figure of its own or by a span.
    """

    def __init__(self, headline: "Headline", published: Panel) -> None:
        self.headline = headline
        self._series = series = headline.series
        self._start, self._published = published.start, published.select((series.id,))
        column, unadjusted = self._published.column(series.id), series.unadjusted
        self._levels = restated(column, self._start, series)
        self._known = self._start + np.flatnonzero(~np.isnan(self._levels))
        self._transform: Transform = "none" if series.given_as in RATE_FORMS else series.transform
        self._changes = mended(column, self._start, unadjusted)
        self._spans = spans_in(column, self._start, unadjusted)
        self._rests_on_last = series.is_change or (headline.is_step and not headline.rescales)

    def months(self, month: int, supposed: Iterable[int] = (), *, skipping: bool = False) -> int:
        """The months that a period's figure covers: those since the last that is published, `supposed` or to come.

        With `skipping`, those to come are taken never to be published. A figure that needs none before it covers its
        own period.
        """
        series, position = self._series, int(np.searchsorted(self._known, month))
        if not (self._rests_on_last and position):
            return series.step
        before = max([int(self._known[position - 1]), *(one for one in supposed if one < month)])
        if not skipping and before < month - series.step:
            before = max([before, *takewhile(month.__gt__, coming_months(series, self._published))])
        return series.step if splice_rows(before, month + 1 - before, series) else month - before

    def headline_in(self, month: int) -> "Headline":
        """How a published period, or the next to come, is stated."""
        return self.headline.over(self.months(month))

    def stated(self, month: int, modelled: Figure, path: Mapping[int, Figure] | None = None) -> float:
        """A modelled figure in headline form; NaN if an earlier figure that this needs is unknown."""
        series, path = self._series, path or {}
        months = months_of(modelled, series.step) if series.is_change else self.months(month, path)
        change = change_of(modelled) + self._season(month, months)
        if self.headline.rescales:
            return float(self.headline.over(months).rescaled(change))
        levels = self._levels_along(path, month)
        level = implied_level(self._at(levels, month - self._lag(months)), change, self._transform)
        earlier = self._at(levels, month - self._back(months))
        return float(self._from_levels(np.array(level), np.array(earlier), months))

    def modelled(self, month: int, stated: float, path: Mapping[int, Figure] | None = None, months: int = 0) -> Figure:
        """A headline figure, which covers one period or else so many `months`, as the model reads it.

        Raises `MonitorError` if it is impossible, or lacks its base.
        """
        self.check(stated)
        months = months or self._series.step
        if self.headline.rescales:
            return self._adjusted(month, self.headline.over(months).unscaled(stated), months)
        levels = self._levels_along(path or {}, month)
        return self._from_level(month, self._level(levels, month, stated, months), levels, months)

    def reread(self, month: int, path: Mapping[int, Figure]) -> Figure:
        """A published level as the model would read it after the `path`. Raises `MonitorError` if it lacks its base."""
        levels = self._levels_along(path, month)
        return self._from_level(month, self._at(self._levels, month), levels, self.months(month, path))

    def stated_path(self, modelled: Mapping[int, Figure]) -> dict[int, float]:
        """Modelled figures by month in headline form, each resting on those before it."""
        return {month: self.stated(month, modelled[month], modelled) for month in sorted(modelled)}

    def modelled_path(self, stated: Mapping[int, float], path: Mapping[int, Figure] | None = None) -> dict[int, Figure]:
        """The inverse of `stated_path`. `path` supplies the periods that `stated` skips."""
        known = dict(path or {})
        for month in sorted(stated):
            known[month] = self.modelled(month, stated[month], known, self.months(month, known))
        return {month: known[month] for month in sorted(stated)}

    def history(self) -> Panel:
        """Every published period in headline form. One that follows a gap is in the unit of its `headline_in`."""
        step = self._series.step
        if self.headline.rescales:
            stated = self.headline.rescaled(self._changes.copy())
        else:
            earlier = np.concatenate([np.full(self._back(step), np.nan), self._levels])[: self._levels.size]
            stated = self._from_levels(self._levels.copy(), earlier, step)
        for month, months in self.after_gaps().items() if self.headline.is_step else ():
            row = month - self._start
            if self.headline.rescales:
                stated[row] = self.headline.over(months).rescaled(self._spans[month].change)
            else:
                stated[row] = self._from_levels(self._levels[row], self._levels[row - months], months)
        return Panel((self._series.id,), self._start, stated[:, None])

    def last(self, coming: int) -> tuple[float, str]:
        """The last headline figure, and its `Headline.span` if that differs from the `coming` period's."""
        history = self.history()
        month = history.last_month() or coming
        headline = self.headline_in(month)
        differs = headline.unit != self.headline_in(coming).unit
        return history.value(self._series.id, month), headline.span * differs

    def after_gaps(self) -> dict[int, int]:
        """The published periods whose figures cover more than one, and the months that each covers."""
        step = self._series.step
        after = self._known[1:][np.diff(self._known) > step].tolist()
        return {month: months for month in after if (months := self.months(month, skipping=True)) > step}

    def figure(self, month: int, stated: float) -> float:
        """The value for vintages.csv that gives this headline. After a gap, a change is that since the last figure."""
        series = self._series
        self.check(stated)
        if self._transform == "none" and self.headline.rescales:
            level = self.headline.unscaled(stated)
        else:
            level = self._level(self._levels, month, stated, self.months(month, skipping=True))
        if series.splice or series.given_as == "year_to_date":
            raise MonitorError(
                series,
                f" is {'spliced' if series.splice else 'a year-to-date total'}, so its headline does "
                "not settle the figure. Give the figure as its file has it.",
            )
        match series.given_as:
            case form if form in LOG_FORMS:
                return math.log(level) / LOG_FORMS[form]
            case "annualised_rate":
                return 100 * math.expm1(math.log1p(level / 100) * 12 / series.step)
            case "annual_index" | "period_index":
                return level + 100
            case "fraction":
                return level / 100
        return level

    @cached_property
    def limits(self) -> tuple[float, float]:
        """Between which a headline figure can lie at all."""
        headline, levels = self.headline, self._levels[self._known - self._start]
        if not levels.size:
            return -math.inf, math.inf
        is_jobless_rate = re.search(_JOBLESS_RATE, f"{self._series.id} {self._series.label}".lower())
        if headline.form == "level" and is_jobless_rate and 0 < levels.min() <= levels.max() < _HIGHEST_JOBLESS_RATE:
            return 0.0, 100.0
        if (headline.form, headline.measure) == ("change", "thousand") and levels.min() > _LARGE_COUNT:
            return -_MOST_OF_A_COUNT * float(levels[-1]), _MOST_OF_A_COUNT * float(levels[-1])
        return -math.inf, math.inf

    def check(self, stated: float) -> None:
        """Raise `MonitorError` for a headline figure that cannot be."""
        if not math.isfinite(stated) or (self.headline.form in RATE_HEADLINES and stated <= -100):
            raise self._impossible(stated)
        if not self.limits[0] <= stated <= self.limits[1]:
            given = f"{stated:,.10g}".replace("-", "−")
            in_thousands = f"It is given in thousands, so {given} is typed as {stated / 1000:.10g}."
            fix = in_thousands if self.headline.measure == "thousand" else "Give a rate from 0 to 100."
            raise MonitorError(f"{given} is not a possible figure for ", self._series, f". {fix}")

    def _impossible(self, stated: float) -> MonitorError:
        return MonitorError(
            f"{stated:g} is not a possible figure for ",
            self._series,
            f", whose headline is read as: {self.headline.unit}. Correct it, or set the series' ",
            aside("headline key in monitor.toml", "headline on the Data page"),
            ".",
        )

    def _at(self, levels: Floats, month: int) -> float:
        return float(levels[month - self._start]) if 0 <= month - self._start < levels.size else math.nan

    def _base(self, levels: Floats, month: int, back: int) -> float:
        if math.isnan(base := self._at(levels, month - back)):
            period, earlier = (period_name(one, self._series.frequency) for one in (month, month - back))
            raise MonitorError(
                "The headline of ",
                self._series,
                f" for {period} rests on {earlier}, which has no figure. Give that period too.",
            )
        return base

    def _lag(self, months: int) -> int:
        """How far back the level lies with which the transform compares one that covers so many months."""
        return months if self._series.is_change else months_back(self._transform, self._series.frequency)

    def _back(self, months: int) -> int:
        """The same for the headline."""
        return 12 if self.headline.form == "annual" else months

    def _from_levels(self, level: Floats, earlier: Floats, months: int) -> Floats:
        form = self.headline.form
        if form in ("level", "change"):
            return level if form == "level" else level - earlier
        with np.errstate(all="ignore"):
            ratio = np.where(earlier > 0, level / earlier, np.nan)
            return np.asarray(100 * (ratio ** (12 / months if form == "annualised" else 1) - 1))

    def _level(self, levels: Floats, month: int, stated: float, months: int) -> float:
        form, level = self.headline.form, stated
        if form != "level":
            earlier = self._base(levels, month, self._back(months))
            power = months / 12 if form == "annualised" else 1
            level = earlier + stated if form == "change" else earlier * (1 + stated / 100) ** power
        if level <= 0 and takes_ratios(self._series):
            raise self._impossible(stated)
        return level

    def _from_level(self, month: int, level: float, levels: Floats, months: int) -> Figure:
        change = level
        if lag := self._lag(months):
            base = self._base(levels, month, lag)
            change = 100 * math.log(level / base) if takes_ratios(self._series) else level - base
        return self._adjusted(month, change, months)

    def _adjusted(self, month: int, change: float, months: int) -> Figure:
        change -= self._season(month, months)
        return spanning(change, months, self._series.step) if self._series.is_change else change

    def _levels_along(self, path: Mapping[int, Figure], stop: int) -> Floats:
        """The levels before `stop`. Published periods after a supposed one keep their own change."""
        levels = np.append(self._levels, np.full(max(stop - self._start - self._levels.size, 0), np.nan))
        for month in range(max(min(path, default=stop), self._start), stop):
            figure = path[month] if month in path else self._spans.get(month) or self._at(self._changes, month)
            months = months_of(figure, self._series.step)
            change = change_of(figure) + (self._season(month, months) if month in path else 0.0)
            level = implied_level(self._at(levels, month - self._lag(months)), change, self._transform)
            if not math.isnan(level):
                levels[month - self._start] = level
        return levels

    def _season(self, month: int, months: int) -> float:
        """What adjusting for seasons and holidays takes out of the change over the months through this one."""
        series = self._series
        if not series.is_adjusted or (row := month - self._start) < 0:
            return 0.0
        changes = np.append(self._changes, np.full(max(row + 1 - self._changes.size, 0), np.nan))
        rows = np.arange(row, row - (months if series.is_change else series.step), -series.step)
        changes = spread(changes, self._start, self._spans, series.step)
        changes[rows] = np.nan_to_num(changes[rows])
        return float((changes - adjusted(changes, self._start, series))[rows].sum())


class IntramonthlyConversion(Conversion):
    """A weekly or daily series. A week is stated as published and modelled as its change. Its months are as usual."""

    def __init__(self, headline: "Headline", published: Panel) -> None:
        super().__init__(headline, published)
        self._readings = published.readings[headline.series.id]

    def _along(self, path: Mapping[int, Figure] | None, stop: int) -> Readings:
        earlier = {one: change_of(figure) for one, figure in (path or {}).items() if is_day(one) and one < stop}
        return self._readings.along(earlier)

    def months(self, month: int, supposed: Iterable[int] = (), *, skipping: bool = False) -> int:
        """One for a week or a day, which never spans a gap."""
        return (
            1
            if is_day(month)
            else super().months(month, (one for one in supposed if not is_day(one)), skipping=skipping)
        )

    def stated(self, month: int, modelled: Figure, path: Mapping[int, Figure] | None = None) -> float:
        """A modelled figure as it would be published."""
        if not is_day(month):
            return super().stated(month, modelled, path)
        return self._along(path, month).level(month, change_of(modelled))

    def modelled(self, month: int, stated: float, path: Mapping[int, Figure] | None = None, months: int = 0) -> Figure:
        """The inverse of `stated`. Raises `MonitorError` if the figure is impossible, or lacks its base."""
        if not is_day(month):
            return super().modelled(month, stated, path, months)
        if math.isnan(change := self._along(path, month).change(month, self.figure(month, stated))):
            raise MonitorError(self._series, f" has no figure to set {period_name(month)} against. Choose another.")
        return change

    def last(self, coming: int) -> tuple[float, str]:
        """The last figure of the same kind as the `coming` one."""
        return (float(self._readings.values[-1]), "") if is_day(coming) else super().last(coming)

    def figure(self, month: int, stated: float) -> float:
        """The value for vintages.csv that gives this headline."""
        if not is_day(month):
            return super().figure(month, stated)
        self.check(stated)
        if stated <= 0 and takes_ratios(self._series):
            raise self._impossible(stated)
        return stated
