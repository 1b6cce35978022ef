"""The board that a URL selects: every monitor of the server, as far as it has been worked out."""

from greenshoots.data.support.folders import BUNDLED
from greenshoots.model.families import MAIN_MODEL
from greenshoots.model.world.entry import Recipe

from .partial_board import PartialBoard, Question, board_within
from .view import View
from .workspace import Workspace

HISTORIES = {"smoothed": "Smoothed", "real-time": "Replayed"}


def world_of(workspace: Workspace, view: View, patience: float = 0) -> PartialBoard:
    """As much of the board as is there after so many seconds."""
    folders = workspace.without_drafts
    recipe = Recipe(view.get("model", MAIN_MODEL), view.get("refit") or None, view.robust)
    # On a server of chosen monitors, the bundled ones are guests and do not set the day.
    own = [key for key, folder in folders.items() if key in workspace.named or folder.parent != BUNDLED]
    real_time = view.choice("history", tuple(HISTORIES)) == "real-time"
    day, since = view.day("day"), view.day("since")
    if day and since and since > day:  # the day has been moved back past it
        since = None
    question = Question(day, since, real_time, frozenset(own if workspace.named else ()), recipe)
    return board_within(patience, workspace, tuple(folders.items()), question)
