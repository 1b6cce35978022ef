"""The command that sets many monitors side by side."""

import os
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from greenshoots.data.errors import MonitorError

from .options import DEFAULT_MODEL, AsOf, Jobs, Json, Model, Plain, RefitPolicy, Scheduler
from .printing import note, print_json, print_table, progress_bar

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
    json: Json = False,
) -> None:
    """Every economy on one day, and the weakness index over them. One that fails holds up no other."""
    from greenshoots.data.periods import parse_day
    from greenshoots.model.real_time.cluster import connected
    from greenshoots.model.world.entry import Entry, Recipe
    from greenshoots.model.world.gathering import Gathering, Question

    if jobs is not None and jobs < 1:
        raise MonitorError(f"--jobs is {jobs}. Give 1 or more, or leave it out.")
    recipe, folders = Recipe(model, refit, False if plain else None), _folders(monitors or [])
    last, first = (None if day is None else parse_day(day) for day in (as_of, since))
    question = Question(last, first)
    with ExitStack() as stack:
        remote, threads = stack.enter_context(connected(scheduler)) if scheduler else (None, 0)
        gathering = Gathering([Entry(folder.resolve().name, folder, recipe, remote) for folder in folders], question)
        with progress_bar("Steps of the board") as progress:
            gathering.run(progress, jobs or 2 * threads)
        found = gathering.board()
        _note_caveats(found)
        if json:
            print_json(_fields(found))
        else:
            _print(found)


def _folders(monitors: list[str]) -> list[Path]:
    """A name that is nothing is a mistake. A folder that is no monitor is a broken one, and has its row."""
    from greenshoots.data.folders import known_monitors, locate

    def folder(monitor: str) -> Path:
        try:
            return locate(monitor)
        except MonitorError:
            if os.path.isdir(monitor):  # noqa: PTH112 - unlike Path.is_dir, it never raises
                return Path(monitor)
            raise

    return [folder(monitor) for monitor in monitors] or list(known_monitors().values())


def _note_caveats(found: "Board") -> None:
    from greenshoots.dashboard.wording import world
    from greenshoots.dashboard.wording.formats import BASIS

    if not any(row.glance for row in found.rows):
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


def _fields(found: "Board") -> dict[str, Any]:
    from greenshoots.dashboard.wording import world

    from .reports import STATUS_FIELDS, status_fields

    economies = []
    for k, row in enumerate(found.rows):
        own = {"name": row.name, "monitor": row.entry.key, "weight": found.weights[k]}
        own |= {"contribution": found.contributions[k], "impact": found.impacts[k]}
        own |= {"before": row.glance and row.glance.before, "left_out": world.left_out(found, k) or None}
        if row.error:
            status: dict[str, Any] = dict.fromkeys(STATUS_FIELDS) | {
                "outlook": [],
                "depth": [],
                "gdp": [],
                "warnings": [],
            }
            status |= {"as_of": found.as_of, "probability": row.probability}
        else:
            status = status_fields(row.entry.definition, row.entry.day(found.as_of))
        economies.append(own | status | {"error": row.error or None})
    days = {"as_of": found.as_of, "month": f"{found.as_of:%Y-%m}", "since": found.since}
    return days | {"weakness": found.weakness, "before": found.before, "economies": economies}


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
