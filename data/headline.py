"""A series as its publisher's headline states it: payrolls down 275,000, GDP at a 2.9% annual rate.

A *modelled* value is what the model reads, after the transform. A *stated* one is the same figure in headline form.
`headline_of` gives the form and its unit, and `Headline.on` converts both ways, given the figures known on a day.
"""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np

from .arrays import Floats
from .definition import Definition, Series
from .errors import MonitorError
from .mends import mended, restated, takes_ratios, without_seasons
from .numerals import decimals_for, number
from .panel import Panel
from .periods import period_name
from .transforms import LOG_FORMS, RATE_FORMS, HeadlineForm, Transform, implied_level, months_back

_Values = TypeVar("_Values")

_RATES = ("percent", "annualised", "annual")
_OWN_FORMS: dict[Transform, HeadlineForm] = {
    "none": "level",
    "difference": "change",
    "growth": "percent",
    "annual_growth": "annual",
}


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

    @property
    def unit(self) -> str:
        """The label for an axis, a column or a number box: `% at an annual rate`, `thousand, change on the month`."""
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
        """What `phrase` adds to `text`: ` on the month`, ` at an annual rate`, or nothing."""
        return found[0] if (found := re.search(r" (on the|at an) .*", self.unit)) else ""

    @property
    def rescales(self) -> bool:
        """Whether the stated figure follows from the period's own change, with no earlier figure needed."""
        series = self.series
        if series.transform == "none":  # a rate, or a hard series' change, is in the file as such
            return self.form != "change" or series.role == "hard"
        return self.form == _OWN_FORMS[series.transform] or (self.form, series.transform) == ("annualised", "growth")

    @property
    def _compounding(self) -> float:
        return 12 / self.step if (self.form, self.series.transform) == ("annualised", "growth") else 1.0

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

    Months are counted as in `periods`. A `path` holds modelled values by month, supposed for earlier periods: a level
    or a change needs every period since the last published one, so fill any gap with what the model expects.
    """

    def __init__(self, headline: Headline, published: Panel) -> None:
        self.headline = headline
        self._series = series = headline.series
        self._start, self._published = published.start, published.column(series.id)
        self._levels = restated(self._published, self._start, series)
        self._transform: Transform = "none" if series.given_as in RATE_FORMS else series.transform
        self._changes = mended(self._published, self._start, series.model_copy(update={"adjust_seasons": False}))
        self._lag = months_back(self._transform, series.frequency)
        self._span = 12 if headline.form == "annual" else series.step

    def stated(self, month: int, modelled: float, path: Mapping[int, float] | None = None) -> float:
        """A modelled value in headline form; NaN if an earlier figure that this needs is unknown."""
        change = modelled + self._season(month)
        if self.headline.rescales:
            return float(self.headline.rescaled(change))
        levels = self._levels_along(path or {}, month)
        level = implied_level(self._at(levels, month - self._lag), change, self._transform)
        return float(self._from_levels(np.array(level), np.array(self._at(levels, month - self._span))))

    def modelled(self, month: int, stated: float, path: Mapping[int, float] | None = None) -> float:
        """A headline figure as the model reads it. Raises `MonitorError` if it is impossible, or lacks its base."""
        self._check(stated)
        if self.headline.rescales:
            return self.headline.unscaled(stated) - self._season(month)
        levels = self._levels_along(path or {}, month)
        change = level = self._level(levels, month, stated)
        if self._lag:
            base = self._base(levels, month, self._lag)
            change = 100 * math.log(level / base) if takes_ratios(self._series) else level - base
        return change - self._season(month)

    def stated_path(self, modelled: Mapping[int, float]) -> dict[int, float]:
        """Modelled values by month in headline form, each resting on those before it."""
        return {month: self.stated(month, modelled[month], modelled) for month in sorted(modelled)}

    def modelled_path(self, stated: Mapping[int, float], path: Mapping[int, float] | None = None) -> dict[int, float]:
        """The inverse of `stated_path`. `path` supplies the periods that `stated` skips."""
        known = dict(path or {})
        for month in sorted(stated):
            known[month] = self.modelled(month, stated[month], known)
        return {month: known[month] for month in sorted(stated)}

    def history(self) -> Panel:
        """Every published period in headline form."""
        if self.headline.rescales:
            stated = self.headline.rescaled(self._changes)
        else:
            earlier = np.concatenate([np.full(self._span, np.nan), self._levels])[: self._levels.size]
            stated = self._from_levels(self._levels, earlier)
        return Panel((self._series.id,), self._start, stated[:, None])

    def figure(self, month: int, stated: float) -> float:
        """The value for vintages.csv that gives this headline."""
        series = self._series
        self._check(stated)
        if self._transform == "none" and self.headline.rescales:
            level = self.headline.unscaled(stated)
        else:
            level = self._level(self._levels, month, stated)
        if series.splice or series.given_as == "year_to_date":
            raise MonitorError(
                f"'{series.id}' is {'spliced' if series.splice else 'a year-to-date total'}, so its headline does "
                "not settle the figure. Give the figure as its file has it."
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

    def _check(self, stated: float) -> None:
        if not math.isfinite(stated) or (self.headline.form in _RATES and stated <= -100):
            raise self._impossible(stated)

    def _impossible(self, stated: float) -> MonitorError:
        return MonitorError(
            f"{stated:g} is not a possible figure for '{self._series.id}', whose headline is read as: "
            f"{self.headline.unit}. Correct it, or set the series' headline key in monitor.toml."
        )

    def _at(self, levels: Floats, month: int) -> float:
        return float(levels[month - self._start]) if 0 <= month - self._start < levels.size else math.nan

    def _base(self, levels: Floats, month: int, back: int) -> float:
        if math.isnan(base := self._at(levels, month - back)):
            period, earlier = (period_name(one, self._series.frequency) for one in (month, month - back))
            raise MonitorError(
                f"The headline of '{self._series.id}' for {period} rests on {earlier}, which has no figure. "
                "Give that period too."
            )
        return base

    def _from_levels(self, level: Floats, earlier: Floats) -> Floats:
        form = self.headline.form
        if form in ("level", "change"):
            return level if form == "level" else level - earlier
        with np.errstate(all="ignore"):
            ratio = np.where(earlier > 0, level / earlier, np.nan)
            return np.asarray(100 * (ratio ** (12 / self._span if form == "annualised" else 1) - 1))

    def _level(self, levels: Floats, month: int, stated: float) -> float:
        form, level = self.headline.form, stated
        if form != "level":
            earlier = self._base(levels, month, self._span)
            power = self._span / 12 if form == "annualised" else 1
            level = earlier + stated if form == "change" else earlier * (1 + stated / 100) ** power
        if level <= 0 and takes_ratios(self._series):
            raise self._impossible(stated)
        return level

    def _levels_along(self, path: Mapping[int, float], stop: int) -> Floats:
        """The levels before `stop`. Published periods after a supposed one keep their own change."""
        levels = np.append(self._levels, np.full(max(stop - self._start - self._levels.size, 0), np.nan))
        for month in range(max(min(path, default=stop), self._start), stop):
            change = path[month] + self._season(month) if month in path else self._at(self._changes, month)
            if not math.isnan(level := implied_level(self._at(levels, month - self._lag), change, self._transform)):
                levels[month - self._start] = level
        return levels

    def _season(self, month: int) -> float:
        """What seasonal adjustment takes out of this period's change."""
        if not self._series.adjust_seasons or (row := month - self._start) < 0:
            return 0.0
        changes = np.append(self._changes, np.full(max(row + 1 - self._changes.size, 0), np.nan))
        changes[row] = np.nan_to_num(changes[row])
        return float(changes[row] - without_seasons(changes, self._series.step)[row])
