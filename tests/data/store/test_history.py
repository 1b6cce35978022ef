"""One history for a monitor's figures and settings."""

import errno
import os
import tempfile
import time
from pathlib import Path

import pandas as pd
import pytest

from greenshoots.data.monitor.dataset import read_dataset
from greenshoots.data.monitor.definition import Series
from greenshoots.data.store import apply_import, journal
from greenshoots.data.store.importing import add_series
from greenshoots.data.store.undoing import history
from greenshoots.data.support.errors import MonitorError

from ...support.commands import run
from .test_imports import LEVELS, pseudo_monitor, table

NEW = {name: Series(id=name.lower(), label=name, transform="growth", delay_days=9) for name in ("Jobs", "Sales")}
ROWS = pd.concat([table(LEVELS, series=name) for name in NEW])


@pytest.fixture
def folder(tmp_path):
    return pseudo_monitor(tmp_path / "test")


def files(folder):
    return [(folder / name).read_bytes() for name in ("monitor.toml", "vintages.csv")]


def words(folder):
    return [change.words for change in history(folder)]


def test_undo_takes_back_the_last_change_of_either_kind(folder, tmp_path, monkeypatch):
    (release := tmp_path / "release.csv").write_text("month,ip\n2010-01,133\n")
    changes = {
        "import of release.csv": lambda: run("import", folder, release),
        "Output: days until published from 15 to 40, left out in 2003-01 to 2003-03": lambda: run(
            "mend", folder, "--delay", "ip=40", "--leave-out", "ip=2003-01..2003-03"
        ),
        "added the series Jobs, Sales": lambda: add_series(folder, NEW, ROWS),
        "renamed from “Test” to “Albion”": lambda: run("rename", folder, "Albion"),
        "typed": lambda: apply_import(folder, table({"2010-02": 133.5}), description="typed"),
    }
    states = [files(folder)]
    for change in changes.values():
        change()
        states.append(files(folder))
        monkeypatch.setattr(time, "time_ns", lambda: 10**18)  # the next writer's clock is years behind
    assert words(folder) == [*changes][::-1]
    assert "is now “typed”" in run("undo", folder, "--change", "import of release.csv").err
    for said, state in zip(reversed(changes), states[-2::-1], strict=True):
        assert (run("undo", folder).out, files(folder)) == (f"Undone: {said}\n", state)
    assert "no change to undo" in run("undo", folder).err
    for said, state in zip(changes, states[1:], strict=True):
        assert (run("undo", folder, "--redo").out, files(folder)) == (f"Redone: {said}\n", state)


@pytest.mark.parametrize("command", ["import", "mend"])
def test_new_series_go_with_their_figures(folder, command):
    before = files(folder)
    add_series(folder, NEW, ROWS)
    assert (run(command, folder, "--undo").code, files(folder)) == (0, before)


def test_a_series_is_not_taken_from_under_later_figures(folder):
    add_series(folder, NEW, ROWS)
    apply_import(folder, table({"2010-01": 133}, series="jobs"))
    before = files(folder)
    assert ("First undo what came later" in run("mend", folder, "--undo").err, files(folder)) == (True, before)


def test_one_refused_series_leaves_none(folder):
    before = files(folder)
    with pytest.raises(MonitorError, match="log is taken"):
        add_series(folder, NEW, pd.concat([ROWS, table({"2010-01": -1}, series="Sales")]))
    assert (files(folder), words(folder)) == (before, [])


@pytest.mark.parametrize("fault", [OSError(errno.ENOSPC, "No space left"), SystemExit("killed")])
def test_a_fault_between_the_two_files_leaves_nothing_or_one_undo(folder, monkeypatch, fault):
    before, replace_file = files(folder), journal.replace_file

    def failing(path, content):
        if path.name == "vintages.csv":
            raise fault
        replace_file(path, content)

    with monkeypatch.context() as patch:
        patch.setattr(journal, "replace_file", failing)
        with pytest.raises((MonitorError, SystemExit)):
            add_series(folder, NEW, ROWS)
    assert read_dataset(folder).notices == ()
    if isinstance(fault, SystemExit):
        assert run("undo", folder).out == "Undone: added the series Jobs, Sales\n"
    assert (files(folder), words(folder)) == (before, [])


def test_a_full_disk_during_mend_is_named(folder, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    before = files(folder)
    monkeypatch.setattr(Path, "write_bytes", full)
    refused = run("mend", folder, "--delay", "ip=40")
    assert (refused.code, files(folder)) == (2, before)
    assert f"Cannot write to {tempfile.gettempdir()}: {os.strerror(errno.ENOSPC)}" in refused.err
