"""The set-up script, short of installing: which versions it asks for, and when it asks again."""

import runpy
import shutil
import tomllib

import pytest
from packaging.requirements import Requirement

from .support.reference import ROOT

COMPUTERS = [
    ("win32", "AMD64", (3, 11)),
    ("win32", "AMD64", (3, 15)),
    ("darwin", "x86_64", (3, 13)),
    ("darwin", "arm64", (3, 14)),
]


@pytest.fixture
def start(tmp_path):
    """Its globals, in a copy of the files it reads."""
    for name in ("start.py", "pins.txt", "pyproject.toml"):
        shutil.copy(ROOT / name, tmp_path)
    return runpy.run_path(str(tmp_path / "start.py"))["main"].__globals__


@pytest.mark.parametrize("computer", COMPUTERS, ids=str)
def test_every_dependency_has_a_pin_that_it_allows(start, computer):
    pins = dict(line.lower().replace("_", "-").split("==") for line in start["pins_for"](*computer).split())
    needs = map(Requirement, tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"])
    assert [str(need) for need in needs if pins[need.name.lower()] not in need.specifier] == []
    assert (pins["numba"] == "0.62.1") == (computer[1] == "x86_64")


@pytest.mark.parametrize("computer", [("win32", "AMD64", (3, 10)), ("darwin", "x86_64", (3, 14))], ids=str)
def test_a_python_without_wheels_is_told_which_to_get(start, computer):
    with pytest.raises(SystemExit, match=r"needs 3\.11"):
        start["pins_for"](*computer)


def test_it_installs_once_and_again_after_a_change_or_a_failure(start, tmp_path):
    (tmp_path / ".venv").mkdir()
    asked = []

    def pip(command, _):
        asked.append(command[-1])
        if len(asked) == 1:
            raise SystemExit("no network")

    start.update(_ask_environment=lambda _: ["3", "12"], _must=pip)
    with pytest.raises(SystemExit):
        start["install"](dev=False)
    for dev in (False, False, True, True, False):
        start["install"](dev)
    with (tmp_path / "pins.txt").open("a") as pins:
        pins.write("another==1\n")
    start["install"](dev=False)
    assert asked == [".", ".", ".[dev]", "."]
