"""Standard output and error where they lead to a file or a pipe: their encoding, and a disk that fills up."""

import codecs
import errno
import io
import os
import sys
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, TextIO, cast

from greenshoots.data.support.errors import MonitorError

_RESPELT = "greenshoots-respelt"
_SIGNS = {"−": "-", "–": "-", "—": "-", "‘": "'", "’": "'", "“": '"', "”": '"', "×": "x", "≤": "<=", "≥": ">="}  # noqa: RUF001
_SIGNS |= {"→": "->", "←": "<-", "±": "+/-", "≈": "~", "·": "*", "€": "EUR", "ı": "i", "ł": "l", "Ł": "L", "ß": "ss"}
_DISK_FAULTS = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO)
_CLOSED_PIPE = errno.EINVAL if sys.platform == "win32" else errno.EPIPE


class _Relay:
    def __init__(self, stream: TextIO, write: Callable[[str], int]) -> None:
        self._stream, self.write = stream, write

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


def written_by(write: Callable[[str], int], stream: TextIO) -> TextIO:
    """What is `stream` in all else, but hands its text to `write`."""
    return cast(TextIO, _Relay(stream, write))


def _in_ascii(letter: str) -> str:
    bare = "".join(part for part in unicodedata.normalize("NFKD", letter) if not unicodedata.combining(part))
    if unicodedata.name(letter, "").startswith("GREEK SMALL LETTER"):
        bare = unicodedata.name(letter).split()[3].lower()
    return _SIGNS.get(letter) or (bare if bare.isascii() else letter.encode("ascii", "backslashreplace").decode())


def _respell(error: UnicodeError) -> tuple[str, int]:
    """A minus sign must stay one, so an escape is only the last resort."""
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_in_ascii, error.object[error.start : error.end])), error.end


def prepare_streams() -> None:
    """Redirect in UTF-8 on every system, unless PYTHONIOENCODING says otherwise; and fail on no letter."""
    codecs.register_error(_RESPELT, _respell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            chosen = stream.isatty() or os.environ.get("PYTHONIOENCODING", "").partition(":")[0]
            stream.reconfigure(encoding=stream.encoding if chosen else "utf-8", errors=_RESPELT)


@contextmanager
def explaining_system_errors() -> Iterator[None]:
    """Deliver all output by the end of the block. What the system refuses becomes a `MonitorError`."""
    try:
        try:
            yield
        finally:
            if sys.stdout is not None:
                sys.stdout.flush()
    except OSError as error:
        if error.filename is not None:
            raise MonitorError(
                f"Cannot use {error.filename}: {error.strerror}. Check that it exists, and that you may use it."
            ) from None
        if error.errno not in (*_DISK_FAULTS, _CLOSED_PIPE):
            raise
        _drop_output()
        if error.errno == _CLOSED_PIPE:  # its reader, such as `head`, has had enough
            sys.exit(1)
        raise MonitorError(
            f"The output is incomplete: {error.strerror}. Free some space, or send it elsewhere."
        ) from None


def _drop_output() -> None:
    """Otherwise Python tries again as it exits, and complains."""
    with suppress(OSError, ValueError), open(os.devnull, "wb") as nowhere:  # noqa: PTH123
        os.dup2(nowhere.fileno(), sys.stdout.fileno())
