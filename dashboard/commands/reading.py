"""Showing what a file holds, and the options of every command that reads one."""

import csv
import io
import math
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from .printing import note
from .waiting import status_line

if TYPE_CHECKING:
    from greenshoots.data.readers import Reading, ReadOptions

DateOrder = Annotated[
    str | None,
    Option("--date-order", metavar="ORDER", help="dmy or mdy: what 01/02/2011 means, if the file is unclear."),
]
Decimal = Annotated[str | None, Option("--decimal", metavar="MARK", help="The decimal mark: '.' or ','.")]
Encoding = Annotated[str | None, Option("--encoding", metavar="NAME", help="The text's encoding, such as cp1254.")]
Sheet = Annotated[str | None, Option("--sheet", metavar="NAME", help="Read only this sheet of a workbook.")]
FrequencyOption = Annotated[
    str | None,
    Option("--frequency", metavar="NAME", help="daily, weekly, monthly or quarterly: what the dates stand for."),
]
FiscalStart = Annotated[
    str | None, Option("--fiscal-start", metavar="MONTH", help="The first month of the file's fiscal years: april.")
]
FiscalName = Annotated[
    str | None, Option("--fiscal-name", metavar="WHEN", help="start or end: whether FY2012 starts or ends in 2012.")
]
StampAsVintage = Annotated[
    bool, Option("--stamp-as-vintage", help="Date the figures by the day of release written above them.")
]


def read(
    file: Annotated[Path, Argument(metavar="FILE", help="A publisher's download or your own sheet.")],
    date_order: DateOrder = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
    sheet: Sheet = None,
    frequency: FrequencyOption = None,
    fiscal_start: FiscalStart = None,
    fiscal_name: FiscalName = None,
    stamp_as_vintage: StampAsVintage = False,
) -> None:
    """What a file holds, as CSV: series, period, vintage and value."""
    from greenshoots.data.readers import ReadOptions, read_file

    options = ReadOptions(
        date_order, decimal, encoding, sheet, frequency, fiscal_start, fiscal_name, stamp_as_vintage, annual="keep"
    )
    status_line().begin("Reading")
    reading = read_file(file, options=options)
    for notice in reading.notices:
        note(f"Note: {notice}")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # as vintages.csv is, whatever the locale
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(reading.rows.columns)
    # Ids go out exactly as read, even one like =1+1: scripts match on them.
    for *key, value in zip(*(reading.rows[column].tolist() for column in reading.rows), strict=True):
        writer.writerow([*key, "" if math.isnan(value) else repr(value)])


def read_and_tell(files: list[Path], options: "ReadOptions") -> "Reading":
    """What the files hold together, with a note on each doubt."""
    from greenshoots.data.readers.combining import read_files

    status_line().begin("Reading")
    reading = read_files(files, options)
    for notice in reading.notices:
        note(f"Note: {notice}")
    return reading
