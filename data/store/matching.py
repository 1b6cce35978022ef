"""Which of a monitor's series each series in a file is."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from greenshoots.data.monitor.definition import Definition, Series
from greenshoots.data.monitor.rows import Rows
from greenshoots.data.readers import KnownSeries
from greenshoots.data.support.errors import MonitorError, suggest
from greenshoots.data.support.messages import Message, Piece, aside, joined, option, unquoted

from .places import in_use
from .stored_rows import read_stored_rows

_LISTED = 8


def match_series(file_ids: Sequence[str], definition: Definition, rename: Mapping[str, str]) -> dict[str, Series]:
    """The monitor's series for each file id that has one.

    They are matched by `rename`, then id, the publisher's code, id in any case, an alias, and label.
    """
    matched: dict[str, Series] = {}
    for file_id, series_id in rename.items():
        if file_id not in file_ids:
            raise MonitorError(f"The file has no series '{file_id}'. {suggest_among(file_id, file_ids)}")
        if definition[series_id] in matched.values():
            raise MonitorError(
                "Two of the file's series are given as ",
                definition[series_id],
                ". Keep one ",
                aside("--as", "choice"),
                " for it.",
            )
        matched[file_id] = definition[series_id]
    # The code comes early: FRED-MD's PERMIT is a monitor's `permits`, and its PERMITS are those of the South.
    for fits in (_same_id, _same_code, _same_id_in_any_case, _is_alias, _same_label):
        for series in definition.series:
            found = [name for name in file_ids if name not in matched and fits(name, series)]
            if not found or series in matched.values():
                continue
            if len(found) > 1:
                raise MonitorError(
                    f"Both '{found[0]}' and '{found[1]}' could be ",
                    series,
                    ". Choose with ",
                    option("as", f"FILE_ID={series.id}"),
                    ".",
                )
            matched[found[0]] = series
    if not matched:
        raise MonitorError(
            f"None of the file's series ({listed(file_ids)}) is in the monitor (",
            listed([unquoted(series) for series in definition.series]),
            "). Say which is which with ",
            option("as", "FILE_ID=ID"),
            ".",
        )
    return matched


def known_series(folder: Path, rename: Mapping[str, str]) -> tuple[KnownSeries, ...]:
    """What a monitor knows of its series, for the reader of a file that `match_series` will then be asked about."""
    stored = read_stored_rows(in_use(folder))
    known, last_values = [], _last_values(stored.all_rows)
    for series in sorted(stored.definition.series, key=lambda one: one.id not in rename.values()):
        given = [file_id for file_id, series_id in rename.items() if series_id == series.id]
        names = frozenset(
            name.casefold() for name in given or (series.id, series.label, *series.aliases, *_codes(series))
        )
        known.append(KnownSeries(names, series.frequency, last_values.get(series.id)))
    return tuple(known)


def _last_values(rows: Rows) -> dict[str, float]:
    """The figure that each series last gave for its last period."""
    valued = rows.where(~np.isnan(rows.table["value"]))
    months, columns = valued.table["period"], valued.table["column"]
    last = np.full(len(rows.ids), months.min(initial=0))
    np.maximum.at(last, columns, months)
    return {row.series: row.value for row in sorted(valued.where(months == last[columns]))}


def listed(names: Sequence[Piece]) -> Message:
    """The first few names, and a count of the rest."""
    return Message(joined(", ", names[:_LISTED]), f" and {len(names) - _LISTED} more" * (len(names) > _LISTED))


def suggest_among(word: str, names: Sequence[str]) -> str:
    """A sentence offering the names nearest to `word`.

    A file can hold thousands of series, too many to offer them all.
    """
    near = [name for name in names if word.casefold() in name.casefold()]
    return f"It has {listed(near or names)}." if near or len(names) > _LISTED else suggest(word, names)


def _same_id(name: str, series: Series) -> bool:
    return name == series.id


def _same_id_in_any_case(name: str, series: Series) -> bool:
    return name.casefold() == series.id.casefold()


def _is_alias(name: str, series: Series) -> bool:
    return name.casefold() in map(str.casefold, series.aliases)


def _same_label(name: str, series: Series) -> bool:
    return name.casefold() == series.label.casefold()


def _same_code(name: str, series: Series) -> bool:
    return name.casefold() in _codes(series)


def _codes(series: Series) -> tuple[str, ...]:
    code = (series.source or "").partition(":")[2].casefold()
    # FRED-MD marks a series it has spliced with an x; the ECB writes dataset and key with a dot between.
    return (code, f"{code}x", code.replace("/", "."), code.rpartition("/")[2]) if code else ()
