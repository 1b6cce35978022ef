"""The command that starts the dashboard."""

import gc
from typing import Annotated

from typer import Argument, Option


def serve(
    monitors: Annotated[list[str] | None, Argument(metavar="[MONITOR]...", help="Monitors to list first.")] = None,
    port: Annotated[int | None, Option(min=0, max=65535, help="Default: 8050, or the next free one.")] = None,
    host: Annotated[str, Option(help="The address to listen on.")] = "127.0.0.1",
    no_browser: Annotated[bool, Option("--no-browser", help="Do not open a browser.")] = False,
) -> None:
    """Serve the dashboard."""
    # Importing makes many objects and no garbage; not collecting meanwhile saves a fifth of the start.
    gc.disable()
    from ..server import run

    gc.freeze()
    gc.enable()

    run(monitors or [], host, port, open_browser=not no_browser)
