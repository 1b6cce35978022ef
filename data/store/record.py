"""What we said, on record: a line for each export, refresh, alert and edition, in a log beside the monitors.

Models improve and data get corrected, so a replay is not what anyone was told. Lines are only ever added.
"""

import hashlib
import os
from collections.abc import Iterator
from datetime import date, datetime
from pathlib import Path
from typing import Any

from pydantic import AwareDatetime, BaseModel, ConfigDict, ValidationError

from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.file_retries import when_free
from greenshoots.data.support.folders import saved_folder
from greenshoots.data.support.messages import aside

from .disk import explaining_failure, locked
from .places import destination


class Statement(BaseModel):
    """The figures of one occasion, and what they came from. A model that has no such figure gives None."""

    model_config = ConfigDict(frozen=True)

    written: AwareDatetime
    occasion: str  # "export", "refresh", "alert" or "edition"
    monitor: str  # see `monitor_key`
    as_of: date
    month: str
    probability: float | None
    latest_month: str
    latest_probability: float | None
    phase: str | None
    within_a_year: float | None
    gdp: dict[str, float | None]  # by quarter, in the model's units
    basis: str
    model: str
    robust: bool
    refit: str
    version: str  # the release, and a hash of the model's code
    data_hash: str  # of the settings, and of every row published by `as_of`
    file: str = ""
    command: str = ""
    id: str = ""  # a line that was written without one gets it from its own bytes
    by: str = ""
    reason: str = ""
    snapshot: str = ""  # the key of the monitor's files as they were
    briefing: dict[str, Any] | None = None  # how it was composed, and a hash of what it said


def record_file() -> Path:
    """The log, for all monitors. It is outside them, since a monitor may be one that is only read."""
    return saved_folder().parent / "record.jsonl"


def monitor_key(folder: Path) -> str:
    """The name of a bundled or saved monitor, which its copy shares; for any other, its folder."""
    place = destination(folder).resolve()
    return place.name if place.parent == saved_folder().resolve() else place.as_posix()


def append(statement: Statement) -> None:
    """Add a line. Raises `MonitorError` if the log cannot be written."""
    path = record_file()
    with explaining_failure(path.parent):
        path.parent.mkdir(parents=True, exist_ok=True)
    with locked(path.parent), when_free(lambda: path.open("a+b")) as log:
        log.seek(max(log.seek(0, os.SEEK_END) - 1, 0))
        torn = log.read(1) not in (b"", b"\n")  # by a kill or a full disk: that must not spoil this line too
        log.write(b"\n" * torn + statement.model_dump_json().encode() + b"\n")
        log.flush()
        os.fsync(log.fileno())


def id_for(written: datetime, unique: bytes) -> str:
    """The day and a hash, which no spreadsheet takes for a number."""
    return f"{written:%Y%m%d}-{hashlib.sha256(unique).hexdigest()[:8]}"


def _lines() -> Iterator[Statement | None]:
    """None for one that is damaged."""
    path = record_file()
    for line in when_free(path.read_bytes).removeprefix(b"\xef\xbb\xbf").splitlines() if path.is_file() else ():
        try:
            if line.strip():
                one = Statement.model_validate_json(line)
                yield one if one.id else one.model_copy(update={"id": id_for(one.written, line.strip())})
        except ValidationError:
            yield None


def statements(folder: Path) -> tuple[list[Statement], int]:
    """A monitor's statements in the order written, and how many lines of the log could not be read."""
    key, lines = monitor_key(folder), list(_lines())
    return [one for one in lines if one and one.monitor == key], sum(one is None for one in lines)


def statement_with(wanted: str) -> Statement:
    """By its id, of any monitor."""
    if found := next((one for one in _lines() if one and one.id == wanted.strip().lower()), None):
        return found
    raise MonitorError(
        record_file(), f" has no line with the id '{wanted}'. Check it", aside(" against what `record` lists"), "."
    )
