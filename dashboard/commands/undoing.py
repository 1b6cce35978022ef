"""The options with which `import` and `mend` undo and redo."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from greenshoots.data.support.errors import MonitorError

from .printing import note

if TYPE_CHECKING:
    from greenshoots.data.store.undoing import Part

Redo = Annotated[bool, Option("--redo", help="Make again the change that was last undone.")]
NamedChange = Annotated[
    str | None,
    Option("--change", metavar="TEXT", help="With --undo or --redo: do nothing unless the change is described so."),
]


def undo_or_redo(folder: Path, part: "Part", undo: bool, redo: bool, change: str | None) -> bool:
    """Take the step that these options ask for, and say which change it was. False if they ask for none."""
    from greenshoots.data.store.undoing import step

    if (undo and redo) or (change is not None and not (undo or redo)):
        raise MonitorError("Give either --undo or --redo; --change goes with one of them.")
    if undo:
        print(f"Undone: {step(folder, part, 'undo', change)}")
        note("Note: If that was not the change you meant, --redo brings it back.")
    elif redo:
        print(f"Redone: {step(folder, part, 'redo', change)}")
    return undo or redo
