"""The check itself: every test, on what had been published by one day."""

import contextlib
from collections.abc import Collection, Iterator
from dataclasses import replace
from datetime import date

import numpy as np

from greenshoots.data.calendar.periods import month_of, parse_any_period, parse_period, period_name
from greenshoots.data.monitor.dataset import Dataset, assemble
from greenshoots.data.monitor.definition import Definition
from greenshoots.data.monitor.vintage_file import Row
from greenshoots.data.support.errors import MonitorError

from . import cells, feasts, jumps, peers, settings, slips, spacing, unread
from .cycle import beside_the_cycle
from .findings import Edit, Finding, Mend
from .guessing import Guess, among_logs, guess
from .intramonthly import Intramonthly
from .mending import edited, edited_series, in_force, is_allowed
from .names import topics
from .subject import Subject


def check(dataset: Dataset, day: date | None = None) -> list[Finding]:
    """The findings on `day`, by default the last release day: the serious first, and the mended last."""
    mended = list(in_force(dataset, day or date.max))  # the last release may hold nothing but missing-value codes
    definition, day = dataset.definition, day or dataset.vintages.days[-1]
    if day < (first := dataset.vintages.days[0]):
        raise MonitorError(f"The day {day} is before the first data. Choose {first} or later.")
    found: list[Finding] = []
    subjects = []
    for subject in _subjects(dataset, day):
        own, cleaned = _figure_by_figure(subject, dataset)
        found += own
        subjects += [cleaned] if cleaned.months.size else []
    misdated = {one.series for one in found if one.kind == "frequency"}
    subjects = [one for one in subjects if one.series.id not in misdated]
    guesses = among_logs(
        [
            guess(topics(one.series.id, one.series.label), one.published, one.months, one.series.step)
            for one in subjects
        ],
        [(one.published, one.series.step) for one in subjects],
    )
    sound = []
    for subject, guessed in zip(subjects, beside_the_cycle(subjects, guesses), strict=True):
        own, corrected = _reading(subject, guessed, definition)
        found += own
        sound.append(corrected)
    found += cells.carried_forward([one.history for one in sound])
    spread_over_months = {one.series for one in found if one.kind == "frequency" and one.serious}
    sound = [one for one in sound if one.series.id not in spread_over_months]  # all else about them is an artefact
    found += jumps.jumps(sound)
    for subject in sound:
        found += [
            *filter(None, [feasts.wandering_dip(subject) or settings.seasons(subject)]),
            *unread.length(subject, definition),
        ]
    for subject in subjects:  # as the model has them, whatever would be better
        found += unread.unread(subject, definition)
    stopped = [one for one in peers.stopped(dataset, day) if one.series not in misdated]
    found += [*peers.copies(sound, definition), *stopped, *peers.target(definition)]
    found += _dated_ahead(dataset, day)
    standing = [_with_allowed_mends(one, definition) for one in found if one.key not in definition[one.series].accepted]
    return [*sorted(standing, key=lambda one: not one.serious), *mended]


def _with_allowed_mends(finding: Finding, definition: Definition) -> Finding:
    """Many settings do not go with weeks or days, or with each other there."""
    if not definition[finding.series].intramonthly:
        return finding
    return replace(finding, mends=tuple(one for one in finding.mends if is_allowed(definition, one)))


def _figure_by_figure(subject: Subject, dataset: Dataset) -> tuple[list[Finding], Subject]:
    """The faults in a series' weeks or days, and its months without them: so one fault gives one finding."""
    if not (readings := subject.readings):
        return [], subject
    figures = given = Intramonthly.of(readings, subject.since, subject.now)
    if (misdated := spacing.frequency(figures)) and misdated.key not in subject.series.accepted:
        return [misdated], subject
    found = []
    for test in (slips.codes, spacing.overlaps, slips.stuck, slips.doubled, slips.leaps):
        faults = list(test(figures))
        found += [finding for finding, _ in faults]
        figures = figures.without([at for _, positions in faults for at in positions])
    if not misdated:
        explained = {row.period for row in dataset.vintages.set_aside if row.series == subject.series.id}
        # A doubled week's finding already names the missing one beside it.
        explained |= {
            parse_any_period(one.period)[0] + days for one in found if one.kind == "week_53" for days in (-7, 7)
        }
        found += spacing.gaps(given, explained, readings.holidays)
    faulty = np.setdiff1d(given.periods, figures.periods, assume_unique=True).tolist()
    return found, subject.gathering(readings.without(faulty)) if faulty else subject


def _dated_ahead(dataset: Dataset, day: date) -> Iterator[Finding]:
    """One for each series with a publication day in the future. It is serious only on a day that would use it."""
    if day < dataset.vintages.days[-1]:
        return
    stated = [row for row in dataset.vintages.misdated if row.dated]
    earliest = {row.series: row for row in sorted(stated, key=lambda row: row.vintage, reverse=True)}
    for name, row in sorted(earliest.items()):
        series = dataset.definition[name]
        period = period_name(row.period, series.frequency)
        yield Finding(
            name,
            "future",
            f"{series.name} for {period} is dated {row.vintage}, which is in the future",
            "No view before that day uses it. Correct its vintage in vintages.csv, or undo the import that brought it.",
            period,
            serious=row.vintage <= day,
        )


def findings_for(definition: Definition, rows: Collection[Row]) -> list[Finding]:
    """The latest findings under settings that are not written yet."""
    dataset = assemble(definition, rows)
    return check(dataset) if dataset.vintages.days else []


def suggested_edits(definition: Definition, rows: Collection[Row], ids: Collection[str]) -> list[Edit]:
    """The edits of the suggested mend of every finding on these series.

    One mend can settle or reveal another finding, so the check runs again after each round of one mend a series.
    A series that has merely stopped is not dropped: its history still serves the estimates.
    """
    edits: list[Edit] = []
    tried: set[Mend] = set()
    while True:
        waiting = [one for one in findings_for(definition, rows) if one.series in ids and one.kind != "stopped"]
        batch: dict[str, Mend] = {}
        for finding in waiting:
            if finding.mends and not finding.mended and finding.mends[0] not in tried:
                batch.setdefault(finding.series, finding.mends[0])
        if not batch:
            return edits
        for mend in batch.values():
            tried.add(mend)
            with contextlib.suppress(MonitorError):  # such as dropping the last series: that finding stays open
                definition = edited(definition, mend.edits)
                edits += mend.edits


def _subjects(dataset: Dataset, day: date) -> list[Subject]:
    """Each series from the months modelled on, and from the period before, which gives the first change."""
    definition, published = dataset.definition, dataset.vintages.published(day)
    first = parse_period(definition.start)[0] if definition.start else published.start
    return [
        Subject(
            one,
            published.start,
            published.column(one.id),
            first - one.step,
            month_of(day),
            published.readings.get(one.id),
        )
        for one in definition.series
    ]


def _reading(subject: Subject, guessed: Guess, definition: Definition) -> tuple[list[Finding], Subject]:
    """How the series is misread, and the series as it should be read: so one fault gives one finding."""
    series = subject.series
    is_target = definition.target is not None and series == definition.final_of(definition[definition.target])
    if subject.readings:  # a month that is gathered from weeks or days is no code
        guessed = replace(guessed, missing=tuple(one for one in guessed.missing if one in subject.history.published))
    found = list(cells.codes(subject, guessed.missing))
    subject = replace(subject, column=np.where(np.isin(subject.column, guessed.missing), np.nan, subject.column))
    misread = (
        settings.form(subject, guessed, is_target=is_target)
        or settings.role(subject, guessed, is_target=is_target)
        or settings.transform(subject, guessed)
    )
    if misread:
        found.append(misread)
    if not series.given_as and (guessed.given_as == "year_to_date" or (misread and misread.key not in series.accepted)):
        better: dict[str, object] = {
            "transform": guessed.transform,
            "given_as": guessed.given_as,
            "year_starts": guessed.year_starts,
        }
        better |= {"role": guessed.role} if misread and misread.kind == "role" else {}
        subject = replace(subject, series=series.model_copy(update=better))
    if feast := feasts.moving_holidays(subject):
        found.append(feast)
        subject = replace(subject, series=edited_series(subject.series, feast.mends[0].edits))
    return found, subject
