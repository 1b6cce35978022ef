"""A whole edition: every monitor's part, the World, the archive and the feed."""

import math
import os
import threading
import uuid
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from datetime import date, datetime
from pathlib import Path

from filelock import FileLock, Timeout
from pydantic import BaseModel, Field, ValidationError

from greenshoots.dashboard.briefing.document import Briefing
from greenshoots.dashboard.briefing.world import compose_world
from greenshoots.dashboard.context.background import Limits
from greenshoots.dashboard.context.job import Task
from greenshoots.dashboard.context.on_record import enter
from greenshoots.dashboard.context.partial_board import Question, board_within
from greenshoots.dashboard.context.view import View
from greenshoots.dashboard.context.workspace import Workspace
from greenshoots.dashboard.wording.formats import day_name
from greenshoots.data.calendar.periods import parse_day
from greenshoots.data.monitor.dataset import NoDataError
from greenshoots.data.store.disk import explaining_failure
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.progress import listener
from greenshoots.model.charts.chart import NoChart

from . import replacing
from .monitor_pages import Part, monitor_part
from .rendering import ASSETS, rendered, shared_files

_MANIFEST = "editions.json"
_FEED_ENTRIES = 100
_WORTH_PROCESSES = 4  # monitors


class _Edition(BaseModel):
    """One monitor's, in the archive."""

    id: str = Field(pattern=r"^[\w-]+$")
    monitor: str
    as_of: date
    written: datetime
    headline: str
    summary: str
    source: str
    withheld: tuple[str, ...] = ()


class _Manifest(BaseModel):
    site: uuid.UUID = Field(default_factory=uuid.uuid4)  # the feed's lasting id
    editions: list[_Edition] = []


def _manifest(site: Path) -> _Manifest:
    if not (site / _MANIFEST).is_file():
        if site.is_file() or any(not path.name.startswith(".") for path in site.glob("*")):
            raise MonitorError(site, " holds something else than a Greenshoots site. Choose a new or empty folder.")
        return _Manifest()
    try:
        return _Manifest.model_validate_json((site / _MANIFEST).read_bytes())
    except ValidationError:
        raise MonitorError(site / _MANIFEST, " is damaged. Restore it, or choose a new folder.") from None


def _chosen(workspace: Workspace) -> list[str]:
    def has_data(name: str) -> bool:
        try:
            workspace.dataset(name)
        except NoDataError:
            return False
        return True

    names = list(workspace.named) or [one for one in workspace.folders if not workspace.is_trial(one) and has_data(one)]
    if taken := {ASSETS, _MANIFEST, "index.html", "feed.xml"} & set(names):
        raise MonitorError(f"The site needs the name '{taken.pop()}' for itself. Rename that monitor's folder.")
    return names


def _parts(workspace: Workspace, names: list[str], jobs: int, *options: str | None) -> dict[str, Part]:
    def part(name: str) -> Part:
        task = Task("Publishing", monitor_part, (name, *options), long=True)
        try:
            return workspace.background.result(task, threading.TIMEOUT_MAX, keep=False)
        except MonitorError as error:
            raise MonitorError(f"Nothing was published, because of {name}. ", error) from None

    found, report, pool = dict[str, Part](), listener(), ThreadPoolExecutor(jobs)
    try:
        for name, one in zip(names, pool.map(part, names), strict=True):
            found[name] = one
            report(len(found), len(names))
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
    return found


def _world(workspace: Workspace, names: list[str], as_of: str | None) -> Briefing | None:
    monitors = tuple((name, workspace.folder(name)) for name in names)
    board = board_within(math.inf, workspace, monitors, Question(parse_day(as_of) if as_of else None)).board
    try:
        return compose_world(board, View(""))
    except NoChart:
        return None


def _editions(earlier: list[_Edition], name: str, part: Part) -> list[_Edition]:
    """The monitor's, oldest first. One that says nothing new is not added; one that shows a withheld series goes."""
    briefing = part.briefing
    new = _Edition(
        id=briefing.record or uuid.uuid4().hex[:12],
        monitor=name,
        as_of=briefing.day,
        written=datetime.now().astimezone().replace(microsecond=0),
        headline=briefing.first_page.headline,
        summary=" ".join(f"{one.heading}: {one.paragraphs[0]}" for one in briefing.first_page.sections if one.lead),
        source=briefing.source,
        withheld=part.withheld,
    )
    own = [one for one in earlier if one.monitor == name and set(part.withheld) <= set(one.withheld)]
    is_same = bool(own) and (own[-1].as_of, own[-1].headline, own[-1].summary) == (new.as_of, new.headline, new.summary)
    return own if is_same else [*own, new]


def _write(site: Path, draft: Path, parts: dict[str, Part], world: Briefing | None, url: str) -> None:
    before, files, editions = _manifest(site), shared_files(), []
    for name, part in parts.items():
        own = _editions(before.editions, name, part)
        files |= {f"{name}/{file}": content for file, content in part.files.items()}
        files[f"{name}/archive.html"] = rendered(
            "archive.html", briefing=part.briefing, editions=own[::-1], day=day_name
        )
        for edition in own:
            for kind, file in (("pdf", "briefing.pdf"), ("json", "status.json")):
                path = f"{name}/archive/{edition.id}.{kind}"
                if edition not in before.editions:
                    files[path] = part.files[file]
                elif (site / path).is_file():
                    replacing.carry_over(site / path, draft / path)
        editions += own
    # A monitor that is left out this time keeps its pages and its archive, and so does anything of the user's.
    editions = sorted(
        [*editions, *(one for one in before.editions if one.monitor not in parts)], key=lambda one: one.written
    )
    briefings = {name: part.briefing for name, part in parts.items()}
    files["index.html"] = rendered("world.html", world=world, briefings=briefings, day=day_name)
    latest, base = editions[: -_FEED_ENTRIES - 1 : -1], url.rstrip("/") + "/" if url else ""
    files["feed.xml"] = rendered("feed.xml", site=before.site, editions=latest, base=base)
    files[_MANIFEST] = _Manifest(site=before.site, editions=editions).model_dump_json(indent=1).encode()
    for path, content in files.items():
        (draft / path).parent.mkdir(parents=True, exist_ok=True)
        (draft / path).write_bytes(content)
    for other in site.glob("*"):
        if not (draft / other.name).exists():
            replacing.carry_over(other, draft / other.name)


def publish(
    monitors: Sequence[str], out: Path, *, as_of: str | None, url: str, by: str, reason: str, jobs: int | None
) -> list[str]:
    """Write the site whole or not at all, put each monitor's edition on record, and return any warnings."""
    site, jobs = out.expanduser().resolve(), jobs or min(os.cpu_count() or 1, 4)
    _manifest(site)  # before the long work
    names = _chosen(Workspace(monitors))
    processes = jobs > 1 and len(names) >= _WORTH_PROCESSES
    jobs = jobs if processes else 1  # drawing holds the GIL
    workspace = Workspace(monitors, processes=processes, limits=Limits(jobs, 0))
    try:
        parts = _parts(workspace, names, jobs, as_of, by, reason)
        world = _world(workspace, names, as_of)
    finally:
        workspace.background.stop()
    with explaining_failure(site.parent):
        site.parent.mkdir(parents=True, exist_ok=True)
        try:
            with FileLock(site.with_name(f".{site.name}.lock"), timeout=60):
                _write(site, draft := replacing.new_draft(site), parts, world, url)
                replacing.swap(draft, site)
        except Timeout:
            raise MonitorError("Another run is still writing ", site, ". Try again when it ends.") from None
    warnings = [(name, text) for name, one in parts.items() for text in (*one.warnings, enter(one.statement)) if text]
    return [f"{name}: {text}" for name, text in warnings]
