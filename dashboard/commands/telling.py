"""Commands that tell others: by message, and on a static site."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from greenshoots.data.support.errors import MonitorError

from .downloading import SOURCE_FAILED
from .options import AsOf, By, Jobs, Reason
from .printing import note, working

if TYPE_CHECKING:
    from greenshoots.dashboard.watching.watcher import Report

Monitors = Annotated[
    list[str] | None, Argument(metavar="[MONITOR]...", help="Folders or names. Default: your own, less any trials.")
]


def watch(
    monitors: Monitors = None,
    once: Annotated[bool, Option("--once", help="Look once and stop, as from cron or Task Scheduler.")] = False,
    notify: Annotated[
        list[str] | None, Option(metavar="URL", help="An Apprise address. Repeatable. Default: GREENSHOOTS_NOTIFY.")
    ] = None,
    every: Annotated[float, Option(metavar="MINUTES", min=0.01, help="The rest between two looks.")] = 30,
) -> None:
    """Refresh, take in each inbox, and send what has changed since the last run. The first run only takes note.

    With --once it exits 3 if a source, a monitor or a delivery failed. The next run tries again.
    """
    from greenshoots.dashboard.context.workspace import Workspace
    from greenshoots.dashboard.watching import rounds
    from greenshoots.dashboard.watching.channels import VARIABLE, channels

    if not channels(addresses := notify or []):
        note(f"Note: Neither --notify nor {VARIABLE} gives an address, so what changes is only printed.")
    workspace = Workspace(monitors or [])
    if drafts := [name for name in workspace.named if name not in workspace.without_drafts]:
        raise MonitorError(f"{drafts[0]} is a draft, and drafts send no alerts. Watch its original.")
    if not rounds.watched(workspace):
        raise MonitorError("You have no monitor of your own yet. Name the one to watch, such as us.")
    if not once:
        rounds.keep_watching(workspace, addresses, _print_report, every)
    if not rounds.one_round(workspace, addresses, _print_report):
        raise Exit(SOURCE_FAILED)


def _print_report(name: str, report: "Report") -> None:
    for line in report.told:
        print(line, flush=True)
    for kind, lines in (("Note", report.notes), ("Error", report.faults)):
        for line in lines:
            note(f"{kind}: {name}: {line}")


def publish(
    out: Annotated[Path, Option(metavar="FOLDER", help="The site's folder. An earlier edition in it is replaced.")],
    monitors: Annotated[
        list[str] | None,
        Argument(metavar="[MONITOR]...", help="Folders or names. Default: all with data, less trials."),
    ] = None,
    as_of: AsOf = None,
    url: Annotated[str, Option(metavar="ADDRESS", help="Where the site will be, for the feed's links.")] = "",
    by: By = "",
    reason: Reason = "",
    jobs: Jobs = None,
) -> None:
    """Write a static site: the World, and each monitor's pages, briefing, data, calendar and archive."""
    from greenshoots.dashboard.site.publishing import publish as write

    if jobs is not None and jobs < 1:
        raise MonitorError(f"--jobs is {jobs}. Give 1 or more, or leave it out.")
    with working("Monitors"):
        warnings = write(monitors or [], out, as_of=as_of, url=url, by=by, reason=reason, jobs=jobs)
    for warning in warnings:
        note(f"Warning: {warning}")
    print(f"Wrote {out / 'index.html'}")
