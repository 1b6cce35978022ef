"""From grids to one reading: a layout for each table, then ids that keep the tables' series apart."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from greenshoots.data.calendar.periods import DAYS_IN, spacing_of
from greenshoots.data.notation.cells import plain, text
from greenshoots.data.notation.dates import is_period
from greenshoots.data.notation.numbers import is_missing, is_number
from greenshoots.data.notation.parts import Span
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.messages import Message, option
from greenshoots.data.support.progress import listener, stage

from .frequencies import AnnualError, with_frequencies
from .layouts import alfred, ecb_portal, eurostat_tsv, fred_md, long, philadelphia_fed, sdmx, triangle, wide, year_grid
from .parsing import limits, vocabulary
from .parsing.grid import SAMPLE, Grid, NoTableError, listed
from .parsing.reading import Reading, ReadOptions
from .parsing.values import UnreadableError
from .parsing.vocabulary import heading_key
from .plausibility import check_result
from .revisions import COLUMNS, change_log
from .tables.locating import Located, locate
from .tables.stamps import with_stamps
from .tables.table import find_table
from .tables.weeks import are_days, days_among
from .whole_months import in_whole_months

# The first that recognises a table reads it; `wide` takes the rest.
_LAYOUTS = (
    eurostat_tsv.read,
    sdmx.read,
    alfred.read_long,
    fred_md.read,
    ecb_portal.read,
    alfred.read_wide,
    philadelphia_fed.read,
    year_grid.read,
    triangle.read,
    long.read,
)


def assemble(grids: Sequence[Grid], name: str, options: ReadOptions, notices: list[str]) -> Reading:
    """Read every table in the grids into one `Reading`. Sheets without a table are left out, with a notice."""
    parts: list[tuple[str, Reading]] = []
    skipped: list[tuple[Grid, MonitorError]] = []
    unreadable: list[MonitorError] = []
    with stage(0, 0.15):
        sheets = _tables_by_sheet(grids, skipped)
    edges = pairwise(np.linspace(0.15, 0.9, sum(len(tables) for _, tables in sheets) + 1).tolist())
    for grid, tables in sheets:
        before = len(skipped)
        for table in tables:
            sheet = str(grid.sheet) if len(grids) > 1 or (grid.sheet and not table.place) else ""
            place = ", ".join(filter(None, (sheet, table.place)))
            try:
                with stage(*next(edges)):
                    parts.append((place, _read_table(table, grid, options)))
            except (NoTableError, AnnualError) as error:
                skipped.append((grid, error))
            except UnreadableError as error:
                unreadable.append(error)
            except MonitorError as error:
                if len(grids) == 1:
                    raise
                raise MonitorError(error, " To read another sheet alone, give ", option("sheet"), ".") from None
        if 0 < len(skipped) - before < len(tables):
            notices += [Message("One table was left out. ", error) for _, error in skipped[before:]]
            del skipped[before:]
    if not parts:
        errors = unreadable or sorted(
            (error for _, error in skipped), key=lambda error: isinstance(error, NoTableError)
        )
        raise errors[0] if errors else MonitorError(f"{name} is empty. Check that it is the right file.")
    notices += [Message("One table was left out. ", error) for error in unreadable]
    if skipped:
        names = listed([str(grid.sheet) for grid in grids if any(grid is other for other, _ in skipped)])
        notices.append(f"Sheets with no monthly or quarterly table were left out: {names}.")
    reading = _combined(parts, name, notices)
    return replace(reading, labels=_glossary([grid for grid, _ in skipped], reading) | reading.labels)


def _tables_by_sheet(
    grids: Sequence[Grid], skipped: list[tuple[Grid, MonitorError]]
) -> list[tuple[Grid, list[Located]]]:
    """The sheets with their tables. Beside one with a calendar, a sheet of scattered dates is a list of contents."""
    located = []
    for done, grid in enumerate(grids):
        listener()(done, len(grids))
        try:
            located.append((grid, *locate(grid)))
        except NoTableError as error:
            skipped.append((grid, error))
    calendars = [axis for _, _, axis in located if axis.regular and axis.explained]
    calendars = [axis for axis in calendars if not axis.stamp] or calendars[:1]
    kept = []
    for grid, tables, axis in located:
        is_one_period = len(axis.months) == 1 and axis.span != Span.DAY
        is_index = heading_key(grid.sheet or "") in vocabulary.CONTENTS and axis.distinct < 4
        is_scattered = not axis.headed and (is_index or not (axis.regular or is_one_period))
        is_list = not is_one_period and bool(axis.stamp or not axis.regular) and _names_each_row(tables[0])
        if any(other is not axis for other in calendars) and (is_scattered or is_list):
            skipped.append((grid, NoTableError(f"{grid.name} has no column or row of periods.")))
        else:
            kept.append((grid, tables))
    return kept


def _names_each_row(table: Located) -> bool:
    """Whether some column has other words beside each date, as a list of series or of changes has."""
    rows = [cells for cells in table.grid.rows[:SAMPLE] if is_period(cells[table.period])]
    return len({cells[table.period] for cells in rows}) > 1 and any(
        len(set(cells)) == len(cells) and not any(is_number(c) or is_missing(c) or is_period(c) for c in cells)
        for cells in zip(*rows, strict=True)
    )


def _read_table(located: Located, sheet: Grid, options: ReadOptions) -> Reading:
    notices: list[str] = []
    grid, report = located.grid, listener()
    report(0, 10)
    table = find_table(grid, located.period, notices)
    report(1, 10)
    with stage(0.1, 0.6):
        found = next((found for read in _LAYOUTS if (found := read(table, options, notices))), None)
        found = found or wide.read(table, options, notices)
    found = with_stamps(found, sheet, options, notices)
    rows = None
    if found.observations["value"].notna().any():
        report(6, 10)
        frame = with_frequencies(found, options, notices)
        report(7, 10)
        rows = change_log(frame, found, notices)
        report(9, 10)
    if rows is None or rows.empty:
        raise NoTableError(f"{grid.name} has periods but no values. Check that it holds the observations.")
    if not found.literal:
        check_result(rows, grid, notices)
    if options.for_monitor and options.frequency not in DAYS_IN:
        rows = _with_months(rows, grid, options, notices)
    return Reading(rows, {**grid.labels, **found.labels}, found.transforms, tuple(notices), found.layout)


def _with_months(rows: pd.DataFrame, grid: Grid, options: ReadOptions, notices: list[str]) -> pd.DataFrame:
    """Whole months for the series that are asked for by month, or come neither weekly nor daily.

    Those of a monitor's monthly series are left to the import, which knows how its months were made.
    """
    parts, held_back = {}, []
    for name, own in rows[rows["series"].isin(rows.loc[are_days(rows["period"]), "series"])].groupby("series"):
        known, days = options.known_as(str(name), grid), days_among(own["period"])
        is_odd = not known and days.size > 2 and not spacing_of(days)
        if (options.frequency or is_odd) and not (known and known.frequency == "monthly"):
            gathered = in_whole_months(own, {})
            parts[str(name)] = gathered.rows
            held_back += [gathered.notice(f"'{name}'")] if gathered.held_back else []
    if not parts:
        return rows
    notices += [f"Daily or weekly values were averaged to months: {listed(list(parts))}.", *held_back]
    rows = pd.concat([rows[~rows["series"].isin(parts)], *parts.values()])
    if rows.empty:
        raise MonitorError(f"{grid.name} has no whole month. ", *held_back[:1])
    return rows


def _combined(parts: list[tuple[str, Reading]], name: str, notices: list[str]) -> Reading:
    counts = Counter(series for _, part in parts for series in part.rows["series"].unique())
    frames = []
    labels: dict[str, str] = {}
    transforms: dict[str, str] = {}
    aliases: dict[str, tuple[str, ...]] = {}
    taken: set[str] = set()
    for place, part in parts:
        ids = {old: f"{place} / {old}" if counts[old] > 1 else old for old in part.rows["series"].unique()}
        if clash := taken.intersection(ids.values()):
            raise MonitorError(
                f"{name} has two series called '{min(clash)}'. Rename one, or give ", option("sheet"), "."
            )
        taken.update(ids.values())
        aliases |= {f"{place} / {old}": (new,) for old, new in ids.items() if place}
        frames.append(part.rows.assign(series=part.rows["series"].map(ids)))
        labels |= {ids[old]: label for old, label in part.labels.items() if old in ids}
        transforms |= {ids[old]: transform for old, transform in part.transforms.items() if old in ids}
        notices.extend(part.notices)
    limits.check(name, len(taken), limits.SERIES, "series")
    if shared := [series for series, count in counts.items() if count > 1]:
        notices.append(f"Names found in several tables now start with their sheet or column: {listed(shared)}.")
    spellings = {series: plain(series).rstrip(". ") for series in sorted(taken)}
    uses = Counter(spellings.values())
    if alike := [series for series, spelling in spellings.items() if uses[spelling] > 1]:
        notices.append(f"Kept as separate series, though spelled almost alike: {listed(alike)}.")
    rows = pd.concat(frames).sort_values(COLUMNS[:3], ignore_index=True)
    layout = ", ".join(dict.fromkeys(part.layout for _, part in parts))
    return Reading(rows, labels, transforms, tuple(dict.fromkeys(notices)), layout, aliases)


def _glossary(sheets: Sequence[Grid], reading: Reading) -> dict[str, str]:
    """Labels from sheets of notes that explain an id, or each part of one such as EA.INDU."""
    meanings: dict[str, str] = {}
    for sheet in sheets:
        for cells in sheet.rows:
            if len(cells) > 1 and isinstance(cells[1], str) and cells[1]:
                meanings.setdefault(text(cells[0]), text(cells[1]))
    labels = {}
    for series in reading.rows["series"].unique():
        parts = [series] if series in meanings else series.split(".")
        if all(part in meanings for part in parts):
            labels[series] = ": ".join(meanings[part] for part in parts)
    return labels
