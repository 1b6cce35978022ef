"""The board that a URL selects: every monitor of the server, as far as it has been worked out."""

import contextlib
import time
from functools import partial

from greenshoots.data.monitor.digest import folder_digest
from greenshoots.data.support.folders import BUNDLED
from greenshoots.data.support.progress import listener
from greenshoots.model.families import MAIN_MODEL
from greenshoots.model.world.board import Board
from greenshoots.model.world.entry import Entry, Recipe
from greenshoots.model.world.gathering import Gathering, Question

from .background import Pending
from .view import View
from .workspace import Workspace

HISTORIES = {"smoothed": "Smoothed", "real-time": "Replayed"}


class World:
    """One request's hold on a board that all who ask the same question share."""

    def __init__(self, workspace: Workspace, view: View) -> None:
        self._background, folders = workspace.background, workspace.folders
        robust = {"robust": True, "plain": False}.get(view.get("method"))
        recipe = Recipe(view.get("model", MAIN_MODEL), view.get("refit") or None, robust)
        entries = tuple(
            workspace.entries.get((key, folder_digest(folder), recipe), partial(Entry, key, folder, recipe))
            for key, folder in folders.items()
        )
        # On a server of chosen monitors, the bundled ones are guests and do not set the day.
        own = [key for key, folder in folders.items() if key in workspace.named or folder.parent != BUNDLED]
        real_time = view.choice("history", tuple(HISTORIES)) == "real-time"
        day, since = view.day("day"), view.day("since")
        if day and since and since > day:  # the day has been moved back past it
            since = None
        question = Question(day, since, real_time, frozenset(own if workspace.named else ()))
        self._gathering = workspace.gatherings.get((entries, question), lambda: Gathering(entries, question))

    def advance(self, patience: float) -> None:
        """Start the work or keep it going, and wait so long for its end."""
        gathering = self._gathering
        if not gathering.is_whole:
            with contextlib.suppress(Pending):
                self._background.result(gathering.token, "Working out the economies", gathering.run, patience)

    def board_within(self, seconds: float) -> Board:
        """For a job of the queue: the whole board or, after so long, as much as gives an index."""
        deadline, report = time.monotonic() + seconds, listener()

        def watch(done: int, total: int) -> None:
            report(done, total)
            if time.monotonic() > deadline and self.board.weights.any():
                raise TimeoutError

        with contextlib.suppress(TimeoutError):
            self._gathering.run(watch)
        return self.board

    @property
    def token(self) -> str:
        """It changes whenever the board does."""
        return f"{self._gathering.token}.{self._gathering.steps[0]}"

    @property
    def board(self) -> Board:
        """As it stands now."""
        return self._gathering.board()
