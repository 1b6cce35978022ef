"""Putting a day's figures on record, and telling why a replay now differs from them."""

import getpass
import math
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime
from functools import cache
from importlib import metadata
from pathlib import PurePath

from greenshoots.data.monitor.digest import digest_on, folder_digest
from greenshoots.data.store import record
from greenshoots.data.store.record import Statement
from greenshoots.data.store.snapshots import files_of, keep_snapshot, laid_out, read_snapshot
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.folders import is_draft
from greenshoots.data.support.messages import Message
from greenshoots.model.runtime.cache import content_key

from .page_context import PageContext
from .selection import Selection
from .view import View
from .workspace import Workspace

OVERLAY = "said"  # in the URL: "on" lays the record over the replay


def put_on_record(selection: Selection, occasion: str) -> str | None:
    """Append the selected day's figures to the log. Returns a warning if that fails: the work itself stands."""
    try:
        return enter(statement_for(selection, occasion))
    except MonitorError as error:
        return not_on_record(occasion, error)


def enter(statement: Statement | None) -> str | None:
    """The same for a statement that was made before its briefing went out."""
    if statement is None:
        return None
    try:
        record.append(statement)
    except MonitorError as error:
        return not_on_record(statement.occasion, error)
    return None


def not_on_record(occasion: str, cause: MonitorError) -> str:
    """The warning."""
    return Message(f"This {occasion} is not on record. ", cause)


def _user() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError):  # a container may run under a number alone
        return ""


def statement_for(selection: Selection, occasion: str, *, by: str = "", reason: str = "") -> Statement:
    """The selected day's figures, with a snapshot of the files behind them. By default it is `by` the login name."""
    if is_draft(selection.folder):
        raise MonitorError("It is of a draft.")
    read, day, files = selection.version, selection.day, files_of(selection.folder)
    if folder_digest(selection.folder) != read:
        raise MonitorError("The monitor was changed meanwhile. Try again.")
    written = datetime.now().astimezone().replace(microsecond=0)
    return Statement(
        written=written,
        occasion=occasion,
        monitor=record.monitor_key(selection.folder),
        as_of=day.as_of,
        month=str(day.month),
        probability=_figure(day.probability),
        latest_month=str(day.latest_month),
        latest_probability=_figure(day.latest_probability),
        phase=day.phase,
        within_a_year=_figure(day.outlook["within"].iloc[-1]) if len(day.outlook) else None,
        gdp={str(quarter): _figure(mean) for quarter, mean in day.gdp["mean"].items()},
        basis=day.basis,
        model=selection.model,
        robust=selection.robust,
        refit=_refit(selection),
        version=version(),
        data_hash=digest_on(selection.dataset, day.as_of),
        id=record.id_for(written, uuid.uuid4().bytes),
        by=by or _user(),
        reason=reason,
        snapshot=keep_snapshot(files),
    )


@contextmanager
def as_it_was(statement: Statement) -> Iterator[PageContext]:
    """The statement's own data, settings, day and model. A line with no snapshot needs its monitor to be unchanged."""
    chosen = {"day": str(statement.as_of), "model": statement.model, "refit": statement.refit, "economy": None}
    chosen["method"] = "robust" if statement.robust else "plain"
    view = View("", tuple((statement.briefing or {}).get("view", {}).items())).changed(chosen)
    if statement.snapshot:
        with laid_out(read_snapshot(statement.snapshot), PurePath(statement.monitor).name) as folder:
            yield PageContext(Workspace([str(folder)]), view)
        return
    context = PageContext(Workspace([statement.monitor]), view)
    if digest_on(context.dataset, statement.as_of) != statement.data_hash:
        raise MonitorError(
            "That line was written before snapshots were kept, and the monitor's data or settings have changed since. "
            "Undo the changes, or read its figures in the record."
        )
    yield context


def said_by(selection: Selection) -> tuple[list[Statement], int]:
    """The monitor's statements on days up to the as-of day, and how many lines of the log could not be read."""
    found, damaged = record.statements(selection.folder)
    # A briefing is often dated some days after the last release, which is the default as-of day.
    until = date.max if selection.day.as_of == selection.monitor.days[-1] else selection.day.as_of
    return [one for one in found if one.as_of <= until], damaged


def changed_since(selection: Selection, statement: Statement) -> list[str]:
    """Which of the things behind a statement are different in this selection."""
    chosen = (selection.model, selection.robust, _refit(selection))
    differences = {
        "data or settings": statement.data_hash != digest_on(selection.dataset, statement.as_of),
        "choice of model": (statement.model, statement.robust, statement.refit) != chosen,
        "software": statement.version != version(),
    }
    return [name for name, differs in differences.items() if differs]


def _figure(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


def _refit(selection: Selection) -> str:
    return selection.view.get("refit") or selection.definition.model.refit


@cache
def version() -> str:
    """The release, and a hash of the model's code."""
    try:
        release = metadata.version("greenshoots")
    except metadata.PackageNotFoundError:
        release = "source"
    return f"{release}+{content_key()[:12]}"
