"""monitor.toml: which series a monitor holds and how they are modelled."""

import re
import tomllib
from datetime import date
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    FiniteFloat,
    ValidationError,
    ValidationInfo,
    field_validator,
    model_validator,
)
from pydantic_core import ErrorDetails

from greenshoots.data.calendar.moving_holidays import Holiday
from greenshoots.data.calendar.periods import (
    DAYS_IN,
    MONTHS_IN,
    Frequency,
    is_day,
    month_holding,
    opening_day,
    parse_any_period,
    parse_day,
    parse_period,
    parse_stretch,
)
from greenshoots.data.calendar.release_rules import is_weekday, parse_rule
from greenshoots.data.support.errors import MonitorError, suggest
from greenshoots.data.support.messages import Message, Piece, joined, labelled
from greenshoots.data.support.text import read_text

from .transforms import LOG_FORMS, QUARTER_WEIGHTS, RATE_FORMS, TAKES_LOGS, Form, HeadlineForm, Transform

FORMAT = 1
COMMITTEES = ("nber", "cepr")
# A series' keys that change no estimate.
COSMETIC_KEYS = (
    "label",
    "unit",
    "headline",
    "published_unit",
    "source",
    "latest_source",
    "release",
    "release_days",
    "accepted",
    "aliases",
    "activity",
    "block",
    "redistribute",
)
# Names of series that rise in a recession.
COUNTERCYCLICAL = re.compile(
    r"\b(unemploy\w+|jobless\w*|unrate|claims\w?|[ic]c(ns|s)a|layoffs?|bankruptc\w+|insolvenc\w+|arbeitslos\w+"
    r"|ch[oô]mage|paro|desempleo|desemprego|disoccupazione)\b"
)

Refit = Literal["every", "month", "quarter", "year"]
Role = Literal["hard", "soft", "financial", "leading"]
Gather = Literal["mean", "total", "end"]  # of a rate, a flow and a stock
Lags = Annotated[int, Field(ge=0, le=12)]
Texts = Annotated[tuple[str, ...], Field(strict=False)]  # a list in the file


class _Table(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, strict=True)


class Series(_Table):
    """One [[series]] table: an indicator, how it is transformed, when it is published and how it is modelled."""

    id: str = Field(min_length=1)
    label: str = ""
    aliases: Texts = ()  # other headings under which a file may have it
    frequency: Frequency = "monthly"
    gather: Gather = "mean"  # how weeks or days make a month; see readings.py
    monthly_history: bool = False  # it also has monthly figures, which count until its weeks or days begin
    transform: Transform = "none"
    role: Role = "hard"
    countercyclical: bool | None = None  # it falls as activity rises; by default, if its names say so
    activity: bool | None = None  # it measures output, jobs or sales; by default, unless its names say otherwise
    block: str | None = Field(default=None, min_length=1)  # its group; see blocks.py
    delay_days: int | None = Field(default=None, ge=-92, le=730)
    release: str | None = None  # a rule for the day on which it is expected
    release_days: dict[str, date] = {}  # announced days, by period
    lags: Lags = 2
    loading_lags: Lags = 0
    window: int | None = Field(default=None, ge=1, le=24)
    estimate_of: str | None = None
    optional: bool = False  # may have no rows yet
    unit: str | None = None
    headline: HeadlineForm | None = None  # how its publisher states it; see headline.py
    published_unit: str | None = None  # of the figures before the transform, such as "thousand" or "%"
    source: str | None = None
    latest_source: str | None = None  # for the periods that `source`, an archive, does not have yet
    # Mends, applied by mends.py and by `uses`. The published rows stay as they are.
    given_as: Form | None = None
    year_starts: int = Field(default=1, ge=1, le=12)  # the month in which year-to-date totals begin again
    missing: Annotated[tuple[FiniteFloat, ...], Field(strict=False)] = ()  # values that stand for no figure
    leave_out: Texts = ()  # periods, and stretches such as "2020-03..2020-06"
    splice: Texts = ()  # the first period of each new base
    adjust_seasons: bool = False
    moving_holidays: Annotated[tuple[Holiday, ...], Field(strict=False)] = ()  # whose effects are taken out
    match_weeks: bool = False  # compare with 52 weeks before, and not with twelve months before
    dropped: bool = False
    redistribute: bool = True  # its figures may stand on a published site
    accepted: Texts = ()  # findings of the health check that the user has looked at and let stand

    @model_validator(mode="after")
    def _window_needs_a_survey(self) -> Self:
        if self.window is not None and self.role != "soft":
            raise ValueError('window applies to surveys only. Remove it, or set role = "soft".')
        return self

    @model_validator(mode="after")
    def _latest_follows_a_source(self) -> Self:
        if self.latest_source and not self.source:
            raise ValueError("latest_source continues a source. Add one, or rename the key to source.")
        return self

    @model_validator(mode="after")
    def _mends_fit(self) -> Self:
        if (needed := RATE_FORMS.get(self.given_as, self.transform)) != self.transform:
            raise ValueError(f'given_as = "{self.given_as}" goes with transform = "{needed}". Change one of them.')
        if self.given_as in RATE_FORMS and self.headline is not None:
            possible = ("percent", "annualised") if self.transform == "growth" else ("annual",)
            if self.headline not in possible:
                raise ValueError(
                    f'headline = "{self.headline}" cannot be had from rates given_as "{self.given_as}". '
                    f'Write headline = "{possible[0]}", or remove it.'
                )
        if self.step > 1 and self.year_starts % 3 != 1:
            raise ValueError("year_starts must be the first month of a quarter. Write 1, 4, 7 or 10.")
        for text in (*self.leave_out, *self.splice):
            frequency = parse_period(text)[1] if text in self.splice else parse_stretch(text)[2]
            if not (self.has_periods(frequency) or (self.intramonthly and frequency == "monthly")):
                raise ValueError(f"{text} is {frequency}, but the series is {self.frequency}. Correct the period.")
        return self

    @model_validator(mode="after")
    def _keys_fit_the_frequency(self) -> Self:
        if not self.intramonthly:
            for key in ("gather", "monthly_history", "match_weeks"):
                if getattr(self, key) != Series.model_fields[key].default:
                    raise ValueError(f"{key} applies to weekly and daily series only. Remove it, or set frequency.")
            return self
        if self.moving_holidays:
            raise ValueError(f"moving_holidays does not apply to a {self.frequency} series. Remove it.")
        own = {"estimate_of": None, "given_as": "annual_rate", "headline": "annual" if self.given_as else "level"}
        for key, allowed in own.items():
            if (value := getattr(self, key)) not in (None, allowed):
                raise ValueError(f'{key} = "{value}" does not apply to a {self.frequency} series. Remove it.')
        clashes = self.splice or self.adjust_seasons or self.monthly_history
        if self.match_weeks and (self.published_transform != "annual_growth" or clashes):
            raise ValueError(
                'match_weeks goes with transform = "annual_growth", and with no splice, adjust_seasons or '
                "monthly_history. Change one of them."
            )
        return self

    @property
    def intramonthly(self) -> bool:
        """Whether it is weekly or daily."""
        return self.frequency in DAYS_IN

    def has_periods(self, frequency: Frequency) -> bool:
        """Whether it can have figures for periods of this kind, as `parse_any_period` names it."""
        if self.intramonthly:
            return frequency in DAYS_IN or (frequency == "monthly" and self.monthly_history)
        return frequency == self.frequency

    def leaves_out(self, period: int) -> bool:
        """Whether `leave_out` holds a period, or the month in which it ends."""
        return any(
            first <= (period if is_day(first) else month_holding(period)) <= last
            for first, last, _ in map(parse_stretch, self.leave_out)
        )

    def uses(self, period: int, value: float) -> bool:
        """Whether a published figure counts. One that does not is as if it had never been published."""
        return not (self.dropped or value in self.missing or self.leaves_out(period))

    @property
    def reshaped(self) -> bool:
        """Whether more than the transform lies between the published figures and the model's."""
        return bool(self.given_as or self.splice or self.is_adjusted)

    @property
    def is_adjusted(self) -> bool:
        """Whether seasons or moving holidays are taken out of it."""
        return self.adjust_seasons or bool(self.moving_holidays)

    @property
    def unadjusted(self) -> Self:
        """The same series with its seasons and holidays left in."""
        return self.model_copy(update={"adjust_seasons": False, "moving_holidays": ()})

    @property
    def is_change(self) -> bool:
        """Whether the model reads the change from one published level to the next, which can span a gap."""
        return self.transform in ("growth", "difference") and self.given_as not in RATE_FORMS

    @property
    def published_transform(self) -> Transform:
        """The transform that suits the figures in the form in which they are published."""
        if self.given_as in RATE_FORMS:
            return "none"
        return "difference" if self.given_as in LOG_FORMS else self.transform

    def lacks_log(self, period: int, value: float) -> bool:
        """Whether the log of this figure would be needed, and there is none."""
        return value <= 0 and self.published_transform in TAKES_LOGS and self.uses(period, value)

    @field_validator("release")
    @classmethod
    def _release_is_a_rule(cls, release: str | None, info: ValidationInfo) -> str | None:
        is_intramonthly = info.data.get("frequency") in DAYS_IN
        if release is None or (is_intramonthly and is_weekday(release)):
            return release
        if is_intramonthly and not info.data.get("monthly_history"):
            raise ValueError(f"'{release}' is not a day of the week. Write one such as \"thursday\", or remove it.")
        parse_rule(release)
        return release

    @field_validator("release_days", mode="before")
    @classmethod
    def _release_days_follow_their_periods(cls, days: object, info: ValidationInfo) -> dict[str, date]:
        if not isinstance(days, dict):
            raise ValueError('give each period its day, such as { "2026-11" = 2026-12-04 }.')
        parsed = {period: parse_day(str(day)) for period, day in days.items()}
        for period, day in parsed.items():
            number, frequency = parse_any_period(period)
            own: Frequency = info.data.get("frequency", frequency)
            in_history = frequency == "monthly" and info.data.get("monthly_history")
            if not (frequency == own or in_history or (frequency in DAYS_IN and own in DAYS_IN)):
                raise ValueError(f"{period} is not a period of this series, which is {own}.")
            if day < opening_day(number, own):
                raise ValueError(f"{period} has not begun on {day}. Name the period that the release is about.")
        return parsed

    @property
    def name(self) -> str:
        """What readers see: the label, or the id if there is none."""
        return self.label or self.id

    @property
    def step(self) -> int:
        """Months from one figure to the next as a model reads them, which gathers weeks and days into months."""
        return MONTHS_IN[self.frequency]

    @property
    def stride(self) -> int:
        """From one published period to the next: in days for a weekly or daily series, and otherwise in months."""
        return DAYS_IN.get(self.frequency, self.step)

    @property
    def coincident(self) -> bool:
        """Whether the one-factor models read this series."""
        return self.role in ("hard", "soft")

    @property
    def direction(self) -> int:
        """-1 if it is taken to fall as activity rises, or else 1. It says which way is up where no target does."""
        if self.countercyclical is not None:
            return -1 if self.countercyclical else 1
        return -1 if COUNTERCYCLICAL.search(self.words) else 1

    @property
    def words(self) -> str:
        """Those of its id and label, in lower case, for guessing what it measures."""
        return re.sub(r"[\W_]+", " ", f"{self.id} {self.label}".lower())

    @property
    def is_survey_level(self) -> bool:
        """Whether it is a survey used as published, with no transform."""
        return self.role == "soft" and self.transform == "none"

    @property
    def quarter_weights(self) -> tuple[float, ...]:
        """A quarter's figure from its months, latest first: changes add up, levels and annual rates average."""
        return (1 / 3,) * 3 if self.is_survey_level or self.transform == "annual_growth" else QUARTER_WEIGHTS

    @property
    def units(self) -> str:
        """The units after the transform; empty for a series that is used as published and names none."""
        period = "month" if self.step == 1 else "quarter"
        usual = {
            "none": "",
            "growth": f"% on the {period}",
            "difference": f"change on the {period}",
            "annual_growth": "% on the year",
        }
        return self.unit or usual[self.transform]


class ModelOptions(_Table):
    """The [model] table: robust or plain estimation, how often to refit, and the factor's AR order."""

    robust: bool = True
    refit: Refit = "year"
    factor_lags: Lags = 0


class Signals(_Table):
    """The [signals] table: the rules that turn a probability into phases.

    A recession is called at `high`. At `low` green shoots are, or a warning is lifted. A call is provisional for
    `hold_days`, and a new recession within `double_dip_months` is a double dip.
    """

    high: float = Field(default=0.8, ge=0.5, lt=1)
    low: float = Field(default=0.2, gt=0, lt=0.5)
    hold_days: int = Field(default=30, ge=0, le=366)
    double_dip_months: int = Field(default=36, ge=0, le=240)


class Rules(_Table):
    """The [rules] table: the series that the familiar rules read, where their ids do not say."""

    sahm: str | None = None  # an unemployment rate
    yield_curve: str | None = None  # a long rate less a short one


class Definition(_Table):
    """A checked monitor.toml. Index it by id for a series: `definition["gdp"]`.

    `chronology` is "nber", "cepr", or a list of [peak, trough] pairs, oldest first, such as [["2008-02", "2009-06"]]. A
    recession runs from the month after its peak through its trough. Without one, recessions are dated from the target
    by the BBQ rule. A list may begin with a committee, to add to its dates, and end with a lone [peak]. `dated_from`
    and `dated_through` bound the months for which the dates are complete.
    """

    format: int
    name: str = Field(min_length=1)
    short_name: str | None = Field(default=None, min_length=1)  # for headlines
    start: str | None = None
    target: str | None = None
    chronology: str | list[str | list[str]] | None = None
    dated_from: str | None = None
    dated_through: str | None = None
    holidays: str | None = None  # the country whose holidays no release falls on
    weight: Annotated[FiniteFloat, Field(ge=0)] | None = None  # among economies; by default, the catalogue's
    trial: bool = False  # kept out of the World index
    credit: str = ""
    simulated: bool = False
    model: ModelOptions = ModelOptions()
    signals: Signals = Signals()
    rules: Rules = Rules()
    series: list[Series] = Field(min_length=1)

    @field_validator("start")
    @classmethod
    def _start_is_a_month(cls, start: str) -> str:
        if parse_period(start)[1] != "monthly":
            raise ValueError(f"'{start}' is a quarter. Write the first month, such as 1991-04.")
        return start

    @field_validator("chronology", mode="before")
    @classmethod
    def _chronology_alternates(cls, chronology: object) -> object:
        if chronology in COMMITTEES:
            return chronology
        pairs: list[Any] = chronology if isinstance(chronology, list) else [None]
        pairs = pairs[1:] if pairs and pairs[0] in COMMITTEES else pairs
        sizes = [len(pair) if isinstance(pair, list) else 0 for pair in pairs]
        if set(sizes[:-1]) - {2} or set(sizes[-1:]) - {1, 2}:
            raise ValueError('write "nber", "cepr" or peaks and troughs, such as [["2008-02", "2009-06"]].')
        turns = [parse_period(str(turn))[0] for pair in pairs for turn in pair]
        if turns != sorted(set(turns)):
            raise ValueError("each peak must come before its trough. List the pairs oldest first.")
        return chronology

    @field_validator("dated_from", "dated_through")
    @classmethod
    def _bound_is_a_period(cls, bound: str) -> str:
        parse_period(bound)
        return bound

    @field_validator("holidays")
    @classmethod
    def _holidays_are_a_code(cls, code: str) -> str:
        if not re.fullmatch(r"[A-Z]{2,4}(-\w+)?", code):
            raise ValueError(f"'{code}' is not a country's code. Write one such as US, GB or DE-BY, or ECB.")
        return code

    @model_validator(mode="after")
    def _span_holds_the_dates(self) -> Self:
        if self.chronology is None and (self.dated_from or self.dated_through):
            raise ValueError("dated_from and dated_through describe a chronology. Add one, or remove them.")
        for period in filter(None, [self.dated_from, *(pair[-1] for pair in self.own_recessions)]):
            if self.dated_through and parse_period(period)[0] > parse_period(self.dated_through)[0]:
                raise ValueError(f"dated_through is {self.dated_through}, which is before {period}. Make it later.")
        return self

    @property
    def committee(self) -> str | None:
        """The committee that `chronology` names, if any."""
        entries = self.chronology if isinstance(self.chronology, list) else [self.chronology]
        return next((entry for entry in entries if isinstance(entry, str)), None)

    @property
    def own_recessions(self) -> list[list[str]]:
        """The [peak, trough] pairs that `chronology` lists."""
        return [entry for entry in self.chronology or [] if isinstance(entry, list)]

    @model_validator(mode="after")
    def _references_resolve(self) -> Self:
        ids = [series.id for series in self.series]
        for series in self.series:
            if ids.count(series.id) > 1:
                raise MonitorError("series ", series, " is defined twice. Remove or rename one.")
            if series.estimate_of is not None and series.estimate_of not in ids:
                raise MonitorError(
                    "series ",
                    series,
                    f" is an estimate of '{series.estimate_of}', which is not defined. ",
                    suggest(series.estimate_of, ids),
                )
        for series in self.series:
            self._check_chain(series)
            if series.estimate_of is not None and self[series.estimate_of].dropped and not series.dropped:
                raise MonitorError(series, " is an estimate of ", self[series.estimate_of], ". Drop both, or neither.")
        if not any(series.coincident and not series.dropped for series in self.series):
            raise ValueError('no series has role "hard" or "soft". Add at least one.')
        for rule, name in self.rules.model_dump(exclude_none=True).items():
            if name not in ids:
                raise ValueError(f"under [rules], {rule} = '{name}' is not a series. {suggest(name, ids)}")
            if rule == "sahm" and self[name].step > 1:
                raise ValueError(f"under [rules], sahm = '{name}' is quarterly. Name a monthly unemployment rate.")
        if self.target is not None and self.target not in ids:
            raise ValueError(f"target '{self.target}' is not a series. {suggest(self.target, ids)}")
        if self.target is not None and not self[self.target].coincident:
            raise MonitorError("target ", self[self.target], ' is not modelled. Give it role = "hard".')
        if self.target is not None and self[self.target].dropped:
            raise MonitorError("target ", self[self.target], " is dropped. Choose another target, or none.")
        return self

    def _check_chain(self, series: Series) -> None:
        seen = [series.id]
        stage = series
        while stage.estimate_of is not None:
            stage = self[stage.estimate_of]
            if stage.id in seen:
                raise ValueError(f"estimate_of runs in a circle through '{stage.id}'. Remove it from the final figure.")
            seen.append(stage.id)
            if (stage.frequency, stage.coincident) != (series.frequency, series.coincident):
                raise MonitorError(
                    "series ", series, " is an estimate of ", stage, ". Give both the same frequency and role."
                )
        earlier = [other for other in self.series if other.estimate_of == series.id]
        if series.estimate_of is not None and len(earlier) > 1:
            raise MonitorError(
                joined(" and ", earlier[:2]),
                " are both estimates of ",
                series,
                ". Make the earlier one an estimate of the later.",
            )

    def __getitem__(self, series_id: str) -> Series:
        for series in self.series:
            if series.id == series_id:
                return series
        raise MonitorError(f"There is no series '{series_id}'. {suggest(series_id, (s.id for s in self.series))}")

    @property
    def headline_name(self) -> str:
        """Its `short_name`, or else its name up to any comma."""
        return self.short_name or self.name.partition(", ")[0] or self.name

    def final_of(self, series: Series) -> Series:
        """The last stage of the revision chain that `series` belongs to."""
        return series if series.estimate_of is None else self.final_of(self[series.estimate_of])


_TABLES: dict[str, type[_Table]] = {"model": ModelOptions, "signals": Signals, "rules": Rules}


def read_definition(path: Path) -> Definition:
    """Read and check a monitor.toml. A fault raises `MonitorError`, naming the key and the fix."""
    try:
        return _definition_in(read_text(path), path)
    except RecursionError:  # in the parser, or in quoting the value at fault
        raise MonitorError(path, " nests brackets or dotted keys far too deeply. Remove that entry.") from None


def _definition_in(text: str, path: Path) -> Definition:
    try:
        table = tomllib.loads(text)
    except ValueError as error:  # also for a number of thousands of digits
        fix = 'Write straight quotation marks ("), not curly ones.' if "= “" in text else "Correct that line."
        raise MonitorError(path, f" is not valid TOML: {error}. {fix}") from None
    written_as = table.get("format", FORMAT)
    if written_as != FORMAT:
        newer = isinstance(written_as, int) and written_as > FORMAT
        fix = "Upgrade Greenshoots to open it." if newer else f"Write format = {FORMAT}."
        raise MonitorError(path, f" has format {written_as!r}, and this version reads format {FORMAT}. {fix}")
    return checked_definition({"format": FORMAT, "name": path.resolve().parent.name} | table, path)


def checked_definition(table: dict[str, Any], where: Piece) -> Definition:
    """The definition in a table of keys. A fault raises `MonitorError`, whose message begins with `where`."""
    try:
        return Definition.model_validate(table)
    except ValidationError as error:
        # A misspelt key also shows up as a missing one; the misspelling is the cause.
        first = min(error.errors(), key=lambda problem: problem["type"] != "extra_forbidden")
        raise MonitorError(where, ": ", _explain(first, table)) from None


def _explain(problem: ErrorDetails, table: dict[str, Any]) -> str:
    location = list(problem["loc"])
    owner: type[_Table] = Definition
    where = ""
    if location[:1] == ["series"] and len(location) > 1:
        entry = table["series"][location[1]]
        where = f"in series number {int(location[1]) + 1}, "
        if isinstance(entry, dict) and entry.get("id"):
            where = Message("in series ", labelled(str(entry["id"]), str(entry.get("label") or entry["id"])), ", ")
        owner, location = Series, location[2:]
    elif len(location) > 1 and location[0] in _TABLES:
        where = f"under [{location[0]}], "
        owner, location = _TABLES[str(location[0])], location[1:]
    key = str(location[0]) if location else ""
    if problem["type"] == "extra_forbidden":
        return Message(where, f"unknown key '{key}'. {suggest(key, owner.model_fields)}")
    if key == "series":
        return "no series are defined. Add a [[series]] table with an id for each."
    if problem["type"] == "missing":
        return Message(where, f"the key '{key}' is missing. Add it.")
    if problem["type"] == "value_error":
        return Message(where, f"{key}: " if key else "", problem["ctx"]["error"])
    return Message(where, f"{key} = {problem['input']!r} is not allowed. {problem['msg'].replace('Input', 'It')}.")
