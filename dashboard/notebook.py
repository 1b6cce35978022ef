"""Writing a briefing from Python."""

import os
import warnings
from datetime import date
from pathlib import Path

from greenshoots.data.store.creating import slug_of
from greenshoots.model import Monitor

from .briefing.export.documents import check_kind, write_briefing
from .briefing.house import house_for
from .briefing.issuing import issue
from .briefing.plan import standing_plan
from .context.page_context import PageContext
from .context.view import View
from .context.workspace import Workspace

__all__ = ["export"]


def export(monitor: Monitor, path: str | os.PathLike[str], *, as_of: str | date | None = None, reason: str = "") -> str:
    """Write the monitor's briefing, as the `export` command does, and return its id on record.

    The file's name ends in .pdf, .pptx, .docx, .xlsx or .html. The id is empty, with a warning, if the record cannot
    be written.
    """
    out, (model, refit, robust) = Path(path).expanduser(), monitor._choice
    check_kind(out.suffix.lower().removeprefix("."))
    query = {"day": str(monitor.as_of(as_of).as_of), "model": model, "refit": refit}
    query["method"] = None if robust is None else "robust" if robust else "plain"
    with monitor._on_disk(slug_of(monitor.name, "-") or "monitor") as folder:
        context = PageContext(Workspace([str(folder)]), View("").changed(query))
        issued = issue(context, standing_plan(context.folder), "export", file=out.name, reason=reason)
        doubts = write_briefing(issued, out, house_for(View("")))
    for doubt in doubts:
        warnings.warn(doubt, stacklevel=2)
    return issued.briefing.record
