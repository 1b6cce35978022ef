"""A monitor as a whole: renaming it, copying it, making it a trial, deleting it and restoring it."""

import time
from collections.abc import Mapping
from contextlib import suppress
from datetime import datetime
from itertools import count
from pathlib import Path
from typing import NamedTuple

from greenshoots.data.monitor.dataset import VINTAGE_FILES
from greenshoots.data.monitor.definition import read_definition
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.folders import BUNDLED, DEFINITION_FILE, is_draft, saved_folder, title_of, titled
from greenshoots.data.support.text import read_text

from .creating import numbered, saved_monitor_folder
from .disk import create_folder, explaining_failure, locked, move_folder
from .forecasts import FORECASTS_FILE
from .journal import content_of
from .matching import listed
from .origins import drafts_of
from .places import destination, in_use
from .settings import revise_settings, rewritten

_DELETED = ".deleted"
_LONGEST_NAME = 80
_LONGEST_STEM = 45  # so that a number after it still shows in the name of the folder


class Deleted(NamedTuple):
    """A monitor that can be restored. Its folder keeps its name, inside one that is named after the time."""

    folder: Path

    @property
    def token(self) -> str:
        """Tells it from others of the same name."""
        return self.folder.parent.name

    @property
    def when(self) -> datetime:
        """The time of its deletion."""
        return datetime.fromtimestamp(int(self.token) / 1e9)


def rename_monitor(folder: Path, name: str) -> bool:
    """Change the name on pages; False if it is so already. The folder stays, for links, scripts and the record."""
    name = _free_name(name, own=in_use(folder))
    return revise_settings(folder, lambda definition: definition.model_copy(update={"name": name}))


def set_short_name(folder: Path, name: str) -> bool:
    """Change the name in headlines; an empty one gives the usual. False if it is so already."""
    return revise_settings(
        folder, lambda definition: definition.model_copy(update={"short_name": name.strip() or None})
    )


def set_trial(folder: Path, trial: bool) -> bool:
    """Keep the monitor out of the World index, or count it again. False if it is so already."""
    if is_draft(folder) and not trial:
        raise MonitorError(f"{title_of(folder)} is a draft, which World never counts. Adopt it, or make a copy of it.")
    return revise_settings(folder, lambda definition: definition.model_copy(update={"trial": trial}))


def copy_monitor(folder: Path, name: str, further: Mapping[str, bytes] | None = None) -> Path:
    """Save a trial with the monitor's figures, settings, forecasts and briefing, and any `further` files."""
    folder, name = in_use(folder), _free_name(name)
    # Figures first: a series that is added meanwhile is defined before it is filled.
    paths = [*(folder / one for one in (*VINTAGE_FILES, FORECASTS_FILE)), *folder.glob("[!.]*.toml")]
    files = {path.name: content_of(path) for path in paths if path.is_file()}
    before = read_definition(folder / DEFINITION_FILE)
    after = before.model_copy(update={"name": name, "short_name": None, "trial": True})
    files[DEFINITION_FILE] = rewritten(read_text(folder / DEFINITION_FILE), before, after)
    if not create_folder(copy := saved_monitor_folder(name), {**files, **(further or {})}):
        raise MonitorError(copy, " already exists. Choose another name.")
    return copy


def unused_name(name: str) -> str:
    """The name, shortened if need be, and with a number if a monitor has it."""
    name = " ".join("".join(letter if letter.isprintable() else " " for letter in name).split())[:_LONGEST_STEM].strip()
    return next(one for k in count(1) if not titled(one := name if k == 1 else f"{name} {k}"))


def _free_name(name: str, own: Path | None = None) -> str:
    name = " ".join(name.split())
    if not name or len(name) > _LONGEST_NAME or not name.isprintable():
        raise MonitorError(f"A monitor’s name needs 1 to {_LONGEST_NAME} printable characters. Type another.")
    if any(own is None or other.resolve() != own.resolve() for other in titled(name)):
        raise MonitorError(f"There is already a monitor called “{name}”. Choose another name.")
    return name


def is_saved(folder: Path) -> bool:
    """Whether it is among the saved monitors. Only those are deleted: any other folder may hold more than a monitor."""
    return in_use(folder).absolute().parent.resolve() == saved_folder().resolve()


def delete_monitor(folder: Path) -> Deleted:
    """Move a saved monitor, with its history, to where it is not listed. A bundled one that it hid shows again."""
    folder = in_use(folder)
    if destination(folder) != folder:
        raise MonitorError(
            f"{title_of(folder)} comes with Greenshoots, and cannot be deleted. Make it a trial instead."
        )
    if not is_saved(folder):
        raise MonitorError(folder, " is not among the saved monitors. Remove that folder yourself.")
    # They would pass to the next monitor of its name.
    if (drafts := list(map(title_of, drafts_of(folder)))) and not (BUNDLED / folder.name).is_dir():
        raise MonitorError(f"{title_of(folder)} has drafts: {listed(drafts)}. Adopt or discard them first.")
    target = saved_folder() / _DELETED / str(time.time_ns()) / folder.name
    with explaining_failure(saved_folder()):
        target.parent.mkdir(parents=True)
    with locked(folder), suppress(PermissionError):
        folder.rename(target)
    if not target.exists():  # Windows moves no folder while its lock is open
        move_folder(folder, target)
    return Deleted(target)


def deleted_monitors() -> list[Deleted]:
    """The latest first."""
    found = [Deleted(path.parent) for path in (saved_folder() / _DELETED).glob(f"*/*/{DEFINITION_FILE}")]
    return sorted((one for one in found if one.token.isdecimal()), key=lambda one: -int(one.token))


def restore_monitor(name: str) -> Path:
    """Bring back the last deleted monitor of this name or token. If its folder's name is taken, it gets a number."""
    for one in deleted_monitors():
        if name in (one.token, one.folder.name) or name.casefold() == title_of(one.folder).casefold():
            folder = next(to for to in numbered(saved_folder() / one.folder.name) if move_folder(one.folder, to))
            with suppress(OSError):
                one.folder.parent.rmdir()
            return folder
    raise MonitorError("That monitor is not among the deleted ones. It may have been restored already.")
