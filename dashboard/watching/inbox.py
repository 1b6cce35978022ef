"""Files that were dropped into a monitor's inbox: each is imported, or held for a person."""

import time
from collections.abc import Iterator
from pathlib import Path

from greenshoots.data import health
from greenshoots.data.monitor.dataset import NoDataError, read_dataset
from greenshoots.data.readers import ReadOptions, read_file
from greenshoots.data.store import apply_import
from greenshoots.data.store.disk import explaining_failure
from greenshoots.data.store.matching import known_series
from greenshoots.data.store.snapshots import files_of, laid_out
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.messages import Message

INBOX, TAKEN, HELD = "inbox", "taken", "held"
_UNFINISHED = (".part", ".tmp", ".crdownload", ".filepart")
_STILL_SECONDS = 1.0  # for which a file must not change, or it may still be arriving


def waiting_files(folder: Path) -> Iterator[Path]:
    """Oldest first."""
    files = [path for path in (folder / INBOX).glob("[!.~]*") if path.is_file() and path.suffix not in _UNFINISHED]
    for path in sorted(files, key=lambda path: (path.stat().st_mtime, path.name)):
        before = path.stat()
        time.sleep(min(max(_STILL_SECONDS + before.st_mtime - time.time(), 0), _STILL_SECONDS))
        if (path.stat().st_mtime, path.stat().st_size) == (before.st_mtime, before.st_size):
            yield path


def _serious(folder: Path) -> dict[tuple[str, str, str], str]:
    try:
        findings = health.check(read_dataset(folder))
    except NoDataError:
        return {}
    return {(one.series, one.kind, one.period): one.message for one in findings if one.serious and not one.mended}


def take_in(folder: Path, file: Path) -> str:
    """Import the file, unless a trial on a copy raises a doubt. Returns that doubt; empty if it was imported."""
    try:
        reading = read_file(file, file.name, ReadOptions(known=known_series(folder, {}), for_monitor=True))
        with laid_out(files_of(folder)) as trial:
            before, plan = _serious(trial), apply_import(trial, reading.rows)
            # A series that is late or has stopped is no fault of this file's.
            found = [text for key, text in _serious(trial).items() if key not in before and key[1] != "stopped"]
        if doubts := [*plan.warnings, *found]:
            return Message(*(piece for doubt in doubts for piece in (doubt, " ")))
        apply_import(folder, reading.rows, description=file.name, words=f"import of {file.name}, from the inbox")
    except MonitorError as error:
        return error.message
    return ""


def put_away(file: Path, where: str) -> None:
    """Into a folder of the inbox, under a name that replaces no other."""
    with explaining_failure(file.parent):
        (target := file.parent / where).mkdir(exist_ok=True)
        names = (f"{file.stem}{f'-{number}' * (number > 1)}{file.suffix}" for number in range(1, 10**9))
        file.rename(next(target / name for name in names if not (target / name).exists()))
