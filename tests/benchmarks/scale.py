import json
import tempfile
from pathlib import Path

from ..support.monitors import wide_economy
from .engine import timed_command
from .timing import empty_home


def scale():
    """whole commands on simulated monitors, at the usual size and at several times it"""
    cases = [
        ("fit", 10, 420, 1, 0.0), ("fit", 10, 4200, 1, 0.0), ("fit", 100, 420, 1, 0.0),
        ("fit", 100, 700, 1, 0.0), ("fit", 100, 700, 1, 0.02),
        ("replay", 10, 700, 60, 0.0), ("replay", 10, 700, 600, 0.0),
    ]  # fmt: skip
    timed_command("fit", "brazil")  # compiled code is not what is timed
    for command, series, months, vintages, holes in cases:
        with tempfile.TemporaryDirectory() as folder, empty_home():
            wide_economy(series, months, vintages, holes).write(Path(folder))
            out, elapsed, peak = timed_command(command, folder, *["--json"] * (command == "fit"))
        assert command != "fit" or json.loads(out)["converged"]
        yield (
            f"{command}, {series} series, {months} months, {vintages} vintages, {holes:.0%} holes: {elapsed:.1f} s, "
            f"{peak:.0f} MB"
        )


BENCHMARKS = {"scale": scale}
