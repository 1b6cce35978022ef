"""The command that starts the dashboard."""

import gc
import os
from pathlib import Path
from typing import Annotated

from typer import Argument, Option


def serve(
    monitors: Annotated[list[str] | None, Argument(metavar="[MONITOR]...", help="Monitors to list first.")] = None,
    port: Annotated[int | None, Option(min=0, max=65535, help="Default: 8050, or the next free one.")] = None,
    host: Annotated[str, Option(help="The address to listen on.")] = "127.0.0.1",
    allow_host: Annotated[
        list[str] | None, Option(metavar="NAME", help="A name by which others reach the server. Makes it read-only.")
    ] = None,
    prefix: Annotated[str, Option(metavar="PATH", help="Serve under this path, such as /cycle, behind a proxy.")] = "",
    log: Annotated[
        Path | None, Option(metavar="FILE", help="Log failures and slow jobs here, not on standard error.")
    ] = None,
    no_browser: Annotated[bool, Option("--no-browser", help="Do not open a browser.")] = False,
    watch: Annotated[bool, Option("--watch", help="Also watch the monitors, as the watch command does.")] = False,
) -> None:
    """Serve the dashboard."""
    # Importing makes many objects and no garbage; not collecting meanwhile saves a fifth of the start.
    gc.disable()
    from greenshoots.dashboard.server.access import SECRET_VARIABLE, Access
    from greenshoots.dashboard.server.serving import run

    gc.freeze()
    gc.enable()

    access = Access(host, tuple(allow_host or ()), os.environ.get(SECRET_VARIABLE, ""))
    run(monitors or [], access, port, prefix, log, open_browser=not no_browser, watch=watch)
