"""First guesses at how a file's series should be modelled, and warnings about a choice."""

import re
from dataclasses import dataclass
from typing import TYPE_CHECKING, get_args

import numpy as np
import pandas as pd

from greenshoots.data.arrays import Floats
from greenshoots.data.dataset import is_constant
from greenshoots.data.definition import Role, Series
from greenshoots.data.periods import Frequency, last_day, parse_day, parse_period, period_name
from greenshoots.data.transforms import TAKES_LOGS, Transform, apply_transform

from .creating import slug_of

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


@dataclass(frozen=True)
class Suggestion:
    file_id: str
    series: Series
    first: str
    last: str
    count: int


def suggest_series(reading: "Reading") -> list[Suggestion]:
    """One for each series that has figures, in the file's order, with ids that differ."""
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
