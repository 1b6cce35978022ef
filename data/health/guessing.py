"""How a series should be modelled, judged from its name and its numbers."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from greenshoots.data.monitor.definition import Role, Series
from greenshoots.data.monitor.transforms import LOG_FORMS, RATE_FORMS, Form, Transform
from greenshoots.data.support.arrays import Floats, Ints

from . import evidence, rates
from .evidence import FEWEST, known
from .names import topics

_USUAL_DELAY: dict[Role, int] = {"hard": 40, "soft": 0, "financial": 1, "leading": 20}
_QUARTERLY_DELAY = 60
_LARGEST_RATE = 50  # percent: the median of a rate of growth stays below it
_LARGEST_LOG = 40
_DECADE = 120  # months: over a shorter time, a level may well stay near 100
_STICKY_QUARTERS = 0.4  # the correlation of neighbours
_FASTEST_QUARTER = 1.8  # percent: few economies keep up more, so a GDP that does may be at an annual rate


@dataclass(frozen=True)
class Guess:
    """Settings for one series. Unless it is `sure`, `given_as` is only worth a question."""

    role: Role
    transform: Transform
    given_as: Form | None = None
    sure: bool = True
    year_starts: int = 1
    missing: tuple[float, ...] = ()
    are_changes: bool = False  # by their name or their signs, and not merely for want of a trend
    survey: rates.Likeness = "none"  # how far the figures alone are like a survey's, where the name does not say so


def guess(said: frozenset[str], values: Floats, months: Ints, step: int) -> Guess:
    """`said` holds the topics of its name; `values` has a figure or NaN for each of `months`."""
    codes = evidence.missing_codes(values)
    if not codes and _zeros_in_a_level(said, values, 12 // step):
        codes = (0.0,)
    real = np.where(np.isin(values, codes), np.nan, values)
    return replace(_from_real_figures(said, real, months, step), missing=codes)


def usual_delay(role: Role, step: int) -> int:
    """The days from the end of a month or a quarter to its figure, where nothing shows them."""
    return _QUARTERLY_DELAY if (step, role) == (3, "hard") else _USUAL_DELAY[role]


def _zeros_in_a_level(said: frozenset[str], values: Floats, per_year: int) -> bool:
    """Also true zeros, such as a closed hotel's. They have no log, and must not cost the series its growth rate."""
    others = np.where(values == 0, np.nan, values)
    if not (values == 0).any() or known(others).size < FEWEST or said & {"rate", "change", "on the year", "opinion"}:
        return False
    low, middle = np.quantile(known(others), [0.1, 0.5])
    return bool(low > max(middle / 5, 10) and evidence.is_level(others, per_year))


def _from_real_figures(said: frozenset[str], values: Floats, months: Ints, step: int) -> Guess:
    per_year, figures = 12 // step, known(values)
    level = evidence.is_level(values, per_year)
    role = _named_role(said, level and evidence.trends(values))
    if role == "soft":
        return Guess(role, "none")
    if (first := evidence.year_start(values, months, step)) is not None:
        return Guess(role, "annual_growth", "year_to_date", year_starts=first)
    if _belie_their_name(said, values, per_year):
        said |= {"change"}
    if rate := _as_a_rate(said, role, values, months, step, level):
        return rate
    if role == "hard" and not said & {"rate", "change", "balance"}:
        likeness = rates.survey_likeness(values, per_year)
        if likeness != "none" and "answers" in said:
            return Guess("soft", "none")
        if likeness == "diffusion" or (likeness in ("balance", "some") and "activity" not in said):
            return Guess("soft", "none", survey=likeness)
        if likeness != "none":
            return Guess(role, "none", survey=likeness)
    if "change" in said and not (level and figures.size and np.median(figures) > _LARGEST_RATE):
        return Guess(role, "none", are_changes=not level and "spread" not in said)
    if logs := _as_logs(said, role, figures, step):
        return logs
    if "rate" in said and "level with a rate" not in said:
        return Guess(role, "difference")
    if level:
        return Guess(role, "growth")
    wanders = evidence.trends(values) or evidence.persistence(values) > 0.9
    if wanders and np.quantile(figures, 0.05) > 0 and np.median(figures) > _LARGEST_RATE:
        return Guess(role, "growth")  # a volatile level, such as orders for aircraft
    return Guess(role, "difference" if evidence.trends(values) or (wanders and "balance" in said) else "none")


def _belie_their_name(said: frozenset[str], values: Floats, per_year: int) -> bool:
    """Whether figures that are named as a rate or an amount can only be its changes."""
    if said & {"balance", "spread", "answers"} or not said & {"rate", "activity"}:
        return False
    return rates.are_changes(values, per_year) or ("jobless" in said and rates.goes_both_ways(values))


def _named_role(said: frozenset[str], grows: bool) -> Role:
    if "opinion" in said or ("survey" in said and not grows and not said & {"rate", "slow", "change", "on the year"}):
        return "soft"
    return "leading" if "leading" in said else "financial" if "financial" in said else "hard"


def _as_a_rate(said: frozenset[str], role: Role, values: Floats, months: Ints, step: int, level: bool) -> Guess | None:
    def rate(form: Form, *, sure: bool = True) -> Guess:
        return Guess(role, RATE_FORMS[form], form, sure)

    figures = known(values)
    middle = float(np.median(figures)) if figures.size else np.nan
    small, near_100 = abs(middle) < _LARGEST_RATE, 90 < middle < 125
    if "on the year" in said and (small or near_100):
        return rate("annual_rate" if small else "annual_index")
    form, sure = (near_100 and rates.index_form(values, months, 12 // step)) or (None, False)
    if near_100 and said & {"on the period", "change"} and not evidence.trends(values):
        return rate(form if form and "on the period" not in said else "period_index")
    if "annualised" in said and small and ("change" in said or not level):
        return rate("annualised_rate")
    if role != "hard" or figures.size < 2 * FEWEST or ("rate" in said and "change" not in said):
        return None
    if form and "balance" not in said:
        return rate(form, sure=sure)
    signs = "none" if "balance" in said or not (small or near_100) else evidence.annual_rate_signs(values, 12 // step)
    # Growth on the quarter is a little like the last quarter's too, and a few of its moves are undone by chance.
    is_sticky = evidence.persistence(values) > (0 if step == 1 else _STICKY_QUARTERS)
    if signs == "none" and small and not level and not said & {"balance", "spread"} and is_sticky:
        signs = rates.noisy_annual_signs(values, 12 // step)
    may_be_a_survey = "activity" not in said and rates.survey_likeness(values, 12 // step) not in ("none", "slight")
    if signs == "clear" or (signs == "some" and small and not level and not may_be_a_survey):
        lively = np.median(np.abs(np.diff(figures))) > 0.03 * abs(middle)
        if small and evidence.spread(values) < _LARGEST_RATE and (lively or "change" in said):
            return rate("annual_rate", sure=signs == "clear" and (not level or "change" in said))
        if near_100 and figures.size * step >= _DECADE and evidence.persistence(values, 24 // step) < 0.4:
            return rate("annual_index", sure=False)
    if "gdp" in said and step > 1 and not (level and evidence.persistence(values) > 0.8):
        if _FASTEST_QUARTER < middle < _LARGEST_RATE:
            return rate("annualised_rate", sure=False)
        if 0 < np.quantile(np.abs(figures), 0.9) < 0.05:
            return rate("fraction", sure=False)
    return None


def _as_logs(said: frozenset[str], role: Role, figures: Floats, step: int) -> Guess | None:
    for form, scale in LOG_FORMS.items():
        if evidence.are_logs_of_round_numbers(figures, scale):
            return Guess(role, "growth", form)
    if said & {"log", "log10"} and evidence.persistence(figures) > 0.5:
        if np.median(np.abs(figures)) < _LARGEST_LOG:
            return Guess(role, "growth", "log10" if "log10" in said else "log")
        if evidence.look_like_logs(figures / 100, step):  # or else it is timber
            return Guess(role, "growth", "log100", sure=False)
    if role == "hard" and "slow" not in said and evidence.look_like_logs(figures, step):
        return Guess(role, "growth", "log", sure=False)
    if "gdp" in said and step > 1 and evidence.is_too_still_for_gdp(figures):
        for form in ("log", "log100"):
            if 3 < np.median(figures) * LOG_FORMS[form] < _LARGEST_LOG:
                return Guess(role, "growth", form, sure=False)
    return None


def among_logs(guesses: Sequence[Guess], columns: Sequence[tuple[Floats, int]]) -> list[Guess]:
    """Logs come by the file: once two series seem to be logs, so are the others that could be.

    `columns` holds each series' figures and its months per period.
    """
    form = max(LOG_FORMS, key=lambda form: sum(one.given_as == form for one in guesses))
    if sum(one.given_as == form for one in guesses) < 2:
        return list(guesses)

    def could_be(one: Guess, values: Floats, step: int) -> bool:
        undecided = one.given_as is None or (one.given_as in LOG_FORMS and not one.sure)
        return (
            undecided and one.transform == "growth" and evidence.look_like_logs(known(values) * LOG_FORMS[form], step)
        )

    return [
        replace(one, given_as=form, sure=True) if could_be(one, *column) else one
        for one, column in zip(guesses, columns, strict=True)
    ]


def likely_targets(series: Sequence[Series]) -> list[Series]:
    """The series with the best claim to be real GDP itself; more than one if their names cannot settle it."""
    claims = {one.id: claim for one in series if (claim := target_claim(one)) is not None and not one.dropped}
    best = [one for one in series if one.id in claims and claims[one.id] == max(claims.values())]
    return sorted(best, key=lambda one: len(one.name))


def target_claim(series: Series) -> tuple[bool, ...] | None:
    """A rank that is highest for real, quarterly GDP as a whole; None if it is not named as GDP."""
    said = topics(series.id, series.label)
    if "gdp" not in said or series.role != "hard" or series.estimate_of:
        return None
    real = "deflated" in said and "nominal" not in said
    return (
        "part of gdp" not in said,
        "nominal" not in said,
        series.step > 1,
        real,
        series.given_as not in ("annual_rate", "annual_index"),
    )
