"""Working out a board in the queue, a piece at a time, so that no monitor waits for another."""

import logging
import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path
from typing import Any

from greenshoots.data.monitor.dataset import NoDataError
from greenshoots.data.monitor.digest import folder_digest
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.progress import listener
from greenshoots.model.world.board import Board, Row
from greenshoots.model.world.entry import Identity, Recipe

from .job import Pending, Task
from .workspace import Workspace

USUAL_NEWS = timedelta(days=30)
SLOW_SECONDS = 3.0  # the default day waits no longer for a monitor to be read
_LOOK_SECONDS = 0.1
_PARTS = ("identity", "summary", "detail")
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Question:
    """What a board is asked. By default: the last release day of any monitor, and the news of 30 days.

    If `day_of` names some monitors, only their releases set the default day.
    """

    as_of: date | None = None
    since: date | None = None
    real_time: bool = False
    day_of: frozenset[str] = frozenset()
    recipe: Recipe = Recipe()  # noqa: RUF009 - it is frozen
    count_doubted: bool = False


class PartialBoard:
    """The `board` as far as the queue has it now, and what is `awaited`. Making one starts the rest, or keeps it going.

    Every monitor's summary is asked for before any detail, so the index is whole long before the table is.
    """

    def __init__(self, workspace: Workspace, monitors: tuple[tuple[str, Path], ...], question: Question) -> None:
        self._workspace, self._question = workspace, question
        self.awaited: list[Pending] = []
        self.versions = {monitor: folder_digest(monitor[1]) for monitor in monitors}
        self._parts: dict[tuple[str, Path], list[Any]] = {monitor: [] for monitor in monitors}
        self._ask("identity")
        if days := self._days():
            self._ask("summary", *days, real_time=question.real_time)
            self._ask("detail", *days)
        as_of, since = days or (date.today(), date.today())  # a board with no figures yet
        self.board = Board(as_of, since, tuple(map(self._row, monitors)), question.real_time, question.count_doubted)

    @property
    def steps(self) -> tuple[int, int]:
        """How many of the rows' parts are settled, and how many there are."""
        rows = self.board.rows
        done = (len(_PARTS) if row.error else sum(getattr(row, part) is not None for part in _PARTS) for row in rows)
        return sum(done), len(_PARTS) * len(rows)

    def _ask(self, part: str, *days: date, **options: bool) -> None:
        """Each monitor's next part, if it has all the earlier ones. In place of a part may stand why there is none."""
        for monitor, found in self._parts.items():
            if len(found) == _PARTS.index(part) and not any(isinstance(one, str) for one in found):
                arguments = *monitor, self._question.recipe, part, days, tuple(options.items())
                task = Task("Working out the economies", _work_out, arguments, self.versions[monitor])
                try:
                    found.append(self._workspace.background.result(task, 0))
                except Pending as pending:
                    self.awaited.append(pending)
                except MonitorError as error:  # its worker has died
                    found.append(str(error))

    def _days(self) -> tuple[date, date] | None:
        """The day and the start of the news. A monitor that is slow to read may move the default day later on."""
        question = self._question
        if (as_of := question.as_of) is None:
            known = [
                (key in question.day_of, not found[0].definition.simulated, found[0].last_release)
                for (key, _), found in self._parts.items()
                if found and isinstance(found[0], Identity)
            ]
            if not known or any(one.place or one.seconds < SLOW_SECONDS for one in self.awaited):
                return None
            as_of = max(known)[-1]
        since = question.since or as_of - min(USUAL_NEWS, as_of - date.min)
        if since > as_of:
            raise MonitorError(f"News runs forward, but {since} is after {as_of}. Choose an earlier day to start.")
        return as_of, since

    def _row(self, monitor: tuple[str, Path]) -> Row:
        entry, found = self._workspace.entry(*monitor, self._question.recipe), self._parts[monitor]
        name = entry.folder.resolve().name
        with suppress(MonitorError):
            name = entry.definition.name  # which an empty monitor has too
        parts: Mapping[str, Any] = {
            "error" if isinstance(one, str) else part: one for part, one in zip(_PARTS, found, strict=False)
        }
        return Row(entry, name, **parts)


def board_within(
    seconds: float, workspace: Workspace, monitors: tuple[tuple[str, Path], ...], question: Question
) -> PartialBoard:
    """The whole board, or as much as there is after so long. `monitors` are keys with their folders."""
    deadline, report = time.monotonic() + seconds, listener()
    while (found := PartialBoard(workspace, monitors, question)).awaited and time.monotonic() < deadline:
        report(*found.steps)
        time.sleep(_LOOK_SECONDS)
    return found


def _work_out(
    workspace: Workspace,
    key: str,
    folder: Path,
    recipe: Recipe,
    part: str,
    days: tuple[date, ...],
    options: tuple[tuple[str, bool], ...],
) -> object:
    try:
        return getattr(workspace.entry(key, folder, recipe), part)(*days, **dict(options))
    except NoDataError:
        return "It holds no data yet. Refresh it, or import a file."
    except MonitorError as error:
        return str(error) or "This monitor cannot be read."
    except InterruptedError:
        raise
    except Exception as error:
        _log.debug("The board failed on %s", folder, exc_info=True)
        return f"The model failed on this monitor ({type(error).__name__}). The status command gives the details."
