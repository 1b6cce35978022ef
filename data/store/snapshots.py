"""A monitor's files as they were at one moment, kept beside the record so that what was said can be rebuilt.

Each file is cut into pieces at lines that its content picks, and a piece is stored once under its hash. So a new
release costs one small piece, wherever in the file it lands.
"""

import gzip
import hashlib
import json
import uuid
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from greenshoots.data.monitor.dataset import VINTAGE_FILES
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.folders import DEFINITION_FILE, saved_folder

from .disk import explaining_failure, replace_file, scratch_folder
from .forecasts import FORECASTS_FILE
from .journal import content_of

_NAMES = (DEFINITION_FILE, VINTAGE_FILES[0], FORECASTS_FILE)
_LINES_A_PIECE = 1024  # on average


def files_of(folder: Path) -> dict[str, bytes]:
    """All that a monitor's results rest on, by name. Gzipped vintages are unpacked."""
    files = {name: content_of(folder / name) for name in _NAMES if (folder / name).is_file()}
    if (packed := folder / VINTAGE_FILES[1]).is_file():
        files[VINTAGE_FILES[0]] = gzip.decompress(content_of(packed))
    return files


@contextmanager
def laid_out(files: Mapping[str, bytes], name: str = "monitor") -> Iterator[Path]:
    """A temporary monitor with these files, in a folder of this name."""
    with scratch_folder() as scratch:
        (folder := scratch / name).mkdir()
        for file in files.keys() & _NAMES:
            (folder / file).write_bytes(files[file])
        yield folder


def _place(key: str) -> Path:
    return saved_folder().parent / "snapshots" / key[:2] / f"{key}.gz"


def _key(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:32]


def _pieces(content: bytes) -> Iterator[bytes]:
    start = end = 0
    for line in content.splitlines(keepends=True):
        end += len(line)
        if zlib.crc32(line) % _LINES_A_PIECE == 0 or end == len(content):
            yield content[start:end]
            start = end


def _fetch(key: str) -> bytes | None:
    try:
        content = gzip.decompress(_place(key).read_bytes())
    except (OSError, EOFError, zlib.error):
        return None
    return content if _key(content) == key else None


def _store(content: bytes) -> str:
    if _fetch(key := _key(content)) is None:
        path = _place(key)
        with explaining_failure(path.parents[1]):
            path.parent.mkdir(parents=True, exist_ok=True)
            own = path.with_name(uuid.uuid4().hex)  # since two writers may bring the same piece
            replace_file(own, gzip.compress(content, mtime=0))
            own.replace(path)
    return key


def keep_snapshot(files: Mapping[str, bytes]) -> str:
    """Store the files, and return the key that gives them back."""
    return _store(json.dumps({name: list(map(_store, _pieces(files[name]))) for name in sorted(files)}).encode())


def read_snapshot(key: str) -> dict[str, bytes]:
    """The files that were kept under this key. Raises `MonitorError` unless every byte is as it was."""

    def piece(name: str) -> bytes:
        if (content := _fetch(name)) is None:
            raise MonitorError(_place(name), " is missing or damaged. Restore the snapshots from a backup.")
        return content

    return {name: b"".join(map(piece, pieces)) for name, pieces in json.loads(piece(key)).items()}
