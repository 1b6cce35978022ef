"""The command that sets many monitors side by side."""

import math
import os
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from greenshoots.data.support.errors import MonitorError

from .options import DEFAULT_MODEL, AsOf, Jobs, Json, Model, Plain, RefitPolicy, Scheduler
from .printing import note, print_json, print_table, working

if TYPE_CHECKING:
    from greenshoots.model.world.board import Board

Monitors = Annotated[
    list[str] | None, Argument(metavar="[MONITOR]...", help="Folders or names. Default: every bundled and saved one.")
]
Since = Annotated[str | None, Option(metavar="DAY", help="Explain the change from this day. Default: 30 days before.")]


def board(
    monitors: Monitors = None,
    as_of: AsOf = None,
    since: Since = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    model: Model = DEFAULT_MODEL,
    refit: RefitPolicy = None,
    plain: Plain = False,
    robust: Annotated[bool, Option("--robust", help="The robust recipe, on monitors that switch it off.")] = False,
    json: Json = False,
    out: Annotated[
        Path | None, Option(metavar="FILE", help="Also write a briefing: .pdf, .pptx, .docx, .xlsx or .html.")
    ] = None,
    span: Annotated[str, Option(metavar="YEARS", help="Of the briefing's charts: 3, 10, 25 or all.")] = "25",
    order: Annotated[str, Option(metavar="BY", help="Of its rows: region, chance, change or weight.")] = "region",
    real_time: Annotated[bool, Option("--real-time", help="Chart each month as seen on its last day.")] = False,
    count_doubted: Annotated[
        bool, Option("--count-doubted", help="Count monitors with a serious finding in the index.")
    ] = False,
) -> None:
    """Every economy on one day, and the weakness index over them. One that fails holds up no other."""
    from greenshoots.dashboard.context.background import Limits
    from greenshoots.dashboard.context.partial_board import Question, board_within
    from greenshoots.dashboard.context.workspace import Workspace
    from greenshoots.dashboard.questions.board import standings
    from greenshoots.data.calendar.periods import parse_day
    from greenshoots.model.real_time.cluster import connected
    from greenshoots.model.world.entry import Recipe

    if jobs is not None and jobs < 1:
        raise MonitorError(f"--jobs is {jobs}. Give 1 or more, or leave it out.")
    if plain and robust:
        raise MonitorError("--plain and --robust contradict each other. Give one of them.")
    recipe, folders = Recipe(model, refit, False if plain else robust or None), _folders(monitors or [])
    write = _briefing_writer(out, span, order) if out else None
    last, first = (None if day is None else parse_day(day) for day in (as_of, since))
    question = Question(last, first, real_time, recipe=recipe, count_doubted=count_doubted)
    with ExitStack() as stack:
        remote, threads = stack.enter_context(connected(scheduler)) if scheduler else (None, 0)
        workspace = Workspace(limits=Limits(jobs or 2 * threads or min(os.cpu_count() or 1, 4)), remote=remote)
        stack.callback(workspace.background.stop)
        keyed = tuple((folder.resolve().name, folder) for folder in folders)
        with working("Steps of the board"):
            found = board_within(math.inf, workspace, keyed, question).board
        _note_caveats(found)
        if write:
            write(found)
        if json:
            print_json(standings(found).fields())
        else:
            _print(found)


def _folders(monitors: list[str]) -> list[Path]:
    """A name that is nothing is a mistake. A folder that is no monitor is a broken one, and has its row."""
    from greenshoots.data.support.folders import known_monitors, locate

    def folder(monitor: str) -> Path:
        try:
            return locate(monitor)
        except MonitorError:
            if os.path.isdir(monitor):  # noqa: PTH112 - unlike Path.is_dir, it never raises
                return Path(monitor)
            raise

    return [folder(monitor) for monitor in monitors] or list(known_monitors().values())


def _briefing_writer(out: Path, span: str, order: str) -> "Callable[[Board], None]":
    """The options are checked now, before the long work."""
    from greenshoots.dashboard.briefing.export.documents import check_kind, render
    from greenshoots.dashboard.briefing.house import house_for
    from greenshoots.dashboard.briefing.world import compose_world
    from greenshoots.dashboard.charts.world import ORDERS, SPANS
    from greenshoots.dashboard.context.view import View
    from greenshoots.data.store.disk import explaining_failure, replace_file
    from greenshoots.model.charts.chart import NoChart

    extension, view = out.suffix.lower().removeprefix("."), View("", (("span", span), ("order", order)))
    check_kind(extension)
    for (name, given), options in zip(view.query, (SPANS, ORDERS), strict=True):
        if given not in options:
            raise MonitorError(f"--{name} cannot be '{given}'. Choose from: {', '.join(options)}.")

    def write(found: "Board") -> None:
        try:
            content = render(compose_world(found, view), extension, house_for(view))
        except NoChart as reason:
            raise MonitorError(f"There is nothing to brief. {reason}") from None
        with explaining_failure(out.parent):
            replace_file(out, content)
        note(f"Wrote {out}")

    return write


def _note_caveats(found: "Board") -> None:
    from greenshoots.dashboard.wording import world
    from greenshoots.dashboard.wording.formats import BASIS

    if not any(row.summary for row in found.rows):
        raise MonitorError("\n".join(["No monitor can be shown.", *(f"{row.name}: {row.error}" for row in found.rows)]))
    if found.weights.any() and world.basis(found) != "true vintages":
        note(f"Note: {BASIS[world.basis(found)]}.")
    for position, row in enumerate(found.rows):
        reason = world.left_out(found, position)
        faults = [f"Not in the index. {reason}" if reason else row.error, *(row.detail.warnings if row.detail else ())]
        for fault in filter(None, faults):
            note(f"Warning: {row.name}: {fault}")
    for caveat in world.assumptions(found):
        note(f"Note: {caveat}")


def _print(found: "Board") -> None:
    from greenshoots.dashboard.wording import world

    print(f"As of {found.as_of}. {world.headline(found)}")
    for label, value, detail in world.key_figures(found)[1:] if found.weights.any() else ():
        print(f"{label}: {value}. {detail}")
    headings = world.columns(found)
    rows = [
        {"Economy": name} | dict(zip(headings, world.cells(found, k), strict=True))
        for k, name in enumerate(world.labels(found))
    ]
    print_table(rows, right=(headings.chance, headings.change, headings.weight))
