"""What we said, on record: a line for each export and refresh, in a log beside the user's monitors.

Models improve and data get corrected, so a replay is not what anyone was told. Lines are only ever added.
"""

import os
from datetime import date
from pathlib import Path

from pydantic import AwareDatetime, BaseModel, ConfigDict, ValidationError

from greenshoots.data.support.file_retries import when_free
from greenshoots.data.support.folders import saved_folder

from .disk import explaining_failure, locked
from .places import destination


class Statement(BaseModel):
    """The figures of one export or refresh, and what they came from. A model that has no such figure gives None."""

    model_config = ConfigDict(frozen=True)

    written: AwareDatetime
    occasion: str  # "export" or "refresh"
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


def statements(folder: Path) -> tuple[list[Statement], int]:
    """A monitor's statements in the order written, and how many lines of the log could not be read."""
    path, key = record_file(), monitor_key(folder)
    found, damaged = [], 0
    for line in when_free(path.read_bytes).removeprefix(b"\xef\xbb\xbf").splitlines() if path.is_file() else ():
        try:
            if line.strip() and (statement := Statement.model_validate_json(line)).monitor == key:
                found.append(statement)
        except ValidationError:
            damaged += 1
    return found, damaged
