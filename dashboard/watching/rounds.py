"""Looking at several monitors in turn, once or for good."""

import logging
import threading
import time
from collections.abc import Callable, Sequence
from typing import NoReturn

from greenshoots.dashboard.context.job import Task
from greenshoots.dashboard.context.workspace import Workspace
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.folders import BUNDLED

from .channels import channels
from .watcher import Report, look

Tell = Callable[[str, Report], None]

_SERVERS_MINUTES = 30
_log = logging.getLogger(__name__)


def watched(workspace: Workspace) -> list[str]:
    """Those that were named, or else the user's own less trials; never a draft. A bundled one waits to be named."""
    if workspace.named:
        return [name for name in workspace.without_drafts if name in workspace.named]
    own = [name for name, folder in workspace.without_drafts.items() if folder.parent != BUNDLED]
    return [name for name in own if not workspace.is_trial(name)]


def one_round(workspace: Workspace, addresses: Sequence[str], tell: Tell, *, only_if_due: bool = False) -> bool:
    """Each look is a job of the queue. Returns whether all went well."""
    is_sound = True
    for name in watched(workspace):
        token = workspace.background.start(Task("Watching", look, (name, tuple(addresses), only_if_due)))
        try:
            report: Report = workspace.background.outcome(token, threading.TIMEOUT_MAX)
        except MonitorError as error:
            report = Report(faults=[str(error)])
        except Exception:  # one monitor must not end the watch over the others
            _log.exception("Watching %s failed", name)
            report = Report(faults=["The look failed. The log has the details."])
        tell(name, report)
        is_sound &= not report.faults
    return is_sound


def keep_watching(workspace: Workspace, addresses: Sequence[str], tell: Tell, minutes: float) -> NoReturn:
    """A round, then a rest, until the process ends."""
    while True:
        one_round(workspace, addresses, tell, only_if_due=True)
        time.sleep(60 * minutes)


def watch_beside(workspace: Workspace) -> None:
    """For a server: watch in a thread, and tell its log."""

    def tell(name: str, report: Report) -> None:
        for level, lines in ((logging.INFO, report.notes + report.told), (logging.WARNING, report.faults)):
            for line in lines:
                _log.log(level, "Watching %s: %r", name, str(line))

    channels()  # a wrong address is refused now, and not in the log
    threading.Thread(target=keep_watching, args=[workspace, (), tell, _SERVERS_MINUTES], daemon=True).start()
