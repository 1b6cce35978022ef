"""PC-Axis (.px), the cubes of the Nordic, Spanish, Irish and Swiss offices, as a grid with a row for each figure."""

import codecs
import math
import re
from itertools import product

from greenshoots.data.notation.cells import Cell, text
from greenshoots.data.notation.dates import is_period
from greenshoots.data.notation.numbers import is_number
from greenshoots.data.notation.parts import are_parts, is_summary, parse_part
from greenshoots.data.readers.parsing import limits, vocabulary
from greenshoots.data.readers.parsing.grid import Grid, stem_of
from greenshoots.data.readers.parsing.vocabulary import heading_key
from greenshoots.data.support.encodings import evident_encoding
from greenshoots.data.support.errors import MonitorError

_START = re.compile(rb'(?:\xef\xbb\xbf)?\s*[A-Z][A-Z-]+(?:\[\w+\])? ?= ?["\w][^\n]*;')
_KEYWORDS = re.compile(rb"(?m)^\s*(?:STUB|HEADING) ?=")
_CODE_PAGE = re.compile(rb'CODEPAGE ?= ?"([\w-]{1,30})"')
_ENTRY = re.compile(r'\s*([A-Z0-9-]+)(\[[\w-]+\])?(?:\(((?:"[^"]*"|[^")])*+)\))?\s*=')
_VALUE = re.compile(r'((?:"[^"]*"|[^";])*+);')
_FIGURE = re.compile(r'"[^"]*"|[^\s;,]+')


def is_pc_axis(content: bytes) -> bool:
    """Whether the bytes start with a keyword and go on to lay out a cube."""
    return bool(_START.match(content) and _KEYWORDS.search(content))


def declared_encoding(content: bytes) -> str | None:
    """The code page that the file declares, unless it has since been saved as UTF-8."""
    declared = _CODE_PAGE.search(content[:5000])
    try:
        return codecs.lookup(declared[1].decode()).name if declared and not evident_encoding(content) else None
    except LookupError:
        return None


def cube_grid(content: str, name: str) -> Grid:
    """The columns are `series`, which joins the values of the other variables, the time variables and `value`."""
    entries, data = _entries(content, name)
    if any(keyword == "KEYS" for keyword, _ in entries):
        raise MonitorError(f"{name} is a PC-Axis file in the sparse form, with KEYS. Download it as CSV instead.")
    variables = [*entries.get(("STUB", ""), []), *entries.get(("HEADING", ""), [])]
    values = [_values(entries, variable) for variable in variables]
    count = math.prod(map(len, values))
    limits.check(name, count, limits.ROWS, "rows")
    figures = [figure.strip('"') for figure in _FIGURE.findall(data)]
    if len(figures) != count or not count:
        raise MonitorError(
            f"{name} is a PC-Axis file whose variables call for {count:,} figures, but it has {len(figures):,}. "
            "Download it again."
        )
    timed = [k for k, own in enumerate(values) if _is_time(variables[k], own)]
    if not timed:
        raise MonitorError(f"{name} is a PC-Axis file with no variable of months or quarters. Choose another table.")
    named = [k for k in range(len(variables)) if k not in timed]
    headings = ["period"] if len(timed) == 1 else [variables[k] for k in timed]
    nameless = next(iter(entries.get(("CONTENTS", ""), [])), "") or stem_of(name)
    rows: list[list[Cell]] = [["series", *headings, "value"]]
    for key, figure in zip(product(*values), figures, strict=True):
        rows.append([" / ".join(key[k] for k in named) or nameless, *(key[k] for k in timed), figure])
    return Grid(name, rows, range(len(rows)), separator=",", unit="figure")


def _entries(content: str, name: str) -> tuple[dict[tuple[str, str], list[str]], str]:
    """The texts of each keyword and variable, in the file's first language, and what follows DATA."""
    entries: dict[tuple[str, str], list[str]] = {}
    position = 0
    while entry := _ENTRY.match(content, position):
        if entry[1] == "DATA":
            return entries, content[entry.end() :]
        value = _VALUE.match(content, entry.end())
        if not value:
            break
        if not entry[2]:
            entries[entry[1], "".join(_texts(entry[3] or ""))] = _texts(value[1])
        position = value.end()
    line = content.count("\n", 0, position) + 1
    raise MonitorError(f"{name}, line {line}: the PC-Axis file is damaged or cut short. Download it again.")


def _texts(value: str) -> list[str]:
    """The quoted texts of a list. A long one is broken over lines with no comma between its pieces."""
    texts: list[str] = []
    pieces = value.split('"')
    for between, piece in zip(pieces[::2], pieces[1::2], strict=False):
        texts.append(piece if "," in between or not texts else texts.pop() + piece)
    return [text(one.strip()) for one in texts]


def _values(entries: dict[tuple[str, str], list[str]], variable: str) -> list[str]:
    """A variable's values, or its codes where only those are periods, or tell equal values apart."""
    values, codes = entries.get(("VALUES", variable), []), entries.get(("CODES", variable), [])
    if len(codes) != len(values):
        return values
    if ("TIMEVAL", variable) in entries and not all(map(is_period, values)) and all(map(is_period, codes)):
        return codes
    return values if len(set(values)) == len(values) else [f"{c} {v}" for c, v in zip(codes, values, strict=True)]


def _is_time(variable: str, values: list[str]) -> bool:
    dates = [value for value in values if is_period(value) or parse_part(value)]
    if 2 * len(dates) <= sum(not is_summary(value) for value in values):
        return False
    if heading_key(variable) in vocabulary.PERIOD:
        return True
    if all(map(is_number, dates)):
        return len(dates) > 1 and all(map(is_period, dates))
    return any(map(is_period, dates)) or are_parts(dates)
