"""Commands that draw from a model."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option


def simulate(
    folder: Annotated[Path, Argument(help="Where to put the new monitor.")],
    seed: Annotated[int, Option(metavar="N", help="The same seed gives the same monitor.")] = 0,
    months: Annotated[int, Option(metavar="N", help="How long a history. Default: as in the paper.")] = 248,
) -> None:
    """Draw a monitor of 13 euro area indicators from the paper's estimates."""
    from ...model.simulation import write_simulation

    write_simulation(folder, seed, months)
    print(f"Wrote a SIMULATED monitor to {folder}")
