"""Files as text, whichever way an editor or a spreadsheet saved them."""

import gzip
import io
import zlib
from collections.abc import Iterator
from pathlib import Path

from .encodings import evident_encoding, likeliest_code_page
from .errors import MonitorError
from .file_retries import when_free
from .messages import at_line
from .progress import in_blocks

_BLOCK_CHARACTERS = 2_000_000


def lines_of(text: str) -> Iterator[str]:
    """The lines with their endings, as `csv.reader` wants them. A long text reports how far it has been read."""
    start = 0
    for block in in_blocks(len(text), _BLOCK_CHARACTERS):
        stop = text.find("\n", block.stop) + 1 or len(text)
        yield from io.StringIO(text[start:stop], newline="")
        start = stop


def read_text(path: Path) -> str:
    """A file's text, from Unicode or from a code page such as Notepad's ANSI; unpacked if gzipped."""
    return text_and_encoding(path)[0]


def text_and_encoding(path: Path) -> tuple[str, str]:
    """`read_text`, and the encoding in which to write the file again."""
    try:
        content = when_free(path.read_bytes)
        if content.startswith(b"\x1f\x8b"):
            content = gzip.decompress(content)
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise MonitorError(path, " is a damaged gzip file. Restore it from a copy.") from None
    except OSError as error:
        raise MonitorError(path, f" cannot be read: {error.strerror}. Check the file.") from None
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"{\\rtf")):
        raise MonitorError(path, " is a workbook or a document under another name. Save it as CSV or as plain text.")
    encoding = evident_encoding(content) or likeliest_code_page(content)
    try:
        return content.decode(encoding).lstrip("\ufeff").rstrip("\x1a"), encoding
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise MonitorError(at_line(path, line), ": the text is not UTF-8. Save the file as UTF-8.") from None
