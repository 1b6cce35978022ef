"""From a file, packed or not, to the bytes of one text or workbook."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path

from greenshoots.data.readers.parsing import limits
from greenshoots.data.support.errors import MonitorError

from .signatures import ZIP

_PACKERS: dict[bytes, Callable[[io.BytesIO], io.BufferedIOBase]] = {
    b"\x1f\x8b": lambda packed: gzip.GzipFile(fileobj=packed),
    b"BZh91AY": bz2.BZ2File,
    b"\xfd7zXZ": lzma.LZMAFile,
}
_TABLES = (".csv", ".tsv", ".px", ".xlsx", ".xls", ".dta", ".parquet")
_ABOUT_THE_TABLE = re.compile(r"^__MACOSX|meta_?dat|caract.{1,3}ristiques|characteristics|readme", re.IGNORECASE)
_DOCUMENTS = {"word/document.xml": "a Word document", "ppt/presentation.xml": "a PowerPoint file"}
_WORKBOOK_PARTS = {"[Content_Types].xml", "xl/workbook.xml", "content.xml"}
_DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, ValueError, RuntimeError, OverflowError)


def unpack(source: Path | bytes, name: str) -> bytes:
    """The file's bytes, taken out of any compressed file or one-table zip archive, within the size limits."""
    content = source if isinstance(source, bytes) else _read(source, name)
    limits.check(name, len(content), limits.FILE_BYTES, "bytes")
    try:
        if opener := next((opener for mark, opener in _PACKERS.items() if content.startswith(mark)), None):
            content = opener(io.BytesIO(content)).read(limits.UNPACKED_BYTES + 1)
            limits.check(name, len(content), limits.UNPACKED_BYTES, "bytes when unpacked")
        return _from_zip(content, name) if content.startswith(ZIP) else content
    except MonitorError:
        raise
    except _DAMAGE:
        raise MonitorError(
            f"{name} is damaged or cut short and cannot be unpacked. Download or save it again."
        ) from None


def _read(path: Path, name: str) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise MonitorError(f"{name} cannot be read: {error.strerror}. Check the path.") from None


def _from_zip(content: bytes, name: str, nested: bool = False) -> bytes:
    """A workbook as it is; from any other archive, its one table."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = archive.infolist()
        limits.check(name, sum(member.file_size for member in members), limits.UNPACKED_BYTES, "bytes when unpacked")
        if document := next((kind for part, kind in _DOCUMENTS.items() if part in archive.namelist()), None):
            raise MonitorError(f"{name} is {document}, which Greenshoots does not read. Save its table as CSV or xlsx.")
        if _WORKBOOK_PARTS.intersection(archive.namelist()):
            # Reading each part to its end verifies its checksum.
            if archive.testzip():
                raise zipfile.BadZipFile
            return content
        tables = [member for member in members if member.filename.lower().endswith(_TABLES) and not nested]
        tables = [member for member in tables if not _ABOUT_THE_TABLE.search(member.filename)] or tables
        tables = [member for member in tables if member.filename.lower().endswith(_TABLES[:2])] or tables
        if len(tables) != 1:
            raise MonitorError(f"{name} is an archive of {len(tables)} tables. Unpack it and choose a file.")
        with archive.open(tables[0]) as file:
            table = file.read(limits.UNPACKED_BYTES)
    return _from_zip(table, name, nested=True) if table.startswith(ZIP) else table
