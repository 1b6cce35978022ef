"""A new monitor from the series of a file."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from itertools import count
from pathlib import Path

import pandas as pd
import tomlkit

from greenshoots.data.monitor.dataset import VINTAGE_FILES
from greenshoots.data.monitor.definition import FORMAT, Definition, Series
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.folders import BUNDLED, DEFINITION_FILE, saved_folder, title_of
from greenshoots.data.support.messages import command

from .disk import create_folder, explaining_failure
from .planning import plan_for
from .stored_rows import HEADER, StoredRows, as_csv, check_opens

_LONGEST_NAME = 50
_WINDOWS_DEVICES = re.compile(r"con|prn|aux|nul|(com|lpt)\d")


def create_monitor(
    folder: Path,
    name: str,
    rows: pd.DataFrame,
    series: Mapping[str, Series],
    *,
    target: str | None = None,
    start: str | None = None,
    chronology: str | Sequence[Sequence[str]] | None = None,
) -> Path:
    """Write a new monitor to `folder`, whole or not at all, and return the folder.

    `series` maps the file's ids to their definitions; `target` is the id of one of those definitions.
    """
    ids = [one.id for one in series.values()]
    if not name.strip():
        raise MonitorError("The monitor has no name. Give it one.")
    if not ids:
        raise MonitorError("No series is chosen. Choose at least one.")
    for one in ids:
        if ids.count(one) > 1 or one != one.strip():
            raise MonitorError(f"The id '{one}' is used twice or has a space at one end. Give each series its own id.")
    head = {"format": FORMAT, "name": name.strip(), "start": start, "target": target, "chronology": chronology}
    table: dict[str, object] = {key: value for key, value in head.items() if value}
    table["series"] = [one.model_dump(exclude_defaults=True) for one in series.values()]
    # The definition is checked as a whole below, by the reader whose messages name the key at fault.
    draft = Definition.model_construct(format=FORMAT, name=name, series=list(series.values()))
    empty = StoredRows(draft, folder / VINTAGE_FILES[0])
    plan = plan_for(empty, folder, rows, None, dict(zip(series, ids, strict=True)))
    content = (HEADER + as_csv(plan.added, draft)).encode()
    with explaining_failure(folder):
        check_opens(table, content)
    if not create_folder(folder.resolve(), {DEFINITION_FILE: tomlkit.dumps(table).encode(), VINTAGE_FILES[0]: content}):
        raise MonitorError(
            folder, " already exists. Choose another name, or add to that monitor with ", command("import"), "."
        )
    return folder


def saved_monitor_folder(name: str) -> Path:
    """Where a monitor of this name is saved. It never hides a bundled one, nor meets one that was renamed."""
    slug = slug_of(name, "-")
    if not slug:
        raise MonitorError(f"The name '{name}' has no letter or digit. Name the monitor after its economy.")
    reserved = (BUNDLED / slug).exists() or _WINDOWS_DEVICES.fullmatch(slug)
    places = numbered(saved_folder() / (f"my-{slug}" if reserved else slug))
    return next(one for one in places if not (one / DEFINITION_FILE).exists() or slug_of(title_of(one), "-") == slug)


def numbered(folder: Path) -> Iterator[Path]:
    """The folder, and then its name with -2, -3 and so on."""
    yield folder
    yield from (folder.with_name(f"{folder.name}-{number}") for number in count(2))


def slug_of(text: str, separator: str) -> str:
    """The text as a name for a folder or a series: lower-case letters and digits, without accents."""
    bare = "".join(letter for letter in unicodedata.normalize("NFKD", text) if not unicodedata.combining(letter))
    return separator.join(re.findall(r"[^\W_]+", bare.lower()))[:_LONGEST_NAME].strip(separator)
