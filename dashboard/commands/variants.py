"""Commands for trying other series and settings: drafts, their comparison, choosing series, and their worth."""

import shlex
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from typer import Argument, Option

from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.folders import is_draft, locate, title_of

from .options import (
    DEFAULT_MODEL,
    AsOf,
    From,
    Jobs,
    Json,
    Model,
    MonitorName,
    Plain,
    RefitPolicy,
    Scheduler,
    To,
    open_monitor,
)
from .printing import note, note_caveats, print_json, print_table, working
from .reading import DateOrder, Decimal, Encoding, FiscalName, FiscalStart, FrequencyOption, Sheet, read_and_tell

if TYPE_CHECKING:
    from greenshoots.dashboard.wording.variants import Table
    from greenshoots.data.readers import ReadOptions
    from greenshoots.data.store.candidates import Candidates

_SIDES = ("A", "B")
_SOURCES = "Files of candidates, or one other monitor whose series they are."


def _print(table: "Table", figures_from: int = 1) -> None:
    columns, rows = table
    print_table([dict(zip(columns, row, strict=True)) for row in rows], columns[figures_from:])


def _warn(warnings: tuple[str, ...]) -> None:
    for warning in warnings:
        note(f"Warning: {warning}")


def _candidates(sources: list[Path], options: "ReadOptions") -> "Candidates":
    from greenshoots.data.store.candidates import Candidates

    if len(sources) == 1 and not sources[0].is_file() and (sources[0].is_dir() or not sources[0].suffix):
        return Candidates.in_monitor(locate(sources[0]))
    return Candidates.in_file(read_and_tell(sources, options))


def _announce(made: Path) -> None:
    note(
        f"Made the draft {title_of(made)}. `greenshoots compare {shlex.quote(made.name)}` sets it beside its original."
    )


def draft(
    monitor: MonitorName,
    name: Annotated[str, Argument(metavar="NAME", help="The draft's name.")],
    sources: Annotated[list[Path] | None, Argument(metavar="[FILE...]", help=_SOURCES)] = None,
    add: Annotated[list[str] | None, Option(metavar="ID", help="A candidate to add. Repeatable.")] = None,
    drop: Annotated[list[str] | None, Option(metavar="ID", help="A series to leave out. Repeatable.")] = None,
    date_order: DateOrder = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
    sheet: Sheet = None,
    frequency: FrequencyOption = None,
    fiscal_start: FiscalStart = None,
    fiscal_name: FiscalName = None,
) -> None:
    """Copy a monitor as a draft, in which to try other series or settings. Change it further with mend."""
    from greenshoots.dashboard.wording.variants import copy_remark
    from greenshoots.data.monitor.dataset import read_dataset
    from greenshoots.data.readers import ReadOptions
    from greenshoots.data.store.drafts import leave_out, making_draft
    from greenshoots.model.variants.offer import offer_to

    if bool(sources) != bool(add):
        raise MonitorError("Give the files of candidates together with --add ID for each series to take from them.")
    options = ReadOptions(date_order, decimal, encoding, sheet, frequency, fiscal_start, fiscal_name, for_monitor=True)
    with making_draft(locate(monitor), name) as made:
        if sources and add:
            offer = offer_to(read_dataset(made), _candidates(sources, options))
            offer.candidates.add_to(made, ids := [offer.candidates.named(one) for one in add])
            _warn(tuple(f"{one}: {copy_remark(offer, one)}." for one in ids if offer.is_held(one)))
        leave_out(made, drop or [])
    print(made)
    _announce(made)


def compare(
    a: Annotated[str, Argument(metavar="A", help="A monitor; or a draft alone, to set it beside its original.")],
    b: Annotated[str | None, Argument(metavar="[B]", help="The monitor that the verdict is on.")] = None,
    start: From = None,
    to: To = None,
    tried: Annotated[int, Option(metavar="N", help="How many variants you tried in all. Drafts are counted.")] = 1,
    jobs: Jobs = None,
    as_of: AsOf = None,
    model: Model = DEFAULT_MODEL,
    refit: RefitPolicy = None,
    plain: Plain = False,
    json: Json = False,
) -> None:
    """Two monitors on their common days, and whether B did better than A."""
    from greenshoots.dashboard.questions.variants import compare as ask
    from greenshoots.dashboard.wording import variants as words
    from greenshoots.data.store.drafts import Draft
    from greenshoots.model import Monitor

    if b is None and not is_draft(locate(a)):
        raise MonitorError(f"{a} is not a draft. Name a second monitor to compare it with.")
    a, b = (str(Draft(locate(a)).original), a) if b is None else (a, b)
    drafts = [Draft(locate(name)) if is_draft(locate(name)) else None for name in (a, b)]
    first, second = (
        Monitor(own.dataset, model, refit, False if plain else None) if own else open_monitor(name, model, refit, plain)
        for name, own in zip((a, b), drafts, strict=True)
    )
    with working("Comparing"):
        answer = ask(first, second, (start, to, as_of), drafts, tried, jobs)
    found = answer.comparison
    _warn(found.warnings)
    note(f"Note: {words.basis_of(found.names, found.basis)}")
    if json:
        return print_json(answer.fields())
    for side, name, own in zip(_SIDES, found.names, drafts, strict=True):
        print(f"{side}: {name}" + (f", a draft. Its changes: {own.changes or 'none'}." if own else ""))
    print(f"{words.finding(found, 'B')}.")
    _print(words.score_table(found, _SIDES, first.definition), 2)
    print(f"\n{words.footing(found)}" + f" {words.OUT_OF_SAMPLE}" * answer.of_the_procedure)
    _print(words.today_table(found, first.definition, _SIDES))
    _print(words.episode_table(found, _SIDES))
    if answer.of_the_procedure:
        print(f"\n{words.CALLS_WITH_HINDSIGHT}")
    return _print(words.call_table(found, _SIDES), 3)


def adopt(
    name: Annotated[str, Argument(metavar="DRAFT", help="The draft whose changes its original is to get.")],
    reason: Annotated[str, Option(metavar="TEXT", help="Why. The monitor's history keeps it.")],
) -> None:
    """Make a draft's changes in its original, as one change that undo takes back."""
    from greenshoots.data.store import drafts

    warnings = drafts.Draft(folder := locate(name)).warnings
    original, words = drafts.adopt(folder, reason)
    _warn(warnings)
    print(f"{title_of(original)}: {words}.")


def choose(
    monitor: MonitorName,
    sources: Annotated[list[Path], Argument(metavar="FILE...", help=_SOURCES)],
    most: Annotated[int, Option(metavar="N", help="Propose no more than so many.")] = 5,
    name: Annotated[
        str | None, Option("--draft", metavar="NAME", help="Make a draft with the proposed series.")
    ] = None,
    start: From = None,
    to: To = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    as_of: AsOf = None,
    json: Json = False,
    date_order: DateOrder = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
    sheet: Sheet = None,
    frequency: FrequencyOption = None,
    fiscal_start: FiscalStart = None,
    fiscal_name: FiscalName = None,
) -> None:
    """Propose a few series from many, and score that way of choosing out of sample."""
    from greenshoots.dashboard.questions import variants as questions
    from greenshoots.dashboard.wording import variants as words
    from greenshoots.data.readers import ReadOptions
    from greenshoots.model.real_time.cluster import connected

    options = ReadOptions(date_order, decimal, encoding, sheet, frequency, fiscal_start, fiscal_name, for_monitor=True)
    opened = open_monitor(monitor, DEFAULT_MODEL, None, plain=False)
    offer = questions.offer(opened, _candidates(sources, options), as_of)
    with ExitStack() as stack:
        remote, threads = stack.enter_context(connected(scheduler)) if scheduler else (None, None)
        with working("Choosing, year by year"):
            choice = questions.choose(
                opened, offer, (start, to, as_of), most, threads if jobs is None else jobs, remote
            )
    scores = choice.proposal.scores
    _warn(choice.proposal.warnings)
    note(f"Note: {words.basis_of(['The procedure'], [choice.proposal.basis])}")
    if json:
        print_json(choice.fields())
    else:
        print(f"{words.proposal_finding(choice)}. {words.set_aside(offer)}".rstrip())
        _print(words.proposal_table(choice))
        print(f"\n{words.finding(scores, 'the procedure')}. {words.OUT_OF_SAMPLE}")
        _print(words.score_table(scores, ("As it is", "The procedure"), opened.definition), 2)
        print(f"\n{words.footing(scores)}")
    if name is not None and choice.proposal.steps:
        _announce(choice.as_draft(locate(monitor), name))
    elif name is not None:
        note("Note: Nothing is proposed, so no draft was made.")


def worth(
    monitor: MonitorName,
    by: Annotated[Literal["block", "series"], Option(help="What to leave out at a time.")] = "block",
    start: From = None,
    to: To = None,
    jobs: Jobs = None,
    as_of: AsOf = None,
    model: Model = DEFAULT_MODEL,
    refit: RefitPolicy = None,
    plain: Plain = False,
    json: Json = False,
) -> None:
    """What each block or series is worth: the record without it."""
    from greenshoots.dashboard.questions.footing import footing
    from greenshoots.dashboard.questions.variants import worth as ask
    from greenshoots.dashboard.wording import variants as words

    opened = open_monitor(monitor, model, refit, plain)
    with working("Leaving each out"):
        answer = ask(opened, by, (start, to, as_of), jobs)
    note_caveats(footing(opened, opened.as_of(as_of)))
    if json:
        return print_json(answer.fields())
    print(words.worth_footing(answer))
    return _print(words.worth_table(answer))
