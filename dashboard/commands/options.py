"""Arguments that several commands share."""

from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from .waiting import follow_the_model

if TYPE_CHECKING:
    from greenshoots.model import Monitor

DEFAULT_MODEL = "switching"  # the registry's MAIN_MODEL, which would make `--help` wait for pandas

MonitorName = Annotated[str, Argument(metavar="MONITOR", help="A monitor's folder, or a name such as us or brazil.")]
AsOf = Annotated[str | None, Option("--as-of", metavar="DAY", help="Use only what was published by this day.")]
Model = Annotated[
    str,
    Option(
        metavar="NAME",
        help="switching, two-regime, linear, two-step, univariate, leading, stacked or two-cycle; "
        "options follow a colon.",
    ),
]
RefitPolicy = Annotated[str | None, Option("--refit", metavar="POLICY", help="every, month, quarter or year.")]
Plain = Annotated[bool, Option("--plain", help="The paper's Gaussian model, without the robust recipe.")]
Json = Annotated[bool, Option("--json", help="Print JSON instead of a table.")]
From = Annotated[str | None, Option("--from", metavar="DAY", help="The first day.")]
To = Annotated[str | None, Option("--to", metavar="DAY", help="The last day.")]
Scheduler = Annotated[str | None, Option(metavar="ADDRESS", help="Estimate on this Dask cluster.")]
Jobs = Annotated[int | None, Option(metavar="N", help="Parallel jobs. Default: one per core.")]
Settings = Annotated[
    list[str] | None,
    Option(
        "--set",
        metavar="ID[@PERIOD]=VALUE",
        help="A figure after its transform: the next release, or that of any period. Repeat for several.",
    ),
]
Published = Annotated[
    list[str] | None,
    Option(metavar="ID[@PERIOD]=VALUE", help="The same as its headline states it: payrolls=-275 is 275,000 jobs lost."),
]
By = Annotated[str, Option(metavar="NAME", help="Who makes it, for the record. Default: the login name.")]
Reason = Annotated[str, Option(metavar="TEXT", help="Why, for the record.")]
ReadyPath = Annotated[
    str | None,
    Option("--path", metavar="PATH", help="For every other series: repeat:3, normal:2009-06 or replay:2008-09."),
]


def open_monitor(name: str, model: str, refit: str | None, plain: bool) -> "Monitor":
    """The monitor that a command's arguments describe. Without `--plain`, its own setting of `robust` holds."""
    from greenshoots.model import Monitor

    follow_the_model()
    return Monitor.open(name, model=model, refit=refit, robust=False if plain else None)
