"""Files that were dropped into a monitor's inbox: each is imported, or held for a person."""

import time
from collections.abc import Callable, Iterator
from difflib import get_close_matches
from itertools import count
from pathlib import Path

from greenshoots.data import health
from greenshoots.data.monitor.dataset import NoDataError, read_dataset
from greenshoots.data.monitor.definition import read_definition
from greenshoots.data.readers import ReadOptions, read_file
from greenshoots.data.store import Plan, apply_import
from greenshoots.data.store.matching import known_series, listed
from greenshoots.data.store.snapshots import files_of, laid_out
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.folders import DEFINITION_FILE
from greenshoots.data.support.messages import joined

INBOX, TAKEN, HELD = "inbox", "taken", "held"
_IN_HAND = ".in-hand"
_UNFINISHED = (".part", ".tmp", ".crdownload", ".filepart")
_ALIKE = 0.8
_STILL_SECONDS = 1.0  # for which a file must not change, or it may still be arriving


def claimed_files(folder: Path, complain: Callable[[str], None]) -> Iterator[Path]:
    """Oldest first, after any that a killed run left. Each is first moved aside, so none can be imported twice over."""
    yield from sorted((folder / INBOX / _IN_HAND).glob("*"))
    files = [path for path in (folder / INBOX).glob("[!.~]*") if path.is_file() and path.suffix not in _UNFINISHED]
    for path in sorted(files, key=lambda path: (path.stat().st_mtime, path.name)):
        before = path.stat()
        time.sleep(min(max(_STILL_SECONDS + before.st_mtime - time.time(), 0), _STILL_SECONDS))
        if (path.stat().st_mtime, path.stat().st_size) == (before.st_mtime, before.st_size):
            try:
                yield put_away(path, folder / INBOX / _IN_HAND)
            except OSError as error:
                complain(f"{path.name} cannot be moved ({error.strerror}). Close it, or make the inbox writable.")


def _serious(folder: Path) -> dict[tuple[str, str, str], str]:
    try:
        findings = health.check(read_dataset(folder))
    except NoDataError:
        return {}
    return {(one.series, one.kind, one.period): one.message for one in findings if one.serious and not one.mended}


def _misspelt(plan: Plan, folder: Path) -> list[str]:
    """A sheet may have columns of its own. One that is nearly the name of a series which it lacks is a slip."""
    lacking = [one for one in read_definition(folder / DEFINITION_FILE).series if one.id not in plan.matched.values()]
    names = [name.lower() for one in lacking for name in (one.id, one.name)]
    near = {name: get_close_matches(name.lower(), names, 1, _ALIKE) for name in plan.unmatched}
    return [f"'{name}' is no series of the monitor, but is like '{like[0]}'." for name, like in near.items() if like]


def take_in(folder: Path, file: Path) -> tuple[str, list[str]]:
    """Import the file, unless a trial on a copy raises a doubt. Returns that doubt, or else remarks for the log."""
    try:
        reading = read_file(file, file.name, ReadOptions(known=known_series(folder, {}), for_monitor=True))
        with laid_out(files_of(folder)) as trial:
            before, plan = _serious(trial), apply_import(trial, reading.rows)
            # A series that is late or has stopped is no fault of this file's.
            found = [text for key, text in _serious(trial).items() if key not in before and key[1] != "stopped"]
        if doubts := [*plan.warnings, *_misspelt(plan, folder), *found]:
            return joined(" ", doubts), []
        apply_import(folder, reading.rows, description=file.name, words=f"import of {file.name}, from the inbox")
    except MonitorError as error:
        return error.message, []
    except OSError as error:
        return f"It cannot be read: {error.strerror}.", []
    return "", [*reading.notices, *[f"Not in the monitor: {listed(plan.unmatched)}."] * bool(plan.unmatched)]


def put_away(file: Path, target: Path) -> Path:
    """Move it into this folder, under a name that replaces no other."""
    target.mkdir(exist_ok=True)
    names = (f"{file.stem}{f'-{number}' * (number > 1)}{file.suffix}" for number in count(1))
    return file.rename(next(target / name for name in names if not (target / name).exists()))
