"""A draft: a copy of a monitor in which to try other series and settings, and then to adopt them in one change.

It remembers its original's settings as they were. So adopting takes over only what the draft changed, and the original
keeps whatever it has gained meanwhile: its figures, and its own changes of settings.
"""

import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import Any

from greenshoots.data.health import Edit
from greenshoots.data.monitor.dataset import Dataset, assemble
from greenshoots.data.monitor.definition import Definition, checked_definition, read_definition
from greenshoots.data.monitor.rows import Row, Rows
from greenshoots.data.monitor.vintage_file import read_rows
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.folders import (
    DEFINITION_FILE,
    DRAFT_FILE,
    is_draft,
    saved_folder,
    title_of,
)
from greenshoots.data.support.messages import Message
from greenshoots.data.support.text import read_text

from . import journal
from .describing import change_in_words
from .disk import explaining_failure, locked
from .managing import copy_monitor, delete_monitor
from .matching import listed
from .origins import Origin, origin_of, original_of_draft
from .places import editable, in_use
from .record import monitor_key
from .settings import change_settings, rewritten
from .stored_rows import StoredRows, check_opens, read_stored_rows, vintage_path

_IDENTITY = ("name", "short_name", "trial")  # which stay the original's


def _table(definition: Definition) -> dict[str, Any]:
    return definition.model_dump(mode="json", exclude_defaults=True)


@contextmanager
def making_draft(folder: Path, name: str) -> Iterator[Path]:
    """Save a draft of a monitor, unless the block that changes it fails. Drafts of a draft share its original."""
    folder = in_use(folder)
    settings = _table(read_definition(folder / DEFINITION_FILE))
    origin = origin_of(folder) if is_draft(folder) else Origin(original=monitor_key(folder), settings=settings)
    made = copy_monitor(folder, name, {DRAFT_FILE: origin.model_dump_json().encode()})
    try:
        yield made
    except BaseException:
        shutil.rmtree(made, ignore_errors=True)
        raise


def leave_out(folder: Path, ids: Sequence[str]) -> None:
    """Drop these series from a draft, as one change."""
    change_settings(folder, [Edit(name, "dropped", True) for name in ids], "")


def _with_changes(current: Any, base: Any, draft: Any) -> Any:
    """`current`, changed as `draft` changed `base`: tables key by key, lists item by item. None stands for no key."""
    if base in (draft, current):
        return current if base == draft else draft
    kinds = {type(one) for one in (current, base, draft) if one is not None}
    if kinds == {dict}:
        tables = [one or {} for one in (current, base, draft)]
        found = {key: _with_changes(*(table.get(key) for table in tables)) for key in tables[0] | tables[2]}
        return {key: value for key, value in found.items() if value is not None}
    if kinds == {list}:
        now, was, new = current or [], base or [], draft or []
        kept = [one for one in now if one in new or one not in was]
        return sorted(kept + [one for one in new if one not in was + now], key=str)
    return draft


def _merged(current: Definition, base: dict[str, Any], draft: Definition) -> Definition:
    now, new = _table(current), _table(draft)
    had, has = ({one["id"]: one for one in table["series"]} for table in (base, new))
    series = []
    for one in now["series"]:
        was = had.get(one["id"], one)
        removed = was | {"dropped": True} if one["id"] in had else one
        series.append(_with_changes(one, was, has.get(one["id"], removed)))
    # Optional, so that the monitor opens if a kill comes between its two files.
    there = {*had, *(one["id"] for one in series)}
    series += [one | {"optional": True} for name, one in has.items() if name not in there and not one.get("dropped")]
    base, new = ({key: value for key, value in table.items() if key not in _IDENTITY} for table in (base, new))
    table = _with_changes(now, base, new) | {"series": series}
    return checked_definition(table, "The draft no longer fits its original, which has changed since")


def _keyed(rows: list[Row]) -> dict[tuple[object, ...], Row]:
    """An undated row's day only follows from its series' delay."""
    return {(row.period, row.dated and row.vintage, repr(row.value)): row for row in rows}


@dataclass(frozen=True, eq=False)
class Draft:
    """A draft, and what its original would be on adopting it now."""

    folder: Path

    @cached_property
    def origin(self) -> Origin:
        """What it remembers."""
        return origin_of(self.folder)

    @cached_property
    def original(self) -> Path:
        """Its original's folder."""
        return original_of_draft(self.folder)

    @cached_property
    def _own(self) -> StoredRows:
        return read_stored_rows(self.folder)

    @cached_property
    def own_definition(self) -> Definition:
        """Its settings as they stand in its folder."""
        return read_definition(self.folder / DEFINITION_FILE)

    @cached_property
    def before(self) -> Definition:
        """The original's settings."""
        return read_definition(self.original / DEFINITION_FILE)

    @cached_property
    def after(self) -> Definition:
        """The same with the draft's changes."""
        return _merged(self.before, self.origin.settings, self.own_definition)

    @property
    def changes(self) -> str:
        """In words; empty if there are none."""
        return change_in_words(self.before, self.after, most=len(self.after.series))

    @property
    def settings_digest(self) -> str:
        """Tells this variant from the others."""
        return journal.digest(self.after.model_dump_json(exclude=set(_IDENTITY), exclude_defaults=True).encode())

    @cached_property
    def _stored(self) -> StoredRows:
        path = vintage_path(self.original)
        return StoredRows(self.after, path, read_rows(path, self.after)[0])

    @cached_property
    def _lacking(self) -> tuple[list[Row], list[str]]:
        """Of the draft's rows that the original has not: those to take over, and the names of the series of others."""
        frequencies, taken, left = {one.id: one.frequency for one in self.before.series}, [], []
        for series in (one for one in self.after.series if one.id in self._own.rows):
            held = _keyed(self._stored.rows[series.id])
            rows = [row for key, row in _keyed(self._own.rows[series.id]).items() if key not in held]
            if frequencies.get(series.id) != series.frequency:
                taken += rows
            elif rows:
                left.append(series.name)
        return taken, left

    @property
    def warnings(self) -> tuple[str, ...]:
        """On figures that adopting would not take over."""
        if not (names := self._lacking[1]):
            return ()
        cause = f"The draft has figures of {listed(names)} that the original has not. "
        return (Message(cause, "Comparing and adopting use the original’s, so import them there if they are right."),)

    @cached_property
    def dataset(self) -> Dataset:
        """The original as adopting would leave it, under the draft's name."""
        rows = Rows.joined([self._stored.all_rows, Rows.of(self._lacking[0])])
        return assemble(self.after.model_copy(update={"name": self.own_definition.name}), rows)

    def digest_on(self, day: date) -> str:
        """The same with the figures that were published by a day."""
        return journal.digest((self.settings_digest + self.dataset.vintages.fingerprint(day)).encode())

    @property
    def token(self) -> str:
        """Changes with what adopting would do."""
        return journal.digest(repr((self.changes, self.settings_digest, self._lacking[0])).encode())

    def _tried(self) -> set[str]:
        path = _tried_file(self.original, self.before)
        return set(read_text(path).split()) if path.exists() else set()

    def tried(self) -> int:
        """How many variants of the original have been compared with it, counting this one and those discarded."""
        return len(self._tried() | {self.settings_digest})

    def note_as_tried(self) -> None:
        """Count it in the comparisons to come."""
        path = _tried_file(self.original, self.before)
        if self.changes and self.settings_digest not in self._tried():
            with explaining_failure(path.parent):
                path.parent.mkdir(parents=True, exist_ok=True)
                with path.open("a", encoding="utf-8") as file:
                    file.write(f"{self.settings_digest}\n")

    def writes(self, original: Path) -> list[journal.Write]:
        """The new content of the original's files, which are to be written in this folder."""
        content = self._stored.with_changes(self._lacking[0], ())
        check_opens(self._stored.table_while_filling, content)
        settings = rewritten(read_text(self.original / DEFINITION_FILE), self.before, self.after)
        figures = [journal.Write(vintage_path(original), content)] if self._lacking[0] else []
        return [journal.Write(original / DEFINITION_FILE, settings), *figures]


def _tried_file(original: Path, definition: Definition) -> Path:
    """Outside the monitor, which may be one that is only read. Its series name it, so adopting starts a new count."""
    series = sorted(one.id for one in definition.series if not one.dropped)
    return saved_folder().parent / "tried" / f"{journal.digest(repr((monitor_key(original), series)).encode())}.txt"


def adopt(folder: Path, reason: str, previewed: str | None = None) -> tuple[Path, str]:
    """Make a draft's changes in its original, as one step of its history, and delete the draft.

    Returns the original's folder, and the step in words. With the `token` of a `previewed` draft, it adopts no other.
    """
    draft, reason = Draft(folder), " ".join(reason.split())
    if not draft.changes:
        raise MonitorError(f"{title_of(folder)} does not differ from its original, so there is nothing to adopt.")
    if not reason:
        raise MonitorError("Give the reason for adopting it. The monitor’s history keeps it.")
    original = editable(draft.original)
    with locked(original):
        draft = Draft(folder)  # another writer may have come first
        if previewed not in (None, draft.token):
            raise MonitorError("Nothing was adopted, as the draft or its original has changed. Compare them again.")
        words = f"adopted “{title_of(folder)}” ({draft.changes}). Reason: {reason.removesuffix('.')}"
        journal.commit(draft.writes(original), words)
    with suppress(MonitorError):  # one that was moved out of the saved monitors stays
        delete_monitor(folder)
    return original, words
