"""FRED-MD and FRED-QD: a wide table with a row of transformation codes under the header."""

from dataclasses import replace

from . import wide
from .findings import Findings
from .grid import text
from .reading import ReadOptions
from .table import Table
from .vocabulary import word

# The monitor has no logs alone (4) and no second differences (3, 6, 7), so those get the nearest it has.
_TRANSFORMS = {"1": "none", "2": "difference", "3": "difference"} | dict.fromkeys("4567", "growth")


def read(table: Table, options: ReadOptions, notices: list[str]) -> Findings | None:
    above = {word(cells[table.period]): cells for cells in table.grid.rows[: table.rows[0]]}
    if "transform" not in above or "sasdate" not in above:
        return None
    found = wide.read(table, options, notices)
    names = set(found.observations["series"].unique())
    codes = zip(table.headings, map(text, above["transform"]), strict=True)
    transforms = {name: _TRANSFORMS[code] for name, code in codes if code in _TRANSFORMS and name in names}
    return replace(found, layout="FRED-QD" if "factors" in above else "FRED-MD", transforms=transforms)
