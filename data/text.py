"""Files as text, whichever way an editor or a spreadsheet marked them."""

import codecs
import gzip
import zlib
from pathlib import Path

from .errors import MonitorError


def read_text(path: Path) -> str:
    """A file's text, from UTF-8 or from UTF-16 with its byte-order mark; unpacked if gzipped."""
    try:
        content = path.read_bytes()
        if content.startswith(b"\x1f\x8b"):
            content = gzip.decompress(content)
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise MonitorError(f"{path} is a damaged gzip file. Restore it from a copy.") from None
    except OSError as error:
        raise MonitorError(f"{path} cannot be read: {error.strerror}. Check the file.") from None
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return content.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise MonitorError(f"{path}, line {line}: the text is not UTF-8. Save the file as UTF-8.") from None
