"""The command that tries figures which have not been published."""

from typing import Annotated

from typer import Option

from .options import (
    DEFAULT_MODEL,
    AsOf,
    Json,
    Model,
    MonitorName,
    Plain,
    Published,
    ReadyPath,
    RefitPolicy,
    Settings,
    open_monitor,
)
from .printing import note, note_caveats, print_heading, print_json, progress_bar


def what_if(
    monitor: MonitorName,
    settings: Settings = None,
    published: Published = None,
    path: ReadyPath = None,
    signal: Annotated[
        str | None,
        Option(metavar="PHASE", help="Find the least surprising releases that signal recession, or green-shoots."),
    ] = None,
    months: Annotated[int, Option(metavar="N", help="With --signal: reach it within so many months.")] = 1,
    phases: Annotated[
        bool | None,
        Option("--phases/--no-phases", help="Say when the phase would change. Default: for more than next releases."),
    ] = None,
    as_of: AsOf = None,
    model: Model = DEFAULT_MODEL,
    refit: RefitPolicy = None,
    plain: Plain = False,
    json: Json = False,
) -> None:
    """The probability and GDP if figures came out as supposed. With none, the releases that matter most."""
    from greenshoots.dashboard.questions.settings import parse_settings
    from greenshoots.dashboard.questions.what_if import what_if as ask
    from greenshoots.model.families import family_named

    from .scenario_report import print_what_if

    values, headlines = parse_settings(settings), parse_settings(published, "published")
    answer = ask(
        open_monitor(monitor, model, refit, plain),
        family_named(model),
        as_of,
        values=values,
        published=headlines,
        path=path,
        signal=signal,
        months=months,
        phases=phases,
        searching=lambda: progress_bar("Searching"),
    )
    note_caveats(answer.footing)
    for name in answer.unread:
        note(f"Warning: '{name}' is not in the model on that day, so its value has no effect.")
    if json:
        print_json(answer.fields())
    elif answer.within_reach is False:
        print_heading(answer.footing)
        print(f"No plausible releases would signal {signal} so soon." + " Try more --months." * (months < 6))
    else:
        print_what_if(answer)
