"""The draft and the file of candidates that a URL names, and what is worked out from them."""

from collections.abc import Callable, Hashable
from pathlib import Path

from greenshoots.dashboard.questions import variants as questions
from greenshoots.data.monitor.digest import folder_digest
from greenshoots.data.readers import ReadOptions
from greenshoots.data.store.candidates import Candidates
from greenshoots.data.store.drafts import Draft
from greenshoots.data.store.origins import drafts_of
from greenshoots.data.support.errors import MonitorError
from greenshoots.model import Monitor
from greenshoots.model.families import MAIN_MODEL
from greenshoots.model.variants.leaving_out import Part
from greenshoots.model.variants.offer import Offer

from .job import Result
from .page_context import PageContext
from .uploads import reading_of


def _kept(context: PageContext, key: Hashable, label: str, work: Callable[[], Result]) -> Result:
    """These results are large, so they have a small memo of their own."""

    def compute() -> Result:
        context.workspace.background.name_step(label)
        return work()

    result: Result = context.workspace.variants.get((context.version, context.choice, key), compute)
    return result


def draft_folder(context: PageContext, name: str) -> Path:
    """That of one of this monitor's drafts. Any other name raises `MonitorError`."""
    for folder in drafts_of(context.folder):
        if folder.name == name:
            return folder
    raise MonitorError("This monitor has no such draft. It may have been adopted or discarded.")


def compared(context: PageContext) -> tuple[Draft, questions.Compared]:
    """The URL's draft beside the monitor."""
    folder, view = draft_folder(context, context.view.get("draft")), context.view

    def work() -> tuple[Draft, questions.Compared]:
        draft = Draft(folder)
        variant = Monitor(draft.dataset, context.model, view.get("refit") or None, view.robust)
        return draft, questions.compare(context.monitor, variant, (None, None, view.day("day")), (None, draft))

    return _kept(context, (folder_digest(folder), Draft(folder).tried()), "Comparing", work)


def _as_written(context: PageContext) -> Monitor:
    return context.workspace.monitor(context.dataset, MAIN_MODEL, None, context.definition.model.robust)


def offer(context: PageContext) -> Offer:
    """The series of the URL's file."""
    key = context.view.get("candidates_file")

    def work() -> Offer:
        candidates = Candidates.in_file(reading_of(key, ReadOptions(for_monitor=True)))
        return questions.offer(_as_written(context), candidates, context.view.day("day"))

    return _kept(context, ("offer", key), "Reading the candidates", work)


def choice(context: PageContext) -> questions.Choice:
    """What is proposed from them."""
    offered, days = offer(context), (None, None, context.view.day("day"))
    key = "choice", context.view.get("candidates_file")
    return _kept(context, key, "Choosing, year by year", lambda: questions.choose(_as_written(context), offered, days))


def worth(context: PageContext, by: Part) -> questions.Worth:
    """The record without each block or series."""
    days = None, None, context.view.day("day")
    return context.results.kept(("worth", by), "Leaving each out", lambda _: questions.worth(context.monitor, by, days))
