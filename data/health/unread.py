"""Published figures that the model does not read: single ones, and whole series that are too short or too flat."""

from collections.abc import Iterator

import numpy as np

from greenshoots.data.monitor.dataset import MONTHS_FOR_A_MODEL, MONTHS_FOR_A_SERIES, is_constant
from greenshoots.data.monitor.definition import Definition
from greenshoots.data.monitor.mends import splice_rows

from .evidence import FEWEST, known
from .findings import Finding, in_words
from .subject import Subject

_SHORT_MONTHS = 60
_SPLICED = "It is the first on a new base, so nobody knows its change. The next figure will be read."


def length(subject: Subject, definition: Definition) -> Iterator[Finding]:
    """A series that is too short or too flat to show a cycle."""
    series, figures = subject.series, known(subject.modelled)
    spans = subject.spans.values() if _reads_spans(subject, definition) else ()
    months = figures.size * series.step + sum(span.months for span in spans)
    if figures.size >= FEWEST and is_constant(figures):
        fact, reason = f"{series.name} is constant", "It says nothing about the cycle."
        yield Finding(series.id, "carried_forward", fact, reason, mends=(subject.drop,))
    elif months < _SHORT_MONTHS and not series.estimate_of:
        needed = MONTHS_FOR_A_SERIES if series.coincident else MONTHS_FOR_A_MODEL
        reason = f"The model leaves it out until it has {needed} months." if months < needed else ""
        unit = "months" if subject.readings else "figures"
        fact = f"{series.name} has only {figures.size + len(spans)} usable {unit}"
        reason = f"{reason or 'That is too few to span a cycle.'} Import its history."
        yield Finding(series.id, "short", fact, reason, serious=False)


def unread(subject: Subject, definition: Definition) -> Iterator[Finding]:
    """Figures that yield no observation, by cause. The newest is always named, since the day's result waits on it."""
    series, newest = subject.series, subject.months.size - 1
    is_read = ~np.isnan(subject.modelled)
    is_read[list(subject.spans)] = _reads_spans(subject, definition)
    # A series' opening figures only serve as the base of later ones.
    opening = min([*np.flatnonzero(is_read)[:1].tolist(), *subject.spans, newest])
    by_cause: dict[str, list[int]] = {}
    for at in np.flatnonzero(~is_read & ~np.isnan(subject.published)).tolist():
        if at >= opening and (reason := _cause(subject, at)):
            by_cause.setdefault(reason, []).append(at)
    for reason, positions in by_cause.items():
        is_newest = positions[-1] == newest and not (subject.readings and subject.readings.months.share < 1)
        # An old splice is among the mends, and the outlook has soon forgotten an old gap.
        if is_newest or not (reason == _SPLICED or (positions[-1] in subject.spans and not series.coincident)):
            periods = subject.periods(np.array(positions))
            yield Finding(
                series.id,
                "unread",
                f"{series.name} is not read in {in_words(periods)}" + ", its newest figure" * is_newest,
                reason,
                periods[-1],
                serious=is_newest and series.coincident and subject.is_recent(newest) and bool(is_read.any()),
            )


def _reads_spans(subject: Subject, definition: Definition) -> bool:
    return definition.model.robust and subject.series.coincident


def _cause(subject: Subject, at: int) -> str:
    """Why a published figure yields no observation; nothing if the series has only just begun."""
    series, earlier = subject.series, np.flatnonzero(~np.isnan(subject.restated[:at]))
    if at in subject.spans:
        reader = "With robust = false the model" if series.coincident else "The outlook"
        return f"It follows a gap. {reader} reads only changes on the period before."
    if np.isnan(subject.restated[at]):
        return "It gives no level above zero, which growth needs. Check the figure, and the form that it is given as."
    if not earlier.size:
        return ""
    if series.published_transform != "none" and series.transform == "annual_growth":
        if at - earlier[0] < subject.per_year:
            return ""
        if np.isnan(subject.restated[at - subject.per_year]):
            return "Growth on the year needs the figure of a year before, which is missing. Import it, if there is one."
    before = int(subject.months[earlier[-1]])
    if series.is_change and splice_rows(before, int(subject.months[at]) + 1 - before, series):
        return _SPLICED
    return "Adjusting it for seasons needs three years' figures for that time of year. Import its history."
