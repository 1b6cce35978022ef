"""Putting a day's figures on record, and telling why a replay now differs from them."""

import math
from datetime import date, datetime
from functools import cache
from importlib import metadata

from greenshoots.data.monitor.digest import digest_on
from greenshoots.data.store import record
from greenshoots.data.store.record import Statement
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.messages import Message
from greenshoots.model.runtime.cache import content_key

from .selection import Selection

OVERLAY = "said"  # in the URL: "on" lays the record over the replay


def put_on_record(selection: Selection, occasion: str, *, file: str = "", command: str = "") -> str | None:
    """Append the selected day's figures to the log. Returns a warning if that fails: the work itself stands."""
    try:
        record.append(_statement(selection, occasion, file, command))
    except MonitorError as error:
        return Message(f"This {occasion} is not on record. ", error)
    return None


def _statement(selection: Selection, occasion: str, file: str, command: str) -> Statement:
    day = selection.day
    return Statement(
        written=datetime.now().astimezone().replace(microsecond=0),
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
        version=_version(),
        data_hash=digest_on(selection.dataset, day.as_of),
        file=file,
        command=command,
    )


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
        "software": statement.version != _version(),
    }
    return [name for name, differs in differences.items() if differs]


def _figure(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


def _refit(selection: Selection) -> str:
    return selection.view.get("refit") or selection.definition.model.refit


@cache
def _version() -> str:
    try:
        release = metadata.version("greenshoots")
    except metadata.PackageNotFoundError:
        release = "source"
    return f"{release}+{content_key()[:12]}"
