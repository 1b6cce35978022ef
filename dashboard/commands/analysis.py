"""Commands that print what the model makes of a monitor."""

from datetime import timedelta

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
    last_day,
    open_monitor,
)
from .printing import (
    marked,
    note,
    note_caveats,
    print_csv,
    print_facts,
    print_heading,
    print_json,
    print_table,
    progress_bar,
    records,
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
    from . import reports

    opened = open_monitor(monitor, model, refit, plain)
    day = opened.as_of(as_of)
    note_caveats(day)
    if day.doubts:
        note(f"Note: `greenshoots check {monitor}` gives the fixes.")
    if json:
        print_json(reports.status_fields(opened.definition, day))
        return
    print_heading(opened, day)
    reports.print_status(opened.definition, day)


def history(
    monitor: MonitorName,
    as_of: AsOf = None,
    model: Model = DEFAULT_MODEL,
    refit: RefitPolicy = None,
    plain: Plain = False,
) -> None:
    """Filtered and smoothed probabilities and the factor by month, as CSV."""
    day = open_monitor(monitor, model, refit, plain).as_of(as_of)
    note_caveats(day)
    print_csv(marked(day.history, day))


def fit(
    monitor: MonitorName,
    as_of: AsOf = None,
    model: Model = DEFAULT_MODEL,
    refit: RefitPolicy = None,
    plain: Plain = False,
    json: Json = False,
) -> None:
    """Estimates, with standard errors, on exactly that day's data."""
    from greenshoots.dashboard.wording.formats import DIAGNOSED

    open_monitor(monitor, model, refit, plain)  # a mistaken --refit is still an error
    day = open_monitor(monitor, model, "every", plain).as_of(as_of)
    note_caveats(day)
    estimates = day.fit()
    tables = estimates.tables | {"Residual tests": day.diagnostics}
    further, notes = tables | estimates.curves, (*estimates.notes, DIAGNOSED)
    if json:
        fields = ("converged", "log_likelihood", "means", "stay", "loadings", "standard_errors")
        result = {"as_of": day.as_of} | {name: getattr(estimates, name) for name in fields} | estimates.extras
        print_json(
            result
            | {
                "parameters": records(estimates.table),
                "outliers": records(day.outliers),
                "notes": notes,
                "warnings": list(dict.fromkeys([*estimates.warnings, *day.warnings])),
                "tables": {title: records(table) for title, table in further.items()},
                "basis": day.basis,
            }
        )
        return
    print_facts(
        [
            ("Data as of", day.as_of),
            ("Converged", "yes" if estimates.converged else "no"),
            ("Log likelihood", f"{estimates.log_likelihood:.2f}"),
            ("Figures treated as outliers", len(day.outliers)),
        ]
    )
    print_facts((name.replace("_", " ").capitalize(), value) for name, value in estimates.extras.items())
    print(*notes, sep="\n")
    print_table(records(estimates.table))
    for title, table in tables.items():
        print(f"\n{title}", end="")
        print_table(records(table))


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
    opened = open_monitor(monitor, model, refit, plain)
    with progress_bar("Release days") as progress:
        table = opened.replay(start, last_day(to, as_of), jobs=jobs, scheduler=scheduler, progress=progress).table
    day = opened.as_of(table.index[-1])
    note_caveats(day)
    print_csv(marked(table.drop(columns=["provisional", "within"]), day))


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
    from . import reports

    opened = open_monitor(monitor, model, refit, plain)
    day = opened.as_of(last_day(to, as_of))
    result = day.news(start or max(day.as_of - timedelta(days=30), opened.days[0]))
    note_caveats(day)
    if json:
        fields = ("month", "before", "after", "quarter", "gdp_before", "gdp_after", "outlook_before", "outlook_after")
        days = {"from": result.since, "to": result.until, "basis": day.basis, "warnings": day.warnings}
        stated = reports.news_fields(opened.definition, result)
        print_json(days | {name: getattr(result, name) for name in fields} | stated)
        return
    print_heading(opened, day)
    reports.print_news(opened.definition, result)
