"""Series whose settings do not suit their figures: the form they are given in, their transform, role and seasons."""

import numpy as np

from greenshoots.data.calendar.periods import MONTH_NAMES
from greenshoots.data.monitor.mends import takes_ratios
from greenshoots.data.monitor.readings import YEAR_OF_WEEKS, Readings
from greenshoots.data.monitor.transforms import LOG_FORMS, RATE_FORMS, Form

from . import evidence
from .evidence import FEWEST, known
from .findings import Edit, Finding, Kind, Mend
from .guessing import Guess, usual_delay
from .names import topics
from .subject import Subject

# The kind of finding, what the figures are, the harm if that is ignored, and the mend's label.
FORMS: dict[Form | None, tuple[Kind, str, str, str]] = {
    "log": ("logs", "natural logs", "Its growth would come out far too small.", "Read it as logs"),
    "log10": ("logs", "logs to base 10", "Its growth would come out far too small.", "Read it as logs"),
    "log100": ("logs", "100 times its log", "Its growth would come out far too small.", "Read it as logs"),
    "year_to_date": (
        "year_to_date",
        "year-to-date totals",
        "The model would see a collapse at the start of every year.",
        "De-cumulate it and use annual_growth",
    ),
    "annual_rate": (
        "year_on_year",
        "year-on-year rates",
        "Read as one period's growth, they show each turn half a year late.",
        "Model it over twelve months",
    ),
    "annual_index": (
        "year_on_year",
        "an index with the year before as 100",
        "It is a year-on-year rate, not a level.",
        "Model it over twelve months",
    ),
    "period_index": (
        "transform",
        "an index with the period before as 100",
        "It is a rate of growth, not a level.",
        "Read it as growth",
    ),
    "annualised_rate": (
        "annualised",
        "annualised rates",
        "Its nowcast would be taken for growth on the quarter, and look four times too large.",
        "Convert it from an annual rate",
    ),
    "fraction": (
        "units",
        "fractions, not percent",
        "Its nowcast would look 100 times too small.",
        "Convert it to percent",
    ),
}
_SEASONS_LATELY = 6  # years


def form(subject: Subject, guess: Guess, *, is_target: bool) -> Finding | None:
    """Figures that are logs, rates or running totals, and are not read as such."""
    series, given_as = subject.series, guess.given_as
    if given_as is None or series.given_as or series.role == "soft":
        return None
    if not (guess.sure or series.coincident) and given_as.endswith("_index"):  # a market can swing about 100 for years
        return None
    # Scaling makes up for these, except in the target, whose nowcast is shown in its own units.
    in_scale_only = dict.fromkeys(LOG_FORMS, "difference") | dict.fromkeys(
        ("annualised_rate", "period_index", "fraction"), "none"
    )
    if in_scale_only.get(given_as) == series.transform and (not is_target or series.unit or given_as == "log100"):
        return None
    if (given_as, series.transform) == ("year_to_date", "annual_growth"):
        return None
    kind, what, harm, label = FORMS[given_as]
    fact = f"{series.name} {'is' if guess.sure else 'seems to be'} given as {what}"
    if series.intramonthly and given_as != "annual_rate":  # the only form that such a series can be given as
        if subject.readings and not guess.sure:  # the signs are those of published months, not of averages
            return None
        if given_as in LOG_FORMS and not is_target:
            return Finding(
                series.id, kind, fact, harm, mends=(subject.mend("Use its change", "transform", "difference"),)
            )
        return Finding(series.id, kind, fact, f"{harm} Import each period's own level instead.")
    edits = [Edit(series.id, "given_as", given_as)]
    if given_as not in RATE_FORMS and guess.transform != series.transform:
        edits.append(Edit(series.id, "transform", guess.transform))
    if guess.year_starts != 1:
        edits.append(Edit(series.id, "year_starts", guess.year_starts))
    return Finding(series.id, kind, fact, harm, mends=(Mend(label, tuple(edits)),))


def role(subject: Subject, guess: Guess, *, is_target: bool) -> Finding | None:
    """A survey, a market price or a price index that is read as a measure of activity."""
    series, said = subject.series, topics(subject.series.id, subject.series.label)
    if series.is_survey_level and not subject.readings:
        return _doubtful_survey(subject, guess, said)
    if series.role != "hard" or is_target:
        return None
    if guess.role == "soft" and guess.survey == "some":  # either role may be right, and hard data do less harm
        return None
    if guess.role == "soft" and series.transform == "none":
        what, harm = "a survey", "As hard data, its level would be read as one period's growth."
        mend = subject.mend("Treat it as a survey", "role", "soft")
    elif "market" in said and "deflated" not in said:
        what, harm = "a financial series", "As hard data, it would be read as a measure of activity."
        mend = subject.mend("Treat it as financial", "role", "financial")
    elif "prices" in said and "deflated" not in said:
        what, harm = "a measure of prices", "As hard data, inflation would be read as growth."
        mend = subject.drop
    else:
        return None
    return Finding(series.id, "role", f"{series.name} seems to be {what}", harm, mends=(mend,))


def _doubtful_survey(subject: Subject, guess: Guess, said: frozenset[str]) -> Finding | None:
    """Rates of growth that are read as a survey, and so are dated weeks before they come out."""
    series = subject.series
    is_named = guess.role == "hard" and guess.survey != "none" and "activity" in said
    if not is_named and guess.survey not in ("slight", "some"):
        return None
    edits = [Edit(series.id, "role", "hard")]
    harm = "Nothing in its name says that it is one, and a slow rate of growth swings in the same way."
    if series.delay_days is not None and series.delay_days < (usual := usual_delay("hard", series.step)) / 2:
        edits.append(Edit(series.id, "delay_days", usual))
        harm += " If it is hard data, its figures are dated weeks before they came out."
    fact, mend = f"{series.name} may be a rate of growth, and not a survey", Mend("Treat it as hard data", tuple(edits))
    return Finding(series.id, "role", fact, harm, mends=(mend,), serious=is_named and guess.survey != "balance")


def transform(subject: Subject, guess: Guess) -> Finding | None:
    """A level that is read as it stands, or changes that are taken of changes."""
    series, figures = subject.series, subject.restated
    if known(figures).size < 2 * FEWEST or series.given_as in RATE_FORMS:
        return None
    level = evidence.is_level(figures, subject.per_year)
    if series.transform == "none":
        wanders = series.role == "hard" and guess.transform != "none" and level
        if evidence.trends(figures) and (series.role == "hard" or guess.transform != "none"):
            fact = f"{series.name} trends"
        elif wanders and (subject.seasonal or evidence.persistence(figures) > 0.8):
            fact = f"{series.name} is a level"
        else:
            return None
        better = "growth" if level and guess.transform != "difference" else "difference"
        harm = "With no transform, the model would take its high and low years for long phases."
    elif series.role != "soft" and guess.transform == "none" and not level:
        is_noise = series.role == "hard" and not subject.seasonal and evidence.persistence(figures) <= 0.5
        if not (guess.are_changes or is_noise):
            return None
        fact, better = f"{series.name} seems to be a change already", "none"
        harm = f'With transform "{series.transform}", the model would read little but noise.'
    else:
        return None
    if subject.readings:  # every week or day needs a log, and not only their months
        figures = np.append(subject.readings.values, list(subject.readings.history.values()))
        better = "difference" if better == "growth" and np.unique(figures[figures <= 0]).size > 2 else better
    label = {"growth": "Use its growth", "difference": "Use its change", "none": "Use it as it is"}[better]
    edits = [Edit(series.id, "transform", better)]
    if better == "growth":
        edits += [Edit(series.id, "missing", value) for value in np.unique(figures[figures <= 0]).tolist()]
    return Finding(series.id, "transform", fact, harm, mends=(Mend(label, tuple(edits)),))


def seasons(subject: Subject) -> Finding | None:
    """A seasonal pattern in what the model reads, throughout or in the last years."""
    series, per_year = subject.series, subject.per_year
    if series.adjust_seasons or series.transform == "annual_growth":
        return None
    lately = np.diff(subject.workaday)[-_SEASONS_LATELY * per_year :]
    throughout = subject.seasonal or bool(subject.readings and _echoes_the_year(subject.readings))
    if not throughout and not (series.coincident and evidence.is_seasonal(lately, per_year)):
        return None
    mends = [subject.mend("Adjust it for seasons", "adjust_seasons")]
    if takes_ratios(series):
        mends.append(subject.mend("Use growth on the year", "transform", "annual_growth"))
    if subject.readings and _can_match_weeks(subject, subject.readings):
        mends[:] = [subject.mend("Use the change on 52 weeks before", "match_weeks"), mends[0]]
    return Finding(
        series.id,
        "seasonal",
        _two_months_in_one(subject)
        or f"{series.name} has a seasonal pattern" + " in its last years" * (not throughout),
        "The model would take the weak season for a downturn every year. The publisher's adjusted figures are best.",
        mends=tuple(mends),
    )


def _two_months_in_one(subject: Subject) -> str:
    """The fact, if one month has had no figure for years, as where January and February are published together."""
    recent = slice(-3 * subject.per_year, None)
    filled = {int(month) % 12 for month in subject.months[recent][~np.isnan(subject.published[recent])]}
    if len(filled) != 11:
        return ""
    (absent,) = set(range(12)) - filled
    first, second = MONTH_NAMES[absent], MONTH_NAMES[(absent + 1) % 12]
    return f"{subject.series.name} has a seasonal pattern, and seems to give {first} and {second} together"


def _echoes_the_year(readings: Readings) -> bool:
    """Whether recent weeks or days move as they did 52 weeks before. That shows a year sooner than in months."""
    recent = readings.periods > readings.last - _SEASONS_LATELY * YEAR_OF_WEEKS
    periods, moves = readings.periods[recent][1:], np.diff(readings.values[recent])
    by_day = np.full(_SEASONS_LATELY * YEAR_OF_WEEKS, np.nan)
    by_day[readings.last - periods] = moves
    pairs = known(by_day[YEAR_OF_WEEKS:] + by_day[:-YEAR_OF_WEEKS]).size
    return readings.series.role != "financial" and pairs >= 50 and evidence.persistence(by_day, YEAR_OF_WEEKS) > 0.5


def _can_match_weeks(subject: Subject, readings: Readings) -> bool:
    """It takes a positive level, and settings that go with it."""
    series = subject.series
    is_level = takes_ratios(series) or (series.role != "soft" and evidence.is_level(subject.restated, 12))
    return is_level and readings.values.min() > 0 and not (series.splice or series.monthly_history or series.given_as)
