"""A series as its publisher's headline states it: payrolls down 275,000, GDP at a 2.9% annual rate.

A *modelled* value is what the model reads, after the transform. A *stated* one is the same figure in headline form.
`headline_of` gives the form and its unit, and `Headline.on` converts both ways, given the figures known on a day.
After a gap, a change is that since the last figure, and `Headline.over` words it so.
"""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import takewhile
from typing import Any, NamedTuple, Self, TypeVar, cast

import numpy as np

from greenshoots.data.calendar.periods import period_name
from greenshoots.data.support.arrays import Floats
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.messages import aside
from greenshoots.data.support.numerals import decimals_for, number

from .definition import Definition, Series
from .mends import mended, restated, spans_in, splice_rows, takes_ratios, without_seasons
from .next_releases import coming_periods
from .panel import Figure, Panel, change_of, months_of, spanning, spread
from .transforms import LOG_FORMS, RATE_FORMS, HeadlineForm, Transform, implied_level, months_back

_Values = TypeVar("_Values")

_RATES = ("percent", "annualised", "annual")
_OWN_FORMS: dict[Transform, HeadlineForm] = {
    "none": "level",
    "difference": "change",
    "growth": "percent",
    "annual_growth": "annual",
}
_JOBLESS_RATE, _HIGHEST_JOBLESS_RATE = r"unemploy|jobless|\bunrate\b", 50  # a higher one is a count or an index
# A count of millions never changes by a quarter in one period: US payrolls fell by 14% in April 2020.
_LARGE_COUNT, _MOST_OF_A_COUNT = 10_000, 0.25


class _Custom(NamedTuple):
    """How a well-known kind of series is headlined, for monitors that do not say."""

    names: str  # a pattern for its id, label or source
    transforms: tuple[Transform, ...]
    form: HeadlineForm
    unit: str = ""


_CUSTOMS = (
    _Custom(r"\bpayems\b|non-?farm payroll", ("growth", "difference"), "change", "thousand"),
    _Custom(r"\bunrate\b|unemployment rate", ("difference", "none"), "level", "%"),
    _Custom(r"\bgdpc1\b", ("growth",), "annualised"),
)


@dataclass(frozen=True)
class Headline:
    """How one series is stated. `step` is the months in its period, and `measure` the unit of its figures."""

    series: Series
    form: HeadlineForm
    step: int
    measure: str = ""
    across: int = 0  # the months since the figure before, if that is more than a period

    def over(self, months: int) -> Self:
        """How to state a figure that comes so many months after the one before."""
        return replace(self, across=months) if months > self.step else self

    @property
    def gap(self) -> str:
        """`over 2 months` for a figure that follows a gap, and otherwise nothing."""
        return f"over {self.across} months" if self.across else ""

    @property
    def is_step(self) -> bool:
        """Whether a figure is stated against the one before, so that a gap between them changes its meaning."""
        return self.form not in ("level", "annual")

    @property
    def unit(self) -> str:
        """The label for an axis, a column or a number box: `% at an annual rate`, `thousand, change on the month`."""
        if not (self.across and self.is_step):
            return self._usual_unit
        return f"{re.sub(r',? on the (month|quarter)', '', self._usual_unit)} {self.gap}"

    @property
    def _usual_unit(self) -> str:
        period = "month" if self.step == 1 else "quarter"
        if self.series.unit and self.form == _OWN_FORMS[self.series.transform] and not self.measure:
            return self.series.unit.replace("month", period)
        if self.form == "change":
            return ", ".join(filter(None, (self._suffix.strip(), f"change on the {period}")))
        if self.form == "level":
            return self.measure or ("points" if self.series.role == "soft" else "as published")
        return {"percent": f"% on the {period}", "annualised": "% at an annual rate"}.get(self.form, "% on the year")

    @property
    def _suffix(self) -> str:
        if self.form in _RATES:
            return "%"
        measure = self.measure
        if not measure and self.form == _OWN_FORMS[self.series.transform]:
            measure = re.sub(r",? (on the|at an) .*", "", self.series.unit or "")
        if measure == "%":
            return " percentage points" if self.form == "change" and self.measure else "%"
        return f" {measure}" if measure else ""

    @property
    def signed(self) -> bool:
        """Whether a figure is a rise or a fall, and so is written with its sign."""
        return self.form != "level" or " on the " in self.unit

    def decimals(self, stated: float, among: Iterable[float] = ()) -> int:
        """The decimals that a publisher would print."""
        if self._suffix == "%":
            quoted = self.form == "level" and abs(round(stated, 2) - stated) < 1e-9 < abs(round(stated, 1) - stated)
            return 2 if quoted else 1  # an interest rate of 13.75%
        size = max((abs(one) for one in (stated, *among) if not math.isnan(one)), default=0)
        if self.measure == "thousand" or size >= 1000:
            return 0
        return 1 if self.series.role == "soft" and size >= 1 else decimals_for(stated, among)

    def difference(self, gap: float, among: Iterable[float] = (), *, signed: bool = True) -> str:
        """The gap between two stated figures, such as a surprise: `−0.4 points`, `+52,000`."""
        decimals = 1 + (0.005 <= abs(gap) < 0.05) if self._suffix == "%" else self.decimals(gap, list(among))
        if self._suffix == " thousand":
            return number(1000 * round(gap), 0, signed=signed)
        return number(gap, decimals, signed=signed) + (" points" if self._suffix == "%" else self._suffix)

    def number(self, stated: float, among: Iterable[float] = (), *, decimals: int | None = None) -> str:
        """The bare figure, to stand beside `unit`: `−275`."""
        return number(stated, self.decimals(stated, list(among)) if decimals is None else decimals, signed=self.signed)

    def text(self, stated: float, among: Iterable[float] = (), *, decimals: int | None = None) -> str:
        """The figure with a short unit: `−275,000`, `+2.9%`, `41.7 hours`."""
        if math.isnan(stated):
            return number(stated)
        if self._suffix == " thousand":
            return number(1000 * round(stated, decimals or 0), 0, signed=self.signed)
        return self.number(stated, among, decimals=decimals) + self._suffix

    def phrase(self, stated: float, among: Iterable[float] = (), *, decimals: int | None = None) -> str:
        """The figure with all of its unit, for a sentence: `−275,000 on the month`, `+2.9% at an annual rate`."""
        return self.text(stated, among, decimals=decimals) + ("" if math.isnan(stated) else self.span)

    @property
    def span(self) -> str:
        """What `phrase` adds to `text`: ` on the month`, ` at an annual rate`, ` over 2 months` or nothing."""
        return found[0] if (found := re.search(r" (on the|at an|over(?= \d+ months$)) .*", self.unit)) else ""

    @property
    def rescales(self) -> bool:
        """Whether the stated figure follows from the period's own change, with no earlier figure needed."""
        series = self.series
        if series.transform == "none":  # a rate, or a hard series' change, is in the file as such
            return self.form != "change" or series.role == "hard"
        return self.form == _OWN_FORMS[series.transform] or (self.form, series.transform) == ("annualised", "growth")

    @property
    def _compounding(self) -> float:
        compounds = (self.form, self.series.transform) == ("annualised", "growth")
        return 12 / (self.across or self.step) if compounds else 1.0

    def rescaled(self, modelled: _Values) -> _Values:
        """Modelled values as stated, where the headline `rescales`: a number, an array or a pandas object."""
        values: Any = modelled
        if takes_ratios(self.series):
            values = 100 * np.expm1(self._compounding * values / 100)
        elif self._compounding != 1:
            values = 100 * ((1 + values / 100) ** self._compounding - 1)
        return cast(_Values, values)

    def unscaled(self, stated: float) -> float:
        """The inverse of `rescaled`."""
        if takes_ratios(self.series):
            return 100 * math.log1p(stated / 100) / self._compounding
        return stated if self._compounding == 1 else 100 * math.expm1(math.log1p(stated / 100) / self._compounding)

    def slope(self, before: float, after: float) -> float:
        """Stated points per modelled point over a move. Its parts, times this, add up to the stated move."""
        if abs(after - before) < 1e-6:
            before, after = before - 1e-6, before + 1e-6
        return float((self.rescaled(after) - self.rescaled(before)) / (after - before))

    def on(self, published: Panel) -> "Conversion":
        """Conversions that rest on one day's figures, from `Vintages.published`."""
        return Conversion(self, published)


def headline_of(definition: Definition, series_id: str) -> Headline:
    """A series' headline: its key `headline`, or else the custom for its kind, or what suits its transform."""
    series = definition[series_id]
    names = f"{series.id} {series.label} {series.source}".lower()
    customs = (one for one in _CUSTOMS if series.published_transform in one.transforms and re.search(one.names, names))
    custom = None if series.given_as else next(customs, None)
    form = series.headline or (custom.form if custom else _usual_form(definition, series))
    return Headline(series, form, series.step, series.published_unit or (custom.unit if custom else ""))


def _usual_form(definition: Definition, series: Series) -> HeadlineForm:
    final = definition.final_of(series)
    if series.transform == "none":  # the target and its early estimates are growth rates already
        is_growth = final.id == definition.target and final.transform in ("none", "growth") and final.role == "hard"
        return "percent" if is_growth and not (series.unit or series.published_unit) else "level"
    if series.transform == "difference":  # rates and balances are differenced, and announced as levels
        return "change" if series.unit or series.given_as else "level"
    if series.transform == "growth" and series.adjust_seasons and series.given_as not in RATE_FORMS:
        return "annual"
    american = definition.committee == "nber" and series.id == definition.target and series.step == 3
    if series.transform == "growth" and (american or series.given_as == "annualised_rate"):
        return "annualised"
    return _OWN_FORMS[series.transform]


def target_headline(definition: Definition) -> Headline:
    """How the target's quarterly figures are stated. It always `rescales`, so bands convert exactly."""
    own = headline_of(definition, definition.target or definition.series[0].id)
    return Headline(own.series, own.form if own.rescales else _OWN_FORMS[own.series.transform], 3, own.measure)


class Conversion:
    """One series between its modelled and its stated figures, given what was published by some day.

    Months are counted as in `periods`. A `path` holds modelled figures by month, supposed for earlier periods: a level
    or a change needs every period since the last published one to be covered, by a figure of its own or by a span.
    """

    def __init__(self, headline: Headline, published: Panel) -> None:
        self.headline = headline
        self._series = series = headline.series
        self._start, self._published = published.start, published.select((series.id,))
        column, unadjusted = self._published.column(series.id), series.model_copy(update={"adjust_seasons": False})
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
            before = max([before, *takewhile(month.__gt__, coming_periods(series, self._published))])
        return series.step if splice_rows(before, month + 1 - before, series) else month - before

    def headline_in(self, month: int) -> Headline:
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
        if not math.isfinite(stated) or (self.headline.form in _RATES and stated <= -100):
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
        """What seasonal adjustment takes out of the change over the months through this one."""
        series = self._series
        if not series.adjust_seasons or (row := month - self._start) < 0:
            return 0.0
        changes = np.append(self._changes, np.full(max(row + 1 - self._changes.size, 0), np.nan))
        rows = np.arange(row, row - (months if series.is_change else series.step), -series.step)
        if rows.size > 1:
            changes = spread(changes, self._start, self._spans, series.step)
        changes[rows] = np.nan_to_num(changes[rows])
        return float((changes - without_seasons(changes, series.step))[rows].sum())
