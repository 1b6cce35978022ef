"""Repeating a command's output when nothing it depends on has changed.

Even with every fit cached, an answer needs pandas, numba and the monitor's rows, which take over a second to load.
"""

import hashlib
import json
import os
import sys
import zlib
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout, suppress
from datetime import date
from functools import wraps
from pathlib import Path
from typing import ParamSpec, TextIO

from greenshoots.data.support import folders

from .streams import written_by

Arguments = ParamSpec("Arguments")
Transcript = list[tuple[bool, str]]  # in order: whether it went to standard error, and the text


def _recording(stream: TextIO, transcript: Transcript, *, is_error: bool) -> TextIO:
    """A stream that also keeps what is written to it."""

    def write(text: str) -> int:
        transcript.append((is_error, text))
        return stream.write(text)

    return written_by(write, stream)


def _installed_files() -> list[tuple[str, int, int]]:
    """So that an upgrade, or an edit of the code or the bundled data, forgets every answer."""
    found = []
    for package in ("dashboard", "data", "model"):
        for folder, inside, names in os.walk(Path(folders.__file__).parents[2] / package):
            inside[:] = [name for name in inside if name != "__pycache__"]
            found += [(name, (file := Path(folder, name).stat()).st_size, file.st_mtime_ns) for name in names]
    return sorted(found)


def _place(question: object, monitor: Path) -> Path:
    digest = hashlib.sha256(repr((question, date.today(), sys.stdout.isatty(), _installed_files())).encode())
    for path in (monitor / folders.DEFINITION_FILE, *sorted(monitor.glob("vintages.csv*"))):
        digest.update(os.fsencode(path.absolute()) + hashlib.sha256(path.read_bytes()).digest())
    return folders.cache_folder() / "answers" / digest.hexdigest()[:40]


def remembered(command: Callable[Arguments, None]) -> Callable[Arguments, None]:
    """For a command that only prints, and reads only its `monitor`: the same question gets the stored answer."""

    @wraps(command)
    def answer(*arguments: Arguments.args, **options: Arguments.kwargs) -> None:
        question, monitor = (command.__name__, arguments, options), folders.locate(str(options["monitor"]))
        place: Path | None = None
        transcript: Transcript = []
        # The checksum in the compressed form catches a file that is cut short or damaged.
        with suppress(OSError, zlib.error):
            place = _place(question, monitor)
            transcript = json.loads(zlib.decompress(place.read_bytes()))
        if transcript:
            for is_error, text in transcript:
                (sys.stderr if is_error else sys.stdout).write(text)
            return
        with (
            redirect_stdout(_recording(sys.stdout, transcript, is_error=False)),
            redirect_stderr(_recording(sys.stderr, transcript, is_error=True)),
        ):
            command(*arguments, **options)
        from greenshoots.model.runtime.pruning import note_writing  # only now, since it brings the models with it

        with suppress(OSError):
            if place == _place(question, monitor):  # an import may have come in between
                place.parent.mkdir(parents=True, exist_ok=True)
                place.write_bytes(zlib.compress(json.dumps(transcript).encode()))
                note_writing(place)

    return answer
