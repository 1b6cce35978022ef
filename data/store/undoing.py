"""A monitor's history of changes: listing it, taking back the last one, and making that again."""

import heapq
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from itertools import groupby
from pathlib import Path
from typing import Literal

from greenshoots.data.monitor.definition import read_definition
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.folders import DEFINITION_FILE
from greenshoots.data.support.messages import Message, aside

from . import journal
from .disk import locked, scratch_folder
from .journal import Direction, Entry, Write
from .places import in_use
from .settings import check_still_opens
from .stored_rows import HEADER, check_opens, read_stored_rows, vintage_path

Part = Literal["figures", "settings"]  # where a function takes None for it, the change may be of either

_NOUN: dict[Part | None, str] = {"figures": "import", "settings": "change of settings", None: "change"}
# Of a change of both files, this part goes first: so no figures are ever left without their series.
_FIRST: dict[Direction, Part] = {"undo": "figures", "redo": "settings"}
_OTHER: dict[Part, Part] = {"figures": "settings", "settings": "figures"}
_OPPOSITE: dict[Direction, Direction] = {"undo": "redo", "redo": "undo"}
_EDITED: dict[Part, str] = {
    "figures": "was changed by hand since the last import, and undoing would lose that change. "
    "Remove the imported rows by hand too.",
    "settings": Message(
        "has been edited or given a series since, and undoing would lose that. Take the mend back on the Data page",
        aside(", or with mend --reset ID"),
        ".",
    ),
}


class OvertakenError(MonitorError):
    """The change that was named is no longer the one to undo or redo."""


@dataclass(frozen=True)
class Change:
    """One step of a monitor's history. Its `token` names it alone."""

    description: str  # as `import` and `mend` print it
    words: str
    made: datetime
    token: str
    has_figures: bool


def history(folder: Path) -> Iterator[Change]:
    """The changes that can be undone, the latest first. Reaching a damaged archive raises `MonitorError`."""
    with suppress(OSError):  # a writer has just used an entry
        entries = _latest_first(journal.chain(path) for path in _files(folder, None).values())
        for _, halves in groupby(entries, lambda entry: entry.note.made if entry.note.beside else entry):
            yield _change(next(halves))


def next_change(folder: Path, part: Part | None, direction: Direction) -> Change | None:
    """The change that `step` would undo or redo. A damaged archive raises `MonitorError`."""
    try:
        return next(map(_change, _fitting(folder, part, direction)), None)
    except OSError:
        return None


def step(folder: Path, part: Part | None, direction: Direction, change: str | None = None) -> Change:
    """Undo the last change, or redo the last that was undone.

    With a `change`, by its token, words or description, it does that one or raises `OvertakenError`. So nobody takes
    back what a colleague did a moment ago.
    """
    folder = in_use(folder)
    # The lock would write into a monitor that was only ever read.
    if not any(map(journal.has_history, _files(folder, part).values())):
        raise _nothing(folder, part, direction)
    with locked(folder):
        chosen = _chosen(folder, part, direction, change)
        halves, writes = _halves(folder, chosen, direction), []
        for entry in halves:
            path = _file(folder, _part(entry))
            writes.append(Write(path, entry.previous(journal.content_of(path)) or HEADER.encode(), entry.for_good))
        if len(halves) == 1 and chosen.is_of_settings:  # both files together go back to what once opened
            _check_settings(folder, writes[0].content)  # a later import may need the mend
        elif len(halves) == 1 and direction == "redo":
            _check_figures(folder, writes[0].content)  # and these figures a mend that has since been undone
        journal.commit(writes, chosen.note.description, chosen.note.words, _OPPOSITE[direction])
        for entry in halves:
            entry.discard()
    return _change(chosen)


def last_import(folder: Path) -> str | None:
    """The description of the import that `undo_import` would take back."""
    try:
        change = next_change(folder, "figures", "undo")
    except MonitorError:
        return None
    return change.description if change else None


def undo_import(folder: Path) -> str:
    """Take back the last import, whichever it is, and return its description."""
    return step(folder, "figures", "undo").description


def _change(entry: Entry) -> Change:
    note = entry.note
    has_figures = bool(note.beside) or not entry.is_of_settings
    return Change(note.description, note.words, datetime.fromtimestamp(note.made / 1e9), entry.token, has_figures)


def _part(entry: Entry) -> Part:
    return "settings" if entry.is_of_settings else "figures"


def _file(folder: Path, part: Part) -> Path:
    return vintage_path(in_use(folder)) if part == "figures" else in_use(folder) / DEFINITION_FILE


def _files(folder: Path, part: Part | None) -> dict[Part, Path]:
    return {one: _file(folder, one) for one in _OTHER if part in (one, None)}


def _latest_first(journals: Iterable[Iterable[Entry]]) -> Iterator[Entry]:
    return iter(heapq.merge(*journals, key=lambda entry: -entry.note.made))


def _fitting(folder: Path, part: Part | None, direction: Direction) -> Iterator[Entry]:
    return _latest_first(journal.fitting(path, direction) for path in _files(folder, part).values())


def _chosen(folder: Path, part: Part | None, direction: Direction, change: str | None) -> Entry:
    # Several changes may have been undone from one state, and each can be redone. Only the last can be undone.
    for entry in _fitting(folder, part, direction):
        if change in (None, entry.token, entry.note.description, entry.note.words):
            return entry
        if direction == "undo":
            break
    if change is None:
        raise _nothing(folder, part, direction)
    if (last := next_change(folder, part, direction)) is None:
        raise OvertakenError(f"Nothing was {direction}ne. ", _nothing(folder, part, direction))
    raise OvertakenError(
        f"Nothing was {direction}ne: the last {_NOUN[part]}{' to be undone' * (direction == 'redo')} is now “",
        aside(last.description if part else last.words, last.words),
        "”, and not the one you chose. It may be a colleague’s. Look at it first.",
    )


def _halves(folder: Path, entry: Entry, direction: Direction) -> list[Entry]:
    """The entry and any for the other file of the same change, in the order in which to take them."""
    if not entry.note.beside:
        return [entry]
    other, is_first = _file(folder, _OTHER[_part(entry)]), _part(entry) == _FIRST[direction]
    for half in journal.fitting(other, direction):
        if half.note.made == entry.note.made:
            return [entry, half] if is_first else [half, entry]
    if not is_first and journal.digest(journal.content_of(other)) != entry.note.beside:
        raise MonitorError(
            f"Nothing was {direction}ne: “{entry.note.words}” also concerns ",
            other,
            ", which has changed since. First undo what came later.",
        )
    return [entry]


def _nothing(folder: Path, part: Part | None, direction: Direction) -> MonitorError:
    for its_part, path in _files(folder, part).items():
        if direction == "undo" and journal.edited_since(path):
            return MonitorError(path, " ", _EDITED[its_part])
        if direction == "redo" and journal.entries(path, "redo"):
            return MonitorError(
                f"There is no {_NOUN[part]} to redo: ",
                path,
                " has changed since the last undo. Make the change again, or first undo what came later.",
            )
    return MonitorError(f"There is no {_NOUN[part]} to {direction} in ", folder, ".")


def _check_settings(folder: Path, content: bytes) -> None:
    with scratch_folder() as scratch:
        (trial := scratch / DEFINITION_FILE).write_bytes(content)
        check_still_opens(folder, read_definition(trial))


def _check_figures(folder: Path, content: bytes) -> None:
    check_opens(read_stored_rows(folder).table_while_filling, content)
