"""FRED-MD and FRED-QD: a wide table with a row of transformation codes under the header."""

from dataclasses import replace

from greenshoots.data.notation.cells import text
from greenshoots.data.readers.parsing.reading import ReadOptions
from greenshoots.data.readers.parsing.vocabulary import heading_key
from greenshoots.data.readers.tables.contents import TableContents
from greenshoots.data.readers.tables.table import Table

from . import wide

# The monitor has no logs alone (4) and no second differences (3, 6, 7), so those get the nearest it has.
_TRANSFORMS = {"1": "none", "2": "difference", "3": "difference"} | dict.fromkeys("4567", "growth")


def read(table: Table, options: ReadOptions, notices: list[str]) -> TableContents | None:
    """The series, with the transforms that their codes ask for; None if there is no row of codes."""
    above = {heading_key(cells[table.period]): cells for cells in table.grid.rows[: table.rows[0]]}
    if "transform" not in above or "sasdate" not in above:
        return None
    found = wide.read(table, options, notices)
    names = set(found.observations["series"].unique())
    codes = zip(table.headings, map(text, above["transform"]), strict=True)
    transforms = {name: _TRANSFORMS[code] for name, code in codes if code in _TRANSFORMS and name in names}
    return replace(found, layout="FRED-QD" if "factors" in above else "FRED-MD", transforms=transforms)
