"""What this version's bundled monitor has that the user's copy of it lacks.

A copy keeps the bundled definition as it last saw it. That tells what a later version changed from what the user did.
"""

import hashlib
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError

from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.folders import BUNDLED, DEFINITION_FILE, saved_folder
from greenshoots.data.support.messages import Message, aside

from .definition import Definition, Series, read_definition
from .vintage_file import Row, read_rows

ORIGIN_FILE = ".bundled.toml"
_VINTAGE_FILE = "vintages.csv"
# A copy that has no origin file takes only keys that change no estimate, and only where it does not set them.
_HARMLESS = ("holidays", "source", "latest_source", "headline", "published_unit", "release")
_QUICKER = ("frequency", "monthly_history")  # nor do these, until there are weeks or days


@dataclass(frozen=True)
class Newer:
    """The difference between a bundled monitor and a copy that was made from an earlier version."""

    keys: dict[str, Any]  # of the monitor as a whole; None removes one
    series_keys: dict[str, dict[str, Any]]
    series: tuple[Series, ...]
    rows: dict[str, list[Row]]  # all that are bundled, of each series that is new or reaches further

    def __str__(self) -> str:
        new = {one.id for one in self.series}
        parts = (
            (len(self.rows.keys() - new), "later figures for {} series"),
            (len(new), "{} more series"),
            (sum("source" in keys for keys in self.series_keys.values()), "sources for {} series"),
            (sum("frequency" in keys for keys in self.series_keys.values()), "weeks or days for {} series"),
        )
        return ", ".join(text.format(n) for n, text in parts if n) or "newer settings"


def original_of(folder: Path) -> Path | None:
    """The bundled monitor that this folder hides, if any."""
    original = BUNDLED / folder.name
    return original if (original / DEFINITION_FILE).exists() and folder.parent == saved_folder() else None


def origin_record(original: Path) -> bytes:
    """The content of the origin file: a bundled definition, under a digest of its figures."""
    digest = hashlib.sha256((original / _VINTAGE_FILE).read_bytes()).hexdigest()
    return f"# {digest}\n".encode() + (original / DEFINITION_FILE).read_bytes()


def may_be_behind(folder: Path) -> bool:
    """Whether this is a copy that has not seen the bundled monitor as it now is."""
    original, origin = original_of(folder), folder / ORIGIN_FILE
    return original is not None and not (origin.exists() and origin.read_bytes() == origin_record(original))


def shipped_notice(folder: Path, definition: Definition, rows: Iterable[Row]) -> str | None:
    """The offer to merge, if the bundled monitor has gained something since this copy last saw it."""
    if not may_be_behind(folder) or (found := newer_in(folder, definition, rows)) is None:
        return None
    return Message(
        f"This version's bundled {folder.name} has more than your copy, which hides it: {found}. "
        "Merge that in on the Data page",
        aside(f", or with refresh {folder.name} --bundled"),
        ".",
    )


def newer_in(folder: Path, definition: Definition, rows: Iterable[Row]) -> Newer | None:
    """What the bundled monitor would add to the copy in `folder`; None if nothing."""
    original = BUNDLED / folder.name
    theirs = read_definition(original / DEFINITION_FILE)
    try:
        origin: Definition | None = read_definition(folder / ORIGIN_FILE)
    except (MonitorError, OSError):
        origin = None
    mine, before = ({one.id: one for one in each.series} if each else {} for each in (definition, origin))
    new = tuple(one for one in theirs.series if one.id not in mine and one.id not in before)
    # A series that the user has made into another is hers.
    alike = [one for one in theirs.series if one.id in mine and _is_alike(mine[one.id], one)]
    series_keys = {one.id: keys for one in alike if (keys := _series_keys(mine[one.id], before.get(one.id), one))}
    shipped = read_rows(original / _VINTAGE_FILE, theirs)[0]
    reach, held = _reaches(shipped), _reaches(rows)
    further = {one.id for one in (*new, *alike) if one.id in reach and reach[one.id] > held.get(one.id, -(10**6))}
    later = {name: list(shipped.where(shipped.are_of([name]))) for name in sorted(further)}
    keys = _changed(definition, origin, theirs)
    return Newer(keys, series_keys, new, later) if keys or series_keys or new or later else None


def _is_alike(mine: Series, theirs: Series) -> bool:
    """Whether her rows can stand beside theirs: a monthly series may be the history of their weekly one."""
    is_history = mine.frequency == "monthly" and theirs.monthly_history
    return (mine.frequency == theirs.frequency or is_history) and mine.given_as == theirs.given_as


def _series_keys(mine: Series, origin: Series | None, theirs: Series) -> dict[str, Any]:
    """The `_changed` keys. A series stays monthly if its source is her own, or her settings suit only months."""
    keys = _changed(mine, origin, theirs)
    if mine.frequency == theirs.frequency:
        return keys
    merged = {key: value for key, value in (mine.model_dump() | keys).items() if value is not None}
    with suppress(ValidationError):
        if Series.model_validate(merged).source == theirs.source:
            return keys
    return {key: value for key, value in keys.items() if key not in _QUICKER}


def _reaches(rows: Iterable[Row]) -> dict[str, int]:
    return {row.series: row.period for row in sorted(rows, key=lambda row: row.period)}


def _changed(mine: BaseModel, origin: BaseModel | None, theirs: BaseModel) -> dict[str, Any]:
    """The keys that the bundled monitor has changed and the user has not."""
    own, shipped = (one.model_dump(exclude_defaults=True, exclude={"series"}) for one in (mine, theirs))
    before = origin.model_dump(exclude_defaults=True) if origin else {}
    keys = sorted(own.keys() | shipped.keys()) if origin else _HARMLESS + _QUICKER
    return {key: shipped.get(key) for key in keys if own.get(key) == before.get(key) != shipped.get(key)}
