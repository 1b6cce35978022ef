"""What each import or change of settings replaced, kept for undo.

An entry is named after the content its import produced and is written first. So it counts exactly when the
vintage file holds that content: a killed import leaves no false entry, and a later edit is never undone.
"""

import hashlib
import io
import zipfile
from dataclasses import dataclass
from pathlib import Path

from greenshoots.data.errors import MonitorError
from greenshoots.data.folders import DEFINITION_FILE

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
            raise MonitorError(f"{self.path} is damaged, so that change cannot be undone. Delete it.") from None

    @property
    def description(self) -> str:
        """What the import was, in words for the user."""
        return self._member(_DESCRIPTION).decode()

    @property
    def previous(self) -> bytes:
        """The file's bytes before the change."""
        return self._member(_PREVIOUS)


def content_of(file: Path) -> bytes:
    """The file's bytes; empty if it does not exist yet."""
    return file.read_bytes() if file.exists() else b""


def record(file: Path, content: bytes, description: str, *, for_good: bool) -> None:
    """Note that `content` is about to replace the file. An entry kept `for_good` is never pruned."""
    previous, packed = content_of(file), io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(_DESCRIPTION, description.encode(errors="replace"))
        archive.writestr(_PREVIOUS, previous)
    _folder(file).mkdir(parents=True, exist_ok=True)
    name = f"{_digest(content)}-{_digest(previous)}{f'-{_FOR_GOOD}' if for_good else ''}.zip"
    replace_file(_folder(file) / name, packed.getvalue())
    for old in [path for path in _entries(file, "*") if _FOR_GOOD not in path.name][:-_KEPT]:
        old.unlink()


def latest(file: Path) -> Entry | None:
    """The import that left the file as it is now."""
    found = _entries(file, f"{_digest(content_of(file))}-*")
    return Entry(found[-1]) if found else None


def edited_since(file: Path) -> bool:
    """Whether there were imports, and the file is neither what one produced nor what one started from."""
    return bool(_entries(file, "*")) and not _entries(file, f"*{_digest(content_of(file))}*")


def _folder(file: Path) -> Path:
    return file.parent / _FOLDER / ("settings" if file.name == DEFINITION_FILE else "")


def _entries(file: Path, pattern: str) -> list[Path]:
    return sorted(_folder(file).glob(f"{pattern}.zip"), key=lambda path: path.stat().st_mtime_ns)


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:24]
