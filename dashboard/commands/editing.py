"""Commands that make a monitor or add to one."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from greenshoots.data.support.errors import MonitorError

from .health import note_findings
from .options import MonitorName
from .printing import note, print_table
from .reading import (
    DateOrder,
    Decimal,
    Encoding,
    FiscalName,
    FiscalStart,
    FrequencyOption,
    Sheet,
    StampAsVintage,
    read_and_tell,
)
from .undoing import NamedChange, Redo, undo_or_redo

if TYPE_CHECKING:
    from greenshoots.data.store import Plan

_CHANGES_SHOWN = 20

Renames = Annotated[
    list[str] | None, Option("--as", metavar="FILE_ID=ID", help="The monitor's id for a file's series. Repeatable.")
]


def new(
    folder: Annotated[Path, Argument(metavar="FOLDER", help="The folder to create.")],
    files: Annotated[list[Path], Argument(metavar="FILE...", help="Files that hold its series.")],
    series: Annotated[
        list[str] | None, Option(metavar="FILE_ID", help="A series to take. Repeatable. Default: all.")
    ] = None,
    renames: Renames = None,
    name: Annotated[str | None, Option(help="Default: the folder's name.")] = None,
    target: Annotated[str | None, Option(metavar="ID", help="The series to nowcast. Default: GDP, if any.")] = None,
    transform: Annotated[
        list[str] | None, Option(metavar="ID=NAME", help="none, growth, difference or annual_growth. Repeatable.")
    ] = None,
    role: Annotated[
        list[str] | None, Option(metavar="ID=NAME", help="hard, soft, financial or leading. Repeatable.")
    ] = None,
    start: Annotated[str | None, Option(metavar="MONTH", help="The first month modelled.")] = None,
    chronology: Annotated[str | None, Option(metavar="NAME", help="nber or cepr.")] = None,
    date_order: DateOrder = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
    sheet: Sheet = None,
    frequency: FrequencyOption = None,
    fiscal_start: FiscalStart = None,
    fiscal_name: FiscalName = None,
    stamp_as_vintage: StampAsVintage = False,
) -> None:
    """Make a monitor from files, suggesting how to model each series."""
    from greenshoots.data.readers import ReadOptions
    from greenshoots.data.store import create_monitor
    from greenshoots.data.store.suggesting import choose_series, choose_target

    options = ReadOptions(
        date_order, decimal, encoding, sheet, frequency, fiscal_start, fiscal_name, stamp_as_vintage, for_monitor=True
    )
    reading = read_and_tell(files, options)
    wanted = [file_id for one in series or [] for file_id in reading.ids_for(one)]
    chosen, notices = choose_series(
        reading,
        wanted,
        reading.by_id(_pairs("--as", renames)),
        reading.by_id(_pairs("--transform", transform)),
        reading.by_id(_pairs("--role", role)),
    )
    target = choose_target(chosen, target and reading.ids_for(target)[0])
    name = name or folder.resolve().name
    create_monitor(folder, name, reading.rows, chosen, target=target, start=start, chronology=chronology)
    print(f"Made {name} in {folder}" + (f", with {target} as its target" if target else ""))
    shown = {"id", "frequency", "transform", "role", "delay_days"}
    lines = [{"in the file": file_id} | one.model_dump(include=shown) for file_id, one in chosen.items()]
    if any(one.intramonthly for one in chosen.values()):
        lines = [
            line | {"gather": one.gather * one.intramonthly} for line, one in zip(lines, chosen.values(), strict=True)
        ]
    print_table(lines)
    for notice in notices:
        note(f"Warning: {notice}")
    note_findings(folder, str(folder), mended_as="Warning")
    note("Note: These settings are suggestions. Change them with mend, on the Data page or in monitor.toml.")


def import_files(
    monitor: MonitorName,
    files: Annotated[list[Path] | None, Argument(metavar="FILE...", help="Files with new figures.")] = None,
    vintage: Annotated[
        str | None, Option(metavar="DAY", help="The day undated figures were published. Default: today.")
    ] = None,
    renames: Renames = None,
    dry_run: Annotated[bool, Option("--dry-run", help="Show what would change, and write nothing.")] = False,
    undo: Annotated[bool, Option("--undo", help="Take back the last import or refresh.")] = False,
    redo: Redo = False,
    change: NamedChange = None,
    date_order: DateOrder = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
    sheet: Sheet = None,
    frequency: FrequencyOption = None,
    fiscal_start: FiscalStart = None,
    fiscal_name: FiscalName = None,
    stamp_as_vintage: StampAsVintage = False,
) -> None:
    """Add the new and revised figures in files to a monitor."""
    from greenshoots.data.calendar.periods import parse_day
    from greenshoots.data.readers import ReadOptions
    from greenshoots.data.store import apply_import, plan_import
    from greenshoots.data.store.matching import known_series
    from greenshoots.data.support.folders import locate

    folder = locate(monitor)
    if (undo or redo) and (files or dry_run):
        option = "--undo takes back" if undo else "--redo makes again"
        raise MonitorError(f"{option} the last import as a whole. Give it without files or --dry-run.")
    if undo_or_redo(folder, "figures", undo, redo, change):
        return
    if not files:
        raise MonitorError("No file is given. Name a file to import, or use --undo.")
    day, rename = parse_day(vintage) if vintage is not None else None, _pairs("--as", renames)
    known = known_series(folder, rename)
    options = ReadOptions(
        date_order,
        decimal,
        encoding,
        sheet,
        frequency,
        fiscal_start,
        fiscal_name,
        stamp_as_vintage,
        known=known,
        for_monitor=True,
    )
    reading = read_and_tell(files, options)
    rows, rename = reading.rows, reading.by_id(rename)
    if dry_run:
        plan = plan_import(folder, rows, vintage=day, rename=rename, frequency=frequency)
    else:
        names = ", ".join(file.name for file in files)
        plan = apply_import(
            folder, rows, vintage=day, rename=rename, frequency=frequency, description=names, words=f"import of {names}"
        )
    _print_plan(plan, written=not dry_run and not plan.empty)
    if not dry_run:
        note_findings(folder, monitor)


def _pairs(option: str, settings: list[str] | None) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for setting in settings or []:
        key, _, value = setting.rpartition("=")
        if not key or not value:
            raise MonitorError(f"{option} {setting} is not a pair. Write two names with = between them.")
        if pairs.setdefault(key, value) != value:
            raise MonitorError(f"{option} gives '{key}' twice. Give it once.")
    return pairs


def _print_plan(plan: "Plan", *, written: bool) -> None:
    from greenshoots.data.store.matching import listed

    kinds = plan.changes["kind"].tolist()
    counts = ", ".join(f"{kinds.count(kind)} {kind}" for kind in ("new", "revised", "withdrawn"))
    print(f"{counts}, {plan.unchanged} unchanged. " + (f"Written to {plan.folder}" if written else "Nothing written."))
    print_table(plan.changes.sort_values(["vintage", "period"]).tail(_CHANGES_SHOWN).to_dict("records"))
    if len(kinds) > _CHANGES_SHOWN:
        print(f"and {len(kinds) - _CHANGES_SHOWN} earlier")
    if renamed := [f"{file_id} as {name}" for file_id, name in plan.matched.items() if file_id != name]:
        note(f"Note: Took {', '.join(renamed)}.")
    if plan.unmatched:
        note(f"Note: Not in the monitor, so left out: {listed(plan.unmatched)}. Match one with --as FILE_ID=ID.")
    for notice in plan.notices:
        note(f"{'Note' if notice in plan.routine else 'Warning'}: {notice}")
