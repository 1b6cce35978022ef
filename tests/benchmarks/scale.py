import json
import tempfile
from pathlib import Path

from ..support.monitors import wide_economy
from .engine import timed_command
from .timing import empty_home


def scale():
    """whole commands on simulated monitors, at the usual size and at several times it"""
    cases = [
        ("fit", 10, 0, 420, 1, 0.0), ("fit", 10, 0, 4200, 1, 0.0), ("fit", 100, 0, 700, 1, 0.02),
        ("status", 4, 10, 420, 1, 0.0), ("fit", 200, 40, 420, 1, 0.0), ("fit", 800, 200, 420, 1, 0.0),
        ("replay", 10, 0, 700, 60, 0.0), ("replay", 10, 0, 700, 600, 0.0),
    ]  # fmt: skip
    timed_command("fit", "brazil")  # compiled code is not what is timed
    for command, series, quarterly, months, vintages, holes in cases:
        with tempfile.TemporaryDirectory() as folder, empty_home():
            wide_economy(series, months, vintages, holes, quarterly).write(Path(folder))
            out, elapsed, peak = timed_command(command, folder, *["--json"] * (command == "fit"))
        assert command != "fit" or json.loads(out)["converged"]
        yield (
            f"{command}, {series} monthly and {quarterly} quarterly series, {months} months, {vintages} vintages, "
            f"{holes:.0%} holes: {elapsed:.1f} s, {peak:.0f} MB"
        )


BENCHMARKS = {"scale": scale}
