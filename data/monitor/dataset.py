"""A monitor's two files, read and checked against each other."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import numpy as np

from greenshoots.data.calendar.periods import is_in_future, period_name
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.folders import DEFINITION_FILE
from greenshoots.data.support.messages import Message, command

from .definition import Definition, Series, read_definition
from .rows import Row, Rows, day_number
from .shipped import shipped_notice
from .vintage_file import COLUMNS, read_rows
from .vintages import Basis, Vintages

VINTAGE_FILES = ("vintages.csv", "vintages.csv.gz")
MONTHS_FOR_A_MODEL = 48  # and for a series that moves only the outlook
MONTHS_FOR_A_SERIES = 24
_TELLS_CONSTANT = 8  # fewer equal figures than this can be chance


class NoDataError(MonitorError):
    """The monitor is defined, but nothing has been published into it."""


@dataclass(frozen=True, eq=False)
class Dataset:
    """A monitor's definition and vintages, with notices about any doubtful rows.

    Series that are `dropped` are in neither, so no model or page has to know of them. Nor is an optional weekly or
    daily series before its first download.
    """

    definition: Definition
    vintages: Vintages
    notices: tuple[str, ...] = ()
    dropped: tuple[Series, ...] = ()

    def basis(self, day: date, ids: Sequence[str]) -> Basis:
        """What these series rest on up to `day`: true vintages, pseudo real time, a mix, or a simulation."""
        if self.definition.simulated:
            return "simulated"
        return self.vintages.basis(day, ids)

    def only(self, ids: Collection[str]) -> "Dataset":
        """The same monitor with no other series than these."""
        series, rows = [one for one in self.definition.series if one.id in ids], self.vintages.rows
        return assemble(self.definition.model_copy(update={"series": series}), rows.where(rows.are_of(ids)))


def read_dataset(folder: Path) -> Dataset:
    """Read a monitor's folder. Raises `NoDataError` if it has no figures, and `MonitorError` for any other fault."""
    definition = read_definition(folder / DEFINITION_FILE)
    path = _vintage_file(folder)
    rows, notices = read_rows(path, definition)
    if not rows and not notices:
        raise NoDataError(
            path,
            " holds no data yet. Download them with ",
            command("refresh"),
            ", add a file with ",
            command("import"),
            ", or try ",
            command("simulate"),
            ".",
        )
    newer = shipped_notice(folder, definition, rows)
    dataset = assemble(definition, rows, [*notices, newer] if newer else notices)
    definition, vintages = dataset.definition, dataset.vintages
    present = rows.series(with_a_value=True)
    for series in definition.series:
        if series.id not in present and not series.optional:
            raise MonitorError(
                "Series ",
                series,
                " has no rows with a value in ",
                path,
                f". Add its figures, correct its id, or remove it from {DEFINITION_FILE}.",
            )
    if not vintages.days:
        raise MonitorError("No figure in ", path, f" is in use. Check the ids and what {DEFINITION_FILE} leaves out.")
    latest = vintages.as_of(vintages.days[-1])
    for series in definition.series:
        values = latest.spread(series.id, series.step)
        values, figures = values[~np.isnan(values)], latest.months(series.id).size
        if not values.size and (series.reshaped or series.leave_out) and series.id in present:
            raise MonitorError(
                "Series ",
                series,
                f" has no figure left after its mends. Check what {DEFINITION_FILE} leaves out and says it is given "
                "as, or drop the series.",
            )
        if figures >= _TELLS_CONSTANT and is_constant(values):
            after = "" if series.transform == "none" else f' after transform "{series.transform}"'
            raise MonitorError(
                "Series ",
                series,
                f" is constant{after}, so it says nothing about the cycle. Check its rows in ",
                path,
                f", or remove it from {DEFINITION_FILE}.",
            )
    return dataset


def assemble(definition: Definition, rows: Iterable[Row], notices: Sequence[str] = ()) -> Dataset:
    """The dataset of a definition and its rows, which need not be on disk."""
    rows = Rows.of(rows)
    dropped = {series.id: series for series in definition.series if series.dropped}
    if absent := dropped.keys() | _awaited(definition, rows):
        definition = definition.model_copy(update={"series": [s for s in definition.series if s.id not in absent]})
        rows = rows.where(~rows.are_of(dropped))
    # Neither a year mistyped in the file nor a long delay must become the headline day.
    days = np.unique(rows.table["day"]).astype("datetime64[D]").tolist()
    future = [] if definition.simulated else [day_number(day) for day in days if is_in_future(day)]
    misdated = list(rows.where(np.isin(rows.table["day"], future)))
    firsts = {row.dated: row for row in reversed(misdated)}.values()
    notices = [*notices, *(_in_the_future(definition[row.series], row) for row in firsts)]
    vintages = Vintages(definition.series, rows, misdated, definition.holidays)
    return Dataset(definition, vintages, tuple(notices), tuple(dropped.values()))


def _awaited(definition: Definition, rows: Rows) -> set[str]:
    """The weekly and daily extras that only a refresh can fill. Offline they would be empty rows in every result."""
    extras = {one.id for one in definition.series if one.intramonthly and one.optional and one.source}
    return extras and extras - rows.series() - {definition.target}


def _in_the_future(series: Series, row: Row) -> Message:
    if row.dated:
        return Message(series, f" has a figure dated {row.vintage}, which is in the future. Correct that vintage.")
    return Message(
        series,
        f" for {period_name(row.period, series.frequency)} is not used before {row.vintage}, since its delay is "
        f"{series.delay_days} days. If it is out already, shorten the delay or import it again.",
    )


def is_constant(values: np.typing.NDArray[np.float64]) -> bool:
    """Whether the values, which must hold no NaN, differ only by rounding."""
    return bool(np.ptp(values) <= 1e-9 * np.abs(values).max())


def _vintage_file(folder: Path) -> Path:
    found = [folder / name for name in VINTAGE_FILES if (folder / name).exists()]
    if not found:
        raise NoDataError(folder, f" has no vintages.csv. Add one with the columns {','.join(COLUMNS)}.")
    if len(found) > 1:
        raise MonitorError(folder, f" has both {' and '.join(VINTAGE_FILES)}. Keep only the current one.")
    return found[0]
