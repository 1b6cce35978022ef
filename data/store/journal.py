"""What each import replaced, kept for undo.

An entry is named after the content its import produced and is written first. So it counts exactly when the
vintage file holds that content: a killed import leaves no false entry, and a later edit is never undone.
"""

import hashlib
import io
import zipfile
from dataclasses import dataclass
from pathlib import Path

from greenshoots.data.errors import MonitorError

from .disk import replace_file

_FOLDER = ".undo"
_KEPT = 20
_DESCRIPTION, _PREVIOUS, _FOR_GOOD = "description.txt", "vintages.csv", "keep"


@dataclass(frozen=True)
class Entry:
    """The archive from which one import can be undone."""

    path: Path

    def _member(self, name: str) -> bytes:
        try:
            with zipfile.ZipFile(self.path) as archive:
                return archive.read(name)
        except (zipfile.BadZipFile, KeyError, OSError):
            raise MonitorError(f"{self.path} is damaged, so that import cannot be undone. Delete it.") from None

    @property
    def description(self) -> str:
        """What the import was, in words for the user."""
        return self._member(_DESCRIPTION).decode()

    @property
    def previous(self) -> bytes:
        """The vintage file's bytes before the import."""
        return self._member(_PREVIOUS)


def content_of(vintages: Path) -> bytes:
    """The vintage file's bytes; empty if it does not exist yet."""
    return vintages.read_bytes() if vintages.exists() else b""


def record(vintages: Path, content: bytes, description: str, *, for_good: bool) -> None:
    """Note that `content` is about to replace the file. An entry kept `for_good` is never pruned."""
    previous, packed = content_of(vintages), io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(_DESCRIPTION, description.encode(errors="replace"))
        archive.writestr(_PREVIOUS, previous)
    (vintages.parent / _FOLDER).mkdir(exist_ok=True)
    name = f"{_digest(content)}-{_digest(previous)}{f'-{_FOR_GOOD}' if for_good else ''}.zip"
    replace_file(vintages.parent / _FOLDER / name, packed.getvalue())
    for old in [path for path in _entries(vintages, "*") if _FOR_GOOD not in path.name][:-_KEPT]:
        old.unlink()


def latest(vintages: Path) -> Entry | None:
    """The import that left the file as it is now."""
    found = _entries(vintages, f"{_digest(content_of(vintages))}-*")
    return Entry(found[-1]) if found else None


def edited_since(vintages: Path) -> bool:
    """Whether there were imports, and the file is neither what one produced nor what one started from."""
    return bool(_entries(vintages, "*")) and not _entries(vintages, f"*{_digest(content_of(vintages))}*")


def _entries(vintages: Path, pattern: str) -> list[Path]:
    return sorted((vintages.parent / _FOLDER).glob(f"{pattern}.zip"), key=lambda path: path.stat().st_mtime_ns)


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:24]
