"""Any publisher's download, or an economist's own sheet, as rows of series, period, vintage and value.

Bytes become grids of cells, the possible time axes of each grid are weighed, a layout names the series and vintages
along the best, and the dates become periods. The format is decided by content, never by the file's name.
"""

from dataclasses import replace
from pathlib import Path

from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.progress import listener, listening, stage

from .assembly import assemble
from .files.binary import frame_grid, sheet_grids
from .files.decoding import decode
from .files.delimited import text_grid
from .files.fred_api import is_json, reply_grid
from .files.pc_axis import cube_grid, declared_encoding, is_pc_axis
from .files.signatures import binary_format
from .files.unpacking import unpack
from .parsing.grid import Grid
from .parsing.reading import KnownSeries, Reading, ReadOptions

__all__ = ["KnownSeries", "ReadOptions", "Reading", "read_file"]

_BY_EVIDENCE = ReadOptions()
_QUICK_BYTES = 100_000  # so small a file is read in a moment, with no progress to report


def read_file(source: Path | bytes, name: str = "", options: ReadOptions = _BY_EVIDENCE) -> Reading:
    """What the file holds. `name` is for messages, and names a series that the file leaves nameless."""
    name = name or ("upload" if isinstance(source, bytes) else str(source))
    options.check()
    notices: list[str] = []
    content = unpack(source, name)
    with listening(listener() if len(content) > _QUICK_BYTES else None):
        with stage(0, 0.15):
            grids = _grids(content, name, options, notices)
        with stage(0.15, 1):
            return replace(assemble(grids, name, options, notices), name=Path(name).stem)


def _grids(content: bytes, name: str, options: ReadOptions, notices: list[str]) -> list[Grid]:
    kind = binary_format(content, name)
    if kind == "workbook":
        return sheet_grids(content, name, options.sheet or None, notices)
    if kind:
        return [frame_grid(content, name, kind)]
    if is_pc_axis(content):
        return [cube_grid(decode(content, name, options.encoding or declared_encoding(content), notices), name)]
    text = decode(content, name, options.encoding, notices)
    if not text.strip():
        raise MonitorError(f"{name} is empty. Check that it is the right file.")
    return [reply_grid(text, name, notices) if is_json(text) else text_grid(text, name)]
