"""Writes that happen whole or not at all, one writer at a time."""

import os
import shutil
import stat
import tempfile
import time
import uuid
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.file_retries import when_free

_LOCK_FILE = ".lock"
_LOCK_WAIT_SECONDS = 120
_DRAFT = ".draft-"
_ABANDONED_SECONDS = 7 * 86400


@contextmanager
def explaining_failure(folder: Path) -> Iterator[None]:
    """Turn an `OSError` inside the block into a `MonitorError` that names the folder."""
    try:
        yield
    except InterruptedError:  # the user has cancelled, and the disk is not at fault
        raise
    except OSError as error:
        raise MonitorError(
            "Cannot write to ", folder, f": {error.strerror or error}. Free some space or make the folder writable."
        ) from None


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """A temporary folder. Its disk may be another than the monitor's, so a failure names it."""
    try:
        root = Path(tempfile.gettempdir())
    except FileNotFoundError:
        raise MonitorError("No temporary folder can be written to. Free some space on its disk.") from None
    with explaining_failure(root), tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        yield Path(name)


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Hold the folder's write lock.

    The system drops the lock when its holder dies, so a killed import blocks nobody.
    """
    with explaining_failure(folder):
        try:
            with FileLock(folder / _LOCK_FILE, timeout=_LOCK_WAIT_SECONDS):
                yield
        except Timeout:
            raise MonitorError("Another import is still writing to ", folder, ". Try again when it ends.") from None


def replace_file(path: Path, content: bytes) -> None:
    """Give the file this content in one atomic step.

    Call it under the lock: the draft's name is fixed, so that a killed write leaves no pile of them.
    """
    path = path.resolve()  # a link goes on pointing at the data
    draft = path.with_name(f".{path.name}.draft")
    try:
        _write(draft, content)
        if path.exists():
            shutil.copymode(path, draft)
        try:
            when_free(lambda: draft.replace(path))
        except PermissionError:
            raise MonitorError(
                path,
                " cannot be replaced, and is as it was. If it is open in another program, such as Excel, close it "
                "there; otherwise make it writable.",
            ) from None
    finally:
        with suppress(OSError):
            draft.chmod(stat.S_IREAD | stat.S_IWRITE)  # Windows deletes no read-only file
            draft.unlink()
    _flush_folder(path.parent)


def create_folder(folder: Path, files: Mapping[str, bytes]) -> bool:
    """Make the folder appear with all its files. False if the name is taken by anything but an empty folder."""
    with draft_of(folder, files) as draft:
        return move_folder(draft, folder)


@contextmanager
def draft_of(folder: Path, files: Mapping[str, bytes]) -> Iterator[Path]:
    """A hidden folder with these files. It is removed, unless the block moves it into place."""
    # One level down, so that a draft is never listed as a monitor.
    # Not tempfile's folder: on Windows what is made in it stays closed to colleagues, even after it moves.
    draft = folder.parent / f"{_DRAFT}{uuid.uuid4().hex[:8]}" / "monitor"
    for left in folder.parent.glob(f"{_DRAFT}{'[0-9a-f]' * 8}/monitor"):  # by a writer that was killed
        with suppress(OSError):
            if time.time() - left.stat().st_mtime > _ABANDONED_SECONDS:
                shutil.rmtree(left.parent)
    try:
        with explaining_failure(folder):
            draft.mkdir(parents=True)
            for name, content in files.items():
                _write(draft / name, content)
            _flush_folder(draft)
        yield draft
    finally:
        shutil.rmtree(draft.parent, ignore_errors=True)


def move_folder(source: Path, folder: Path) -> bool:
    """Rename `source` in one step. False if the name is taken by anything but an empty folder."""
    with explaining_failure(folder):
        with suppress(OSError):
            if [path.name for path in folder.iterdir()] == [_LOCK_FILE]:  # a writer was waiting as it was deleted
                (folder / _LOCK_FILE).unlink()
            folder.rmdir()
        try:
            when_free(lambda: source.rename(folder))
        except OSError:
            if folder.exists():
                return False
            raise
    _flush_folder(folder.parent)
    return True


def _write(path: Path, content: bytes) -> None:
    with path.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


def _flush_folder(folder: Path) -> None:
    with suppress(OSError):  # Windows and some network drives cannot
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
