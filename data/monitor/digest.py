"""Telling that a monitor has changed: its folder as a whole, or what it held on one day."""

import gzip
import hashlib
import os
import time
import zlib
from contextlib import suppress
from datetime import date, timedelta
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from greenshoots.data.calendar.periods import last_day, parse_any_period, parse_day
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.file_retries import when_free
from greenshoots.data.support.folders import DEFINITION_FILE

from .dataset import VINTAGE_FILES, Dataset
from .definition import read_definition
from .shipped import ORIGIN_FILE

_CLOCK_STEP_SECONDS = 2  # on the coarsest file systems, two writes this close get the same time stamp


def folder_digest(folder: Path) -> str:
    """A hash that changes whenever `read_dataset(folder)` could. It is the same in every process.

    Files are read again only once they have been written to, so a server can ask on every request.
    """
    files = {}
    for name in (DEFINITION_FILE, ORIGIN_FILE, *VINTAGE_FILES):
        with suppress(OSError):  # reading the dataset will say why, if it matters
            status = (path := folder / name).stat()
            settled = time.time() - status.st_mtime > _CLOCK_STEP_SECONDS
            files[name] = _examine(
                path, (status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns, settled)
            )
    # A figure dated in the future is set apart until its day, so today's date counts until the last has come.
    delay = timedelta(max((one.longest_delay for one in files.values()), default=0))
    last = max((max(one.last_vintage, one.last_undated + delay) for one in files.values()), default=date.min)
    contents = {name: one.content for name, one in files.items()}
    state = os.fspath(folder), contents, min(date.today(), last)  # notices name the folder
    return hashlib.sha256(repr(state).encode()).hexdigest()[:40]


def digest_on(dataset: Dataset, day: date) -> str:
    """A hash of the settings and of every row published by `day`. Users' records hold it, so it must never change."""
    wording: Any = {"short_name": True, "series": {"__all__": {"block", "redistribute"}}}
    # Without defaults, so that a new key changes no hash.
    settings = dataset.definition.model_dump_json(exclude_defaults=True, exclude=wording)
    return hashlib.sha256((settings + dataset.vintages.fingerprint(day)).encode()).hexdigest()[:24]


class _Examined(NamedTuple):
    content: bytes  # as a hash
    last_vintage: date = date.min
    last_undated: date = date.min  # the end of the last period that has a row without a vintage
    longest_delay: int = 0


@lru_cache(maxsize=1024)
def _examine(path: Path, _stamp: object) -> _Examined:
    with when_free(lambda: path.open("rb")) as file:
        content = hashlib.file_digest(file, "sha256").digest()
        file.seek(0)
        try:
            if path.name == DEFINITION_FILE:
                delays = (one.delay_days or 0 for one in read_definition(path).series)
                return _Examined(content, longest_delay=max(0, *delays))
            if path.name not in VINTAGE_FILES:
                return _Examined(content)
            text = gzip.GzipFile(fileobj=file) if path.suffix == ".gz" else file
            rows = pd.read_csv(text, usecols=["period", "vintage"], dtype="category", index_col=False, na_filter=False)
            days = map(parse_day, filter(None, rows["vintage"].cat.categories))
            ends = (last_day(parse_any_period(one)[0]) for one in rows["period"][rows["vintage"] == ""].unique() if one)
            return _Examined(content, max(days, default=date.min), max(ends, default=date.min))
        except (ValueError, EOFError, gzip.BadGzipFile, zlib.error, MonitorError):  # only the full reader can tell
            return _Examined(content, date.max)
