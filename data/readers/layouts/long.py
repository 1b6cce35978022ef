"""A row for each observation, with columns that say which series it is: the monitor's vintages.csv, the OECD's CSV."""

import re
from dataclasses import replace

from greenshoots.data.notation.cells import plain
from greenshoots.data.notation.dates import is_period
from greenshoots.data.notation.numbers import is_missing
from greenshoots.data.readers.parsing import limits, vocabulary
from greenshoots.data.readers.parsing.grid import listed
from greenshoots.data.readers.parsing.periods import read_releases, read_vintages
from greenshoots.data.readers.parsing.reading import ReadOptions
from greenshoots.data.readers.tables.codes import is_fixed_code, mixed_codes
from greenshoots.data.readers.tables.contents import TableContents, by_row, observe
from greenshoots.data.readers.tables.table import Table

_FLAG = re.compile(
    r"|[aefprsv]|\(?[.*]+\)?|\([a-z]?\)|(prov|prel|rev|est|stim|def|final|endg|vorl|voorl|normal|break)\w*( \w+)?"
)
_MONITOR_COLUMNS = ["period", "series", "value", "vintage"]


def read(table: Table, options: ReadOptions, notices: list[str]) -> TableContents | None:
    """The series that the key columns tell apart; None if no column names a series or a vintage."""
    if table.grid.turned:
        return None
    named, value, vintage = map(table.find, (vocabulary.SERIES, vocabulary.VALUE, vocabulary.VINTAGE))
    if mixed := [column for column in mixed_codes(table) if column != vintage]:
        table = replace(table, numeric=[c for c in table.numeric if c not in mixed], textual=table.textual + mixed)
        named = table.find(vocabulary.CODE) if named is None and table.find(vocabulary.CODE) in mixed else named
    repeats = len(set(table.texts(table.period))) < len(table.rows)
    if named in table.numeric and value is None and not repeats:
        named = None  # a series that happens to be called "indicator"
    if vintage in table.numeric and not any(map(is_period, table.texts(vintage))):
        vintage = None
    keys = _keys(table, named, vintage)
    if not repeats and vintage is None and named is None and value is None:
        return None
    limits.check(table.grid.name, len(keys), limits.KEYS, "columns that tell series apart")
    if repeats:
        keys = sorted(keys + _numeric_keys(table, keys, value, vintage))
    keys = _without_remarks(table, keys, named, vintage)
    if vintage is None and named is None and not (keys and (repeats or value is not None)):
        return None
    unwanted = vocabulary.REMARK | {""}
    columns = [c for c in table.numeric if c not in (*keys, vintage) and table.heading_keys[c] not in unwanted]
    if codes := _codes(table, keys, columns, table.find(vocabulary.FIGURES) if value is None else value, options):
        columns = [column for column in columns if column not in codes]
        named = table.find(vocabulary.CODE) if named is None and table.find(vocabulary.CODE) in keys else named
    if table.header is None:
        columns = table.numeric
    if value is not None and value not in columns:
        columns.append(value)
    if not columns:
        return None
    ids, labels = _ids(table, keys, named)
    if keys and len(columns) == 1:
        series = by_row(ids)
    else:
        measures = [table.headings[column] or table.grid.column_name(column) for column in columns]
        if len(set(measures)) < len(measures):
            raise table.grid.fault(table.header or 0, columns[-1], "is among headings that repeat. Give each its own.")
        labels = {}
        series = [[f"{key}.{measure}" if key else measure for measure in measures] for key in ids]
    own = sorted(filter(None, table.heading_keys)) == _MONITOR_COLUMNS
    days = [""]
    if vintage is not None:
        places = [(row, vintage) for row in table.rows]
        days = (read_vintages if own else read_releases)(table.grid, places, options, notices)
    unwanted |= vocabulary.PERIOD
    ignored = codes + [
        c for c in table.textual if c not in (*keys, *columns, vintage) and table.heading_keys[c] not in unwanted
    ]
    if ignored:
        notices.append(f"These columns were not used: {listed([table.headings[column] for column in ignored])}.")
    observations = observe(table, columns, series, by_row(days), options, notices)
    return TableContents("monitor vintages" if own else "long table", table, observations, labels, literal=own)


def _keys(table: Table, named: int | None, vintage: int | None) -> list[int]:
    """The columns that tell series apart: words on most rows, and neither remarks nor days."""
    keys = set() if named is None else {named}
    for column in table.textual:
        texts = table.texts(column)
        if (
            column != vintage
            and table.heading_keys[column] not in vocabulary.REMARK | vocabulary.VALUE | vocabulary.VINTAGE_END
            and (all(texts) or 2 * sum(not is_missing(cell) for cell in texts) >= len(texts))
            and not all(is_period(cell) for cell in set(texts) - {""})
        ):
            keys.add(column)
    return sorted(keys)


def _numeric_keys(table: Table, keys: list[int], value: int | None, vintage: int | None) -> list[int]:
    """Codes made of digits, such as a sector's, where the words alone leave a period with several values."""
    known = [table.texts(column) for column in (*keys, table.period, vintage) if column is not None]
    if not table.numeric or _follows(table.texts(table.numeric[-1] if value is None else value), known):
        return []

    def is_placed_as_a_key(column: int) -> bool:
        if value is not None:
            return column < value
        # In a panel, nearly every code has nearly every period.
        periods, codes = len(set(table.texts(table.period))), len(set(table.texts(column)))
        is_panel = column < table.numeric[-1] and periods > 2 and 0.8 * periods * codes <= len(table.rows) and codes > 1
        return column < table.period or is_panel or bool(vocabulary.NUMBERING.search(table.heading_keys[column]))

    candidates = [c for c in table.numeric if c not in (*keys, vintage) and table.headings[c] and is_placed_as_a_key(c)]
    return [column for column in candidates[: limits.KEYS] if all(map(str.isdigit, table.texts(column)))]


def _without_remarks(table: Table, keys: list[int], named: int | None, vintage: int | None) -> list[int]:
    """The keys, less those that only cut a series into pieces: a flag, or a note that differs on most rows."""
    texts = {column: table.texts(column) for column in (*keys, table.period, vintage) if column is not None}
    periods = len(set(texts[table.period]))

    def is_suspect(column: int) -> bool:
        distinct = set(texts[column])
        return all(_FLAG.fullmatch(plain(cell)) for cell in distinct) or (
            periods > 4 and 2 * len(distinct) > len(table.rows)
        )

    suspects = [column for column in keys if column != named and is_suspect(column)]
    sound = [texts[column] for column in keys if column not in suspects]
    for column in reversed(suspects):
        others = [cells for other, cells in texts.items() if other != column]
        is_needed = len(set(zip(*others, strict=True))) < len(table.rows)
        if not is_needed and not _follows(texts[column], sound):
            del texts[column]
    return [column for column in keys if column in texts]


def _codes(table: Table, keys: list[int], columns: list[int], value: int | None, options: ReadOptions) -> list[int]:
    """Columns of numbers that describe a series, such as its unit's code, and so never change within it."""
    series = [table.texts(column) for column in keys]
    has_history = len(table.rows) >= 2 * max(len(set(zip(*series, strict=True))), 1)
    codes = []
    for column in columns:
        headed = bool(vocabulary.NUMBERING.search(table.heading_keys[column]))
        is_counted = bool(re.search(r"(^|_)(no|nr|obs|order)(_|$)", table.heading_keys[column]))  # as in "No. of firms"
        placed = value is not None or column < table.period
        is_likely = headed or (has_history and (placed or is_fixed_code(table, column, options)))
        is_fixed = is_likely and _follows(table.texts(column), series)
        if column != value and (is_fixed or (headed and value is not None and not is_counted)):
            codes.append(column)
    return codes if len(codes) < len(columns) else []


def _ids(table: Table, keys: list[int], named: int | None) -> tuple[list[str], dict[str, str]]:
    texts = {column: table.texts(column) for column in keys}
    label = table.find(vocabulary.LABEL)
    parts = [column for column in keys if column != label] or keys
    # An indicator is usually one dimension among several; any other such column names the series by itself.
    if named is not None and table.heading_keys[named] != "indicator":
        parts = [named]
    # Any column that varies within a series so far splits it.
    for column in keys:
        if not _follows(texts[column], [texts[part] for part in parts]):
            parts = sorted([*parts, column])
    if not parts:
        return [""] * len(table.rows), {}
    tuples = list(zip(*(texts[column] for column in parts), strict=True))
    ids = [".".join(key) for key in tuples]
    first: dict[str, tuple[str, ...]] = {}
    for row, name, key in zip(table.rows, ids, tuples, strict=True):
        if not any(key):
            raise table.grid.fault(row, parts[0], "should name the series. Fill it in on every row.")
        if first.setdefault(name, key) != key:
            raise table.grid.fault(row, parts[0], f"makes a second series called '{name}'. Rename one of them.")
    described = label is not None and label in texts and label not in parts
    return ids, dict(zip(ids, texts[label], strict=True)) if described and label is not None else {}


def _follows(column: list[str], others: list[list[str]]) -> bool:
    return len(set(zip(column, *others, strict=True))) == max(len(set(zip(*others, strict=True))), 1)
