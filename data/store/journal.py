"""What each import or change of settings replaced, kept for undo; and what each undo replaced, kept for redo.

An entry is named after the content its change produced and is written first. So it counts exactly when the
file holds that content: a killed writer leaves no false entry, and a later edit is never undone.

Where a change only adds to the end of a big file, or takes such an addition back, the entry leaves out the beginning
that both versions share. It counts only while the file holds that beginning.

Each of the monitor's two files has its own entries. The time in their notes makes one history of them, and a change
of both files has an entry for each, with the same time.
"""

import hashlib
import io
import json
import os
import shutil
import time
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Literal, NamedTuple

from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.file_retries import when_free
from greenshoots.data.support.folders import DEFINITION_FILE

from .disk import replace_file

Direction = Literal["undo", "redo"]

_FOLDER, _SETTINGS = ".undo", "settings"
_CLOSE = 5 * 10**9
_KEPT = 20
_DESCRIPTION, _PREVIOUS, _FOR_GOOD = "description.txt", "vintages.csv", "keep"
_SHARED, _REST, _NOTE = "shared-bytes.txt", "rest", "note.json"
_BIG_BYTES = 2_000_000  # a smaller file is kept whole, so that it can also be taken out by hand


class Note(NamedTuple):
    """What an entry says of its change."""

    description: str  # as `import` and `mend` print it
    words: str  # as the history lists it
    made: int  # nanoseconds since 1970
    beside: str = ""  # for a change of both files: the other one's digest, once the change is taken


class Write(NamedTuple):
    """A file's new content. An entry kept `for_good` is never pruned."""

    file: Path
    content: bytes
    for_good: bool = False


@dataclass(frozen=True)
class Entry:
    """The archive from which one change can be undone, or redone."""

    path: Path
    direction: Direction

    @contextmanager
    def _opened(self) -> Iterator[zipfile.ZipFile]:
        try:
            with zipfile.ZipFile(self.path) as archive:
                yield archive
        except FileNotFoundError:
            raise  # another writer has just used it
        except Exception:  # each decompressor, and each field of the header, fails in a way of its own
            raise MonitorError(
                self.path,
                f" is damaged, so that change cannot be {self.direction}ne. The monitor itself is as it was. Restore "
                "that file from a backup, or delete it.",
            ) from None

    @cached_property
    def note(self) -> Note:
        """Earlier versions kept only a description, which for `mend` is its options, and the archive's own time."""
        with self._opened() as archive:
            description = archive.read(_DESCRIPTION).decode(errors="replace")
            if _NOTE in archive.namelist():
                noted = json.loads(archive.read(_NOTE))
                return Note(description, str(noted["words"]), int(noted["made"]), str(noted["beside"]))
            # That time outlasts copying, but goes in steps of two seconds.
            packed = int(time.mktime((*archive.getinfo(_DESCRIPTION).date_time, 0, 0, -1))) * 10**9
            written = self.path.stat().st_mtime_ns
            words = "a mend made at the command line" if description.startswith("--") else description
            return Note(description, words, written if abs(written - packed) < _CLOSE else packed)

    @property
    def is_of_settings(self) -> bool:
        """Whether its file is monitor.toml."""
        return self.path.parents[self.direction == "redo"].name == _SETTINGS

    @property
    def leads_to(self) -> str:
        """The digest of what it would put in the file."""
        return self.path.stem.partition("-")[2].partition("-")[0]

    def previous(self, content: bytes) -> bytes:
        """The bytes that it would put in place of the file's `content`."""
        with self._opened() as archive:
            if _SHARED not in archive.namelist():
                return archive.read(_PREVIOUS)
            previous = content[: int(archive.read(_SHARED))] + archive.read(_REST)
            if digest(previous) != self.leads_to:
                raise zipfile.BadZipFile
            return previous

    @property
    def token(self) -> str:
        """Tells it from every other change, even one with the same description."""
        return digest(self.path.name.encode())

    @property
    def for_good(self) -> bool:
        """Whether it is never pruned."""
        return _FOR_GOOD in self.path.name

    def discard(self) -> None:
        """Remove the archive. One that stays behind does no harm, since it no longer fits the file."""
        with suppress(OSError):
            self.path.unlink()


def content_of(file: Path) -> bytes:
    """The file's bytes; empty if it does not exist yet."""
    return when_free(file.read_bytes) if file.exists() else b""


def commit(writes: Sequence[Write], description: str, words: str = "", direction: Direction = "undo") -> None:
    """Replace one of a monitor's files, or both in this order, as one change. Call it under the lock.

    A failure leaves both as they were. A kill between the two leaves the first as a change that can be undone.
    """
    for write in writes:
        if write.file.exists() and not os.access(write.file, os.W_OK):
            raise MonitorError(write.file, " is read-only. Make it writable, or change a copy of the monitor.")
    made, before = _time_for(writes[0].file.parent, direction), [content_of(write.file) for write in writes]
    for position, write in enumerate(writes):
        beside = digest(before[1 - position]) if len(writes) > 1 else ""
        _record(write, before[position], Note(description, words or description, made, beside), direction)
    replace_file(writes[0].file, writes[0].content)
    try:
        for write in writes[1:]:
            replace_file(write.file, write.content)
    except (OSError, MonitorError):
        replace_file(writes[0].file, before[0])
        raise


def _time_for(folder: Path, direction: Direction) -> int:
    """Now; but after every entry so far, even if a colleague's clock is ahead."""
    times = [time.time_ns()]
    for file in (folder / DEFINITION_FILE, folder / _PREVIOUS):
        for entry in entries(file, direction):
            with suppress(MonitorError):
                times.append(entry.note.made + 1)
    return max(times)


def _record(write: Write, previous: bytes, note: Note, direction: Direction) -> None:
    (file, content, for_good), packed = write, io.BytesIO()
    shared = min(len(previous), len(content))
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(_DESCRIPTION, note.description.encode(errors="replace"))
        words = note.words.encode(errors="replace").decode()  # a file's name may not be Unicode
        archive.writestr(_NOTE, json.dumps({"words": words, "made": note.made, "beside": note.beside}))
        if shared > _BIG_BYTES and not for_good and (content.startswith(previous) or previous.startswith(content)):
            archive.writestr(_SHARED, str(shared))
            archive.writestr(_REST, previous[shared:])
        else:
            archive.writestr(_PREVIOUS, previous)
    folder = _folder(file, direction)
    folder.mkdir(parents=True, exist_ok=True)
    name = f"{digest(content)}-{digest(previous)}{f'-{_FOR_GOOD}' if for_good else ''}.zip"
    replace_file(folder / name, packed.getvalue())
    for old in [entry for entry in entries(file, direction) if not entry.for_good][_KEPT:]:
        if old.path.name != name:  # its time may be the oldest, where a share's clock was put back
            old.discard()


def entries(file: Path, direction: Direction, pattern: str = "*") -> list[Entry]:
    """The file's entries, the newest first."""
    written = {}
    for path in _folder(file, direction).glob(f"{pattern}.zip"):
        with suppress(FileNotFoundError):  # readers take no lock
            written[path] = path.stat().st_mtime_ns
    return [Entry(path, direction) for path in sorted(written, key=written.__getitem__, reverse=True)]


def fitting(file: Path, direction: Direction) -> list[Entry]:
    """Those that start from the file as it is now."""
    return entries(file, direction, f"{digest(content_of(file))}-*")


def chain(file: Path) -> Iterator[Entry]:
    """The entries that one undo after another would take."""
    left, state = entries(file, "undo"), digest(content_of(file))
    while entry := next((one for one in left if one.path.name.startswith(f"{state}-")), None):
        yield entry
        left.remove(entry)
        state = entry.leads_to


def forget(folder: Path) -> None:
    """Begin a monitor's history afresh."""
    shutil.rmtree(folder / _FOLDER, ignore_errors=True)


def has_history(file: Path) -> bool:
    """Whether a change of this file was ever recorded."""
    return _folder(file, "undo").is_dir()


def edited_since(file: Path) -> bool:
    """Whether there were changes, and the file is neither what one produced nor what one started from."""
    known = f"*{digest(content_of(file))}*"
    return bool(entries(file, "undo")) and not entries(file, "undo", known) and not entries(file, "redo", known)


def _folder(file: Path, direction: Direction) -> Path:
    return file.parent / _FOLDER / (_SETTINGS * (file.name == DEFINITION_FILE)) / ("redo" * (direction == "redo"))


def digest(content: bytes) -> str:
    """What names a file's content in the journal."""
    return hashlib.sha256(content).hexdigest()[:24]
