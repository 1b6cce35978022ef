"""From a file, packed or not, to the bytes of one text or workbook."""

import gzip
import io
import lzma
import zipfile
import zlib
from pathlib import Path

from greenshoots.data.errors import MonitorError
from greenshoots.data.readers.parsing import limits

_ZIP, _GZIP, _OLD_EXCEL = b"PK\x03\x04", b"\x1f\x8b", b"\xd0\xcf\x11\xe0"
_WORKBOOK_PARTS = {"[Content_Types].xml", "xl/workbook.xml", "content.xml"}
_DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, ValueError, RuntimeError, OverflowError)


def is_workbook(content: bytes) -> bool:
    """Whether unpacked bytes start like an xlsx, ods or xls file."""
    return content.startswith((_ZIP, _OLD_EXCEL))


def unpack(source: Path | bytes, name: str) -> bytes:
    """The file's bytes, taken out of any gzip or one-table zip archive, within the size limits."""
    content = source if isinstance(source, bytes) else _read(source, name)
    limits.check(name, len(content), limits.FILE_BYTES, "bytes")
    try:
        if content.startswith(_GZIP):
            content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(limits.UNPACKED_BYTES + 1)
            limits.check(name, len(content), limits.UNPACKED_BYTES, "bytes when unpacked")
        return _from_zip(content, name) if content.startswith(_ZIP) else content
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


def _from_zip(content: bytes, name: str) -> bytes:
    """A workbook as it is; from any other archive, its one table."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = archive.infolist()
        limits.check(name, sum(member.file_size for member in members), limits.UNPACKED_BYTES, "bytes when unpacked")
        if _WORKBOOK_PARTS.intersection(archive.namelist()):
            # Reading each part to its end verifies its checksum.
            if archive.testzip():
                raise zipfile.BadZipFile
            return content
        tables = [
            member
            for member in members
            if member.filename.lower().endswith((".csv", ".tsv")) and not member.filename.startswith("__MACOSX")
        ]
        if len(tables) != 1:
            raise MonitorError(f"{name} is an archive of {len(tables)} CSV files. Unpack it and choose a file.")
        with archive.open(tables[0]) as file:
            return file.read(limits.UNPACKED_BYTES)
