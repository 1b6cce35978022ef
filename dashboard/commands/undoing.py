"""The `undo` command, and the options with which `import` and `mend` undo and redo their own kind of change."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from greenshoots.data.support.errors import MonitorError

from .options import MonitorName
from .printing import note

if TYPE_CHECKING:
    from greenshoots.data.store.undoing import Part

Redo = Annotated[bool, Option("--redo", help="Make again the change that was last undone.")]
NamedChange = Annotated[
    str | None,
    Option("--change", metavar="TEXT", help="Undo or redo nothing unless the change is described so."),
]


def undo(
    monitor: MonitorName,
    redo: Redo = False,
    change: NamedChange = None,
    listing: Annotated[bool, Option("--list", help="List the changes, the latest first, and undo nothing.")] = False,
) -> None:
    """Take back a monitor's last change, whether of figures or of settings."""
    from greenshoots.data.store.undoing import history
    from greenshoots.data.support.folders import locate

    if not listing:
        undo_or_redo(locate(monitor), None, not redo, redo, change)
    elif redo or change is not None:
        raise MonitorError("--list changes nothing. Give it without --redo and --change.")
    else:
        lines = [f"{one.made:%Y-%m-%d %H:%M}  {one.words}" for one in history(locate(monitor))]
        print("\n".join(lines) or "There is no change to undo.")


def undo_or_redo(folder: Path, part: "Part | None", undo: bool, redo: bool, change: str | None) -> bool:
    """Take the step that these options ask for, and say which change it was. False if they ask for none."""
    from greenshoots.data.store.undoing import step

    if (undo and redo) or (change is not None and not (undo or redo)):
        raise MonitorError("Give either --undo or --redo; --change goes with one of them.")
    if undo or redo:
        taken = step(folder, part, "undo" if undo else "redo", change)
        print(f"{'Undone' if undo else 'Redone'}: {taken.description if part else taken.words}")
    if undo:
        note("Note: If that was not the change you meant, --redo brings it back.")
    return undo or redo
