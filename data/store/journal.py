"""What each import or change of settings replaced, kept for undo; and what each undo replaced, kept for redo.

An entry is named after the content its change produced and is written first. So it counts exactly when the
file holds that content: a killed writer leaves no false entry, and a later edit is never undone.

Where a change only adds to the end of a big file, or takes such an addition back, the entry leaves out the beginning
that both versions share. It counts only while the file holds that beginning.
"""

import hashlib
import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.file_retries import when_free
from greenshoots.data.support.folders import DEFINITION_FILE

from .disk import replace_file

Direction = Literal["undo", "redo"]

_FOLDER = ".undo"
_KEPT = 20
_DESCRIPTION, _PREVIOUS, _FOR_GOOD = "description.txt", "vintages.csv", "keep"
_SHARED, _REST = "shared-bytes.txt", "rest"
_BIG_BYTES = 2_000_000  # a smaller file is kept whole, so that it can also be taken out by hand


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

    @property
    def description(self) -> str:
        """What the change was, in words for the user."""
        with self._opened() as archive:
            return archive.read(_DESCRIPTION).decode(errors="replace")

    def previous(self, content: bytes) -> bytes:
        """The bytes that it would put in place of the file's `content`."""
        with self._opened() as archive:
            if _SHARED not in archive.namelist():
                return archive.read(_PREVIOUS)
            previous = content[: int(archive.read(_SHARED))] + archive.read(_REST)
            if _digest(previous) != self.path.stem.split("-")[1]:
                raise zipfile.BadZipFile
            return previous

    @property
    def token(self) -> str:
        """Tells it from every other change, even one with the same description."""
        return _digest(self.path.name.encode())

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


def record(file: Path, content: bytes, description: str, *, for_good: bool, direction: Direction = "undo") -> None:
    """Note that `content` is about to replace the file. An entry kept `for_good` is never pruned."""
    previous, packed = content_of(file), io.BytesIO()
    shared = min(len(previous), len(content))
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(_DESCRIPTION, description.encode(errors="replace"))
        if shared > _BIG_BYTES and not for_good and (content.startswith(previous) or previous.startswith(content)):
            archive.writestr(_SHARED, str(shared))
            archive.writestr(_REST, previous[shared:])
        else:
            archive.writestr(_PREVIOUS, previous)
    folder = _folder(file, direction)
    folder.mkdir(parents=True, exist_ok=True)
    name = f"{_digest(content)}-{_digest(previous)}{f'-{_FOR_GOOD}' if for_good else ''}.zip"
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
    return entries(file, direction, f"{_digest(content_of(file))}-*")


def has_history(file: Path) -> bool:
    """Whether a change of this file was ever recorded."""
    return _folder(file, "undo").is_dir()


def edited_since(file: Path) -> bool:
    """Whether there were changes, and the file is neither what one produced nor what one started from."""
    known = f"*{_digest(content_of(file))}*"
    return bool(entries(file, "undo")) and not entries(file, "undo", known) and not entries(file, "redo", known)


def _folder(file: Path, direction: Direction) -> Path:
    return file.parent / _FOLDER / ("settings" * (file.name == DEFINITION_FILE)) / ("redo" * (direction == "redo"))


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:24]
