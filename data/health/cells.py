"""Figures that are not measurements: zeros, codes for missing values, and values carried forward."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from greenshoots.data.support.arrays import Flags, Floats

from .evidence import FEWEST, known
from .findings import Finding, Kind, in_words
from .subject import Subject

BY_CHANCE, BY_CHANCE_AT_END = 1e-6, 2e-4  # a run less likely than this was not measured
CODE_REASON = "That is far from its other figures: an empty cell or a code for a missing one, most likely."
STUCK_REASON = "It seldom stands still, so this seems to fill a gap. The model would take it for news."

_LEAST_CHANCE = 0.01  # of one repeat: rebased figures hide how coarsely they were first rounded
_COARSE_CHANCE = 0.45  # where the usual step is one unit of rounding, calm spells are long
_LIVELIER = 6
_ONE_FIGURE = "has only one figure in"
_NEARBY = 24  # periods on each side that show how often a figure repeats


def code_kind(value: float) -> Kind:
    """The kind of finding for a value that stands for no figure."""
    return "zeros" if value == 0 else "missing_code"


def codes(subject: Subject, values: Sequence[float]) -> Iterator[Finding]:
    """A finding for each of the values, which stand for no figure."""
    for value in values:
        periods = subject.periods(np.flatnonzero(subject.published == value))
        yield Finding(
            subject.series.id,
            code_kind(value),
            f"{subject.series.name} is {value:.12g} in {in_words(periods)}",
            CODE_REASON,
            periods[-1],
            (subject.mend(f"Treat {value:.12g} as missing", "missing", value),),
        )


class _Run(NamedTuple):
    subject: Subject
    first: int  # the position of the figure that is repeated
    last: int
    chance: float  # that so many repeats were measured

    @property
    def at_end(self) -> bool:
        return self.last == self.subject.months.size - 1


def carried_forward(subjects: Sequence[Subject]) -> Iterator[Finding]:
    """Runs of one value that are too long for a series which so seldom stands still.

    Financial series are passed over, as rates are held and currencies pegged for years.
    """
    coincident = [one for one in subjects if one.series.coincident and known(one.published).size > FEWEST]
    held: list[_Run] = []
    for subject in coincident:
        if slower := _slower_series(subject):
            yield slower
        else:
            held += [_Run(subject, *run) for run in repeats(subject.published)]
    for run in held:
        chance = run.chance
        if run.at_end:  # a row copied down shows in all its series at once
            ending = [one for one in coincident if one.months[-1] == run.subject.months[-1]]
            alike = [other.chance for other in held if other.at_end and other.subject in ending]
            chance = float(np.prod(alike)) if len(alike) >= max(3, 0.75 * len(ending)) else chance
        if chance < (BY_CHANCE_AT_END if run.at_end else BY_CHANCE):
            yield _carried(run)


def repeats(values: Floats) -> Iterator[tuple[int, int, float]]:
    """Runs of one value that may be too long: their first and last position, and the chance that they were measured."""
    steps = np.abs(np.diff(values))
    count, among = int((steps == 0).sum()), known(steps).size
    for first, last in runs(steps == 0):
        elsewhere = (count - (last - first)) / among
        if last < steps.size and max(elsewhere, _LEAST_CHANCE) ** (last - first) >= BY_CHANCE:
            continue
        around = known(np.r_[steps[max(first - _NEARBY, 0) : first], steps[last : last + _NEARBY]])
        if around.size >= FEWEST // 2 and around.any():
            # Where no neighbour repeats, the rounding beside the usual step says how often one might.
            grades = np.diff(np.sort(around), prepend=0)
            finest = grades[grades > 1e-9 * around.max()].min()
            chance = max((around == 0).mean(), elsewhere, finest / (2 * np.median(around) + finest), _LEAST_CHANCE)
            chance = max(chance, _COARSE_CHANCE) if np.median(around) < 1.5 * finest else chance
            yield first, last, float(chance ** (last - first))


def _carried(run: _Run) -> Finding:
    subject, value = run.subject, run.subject.published[run.first] + 0.0
    (stretch,) = subject.periods(np.arange(run.first + (value != 0), run.last + 1))
    return Finding(
        subject.series.id,
        "carried_forward" if value else "zeros",
        f"{subject.series.name} {'repeats' if value else 'is'} {value:.12g} in {in_words([stretch])}",
        STUCK_REASON,
        stretch,
        (subject.leave_out(stretch),),
        serious=subject.is_recent(run.last) or run.last - run.first >= subject.per_year,
    )


def _slower_series(subject: Subject) -> Finding | None:
    """A quarterly or annual series that was spread over shorter periods."""
    for name, length in (("quarter", 3 // subject.series.step), ("year", subject.per_year)):
        if length > 1 and (how := _spread_over(subject.restated, length)):
            if how == _ONE_FIGURE and subject.series.is_change:
                fact = f"{subject.series.name} {how} each {name}"
                reason = f"The default model reads each as a change over the {name}. The other models cannot read them."
                return Finding(subject.series.id, "frequency", fact, reason, serious=False)
            advice = "Keep one figure a quarter in its file, and add it anew." if name == "quarter" else ""
            return Finding(
                subject.series.id,
                "frequency",
                f"{subject.series.name} {how} each {name}",
                f"It seems to be measured once a {name}, but is read as {subject.series.frequency}. {advice}".strip(),
                mends=(subject.drop,),
            )
    return None


def _spread_over(values: Floats, length: int) -> str | None:
    """How each figure was made to fill `length` periods, if it was."""
    if np.unique(np.flatnonzero(~np.isnan(values)) % length).size == 1:
        return _ONE_FIGURE
    changes = np.diff(values)
    bends = np.diff(changes, prepend=np.nan)
    for how, moves in (("repeats one figure through", changes), ("follows a straight line through", bends)):
        phases = [np.sort(np.abs(known(moves[phase::length]))) for phase in range(length)]
        if min(map(len, phases)) >= FEWEST // 2:
            *quiet, lively = sorted(sizes[3 * sizes.size // 4] for sizes in phases)  # upper quartiles
            # A line bends in most quarters. One bend a year is a season, or two months published as one.
            is_usual = max(map(np.median, phases)) > lively / 10 if moves is bends else not quiet[-1]
            if lively > _LIVELIER * quiet[-1] and is_usual:
                return how
    return None


def runs(flags: Flags) -> list[tuple[int, int]]:
    """Where each run of true flags starts, and the position after it."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))
