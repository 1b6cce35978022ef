"""How a file's series should be modelled: first guesses, and the user's amendments."""

import re
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import timedelta
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple, get_args

import numpy as np
import pandas as pd

from greenshoots.data.calendar.periods import (
    DAYS_IN,
    MONTHS_IN,
    Frequency,
    is_day,
    last_day,
    months_holding,
    parse_any_period,
    parse_day,
    period_name,
    spacing_of,
)
from greenshoots.data.health import Edit, edited_series
from greenshoots.data.health.evidence import is_level, missing_codes
from greenshoots.data.health.feasts import edits_for, felt_in
from greenshoots.data.health.guessing import Guess, among_logs, guess, likely_targets, usual_delay
from greenshoots.data.health.names import topics
from greenshoots.data.health.subject import Subject
from greenshoots.data.monitor.blocks import OTHER, suggested_block
from greenshoots.data.monitor.definition import COUNTERCYCLICAL, Gather, Role, Series
from greenshoots.data.monitor.transforms import LOG_FORMS, TAKES_LOGS, Transform
from greenshoots.data.monitor.vintage_file import Row
from greenshoots.data.readers.tables.weeks import are_days
from greenshoots.data.support.arrays import Floats, Ints
from greenshoots.data.support.errors import MonitorError, suggest
from greenshoots.data.support.messages import Message, aside
from greenshoots.data.support.progress import counted, stage

from .converting import USUAL_DELAYS
from .creating import slug_of
from .matching import listed, suggest_among

if TYPE_CHECKING:
    from greenshoots.data.readers import Reading

_TRANSFORMS: dict[str, Transform] = {name: name for name in get_args(Transform)}
_EARLY_DELAY = -10  # the Federal Reserve banks' surveys come out within their month
_TRENDING = 0.6  # of years with a rise
_MOST_SLIPS = 2  # figures without a log that a level may have and still be one
_LIKE_LEVELS = ("log", "log100", "annual_index", "period_index")
# What the names of weekly and daily series say, beyond their topics.
_CLAIMS = re.compile(r"\b(claims\w?|[ic]c(ns|s)a)\b")
_CONDITIONS = re.compile(r"\b(a?nfci|stlfsi\d?|ciss|financial (conditions|stress)|t10y\w+|baa10y|baml\w+)\b")
_NO_SUM = re.compile(r"\b(index|average|mean|rate|prices?|per)\b")
_GATHERS: dict[Gather, re.Pattern[str]] = {
    "end": re.compile(r"\b(outstanding|assets|deposits|reserves|inventor(y|ies)|stocks? of|balance sheet)\b"),
    "total": re.compile(
        r"\b(sales|spending|turnover|transactions|payments|receipts|tolls?|flights|passengers|carloads|output"
        r"|production|consumption|generation|registrations|applications)\b"
    ),
}
_BLOCK = 50  # series between two reports of progress
MOST_UNCHOSEN = 20  # a larger file is a database to pick from
_period = lru_cache(maxsize=32768)(parse_any_period)  # every series of a file has the same ones


@dataclass(frozen=True)
class Suggestion:
    """A proposed definition for one of a file's series, with its first and last period and its count of figures."""

    file_id: str
    series: Series
    first: str
    last: str
    count: int
    by_its_swings: bool = False  # its figures are like a survey's balance, and its name does not say that it is one


class _Column(NamedTuple):
    frequency: Frequency
    step: int
    months: Ints
    values: Floats  # one for each of `months`; of weeks or days, their means
    periods: Ints  # those with a figure, as published
    codes: tuple[float, ...] = ()  # for missing weeks or days, which the means leave out


def suggest_series(reading: "Reading") -> list[Suggestion]:
    """A suggestion for each series that has figures, in the file's order, with ids that differ.

    It includes the mends that are beyond doubt: the form that the figures are given in, codes for missing ones,
    and moving holidays.
    """
    tables = {str(key): table for key, table in reading.rows.groupby("series", sort=False)}
    with stage(0, 0.3):
        columns = {file_id: column for file_id in counted(tables, _BLOCK) if (column := _latest(tables[file_id]))}
    names = {file_id: (file_id, reading.labels.get(file_id, "")) for file_id in columns}
    said = {file_id: _topics(names[file_id], column) for file_id, column in columns.items()}
    with stage(0.3, 0.7):
        first_guesses = [
            guess(said[file_id], one.values, one.months, one.step) for file_id, one in counted(columns.items(), _BLOCK)
        ]
    guesses = among_logs(first_guesses, [(one.values, one.step) for one in columns.values()])
    newest = max((int(one.periods[-1]) for one in columns.values() if one.frequency == "weekly"), default=0)
    suggestions = []
    with stage(0.7, 1):
        named = zip(counted(columns.items(), _BLOCK), guesses, _ids(list(columns)), strict=True)
        for (file_id, column), guessed, name in named:
            usual = usual_delay(guessed.role, column.step)
            usual = USUAL_DELAYS.get(column.frequency, _EARLY_DELAY if "regional survey" in said[file_id] else usual)
            if column.frequency == "weekly" and (behind := newest - int(column.periods[-1])) in (7, 14):
                usual += behind  # as continued claims are, beside initial ones
            keys = _reading_of(guessed, column, tables[file_id], _TRANSFORMS.get(reading.transforms.get(file_id, "")))
            series = Series.model_validate(
                {
                    "id": name,
                    "label": reading.labels.get(file_id) or file_id,
                    "frequency": column.frequency,
                    "role": guessed.role,
                    "delay_days": _delay(tables[file_id], usual),
                }
                | keys
                | (_gathering(names[file_id], column, keys) if column.frequency in DAYS_IN else {})
            )
            if (
                series.direction > 0
                and COUNTERCYCLICAL.search(_words([reading.name]))
                and _is_trendless(column, series)
            ):
                series = series.model_copy(update={"countercyclical": True})  # its file's name says what its own do not
            series = _for_its_holidays(series, column) if guessed.sure else series
            if (block := suggested_block(series)) != OTHER:
                series = series.model_copy(update={"block": block})
            first, last = (period_name(int(period), column.frequency) for period in column.periods[[0, -1]])
            swings = guessed.survey != "none" if series.role == "hard" else guessed.survey == "balance"  # or check asks
            suggestions.append(Suggestion(file_id, series, first, last, column.periods.size, swings))
    return suggestions


def _for_its_holidays(series: Series, column: _Column) -> Series:
    """Adjusted for the moving holidays that it follows beyond doubt. The check asks about any others."""
    start, by_month = int(column.months[0]), np.full((column.months.size - 1) * column.step + 1, np.nan)
    by_month[:: column.step] = np.where(np.isin(column.values, series.missing), np.nan, column.values)
    subject = Subject(series, start, by_month, start, int(column.months[-1]))
    sure = [one for one in felt_in(subject) if one.sure]
    return edited_series(series, edits_for(subject, sure)) if sure else series


def _is_trendless(column: _Column, series: Series) -> bool:
    """Whether a level falls in about as many years as it rises, which output and employment do not."""
    back = 12 // column.step
    changes = column.values[back:] - column.values[:-back]
    changes = changes[~np.isnan(changes)]
    return series.role == "hard" and changes.size > 0 and float(np.mean(changes > 0)) < _TRENDING


def _words(names: Sequence[str]) -> str:
    return " ".join(re.findall(r"[^\W_]+", " ".join(names).lower()))


def _topics(names: Sequence[str], column: _Column) -> frozenset[str]:
    said = topics(*names)
    if column.frequency not in DAYS_IN:
        return said
    if _CLAIMS.search(_words(names)):  # by the week they are the first news of the month itself, and are a count
        return said - {"leading"} - ({"rate"} if "rate" not in _words(names).split() else set())
    return said | {"financial"} if _CONDITIONS.search(_words(names)) else said


def _gathering(names: Sequence[str], column: _Column, keys: Mapping[str, object]) -> dict[str, object]:
    """The keys of a weekly or daily series. Only a level can be a flow or a stock."""
    words = _words(names)
    is_amount = keys["transform"] in TAKES_LOGS and not keys["given_as"] and not _NO_SUM.search(words)
    gather = next((one for one, pattern in _GATHERS.items() if is_amount and pattern.search(words)), "mean")
    return {"gather": gather, "monthly_history": not is_day(int(column.periods[0]))}


def _reading_of(guessed: Guess, column: _Column, table: pd.DataFrame, stated: Transform | None) -> dict[str, object]:
    """The transform and its mends. One that the file states is taken at its word."""
    transform, form = (stated, None) if stated else (guessed.transform, guessed.given_as)
    if form and not guessed.sure:  # read it as it would be without the doubt, which the check then raises
        transform, form = (
            "growth" if is_level(column.values, 12 // column.step) and form in _LIKE_LEVELS else "none",
            None,
        )
    if column.frequency in DAYS_IN and form not in (None, "annual_rate"):  # weeks can be given in no other form
        transform, form = "difference" if form in LOG_FORMS else "none", None
    missing = {*guessed.missing, *column.codes}
    if transform in TAKES_LOGS and form in (None, "year_to_date"):
        slips = table.loc[(table["value"] <= 0) & ~table["value"].isin(missing), "value"]
        if slips.size > max(_MOST_SLIPS, len(table) // 50):
            transform = "difference"
        else:
            missing |= set(slips.tolist())
    starts = guessed.year_starts if form else 1
    return {"transform": transform, "given_as": form, "year_starts": starts, "missing": sorted(missing)}


def _latest(table: pd.DataFrame) -> _Column | None:
    """The last vintage; None if it has no figures."""
    ordered = table.sort_values("vintage", kind="stable")
    standing = dict(zip(ordered["period"].tolist(), ordered["value"].tolist(), strict=True))
    figures = {_period(period): value for period, value in standing.items() if value == value}
    if not figures:
        return None
    by_period = dict(sorted((period, value) for (period, _), value in figures.items()))
    periods = np.array(list(by_period))
    if is_day(periods).any():
        return _by_month(periods, np.array(list(by_period.values())))
    (start, frequency), step = min(figures), MONTHS_IN[min(figures)[1]]
    months = np.arange(start, periods[-1] + 1, step)
    values = np.array([by_period.get(month, np.nan) for month in months.tolist()])
    return _Column(frequency, step, months, values, periods)


def _by_month(periods: Ints, values: Floats) -> _Column:
    """Weeks or days as monthly means, since the guesses know how months behave."""
    codes, months = missing_codes(values), months_holding(periods)
    real, start = ~np.isin(values, codes), int(months.min())
    with np.errstate(invalid="ignore"):
        means = np.bincount(months - start, values * real) / np.bincount(months - start, real)
    frequency = spacing_of(periods[is_day(periods)]) or "weekly"
    return _Column(frequency, 1, start + np.arange(means.size), means, periods, tuple(codes))


def _ids(file_ids: Sequence[str]) -> list[str]:
    """An id for each name. Long names that begin alike are told apart by their ends."""
    stems = [slug_of(file_id, "_") or "series" for file_id in file_ids]
    counts, taken = Counter(stems), dict[str, None]()
    for file_id, stem in zip(file_ids, stems, strict=True):
        ending = slug_of(file_id[::-1], "_")[::-1] if counts[stem] > 1 else stem
        whole_words = ending.partition("_")[2] if ending != stem else ""
        taken[_unused(whole_words or stem, taken)] = None
    return list(taken)


def _unused(stem: str, taken: Collection[str]) -> str:
    return next(name for k in range(1, len(taken) + 2) if (name := stem if k == 1 else f"{stem}_{k}") not in taken)


def _delay(table: pd.DataFrame, usual: int) -> int:
    """The median delay of recent releases, where the file has enough true vintages to show it."""
    by_day = are_days(table["period"])
    dated = table[(table["vintage"] != "") & table["value"].notna() & (by_day == by_day.any())]
    newest = dated.groupby("vintage")["period"].max().cummax().drop_duplicates() if len(dated) else pd.Series()
    delays = [(parse_day(str(day)) - last_day(_period(period)[0])).days for day, period in newest.items()][1:]
    return int(np.clip(np.median(delays[-12:]), -92, 730)) if len(delays) >= 3 else usual


def pseudo_rows(rows: pd.DataFrame, series: Mapping[str, Series]) -> list[Row]:
    """A file's figures as rows of `series`, given by file id. Undated ones come out after the usual delay."""
    dated = []
    for file_id, period, vintage, value in rows[rows["series"].isin(series)].itertuples(index=False):
        own, number = series[file_id], _period(period)[0]
        published = parse_day(vintage) if vintage else last_day(number) + timedelta(days=own.delay_days or 0)
        dated.append(Row(own.id, number, published, value, bool(vintage)))
    return dated


def choose_series(
    reading: "Reading",
    wanted: Sequence[str],
    ids: Mapping[str, str],
    transforms: Mapping[str, str],
    roles: Mapping[str, str],
) -> tuple[dict[str, Series], list[str]]:
    """Definitions by file id, and notices. With none `wanted`, all are taken, or those in `ids` from a large file."""
    suggestions = suggest_series(reading)
    offered = {suggestion.file_id: suggestion.series for suggestion in suggestions}
    if not wanted and not ids and len(offered) > MOST_UNCHOSEN:
        raise MonitorError(
            f"There are {len(offered)} series ({listed(list(offered))}). Choose some with ",
            aside("--series FILE_ID", "the list"),
            " for each.",
        )
    names = [*wanted, *ids] if wanted or len(offered) > MOST_UNCHOSEN else list(offered)
    chosen = {file_id: offered[file_id] for file_id in (_find(name, offered) for name in names)}
    for key, settings, allowed in (("id", ids, ()), ("transform", transforms, Transform), ("role", roles, Role)):
        for name, value in settings.items():
            if allowed and value not in get_args(allowed):
                raise MonitorError(f"There is no {key} '{value}'. {suggest(value, get_args(allowed))}")
            file_id = _find(name, chosen)
            chosen[file_id] = edited_series(chosen[file_id], [Edit(file_id, key, value)])
    if roles or any(series.coincident for series in chosen.values()):
        settled = {_find(name, chosen) for name in roles}
        guessed = [one.file_id for one in suggestions if one.by_its_swings and one.file_id in chosen.keys() - settled]
        return chosen, [_role_in_doubt(chosen[file_id]) for file_id in guessed]
    as_hard = {file_id: series.model_copy(update={"role": "hard"}) for file_id, series in chosen.items()}
    return as_hard, ["No series seems to measure activity, so all are taken as hard. Add output, jobs or sales."]


def _role_in_doubt(series: Series) -> str:
    taken, other = ("a survey", "hard data") if series.role == "soft" else ("hard data", "a survey")
    return Message(
        series,
        f" swings like a survey's balance or a slow rate of growth. It is taken as {taken}, out {series.delay_days} "
        f"days after its period. If it is {other}, change its role and its delay.",
    )


def choose_target(chosen: Mapping[str, Series], name: str | None = None) -> str | None:
    """The id of the series named; by default, that of a quarterly GDP."""
    if name is not None:
        return chosen[_find(name, chosen)].id
    return next((series.id for series in likely_targets(list(chosen.values())) if series.step > 1), None)


def _find(name: str, offered: Mapping[str, Series]) -> str:
    """The file id of a series given by that id or by its new one."""
    if name in offered:
        return name
    for file_id, series in offered.items():
        if name.casefold() in (file_id.casefold(), series.id.casefold()):
            return file_id
    raise MonitorError(f"There is no series '{name}' with figures. {suggest_among(name, list(offered))}")
