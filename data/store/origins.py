"""What a draft remembers of where it came from, and so which monitor each draft belongs to."""

from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError

from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.folders import DEFINITION_FILE, DRAFT_FILE, is_draft, known_monitors, title_of
from greenshoots.data.support.text import read_text

from .disk import locked, replace_file
from .record import monitor_key


class Chosen(BaseModel):
    """That a draft's series were picked from many, and the out-of-sample record of the procedure that picked them."""

    candidates: int
    through: date  # the last day of the record
    digest: str  # `Draft.digest_on` that day, as it was proposed
    readings: dict[str, list[float | None]]


class Origin(BaseModel):
    """The content of a draft's own file."""

    original: str  # see `monitor_key`
    settings: dict[str, Any]  # the original's, when the draft was made
    chosen: Chosen | None = None


def origin_of(folder: Path) -> Origin:
    """Raises `MonitorError` if it is no draft."""
    if not is_draft(folder):
        raise MonitorError(f"{title_of(folder)} is not a draft. Make one of the monitor, and change that.")
    try:
        return Origin.model_validate_json(read_text(folder / DRAFT_FILE))
    except ValidationError:
        raise MonitorError(folder / DRAFT_FILE, " is damaged. Delete it to make the draft a monitor.") from None


def drafts_of(folder: Path) -> list[Path]:
    """A monitor's drafts."""
    key, found = monitor_key(folder), []
    for one in known_monitors(drafts=True).values():
        with suppress(MonitorError):
            found += [one] * (origin_of(one).original == key)
    return found


def original_of_draft(folder: Path) -> Path:
    """Raises `MonitorError` if it is no draft, or its original has gone."""
    key = origin_of(folder).original
    original = Path(key) if Path(key).is_absolute() else known_monitors().get(key)
    if original is None or not (original / DEFINITION_FILE).exists():
        raise MonitorError(f"The original of {title_of(folder)} has been deleted or moved. Bring it back first.")
    return original


def note_chosen(folder: Path, chosen: Chosen) -> None:
    """Remember how a draft's series were picked."""
    with locked(folder):
        origin = origin_of(folder).model_copy(update={"chosen": chosen})
        replace_file(folder / DRAFT_FILE, origin.model_dump_json().encode())
