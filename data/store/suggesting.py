"""How a file's series should be modelled: first guesses, the user's amendments, and warnings about a choice."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, get_args

import numpy as np
import pandas as pd

from greenshoots.data.arrays import Floats
from greenshoots.data.dataset import is_constant
from greenshoots.data.definition import Role, Series
from greenshoots.data.errors import MonitorError, suggest
from greenshoots.data.periods import Frequency, last_day, parse_day, parse_period, period_name
from greenshoots.data.transforms import TAKES_LOGS, Transform, apply_transform

from .creating import slug_of
from .matching import listed, suggest_among

if TYPE_CHECKING:
    from greenshoots.data.readers import Reading

_ROLE_WORDS: dict[Role, str] = {
    "soft": r"survey|sentiment|confidence|climate|expectations?|situation|pmi\w*|ism|ifo|esi|bnb|zew|bci|cci|mood"
    r"|tankan|umcsentx?|salden|\w*klima",
    "leading": r"leading|cli|permits?\w*|claimsx?|icsa|starts|houst\w*|hours|awhman|amdmnox|dgorder",
    "financial": r"yields?|spreads?|interest|bonds?|stocks?|shares?|equity|exchange|credit|loans?|money"
    r"|m[123](sl|real)?|fedfunds|policy rate|s p|d?gs\d+(mo)?|tb\dms|\w+ffm|vix\w*|dff|aaa|baa|mortgage\w*|mcby",
}
_RATE_WORDS = r"rate|unrate|unemployment|yields?|interest|fedfunds|ratio|d?gs\d+(mo)?|tb\dms|dff|mortgage\d+us|mcby"
_CHANGE_WORDS = r"growth|change|chg|pch|mom|qoq|spreads?"
_USUAL_DELAY: dict[Role, int] = {"hard": 40, "soft": 0, "financial": 1, "leading": 20}
_TRANSFORMS: dict[str, Transform] = {name: name for name in get_args(Transform)}
_QUARTERLY_DELAY = 60
_FEWEST = 12  # figures from which to tell anything
_SHORT_MONTHS = 60
MOST_UNCHOSEN = 20  # a larger file is a database to pick from


@dataclass(frozen=True)
class Suggestion:
    """A proposed definition for one of a file's series, with its first and last period and its count of figures."""

    file_id: str
    series: Series
    first: str
    last: str
    count: int


def suggest_series(reading: "Reading") -> list[Suggestion]:
    """A suggestion for each series that has figures, in the file's order, with ids that differ."""
    suggestions: list[Suggestion] = []
    taken: set[str] = set()
    for key, table in reading.rows.groupby("series", sort=False):
        file_id = str(key)
        start, frequency, values = _latest(table)
        if not values.size:
            continue
        label = reading.labels.get(file_id) or file_id
        words = " ".join(re.findall(r"[^\W_]+", f"{file_id} {label}".lower()))
        role = _role(words)
        known = values[~np.isnan(values)]
        transform = _TRANSFORMS.get(reading.transforms.get(file_id, "")) or _transform(known, role, words)
        if transform in TAKES_LOGS and (table["value"] <= 0).any():
            transform = "difference"
        usual = _QUARTERLY_DELAY if (frequency, role) == ("quarterly", "hard") else _USUAL_DELAY[role]
        series = Series(
            id=_unused(slug_of(file_id, "_") or "series", taken),
            label=label,
            frequency=frequency,
            transform=transform,
            role=role,
            delay_days=_delay(table, usual),
        )
        taken.add(series.id)
        first, last = period_name(start, frequency), period_name(start + values.size - 1, frequency)
        suggestions.append(Suggestion(file_id, series, first, last, known.size))
    return suggestions


def series_warnings(rows: pd.DataFrame, file_id: str, series: Series) -> list[str]:
    """What would mislead the model if the file's series were read as `series`."""
    _, frequency, values = _latest(rows[rows["series"] == file_id])
    if values.size and frequency != series.frequency:
        return [f"{series.name} is {frequency} in the file. Set its frequency to {frequency}."]
    if series.transform in TAKES_LOGS and (values <= 0).any():
        return [f'{series.name} is not always positive, so it has no growth rate. Use "difference" or "none".']
    changes = apply_transform(values, series.transform, frequency)[:: series.step]
    known = changes[~np.isnan(changes)]
    warnings = []
    if known.size * series.step < _SHORT_MONTHS:
        warnings.append(f"{series.name} has only {known.size} figures, too few to span a cycle. Add its history.")
    if known.size < _FEWEST:
        return warnings
    if is_constant(known):
        return [f"{series.name} is constant, so it says nothing about the cycle. Leave it out."]
    if _trends(known):
        fix = 'Use "growth" or "difference".' if series.transform == "none" else "Check its transform."
        warnings.append(f"{series.name} trends, which the model would take for one long phase. {fix}")
    if _seasonal(changes, 12 // series.step):
        warnings.append(f'{series.name} has a seasonal pattern. Use adjusted figures, or "annual_growth".')
    return warnings


def _latest(table: pd.DataFrame) -> tuple[int, Frequency, Floats]:
    """The first month, the frequency, and the last vintage with a row per month."""
    ordered = table.sort_values("vintage", kind="stable")
    standing = dict(zip(ordered["period"].tolist(), ordered["value"].tolist(), strict=True))
    figures = {parse_period(period): value for period, value in standing.items() if value == value}
    if not figures:
        return 0, "monthly", np.empty(0)
    (start, frequency), months = min(figures), np.array([month for month, _ in figures])
    values = np.full(months.max() - start + 1, np.nan)
    values[months - start] = list(figures.values())
    return start, frequency, values


def _mentions(words: str, pattern: str) -> bool:
    return re.search(rf"\b({pattern})\b", words) is not None


def _unused(stem: str, taken: set[str]) -> str:
    return next(name for k in range(1, len(taken) + 2) if (name := stem if k == 1 else f"{stem}_{k}") not in taken)


def _role(words: str) -> Role:
    for role, pattern in _ROLE_WORDS.items():
        if _mentions(words, pattern):
            return role
    return "hard"


def _transform(values: Floats, role: Role, words: str) -> Transform:
    if role == "soft" or _mentions(words, _CHANGE_WORDS):
        return "none"
    if _mentions(words, _RATE_WORDS) and not _mentions(words, "exchange|annual"):
        return "difference"
    if values.min() <= 0:
        return "difference" if values.size >= _FEWEST and _trends(values) else "none"
    # A level is large beside its own changes; a growth rate that happens to stay positive is not.
    return "growth" if values.size < 2 or np.median(np.abs(np.diff(values))) < 0.2 * np.median(values) else "none"


def _delay(table: pd.DataFrame, usual: int) -> int:
    """The median delay of recent releases, where the file has enough true vintages to show it."""
    dated = table[(table["vintage"] != "") & table["value"].notna()]
    newest = dated.groupby("vintage")["period"].max().cummax().drop_duplicates() if len(dated) else pd.Series()
    delays = [(parse_day(str(day)) - last_day(parse_period(period)[0])).days for day, period in newest.items()][1:]
    return int(np.clip(np.median(delays[-12:]), -92, 730)) if len(delays) >= 3 else usual


def _trends(values: Floats) -> bool:
    return bool(np.ptp(values) > 0 and abs(np.corrcoef(np.arange(values.size), values)[0, 1]) > 0.8)


def _seasonal(values: Floats, per_year: int) -> bool:
    """Whether the time of year explains much of the changes. Ranks keep one wild month from deciding it."""
    ranks = pd.Series(np.diff(values)).rank().dropna()
    if ranks.size < 3 * per_year or ranks.var() == 0:
        return False
    explained = float(ranks.groupby(ranks.index % per_year).transform("mean").var() / ranks.var())
    return explained > 0.25 and explained * (ranks.size - per_year) > 4 * (1 - explained) * (per_year - 1)


def choose_series(
    reading: "Reading",
    wanted: Sequence[str],
    ids: Mapping[str, str],
    transforms: Mapping[str, str],
    roles: Mapping[str, str],
) -> tuple[dict[str, Series], list[str]]:
    """Definitions by file id, and notices. With none `wanted`, all are taken, or those in `ids` from a large file."""
    offered = {suggestion.file_id: suggestion.series for suggestion in suggest_series(reading)}
    if not wanted and not ids and len(offered) > MOST_UNCHOSEN:
        raise MonitorError(
            f"There are {len(offered)} series ({listed(list(offered))}). Choose some with --series FILE_ID for each."
        )
    names = [*wanted, *ids] if wanted or len(offered) > MOST_UNCHOSEN else list(offered)
    chosen = {file_id: offered[file_id] for file_id in (_find(name, offered) for name in names)}
    for key, settings, allowed in (("id", ids, ()), ("transform", transforms, Transform), ("role", roles, Role)):
        for name, value in settings.items():
            if allowed and value not in get_args(allowed):
                raise MonitorError(f"There is no {key} '{value}'. {suggest(value, get_args(allowed))}")
            file_id = _find(name, chosen)
            chosen[file_id] = chosen[file_id].model_copy(update={key: value})
    if roles or any(series.coincident for series in chosen.values()):
        return chosen, []
    as_hard = {file_id: series.model_copy(update={"role": "hard"}) for file_id, series in chosen.items()}
    return as_hard, ["No series seems to measure activity, so all are taken as hard. Add output, jobs or sales."]


def choose_target(chosen: Mapping[str, Series], name: str | None = None) -> str | None:
    """The id of the series named; by default, that of a quarterly GDP."""
    if name is not None:
        return chosen[_find(name, chosen)].id
    quarterly = [series for series in chosen.values() if series.frequency == "quarterly" and series.role == "hard"]
    named = [s for s in quarterly if re.search(r"gdp|gross domestic|routput|\b(pib|bip)\b", f"{s.id} {s.label}", re.I)]
    return min(named, key=lambda series: len(series.id)).id if named else None


def _find(name: str, offered: Mapping[str, Series]) -> str:
    """The file id of a series given by that id or by its new one."""
    if name in offered:
        return name
    for file_id, series in offered.items():
        if name.casefold() in (file_id.casefold(), series.id.casefold()):
            return file_id
    raise MonitorError(f"There is no series '{name}' with figures. {suggest_among(name, list(offered))}")
