"""Commands that print what the model makes of a monitor."""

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
from .printing import (
    note,
    note_caveats,
    print_csv,
    print_json,
    progress_bar,
)


def status(
    monitor: MonitorName,
    as_of: AsOf = None,
    model: Model = DEFAULT_MODEL,
    refit: RefitPolicy = None,
    plain: Plain = False,
    json: Json = False,
) -> None:
    """The recession probability, the phase, the GDP nowcast and the year ahead."""
    from greenshoots.dashboard.questions.status import status as ask

    from . import reports

    answer = ask(open_monitor(monitor, model, refit, plain), as_of)
    note_caveats(answer.footing)
    if answer.doubts:
        note(f"Note: `greenshoots check {monitor}` gives the fixes.")
    if json:
        print_json(answer.fields())
    else:
        reports.print_status(answer)


def explain(
    monitor: MonitorName,
    as_of: AsOf = None,
    model: Model = DEFAULT_MODEL,
    refit: RefitPolicy = None,
    plain: Plain = False,
    json: Json = False,
) -> None:
    """Why the probability is where it is, block by block, and what the familiar rules say."""
    from greenshoots.dashboard.questions.explain import explain as ask

    from . import reports

    answer = ask(open_monitor(monitor, model, refit, plain), as_of)
    note_caveats(answer.footing)
    if not answer.footing.has_probability:
        note("Note: This model has no regimes, so it has no probability to explain. Its factor and nowcast are split.")
    if json:
        print_json(answer.fields())
    else:
        reports.print_reasons(answer)


def history(
    monitor: MonitorName,
    as_of: AsOf = None,
    model: Model = DEFAULT_MODEL,
    refit: RefitPolicy = None,
    plain: Plain = False,
) -> None:
    """Filtered and smoothed probabilities and the factor by month, as CSV."""
    from greenshoots.dashboard.questions.history import history as ask

    answer = ask(open_monitor(monitor, model, refit, plain), as_of)
    note_caveats(answer.footing)
    print_csv(answer.table)


def fit(
    monitor: MonitorName,
    as_of: AsOf = None,
    model: Model = DEFAULT_MODEL,
    refit: RefitPolicy = None,
    plain: Plain = False,
    json: Json = False,
) -> None:
    """Estimates, with standard errors, on exactly that day's data."""
    from greenshoots.dashboard.questions.fit import fit as ask

    from . import reports

    open_monitor(monitor, model, refit, plain)  # a mistaken --refit is still an error
    answer = ask(open_monitor(monitor, model, "every", plain), as_of)
    note_caveats(answer.footing)
    if json:
        print_json(answer.fields())
    else:
        reports.print_fit(answer)


def replay(
    monitor: MonitorName,
    start: From = None,
    to: To = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    as_of: AsOf = None,
    model: Model = DEFAULT_MODEL,
    refit: RefitPolicy = None,
    plain: Plain = False,
) -> None:
    """The probability and phase on every release day, as CSV. An interrupted run resumes."""
    from greenshoots.dashboard.questions.history import replay as ask

    opened = open_monitor(monitor, model, refit, plain)
    with progress_bar("Release days") as progress:
        answer = ask(opened, start, to, as_of, jobs=jobs, scheduler=scheduler, progress=progress)
    note_caveats(answer.footing)
    print_csv(answer.table)


def news(
    monitor: MonitorName,
    start: From = None,
    to: To = None,
    as_of: AsOf = None,
    model: Model = DEFAULT_MODEL,
    refit: RefitPolicy = None,
    plain: Plain = False,
    json: Json = False,
) -> None:
    """What moved the probability between two days. Default: the last 30 days."""
    from greenshoots.dashboard.questions.news import news as ask

    from . import reports

    answer = ask(open_monitor(monitor, model, refit, plain), start, to, as_of)
    note_caveats(answer.footing)
    if json:
        print_json(answer.fields())
    else:
        reports.print_news(answer)
