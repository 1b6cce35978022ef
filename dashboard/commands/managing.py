"""Commands for a monitor as a whole."""

import shlex
from typing import Annotated

from typer import Argument, Option

from greenshoots.data.support.folders import locate, title_of

from .options import MonitorName
from .printing import note

NewName = Annotated[str, Argument(metavar="NAME", help="The name on pages.")]


def rename(monitor: MonitorName, name: NewName) -> None:
    """Give a monitor another name. Its folder stays, so links and scripts go on working."""
    from greenshoots.data.store.managing import rename_monitor

    print(f"Renamed {monitor} to {name}." if rename_monitor(locate(monitor), name) else "Nothing changed.")


def copy(monitor: MonitorName, name: NewName) -> None:
    """Save a copy of a monitor, as a trial."""
    from greenshoots.data.store.managing import copy_monitor

    folder = copy_monitor(locate(monitor), name)
    print(f"Made {title_of(folder)} in {folder}")
    note(f"Note: It is a trial, and not in the World index until `greenshoots trial {folder.name} --off`.")


def trial(monitor: MonitorName, off: Annotated[bool, Option("--off", help="Count it again.")] = False) -> None:
    """Keep a monitor out of the World index."""
    from greenshoots.data.store.managing import set_trial

    changed = set_trial(locate(monitor), not off)
    print(f"{monitor} is {'counted in' if off else 'kept out of'} the World index." if changed else "Nothing changed.")


def delete(monitor: MonitorName) -> None:
    """Delete a saved monitor, or your copy of a bundled one. It can be restored."""
    from greenshoots.data.store.managing import delete_monitor

    folder = delete_monitor(locate(monitor)).folder
    print(f"Deleted {title_of(folder)}.")
    note(f"Note: `greenshoots restore {shlex.quote(folder.name)}` brings it back.")


def restore(
    name: Annotated[str | None, Argument(metavar="MONITOR", help="Without one, the deleted ones are listed.")] = None,
) -> None:
    """Bring back a deleted monitor, with its history."""
    from greenshoots.data.store.managing import deleted_monitors, restore_monitor

    if name is not None:
        folder = restore_monitor(name)
        print(f"Restored {title_of(folder)} in {folder}")
    else:
        lines = [f"{one.when:%Y-%m-%d %H:%M}  {one.folder.name}  {title_of(one.folder)}" for one in deleted_monitors()]
        print("\n".join(lines) or "No monitor has been deleted.")
