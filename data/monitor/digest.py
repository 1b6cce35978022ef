"""Telling that a monitor has changed: its folder as a whole, or what it held on one day."""

import gzip
import hashlib
import os
import time
import zlib
from contextlib import suppress
from datetime import date
from functools import lru_cache
from pathlib import Path

import pandas as pd

from greenshoots.data.calendar.periods import parse_day
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.file_retries import when_free
from greenshoots.data.support.folders import DEFINITION_FILE

from .dataset import VINTAGE_FILES, Dataset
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
            stamp = status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns, settled
            content, last_publication = _examine(path, stamp)
            # A figure dated in the future is set apart until its day, so today's date counts until the last has come.
            files[name] = content, min(date.today(), last_publication)
    return hashlib.sha256(repr((os.fspath(folder), files)).encode()).hexdigest()[:40]  # notices name the folder


def digest_on(dataset: Dataset, day: date) -> str:
    """A hash of the settings and of every row published by `day`. Users' records hold it, so it must never change."""
    settings = dataset.definition.model_dump_json(exclude_defaults=True)  # so that a new key changes no hash
    return hashlib.sha256((settings + dataset.vintages.fingerprint(day)).encode()).hexdigest()[:24]


@lru_cache(maxsize=1024)
def _examine(path: Path, _stamp: object) -> tuple[bytes, date]:
    """A file's hash, and a day after which it dates no figure."""
    with when_free(lambda: path.open("rb")) as file:
        content = hashlib.file_digest(file, "sha256").digest()
        if path.name not in VINTAGE_FILES:
            return content, date.min
        file.seek(0)
        try:
            rows = gzip.GzipFile(fileobj=file) if path.suffix == ".gz" else file
            days = pd.read_csv(rows, usecols=["vintage"], dtype="category", index_col=False, na_filter=False)["vintage"]
            return content, max(map(parse_day, filter(None, days.cat.categories)), default=date.min)
        except (ValueError, EOFError, gzip.BadGzipFile, zlib.error, MonitorError):  # only the full reader can tell
            return content, date.max
