"""Commands that draw from a model."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from greenshoots.dashboard.questions.serialising import records

from .options import Json
from .printing import print_json, print_table, progress_bar


def simulate(
    folder: Annotated[Path, Argument(help="Where to put the new monitor.")],
    seed: Annotated[int, Option(metavar="N", help="The same seed gives the same monitor.")] = 0,
    months: Annotated[int, Option(metavar="N", help="How long a history. Default: as in the paper.")] = 248,
    weekly: Annotated[bool, Option("--weekly", help="Add a weekly series, truck tolls.")] = False,
) -> None:
    """Draw a monitor of 13 euro area indicators from the paper's estimates."""
    from greenshoots.model.simulation.euro_area import write_simulation

    write_simulation(folder, seed, months, weekly=weekly)
    print(f"Wrote a SIMULATED monitor to {folder}")


def monte_carlo(
    replications: Annotated[int, Option(metavar="N", help="Draws for each cell.")] = 1000,
    months: Annotated[int, Option(metavar="N", help="The length of each draw.")] = 200,
    estimated: Annotated[
        bool, Option("--estimated", help="Estimate the parameters of each draw. Much slower.")
    ] = False,
    seed: Annotated[int, Option(metavar="N")] = 0,
    json: Json = False,
) -> None:
    """One step against two, and the gain from more indicators, on simulated data."""
    from greenshoots.model.simulation import monte_carlo as study

    with progress_bar("Cells") as progress:
        table = study.monte_carlo(replications, months, seed, estimated=estimated, progress=progress)
    parameters = "estimated" if estimated else "true"
    if json:
        print_json({"replications": replications, "months": months, "parameters": parameters, "cells": records(table)})
        return
    print(f"SIMULATED: {replications} replications of {months} months, {parameters} parameters")
    print_table(records(table))
