"""The command that tries figures which have not been published."""

import math
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from greenshoots.data.support.errors import MonitorError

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
    parse_settings,
)
from .printing import note, note_caveats, print_heading, print_json, print_table, progress_bar, records

if TYPE_CHECKING:
    from greenshoots.data.monitor.definition import Definition
    from greenshoots.model import Day, Scenario


def what_if(
    monitor: MonitorName,
    settings: Settings = None,
    published: Published = None,
    path: ReadyPath = None,
    signal: Annotated[
        str | None,
        Option(metavar="PHASE", help="Find the least surprising releases that signal recession, or green-shoots."),
    ] = None,
    months: Annotated[int, Option(metavar="N", help="With --signal: use the releases of so many months.")] = 1,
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
    from greenshoots.dashboard.wording import scenarios as wording
    from greenshoots.model.families import family_named

    from . import reports

    values, headlines = parse_settings(settings), parse_settings(published, "--published")
    if signal and (values or headlines or path):
        raise MonitorError("--signal finds the figures itself. Leave out --set, --published and --path.")
    opened = open_monitor(monitor, model, refit, plain)
    day, definition, family = opened.as_of(as_of), opened.definition, family_named(model)
    found = _signalling(day, signal, months) if signal else day.what_if(values, published=headlines, path=path)
    scenario = found or day.what_if()
    note_caveats(day)
    for name in sorted(set(scenario.figures["series"]) - set(day.upcoming.index)):
        note(f"Warning: '{name}' is not in the model on that day, so its value has no effect.")
    if phases is None:  # they need a replay of the last years, which is many fits
        is_long = bool(signal) or any(key not in day.data.columns for key in scenario.values)
        phases = is_long and family.gives_probability and not family.slow
    by_day = day.phases(scenario) if phases and scenario.values else None
    likelihood = day.likelihood(scenario)
    if json:
        result: dict[str, Any] = {"as_of": day.as_of, "month": day.month, "basis": day.basis, "set": scenario.values}
        result |= {"baseline": scenario.baseline, "probability": scenario.probability}
        result["warnings"] = (*day.warnings, *scenario.warnings)
        result |= {name: records(getattr(scenario, name)) for name in ("outlook", "path", "figures")}
        result["gdp"] = reports.gdp_records(definition, scenario.gdp)
        result["likelihood"] = vars(likelihood) | {"surprises": likelihood.surprises.to_dict()}
        if by_day is not None:
            result |= {"phases": records(by_day), "phase_change": wording.turning_day(by_day, day.phase)}
        if signal:
            result["within_reach"] = found is not None
        print_json(result if scenario.values else result | {"ranking": records(day.ranking)})
        return
    print_heading(opened, day)
    if found is None:
        print(f"No plausible releases would signal {signal} so soon." + " Try more --months." * (months < 6))
        return
    print(*wording.effects(definition, scenario, day.what_if(), day.month), sep="\n")
    if by_day is not None:
        print(wording.phase_change(by_day, day.phase))
    if not math.isnan(likelihood.chance):
        print(f"{wording.verdict(likelihood.chance)}: {wording.odds(likelihood.chance).lower()}.")
    print_table(_figure_rows(definition, scenario) if scenario.values else _ranking_rows(definition, day))
    reports.print_gdp(definition, scenario.gdp)


def _signalling(day: "Day", signal: str, months: int) -> "Scenario | None":
    from greenshoots.data.support.progress import listening

    _ = day.ranking  # the fit has its own progress
    with progress_bar("Searching") as progress, listening(progress):
        return day.what_would_signal(signal.replace("-", " "), months=months)  # type: ignore[arg-type]


def _figure_rows(definition: "Definition", scenario: "Scenario") -> list[dict[str, Any]]:
    from greenshoots.data.monitor.headline import headline_of

    return [
        {name: row[name] for name in ("series", "period", "kind", "due")}
        | {"period": f"{row['period']} {form.gap}".strip(), "supposed": form.phrase(row["published"])}
        | {"as --set": row["value"]}
        for row in records(scenario.figures)
        for form in [headline_of(definition, row["series"]).over(row["months"])]
    ]


def _ranking_rows(definition: "Definition", day: "Day") -> list[dict[str, Any]]:
    from greenshoots.dashboard.wording.scenarios import reach

    return [
        {name: row[name] for name in ("series", "period", "due")} | {"could put": reach(definition, row)}
        for row in records(day.ranking)
    ]
