"""Indexes on the year before that only the other series give away: they rise and fall with the others' growth."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from greenshoots.data.support.arrays import Floats

from .evidence import correlation, known, persistence, ranks, trends
from .guessing import Guess
from .jumps import PANDEMIC
from .subject import Subject

_FEWEST_YEARS = 5
_RELATED, _BEYOND_CHANCE = 0.3, 4  # a rank correlation, and that in standard errors
_MARGIN = 0.05


def beside_the_cycle(subjects: Sequence[Subject], guesses: Sequence[Guess]) -> list[Guess]:
    """The guesses, with a doubt for each supposed level that is the others' growth on the year plus noise."""
    pairs = list(zip(subjects, guesses, strict=True))
    levels = [one for one, guessed in pairs if _is_plain_level(one, guessed)]
    suspects = [one for one in levels if _stays_near_100(one)]
    witnesses = [_on_the_year(one) for one in levels if one not in suspects] if suspects else []
    if not witnesses:
        return list(guesses)
    places = np.array([ranks(one) / max(known(one).size, 1) for one in witnesses])
    counts = np.isfinite(places).sum(0)
    cycle = np.nansum(places, 0) / np.where(counts, counts, np.nan)
    return [
        replace(guessed, transform="annual_growth", given_as="annual_index", sure=False)
        if one in suspects and _is_growth(one, cycle)
        else guessed
        for one, guessed in pairs
    ]


def _is_plain_level(subject: Subject, guessed: Guess) -> bool:
    series = subject.series
    is_hard = series.role == guessed.role == "hard"
    return is_hard and guessed.transform == "growth" and not (guessed.given_as or series.given_as)


def _stays_near_100(subject: Subject) -> bool:
    """And forgets within a year where it was, which few levels do."""
    values = subject.published
    if known(values).size < _FEWEST_YEARS * subject.per_year or not 95 < np.nanmedian(values) < 115:
        return False
    return not trends(values) and persistence(values, subject.per_year) < 0.3


def _on_the_year(subject: Subject) -> Floats:
    """A level's ratio to the year before, by month. In the pandemic and the year after, levels and rates look alike."""
    level = np.where(subject.column > 0, subject.column, np.nan)
    months = subject.start + np.arange(level.size)
    ratios = np.full_like(level, np.nan)
    ratios[12:] = level[12:] / level[:-12]
    return np.where((months >= PANDEMIC[0]) & (months <= PANDEMIC[1] + 12), np.nan, ratios)


def _is_growth(subject: Subject, cycle: Floats) -> bool:
    """Whether the figures as they stand follow the cycle better than their own growth does."""
    as_they_stand, periods = correlation(subject.column, cycle), known(subject.column + cycle).size
    is_related = as_they_stand > _RELATED and as_they_stand * np.sqrt(periods) > _BEYOND_CHANCE
    return bool(is_related and as_they_stand > correlation(_on_the_year(subject), cycle) + _MARGIN)
