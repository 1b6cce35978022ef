"""A series as its publisher's headline states it: payrolls down 275,000, GDP at a 2.9% annual rate.

A *modelled* value is what the model reads, after the transform. A *stated* one is the same figure in headline form.
`headline_of` gives the form and its unit, and `Headline.on` converts both ways, given the figures known on a day.
After a gap, a change is that since the last figure, and `Headline.over` words it so.
"""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self, TypeVar, cast

import numpy as np

from greenshoots.data.support.numerals import decimals_for, number

from .conversion import Conversion, IntramonthlyConversion
from .definition import Definition, Series
from .mends import takes_ratios
from .panel import Panel
from .transforms import RATE_FORMS, RATE_HEADLINES, HeadlineForm, Transform

_Values = TypeVar("_Values")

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
        if self.form in RATE_HEADLINES:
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

    def on(self, published: Panel) -> Conversion:
        """Conversions that rest on one day's figures, from `Vintages.published`."""
        return (IntramonthlyConversion if self.series.id in published.readings else Conversion)(self, published)


def headline_of(definition: Definition, series_id: str) -> Headline:
    """A series' headline: its key `headline`, or else the custom for its kind, or what suits its transform."""
    series = definition[series_id]
    names = f"{series.id} {series.label} {series.source}".lower()
    customs = (one for one in _CUSTOMS if series.published_transform in one.transforms and re.search(one.names, names))
    custom = None if series.given_as else next(customs, None)
    form = series.headline or (custom.form if custom and not series.intramonthly else _usual_form(definition, series))
    return Headline(series, form, series.step, series.published_unit or (custom.unit if custom else ""))


def _usual_form(definition: Definition, series: Series) -> HeadlineForm:
    final = definition.final_of(series)
    if series.intramonthly:
        return "annual" if series.given_as else "level"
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
