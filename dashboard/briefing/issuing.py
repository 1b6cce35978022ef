"""A briefing that goes on record, and the same briefing rebuilt from there."""

from dataclasses import replace
from typing import NamedTuple

from pydantic import TypeAdapter

from greenshoots.dashboard.context.on_record import not_on_record, statement_for
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.data.store.record import Statement
from greenshoots.data.support.errors import MonitorError
from greenshoots.model.runtime.cache import fingerprint

from .composing import Draft
from .document import Briefing
from .plan import Plan

_PLAN = TypeAdapter(Plan)


class Issued(NamedTuple):
    """A briefing that prints the id of its `statement`, which is to be entered once the briefing has gone out."""

    briefing: Briefing
    statement: Statement | None
    warnings: tuple[str, ...]


def content_hash(briefing: Briefing) -> str:
    """Of what it says and the numbers that it draws."""
    page = briefing.first_page
    charts = [
        (one.title, one.numbers.to_csv(float_format="%.8f")) for one in (page.chart, *briefing.charts.values()) if one
    ]
    return fingerprint(page.headline, page.figures, page.sections, briefing.background, briefing.tables, charts)[:24]


def issue(context: PageContext, plan: Plan, occasion: str, *, file: str = "", by: str = "", reason: str = "") -> Issued:
    """If no snapshot can be kept, the briefing still stands, with no id."""
    _ = context.version  # before the data are read, so that a change meanwhile shows
    draft = Draft(context, plan)
    briefing = draft.checked()
    warnings = tuple(f"{remark} Renew or remove it on the Briefing page." for remark in draft.set_aside)
    try:
        statement = statement_for(context, occasion, by=by, reason=reason)
    except MonitorError as error:
        return Issued(briefing, None, (*warnings, not_on_record(occasion, error)))
    made = {"view": dict(context.view.query), "plan": _PLAN.dump_python(plan, mode="json")}
    statement = statement.model_copy(
        update={"file": file, "command": briefing.command, "briefing": made | {"hash": content_hash(briefing)}}
    )
    return Issued(replace(briefing, record=statement.id), statement, warnings)


def rebuilt(context: PageContext, statement: Statement) -> Briefing:
    """On a context of the statement's own data. One that had no briefing gets the usual."""
    plan = _PLAN.validate_python(statement.briefing["plan"]) if statement.briefing else Plan()
    briefing = Draft(context, plan).checked()
    return replace(briefing, record=statement.id, command=statement.command or briefing.command)
