"""Results to standard output; progress and warnings to standard error."""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from greenshoots.dashboard.questions.serialising import Fields, as_csv, as_json, plain
from greenshoots.data.support.progress import listening

from .waiting import status_line

if TYPE_CHECKING:
    import pandas as pd

    from greenshoots.dashboard.questions.footing import Footing


def note(message: str) -> None:
    """Write a line to standard error, apart from the results."""
    print(message, file=sys.stderr)


def note_caveats(footing: "Footing") -> None:
    """Note what a result rests on, and any warnings."""
    from greenshoots.dashboard.wording.formats import BASIS, no_probability

    if footing.basis != "true vintages":
        note(f"Note: {BASIS[footing.basis]}.")
    if not footing.has_probability:
        note(f"Note: {no_probability()}")
    for warning in footing.warnings:
        note(f"Warning: {warning}")


def print_heading(footing: "Footing") -> None:
    """The economy and the day, and whether the figures are other than those that people then had."""
    from greenshoots.dashboard.wording.hindsight import is_rerun, said

    rerun = f": what the model {said(footing.basis)}" * is_rerun(footing)
    print(f"{footing.definition.name}, as of {footing.as_of}{rerun}")


def print_json(fields: Fields | list[Fields]) -> None:
    """Print indented JSON, with null for NaN, and days and periods as text."""
    print(as_json(fields))


def print_csv(table: "pd.DataFrame") -> None:
    """Print the table and its index."""
    print(as_csv(table), end="")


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
    for row in plain(list(rows)):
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


@contextmanager
def working(task: str) -> Iterator[None]:
    """A `progress_bar` that follows whatever reports its progress within."""
    with progress_bar(task) as progress, listening(progress):
        yield
