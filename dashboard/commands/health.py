"""Commands that check a monitor's series and mend them."""

import contextlib
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from greenshoots.data.support.errors import MonitorError

from .options import AsOf, Json, MonitorName
from .printing import note, print_json
from .undoing import NamedChange, Redo, undo_or_redo
from .waiting import status_line

if TYPE_CHECKING:
    from greenshoots.data.health import Edit, Finding

Repeated = list[str] | None
_NUMBERS = {"missing": float, "delay_days": int, "year_starts": int}


def _option(metavar: str, text: str) -> Any:
    return Option(metavar=metavar, help=text)


def check(monitor: MonitorName, as_of: AsOf = None, json: Json = False) -> None:
    """What is wrong or doubtful in a monitor's series, and how to mend it."""
    from greenshoots.dashboard.questions.check import check as ask
    from greenshoots.data.calendar.periods import parse_day
    from greenshoots.data.monitor.dataset import read_dataset
    from greenshoots.data.support.folders import locate

    status_line().begin("Checking")
    answer = ask(read_dataset(locate(monitor)), None if as_of is None else parse_day(as_of))
    for notice in answer.notices:
        note(f"Warning: {notice}")
    if json:
        print_json(answer.fields())
        return
    for one in answer.findings:
        print(f"{'Mended' if one.mended else 'Serious' if one.serious else 'Minor'}: {_line(one)}")
    if not answer.doubts:
        print(f"Nothing {'else ' * bool(answer.findings)}is in doubt in {answer.name}.")
    _advise(monitor, answer.findings)


def mend(
    monitor: MonitorName,
    suggested: Annotated[Repeated, _option("ID", "Take the suggested fixes for a series, or for all.")] = None,
    missing: Annotated[Repeated, _option("ID=VALUE", "A value that stands for no figure.")] = None,
    leave_out: Annotated[
        Repeated, _option("ID=PERIOD", "A period or a week's last day, or a stretch as 2020-03..2020-06.")
    ] = None,
    splice: Annotated[Repeated, _option("ID=PERIOD", "The first period on a new base or in new units.")] = None,
    given_as: Annotated[Repeated, _option("ID=FORM", "Such as log, year_to_date or annual_rate.")] = None,
    year_starts: Annotated[Repeated, _option("ID=MONTH", "Where year-to-date totals begin, from 1 to 12.")] = None,
    adjust: Annotated[Repeated, _option("ID", "Adjust a series for seasons.")] = None,
    holiday: Annotated[
        Repeated, _option("ID=NAME", "Adjust it for a moving holiday, such as lunar_new_year or easter.")
    ] = None,
    match_weeks: Annotated[Repeated, _option("ID", "Use the change on 52 weeks before.")] = None,
    frequency: Annotated[Repeated, _option("ID=NAME", "weekly or daily, for a series dated by days.")] = None,
    drop: Annotated[Repeated, _option("ID", "Keep a series' rows, but out of every model.")] = None,
    transform: Annotated[Repeated, _option("ID=NAME", "none, growth, difference or annual_growth.")] = None,
    role: Annotated[Repeated, _option("ID=NAME", "hard, soft, financial or leading.")] = None,
    delay: Annotated[Repeated, _option("ID=DAYS", "From a period's end to its publication.")] = None,
    target: Annotated[str | None, _option("ID", "The series to nowcast.")] = None,
    activity: Annotated[Repeated, _option("ID", "It measures activity, whatever its name suggests.")] = None,
    accept: Annotated[Repeated, _option("ID", "Let a series stand despite its present findings.")] = None,
    reset: Annotated[Repeated, _option("ID", "Take back all of a series' mends.")] = None,
    undo: Annotated[bool, Option("--undo", help="Take back the last change of settings.")] = False,
    redo: Redo = False,
    change: NamedChange = None,
) -> None:
    """Change how a monitor reads its series. Its published rows stay as they are. Options can be repeated."""
    from greenshoots.data.health import Edit, resetting
    from greenshoots.data.monitor.definition import read_definition
    from greenshoots.data.store import change_settings, in_use
    from greenshoots.data.support.folders import DEFINITION_FILE, locate

    folder = in_use(locate(monitor))
    definition = read_definition(folder / DEFINITION_FILE)
    pairs = {"transform": transform, "given_as": given_as, "year_starts": year_starts, "missing": missing}
    pairs |= {"leave_out": leave_out, "splice": splice, "role": role, "delay_days": delay, "frequency": frequency}
    pairs |= {"moving_holidays": holiday}
    switches = {
        "adjust_seasons": adjust,
        "match_weeks": match_weeks,
        "dropped": drop,
        "activity": activity,
        "target": [target] if target else None,
    }
    edits = [edit for name in reset or [] for edit in resetting(definition[name])]
    edits += [_edit(key, text) for key, texts in pairs.items() for text in texts or []]
    edits += [Edit(name, key) for key, names in switches.items() for name in names or []]
    if (undo or redo) == bool(edits or suggested or accept):
        raise MonitorError("Give either --undo or some mends, such as --suggested all. The check command lists them.")
    if not undo_or_redo(folder, "settings", undo, redo, change):
        edits += _from_findings(folder, edits, suggested or [], accept or [])
        described = dict.fromkeys(
            [*(f"--reset {name}" for name in reset or []), *(e.option for e in edits if not e.remove)]
        )
        changed = change_settings(folder, edits, " ".join(described))
        print(f"Changed {in_use(folder) / DEFINITION_FILE}: {' '.join(described)}" if changed else "Nothing changed.")
    note_findings(folder, monitor)


def _edit(key: str, text: str) -> "Edit":
    from greenshoots.data.health import Edit

    name, _, value = text.rpartition("=")
    option = Edit(text, key).option
    if not name or not value:
        raise MonitorError(f"{option} is not a pair. Write the series' id, then = and the value.")
    try:
        return Edit(name, key, _NUMBERS[key](value) if key in _NUMBERS else value)
    except ValueError:
        raise MonitorError(f"In {option}, '{value}' is not a number of the kind needed. See mend --help.") from None


def _from_findings(folder: Path, made: Sequence["Edit"], suggested: list[str], accept: list[str]) -> list["Edit"]:
    """The edits that depend on what the check finds once those already `made` are in force."""
    from greenshoots.data.health import edited, findings_for, suggested_edits
    from greenshoots.data.store.stored_rows import read_stored_rows

    if not suggested and not accept:
        return []
    stored = read_stored_rows(folder)
    definition, rows = edited(stored.definition, made), stored.all_rows
    accepted = {definition[name].id for name in accept}
    chosen = {one.id for one in definition.series} - accepted if "all" in suggested else set()
    edits = suggested_edits(definition, rows, chosen | {definition[name].id for name in suggested if name != "all"})
    left = findings_for(edited(definition, edits), rows)
    return edits + [one.accepting for one in left if one.series in accepted and not one.mended]


def note_findings(folder: Path, monitor: str, *, mended_as: str = "Note") -> None:
    """Run the health check after a change, and write its findings to standard error."""
    from greenshoots.data import health
    from greenshoots.data.monitor.dataset import read_dataset
    from greenshoots.data.store import in_use

    with contextlib.suppress(MonitorError):  # a monitor may be filled one series at a time
        findings = health.check(read_dataset(in_use(folder)))
        for one in findings:
            note(f"{mended_as if one.mended else 'Warning'}: {_line(one)}")
        _advise(monitor, findings)


def _line(finding: "Finding") -> str:
    return finding.message if finding.series in finding.fact else f"[{finding.series}] {finding.message}"


def _advise(monitor: str, findings: Sequence["Finding"]) -> None:
    if any(one.mends and not one.mended for one in findings):
        note(
            f"Note: `greenshoots mend {monitor}` takes a fix by its option, or with --suggested all. "
            "If the figures are right, --accept ID lets them stand."
        )
