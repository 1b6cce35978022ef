"""Any publisher's download, or an economist's own sheet, as rows of series, period, vintage and value.

Bytes become grids of cells, a table is located in each grid, a layout names its series and vintages, and the dates
become periods. The format is decided by content, never by the file's name.
"""

from pathlib import Path

from greenshoots.data.errors import MonitorError

from .assembly import assemble
from .files.decoding import decode
from .files.delimited import text_grid
from .files.fred_api import is_json, reply_grid
from .files.unpacking import is_workbook, unpack
from .files.workbook import sheet_grids
from .parsing.reading import Reading, ReadOptions

__all__ = ["ReadOptions", "Reading", "read_file"]

_BY_EVIDENCE = ReadOptions()


def read_file(source: Path | bytes, name: str = "", options: ReadOptions = _BY_EVIDENCE) -> Reading:
    """What the file holds. `name` is for messages, and names a series that the file leaves nameless."""
    name = name or ("upload" if isinstance(source, bytes) else str(source))
    options.check()
    notices: list[str] = []
    content = unpack(source, name)
    if is_workbook(content):
        return assemble(sheet_grids(content, name, options.sheet or None, notices), name, options, notices)
    text = decode(content, name, options.encoding, notices)
    if not text.strip():
        raise MonitorError(f"{name} is empty. Check that it is the right file.")
    grid = reply_grid(text, name, notices) if is_json(text) else text_grid(text, name)
    return assemble([grid], name, options, notices)
