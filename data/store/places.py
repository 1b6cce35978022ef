"""Which folder a change goes to: a bundled monitor is never written, its copy is."""

from functools import lru_cache
from pathlib import Path

from greenshoots.data.monitor.dataset import VINTAGE_FILES
from greenshoots.data.monitor.shipped import ORIGIN_FILE, origin_record
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.folders import BUNDLED, DEFINITION_FILE, saved_folder

from .disk import create_folder

_resolved = lru_cache(maxsize=256)(Path.resolve)  # a server asks at every move of a slider


def destination(folder: Path) -> Path:
    """Where changes to a monitor go: among the saved ones if it is bundled, otherwise its own folder."""
    real = _resolved(folder.absolute())
    return saved_folder() / real.name if real.parent == _resolved(BUNDLED) else folder


def in_use(folder: Path) -> Path:
    """The user's copy of a bundled monitor if there is one; otherwise the folder itself."""
    copy = destination(folder)
    return copy if (copy / DEFINITION_FILE).exists() else folder


def editable(folder: Path) -> Path:
    """The folder to write to. A bundled monitor is first copied among the saved ones, where it hides the original."""
    copy = destination(folder)
    if in_use(folder) != copy:
        names = [name for name in (DEFINITION_FILE, *VINTAGE_FILES) if (folder / name).exists()]
        create_folder(
            copy, {name: (folder / name).read_bytes() for name in names} | {ORIGIN_FILE: origin_record(folder)}
        )
        if in_use(folder) != copy:  # losing a race to make the same copy is no failure
            raise MonitorError(copy, " is in the way of your copy of this monitor. Move or remove it.")
    return copy
