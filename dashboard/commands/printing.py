"""Results to standard output; progress and warnings to standard error."""

import json
import math
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from .waiting import status_line

if TYPE_CHECKING:
    import pandas as pd

    from greenshoots.model import Day, Monitor


def note(message: str) -> None:
    """Write a line to standard error, apart from the results."""
    print(message, file=sys.stderr)


def note_caveats(day: "Day") -> None:
    """Note what the day's figures rest on, and any warnings."""
    from greenshoots.dashboard.wording.formats import BASIS, no_probability

    warnings = day.warnings
    if day.basis != "true vintages":
        note(f"Note: {BASIS[day.basis]}.")
    if math.isnan(day.probability):
        note(f"Note: {no_probability()}")
    for warning in warnings:
        note(f"Warning: {warning}")


def print_heading(monitor: "Monitor", day: "Day") -> None:
    """The economy and the day, and whether the figures are other than those that people then had."""
    from greenshoots.dashboard.wording.hindsight import is_rerun, said

    print(f"{monitor.name}, as of {day.as_of}" + f": what the model {said(day.basis)}" * is_rerun(monitor, day))


def _plain(value: Any) -> Any:
    """What JSON can hold: NaN becomes null, and days and periods become text."""
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if hasattr(value, "item"):
        value = value.item()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if value is None or isinstance(value, int | str) else str(value)


def print_json(result: dict[str, Any] | list[dict[str, Any]]) -> None:
    """Print indented JSON, with null for NaN, and days and periods as text."""
    print(json.dumps(_plain(result), indent=2))


def marked(table: "pd.DataFrame", day: "Day") -> "pd.DataFrame":
    """The table, with a `basis` column if it is simulated.

    A file outlives the note on standard error, so simulated figures say so in a column.
    """
    return table.assign(basis=day.basis) if day.basis == "simulated" else table


def print_csv(table: "pd.DataFrame") -> None:
    """Print the table and its index, with the same line ends on every system."""
    table.to_csv(sys.stdout, lineterminator="\n")


def records(table: "pd.DataFrame") -> list[dict[Any, Any]]:
    """A dictionary for each row, with the index if it has a name."""
    return table.reset_index(drop=table.index.name is None).to_dict("records")


def print_table(rows: Sequence[dict[Any, Any]], right: Sequence[str] = ()) -> None:
    """Print rows as aligned columns, with numbers to three decimals; nothing if there are none.

    Numbers are aligned right, and so are the columns in `right`.
    """
    from rich.console import Console
    from rich.table import Table

    if not rows:
        return
    table = Table(box=None, pad_edge=False)
    for column in rows[0]:
        numeric = any(isinstance(row[column], float) and row[column] == row[column] for row in rows)
        table.add_column(str(column).replace("_", " "), justify="right" if numeric or column in right else "left")
    for row in _plain(list(rows)):
        table.add_row(*("" if v is None else f"{v:.3f}" if isinstance(v, float) else str(v) for v in row.values()))
    print()
    Console(markup=False, emoji=False, highlight=False, width=200).print(table)


def print_facts(facts: Iterable[tuple[str, object]]) -> None:
    """Print each label and its value on a line, with the values aligned."""
    for label, value in facts:
        print(f"{label:<32}{value}")


@contextmanager
def progress_bar(task: str) -> Iterator[Callable[[int, int], None]]:
    """Gives a `progress(done, total)` for the status line. A log gets a line for every tenth."""
    line, reported = status_line(), 0

    def progress(done: int, total: int) -> None:
        nonlocal reported
        line.advance(done, total)
        if not line.on_terminal and done * 10 // total != reported:
            reported = done * 10 // total
            with line.giving_way():
                note(f"{task}: {done}/{total}")

    before = line.task
    line.begin(task)
    yield progress
    line.begin(before)
