"""The command line. Commands import what they need when they run, so that `--help` is instant."""

import atexit
import gc
import os
import sys
from contextlib import suppress

import typer

from greenshoots.data.support.errors import MonitorError

from . import (
    analysis,
    downloading,
    editing,
    exporting,
    health,
    managing,
    reading,
    recording,
    scoring,
    serving,
    simulating,
    telling,
    undoing,
    variants,
    what_if,
    world,
)
from .streams import explaining_system_errors, prepare_streams
from .waiting import attended

_OBJECTS_BETWEEN_COLLECTIONS = 50_000

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)

for command in (
    serving.serve,
    analysis.status,
    analysis.explain,
    analysis.history,
    analysis.fit,
    analysis.replay,
    analysis.news,
    what_if.what_if,
    world.board,
    scoring.score,
    variants.draft,
    variants.compare,
    variants.adopt,
    variants.choose,
    variants.worth,
    exporting.export,
    recording.record,
    recording.reproduce,
    telling.watch,
    telling.publish,
    simulating.simulate,
    simulating.monte_carlo,
    reading.read,
    editing.new,
    downloading.add,
    downloading.refresh,
    health.check,
    health.mend,
    undoing.undo,
    managing.rename,
    managing.copy,
    managing.trial,
    managing.delete,
    managing.restore,
):
    app.command()(command)
app.command("import")(editing.import_files)


@app.callback(invoke_without_command=True)
def _serve_by_default(context: typer.Context) -> None:
    """A real-time recession monitor. With no command, it opens the dashboard."""
    if context.invoked_subcommand is None:
        serving.serve()


def main() -> None:
    """Run the command line. A user's mistake prints one message and exits with status 2."""
    # The matrices are tiny: BLAS threads would only spin, and take cores from our own.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # For a server's workers. Otherwise glibc keeps a heap for each of their threads, as large as it ever was.
    os.environ.setdefault("MALLOC_ARENA_MAX", "1")
    # Imports make many objects and no garbage. Searching them, as they load and again at the exit, would be wasted.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)
    prepare_streams()
    try:
        with explaining_system_errors(), attended():
            app(prog_name="greenshoots")
    except MonitorError as error:
        with suppress(OSError):  # it may lead to the same full disk
            print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
