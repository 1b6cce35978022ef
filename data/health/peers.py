"""Faults that show only beside the other series: copies, series that have stopped, and a doubtful target."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date

import numpy as np

from greenshoots.data.calendar.periods import months_holding, period_name
from greenshoots.data.monitor.dataset import Dataset
from greenshoots.data.monitor.definition import Definition, Series
from greenshoots.data.monitor.mends import takes_ratios
from greenshoots.data.monitor.next_releases import next_releases
from greenshoots.data.monitor.readings import Readings
from greenshoots.data.support.arrays import Flags, Floats

from .activity import other_target
from .evidence import FEWEST, correlation, known, persistence, ranks
from .findings import Finding, Mend, when
from .guessing import likely_targets, target_claim
from .names import topics
from .subject import Subject

_FURTHEST_SHIFT = 12
_RELATED = 0.15  # months of four and five weeks leave a monthly total little in common with its weeks
_ALIKE = 0.985  # the rank correlation of changes; a total and its largest part stay below it


def copies(subjects: Sequence[Subject], definition: Definition) -> Iterator[Finding]:
    """Series that repeat another, in any units and even if pasted some rows off. The target is never the copy."""
    ordered = sorted(subjects, key=lambda one: (one.series.id != definition.target, -one.months.size))
    if len(ordered) < 2:
        return
    changes, published = (_by_month(ordered, view) for view in (_changes, lambda one: one.published))
    twice = list(_given_twice(ordered, changes, definition))
    yield from twice
    found, rescaled = {one.series for one in twice}, _rescaled_pairs(ordered)
    dropped_for_weeks = set(found)
    for shift, early, late in (*rescaled, *_similar_pairs(changes)):
        original, copy = ordered[min(early, late)].series, ordered[max(early, late)].series
        ours, theirs = (slice(len(changes) - shift), early), (slice(shift, None), late)
        if original.id in dropped_for_weeks:
            continue
        if copy.id in found or original.step != copy.step or definition.final_of(original) == definition.final_of(copy):
            continue
        same = (known(published[ours] - published[theirs]) == 0).mean() > 0.9
        if same or (shift, early, late) in rescaled or abs(correlation(changes[ours], changes[theirs])) > _ALIKE:
            found.add(copy.id)
            moved = f", moved by {shift} month{'s' * (shift > 1)}" if shift else ""
            fact = f"{copy.name} {'is a copy of' if same else 'moves exactly like'} {original.name}{moved}"
            reason = "The model would count the same news twice, and take that one series for the whole cycle."
            yield _copy(copy, original, fact, reason)


def _copy(copy: Series, original: Series, fact: str, reason: str) -> Finding:
    drop = Mend.setting("Drop the series", copy.id, "dropped")
    return Finding(copy.id, "copy", fact, reason, mends=(drop,), serious=original.coincident == copy.coincident)


def _given_twice(subjects: Sequence[Subject], changes: Floats, definition: Definition) -> Iterator[Finding]:
    """Series that are another's weeks or days by month, gathered in any usual way. The quicker one is kept."""
    if not any(one.readings for one in subjects):
        return
    found: set[str] = set()
    for _, first, second in _similar_pairs(changes, _RELATED, furthest=0):
        quick, slow = subjects[first], subjects[second]
        is_slower = slow.series.step == 1 and (not slow.readings or slow.series.stride > quick.series.stride)
        if not quick.readings or not is_slower or found & {quick.series.id, slow.series.id}:
            continue
        ways = (quick.column, *_by_last_day(quick.readings, quick.start, quick.column.size))
        if any(abs(correlation(np.diff(way), np.diff(slow.column))) > _ALIKE for way in ways):
            kept, copy = (
                (slow.series, quick.series) if slow.series.id == definition.target else (quick.series, slow.series)
            )
            found.add(copy.id)
            slower = slow.series.frequency if slow.readings else "monthly"
            fact = f"{copy.name} is the same series as {kept.name}, given both {quick.series.frequency} and {slower}"
            reason = "The model would count the same news twice."
            yield _copy(copy, kept, fact, reason)


def _by_last_day(readings: Readings, start: int, length: int) -> list[Floats]:
    """Columns of the mean, total and last of the figures that end in each month, as most publishers gather them."""
    months, firsts, counts = np.unique(months_holding(readings.periods), return_index=True, return_counts=True)
    totals, inside = np.add.reduceat(readings.values, firsts), (months >= start) & (months < start + length)
    table = np.full((3, length), np.nan)
    table[:, months[inside] - start] = np.array([totals / counts, totals, readings.values[firsts + counts - 1]])[
        :, inside
    ]
    return list(table)


def _changes(subject: Subject) -> Floats:
    """What the model reads; but levels of any two surveys look alike, so there it is their moves."""
    return subject.moves if subject.series.transform in ("none", "annual_growth") else subject.modelled


def _by_month(subjects: Sequence[Subject], view: Callable[[Subject], Floats]) -> Floats:
    table = np.full((subjects[0].column.size, len(subjects)), np.nan)
    for column, subject in enumerate(subjects):
        table[subject.months - subject.start, column] = view(subject)
    return table


def _rescaled_pairs(subjects: Sequence[Subject]) -> list[tuple[int, int, int]]:
    """Levels whose ratio is constant but for rounding, however coarse. Laid out like `_similar_pairs`."""
    paths = _by_month(subjects, lambda one: one.path)
    levels = np.array([takes_ratios(one.series) for one in subjects])
    pairs = []
    for first, second in np.argwhere(np.triu(_may_be_parallel(paths), 1) & np.outer(levels, levels)).tolist():
        gap = known(paths[:, first] - paths[:, second])
        steady = gap.size >= 2 * FEWEST and gap.std() < 0.05 * known(paths[:, first]).std()
        if steady and persistence(gap) < 0.3:  # between a total and its part, the gap wanders
            pairs.append((0, first, second))
    return pairs


def _may_be_parallel(paths: Floats) -> Flags:
    """A rough sieve over all pairs at once: whether the gap between two columns varies far less than the first."""
    filled = np.isfinite(paths)
    counts = np.maximum(filled.T.astype(float) @ filled, 1)
    centred = np.where(filled, paths - np.where(filled, paths, 0).sum(0) / counts.diagonal(), 0)
    means, squares = centred.T @ filled / counts, (centred**2).T @ filled / counts  # over the months that both have
    gaps = squares + squares.T - 2 * centred.T @ centred / counts - (means - means.T) ** 2
    parallel: Flags = gaps <= 0.01 * squares.diagonal()[:, np.newaxis] + 1e-9 * (squares + squares.T)
    return parallel


def _similar_pairs(
    changes: Floats, least: float = 0.9, furthest: int = _FURTHEST_SHIFT
) -> Iterator[tuple[int, int, int]]:
    """A rough sieve over all pairs at once: a shift in months, the earlier column and the later."""
    filled = (~np.isnan(changes)).astype(float)
    centred = np.nan_to_num(np.column_stack([ranks(column) for column in changes.T]) - filled.sum(0) / 2)
    for shift in range(min(furthest + 1, len(changes))):
        early, late = slice(len(changes) - shift), slice(shift, None)
        squares = ((centred[early] ** 2).T @ filled[late]) * (filled[early].T @ centred[late] ** 2)
        similar = np.abs(centred[early].T @ centred[late]) > least * np.sqrt(squares)
        for first, second in np.argwhere(similar & (filled[early].T @ filled[late] >= 2 * FEWEST)).tolist():
            if first != second:
                yield shift, first, second


def stopped(dataset: Dataset, day: date) -> Iterator[Finding]:
    """Series whose next figure is long overdue, while others have gone on."""
    for due in next_releases(dataset, day):
        if due.stopped:
            series = due.series
            readings = dataset.vintages.readings(series.id, day)
            newest = readings.last if readings else dataset.vintages.published(day).months(series.id)[-1]
            last = period_name(newest, series.frequency)
            needed = series.id == dataset.definition.target or series.estimate_of
            yield Finding(
                series.id,
                "stopped",
                f"{series.name} stopped {when([last], series.frequency)}",
                "The result since then rests on the other series. Import its later figures, if there are any.",
                last,
                () if needed else (Mend.setting("Drop the series", series.id, "dropped"),),
                serious=not series.estimate_of,
            )


def target(definition: Definition) -> Iterator[Finding]:
    """A target that is not real GDP, although its name or another series suggests that it was meant to be."""
    if finding := other_target(definition):
        yield finding
        return
    best = likely_targets(definition.series)
    if definition.target is None:
        for gdp in [one for one in best if one.step > 1][:1]:
            fact, reason = f"{gdp.name} is not the target", "The monitor has none, so it gives no nowcast."
            yield Finding(
                gdp.id, "target", fact, reason, mends=(Mend.setting("Nowcast it", gdp.id, "target"),), serious=False
            )
        return
    chosen = definition.final_of(definition[definition.target])
    claim, said = target_claim(chosen), topics(chosen.id, chosen.label)
    others = [one for one in best if one != chosen]
    better = others and (target_claim(others[0]) or ())[:2] > (claim or (False, False))[:2]
    mends = tuple(Mend.setting(f"Nowcast {one.name}", one.id, "target") for one in others[:2])
    if better and (claim or chosen.step > 1):
        fact, reason = f"The target is {chosen.name}", f"{others[0].name} seems to be GDP itself."
    elif claim and "nominal" in said:
        fact, reason = f"The target, {chosen.name}, is at current prices", "Inflation hides its falls. Add real GDP."
    elif claim and "part of gdp" in said:
        fact, reason = f"The target, {chosen.name}, does not seem to be GDP itself", "Add GDP, if that was meant."
    elif others and chosen in best:
        reason = f"{others[0].name} has as good a claim to be GDP. If that one was meant, make it the target."
        yield Finding(chosen.id, "target", f"The target is {chosen.name}", reason, serious=False)
        return
    else:
        return
    yield Finding(chosen.id, "target", fact, reason, mends=mends if better else ())
