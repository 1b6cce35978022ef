import errno
import os
from pathlib import Path

import pytest

from greenshoots.data.store import apply_import, last_import
from greenshoots.data.store.undoing import next_change, step
from greenshoots.data.support import file_retries as sharing
from greenshoots.data.support.errors import MonitorError

from ...support.commands import run
from .test_imports import pseudo_monitor, table, view


@pytest.fixture
def folder(tmp_path):
    folder = pseudo_monitor(tmp_path / "test")
    apply_import(folder, table({"2010-01": 133}), description="mine")
    return folder


def test_a_named_undo_spares_a_colleagues_import_and_a_bare_one_can_be_redone(folder):
    apply_import(folder, table({"2010-02": 133.5}), description="theirs")
    both = (folder / "vintages.csv").read_bytes()
    refused = run("import", folder, "--undo", "--change", "mine")
    assert (refused.code, "is now “theirs”" in refused.err, (folder / "vintages.csv").read_bytes()) == (2, True, both)
    said = [run("import", folder, option).out for option in ("--undo", "--undo", "--redo", "--redo")]
    assert said == ["Undone: theirs\n", "Undone: mine\n", "Redone: mine\n", "Redone: theirs\n"]
    assert (folder / "vintages.csv").read_bytes() == both
    assert "no import to redo" in run("import", folder, "--redo").err
    assert [run("import", folder, *options).code for options in (["--undo", "--redo"], ["--change", "mine"])] == [2, 2]


def test_what_was_undone_outlasts_a_later_import(folder):
    step(folder, "figures", "undo")
    apply_import(folder, table({"2010-01": 133.5}), description="later")
    assert "first undo what came later" in run("import", folder, "--redo").err
    step(folder, "figures", "undo")
    assert run("import", folder, "--redo", "--change", "mine").out == "Redone: mine\n"
    assert view(folder)["2010-01"] == 133


def test_settings_are_redone_and_figures_that_need_them_wait(folder):
    assert run("mend", folder, "--missing", "ip=-999").code == 0
    mended = (folder / "monitor.toml").read_bytes()
    apply_import(folder, table({"2010-02": -999}), description="coded")
    assert [run(command, folder, "--undo").code for command in ("import", "mend")] == [0, 0]
    assert "would not open" in run("import", folder, "--redo").err
    assert run("mend", folder, "--redo").out == "Redone: --missing ip=-999\n"
    assert (folder / "monitor.toml").read_bytes() == mended
    assert run("import", folder, "--redo").out == "Redone: coded\n"


def test_an_archive_damaged_anywhere_is_explained_or_still_right(tmp_path):
    folder = pseudo_monitor(tmp_path / "test")
    stored = folder / "vintages.csv"
    before = stored.read_bytes()
    apply_import(folder, table({"2010-01": 133}))
    (archive,) = (folder / ".undo").iterdir()
    whole, after, refusals = archive.read_bytes(), stored.read_bytes(), []
    flipped = [whole[:k] + bytes([whole[k] ^ 0x0D]) + whole[k + 1 :] for k in range(0, len(whole), 7)]
    for damaged in (b"", whole[:200], *flipped):
        archive.write_bytes(damaged)
        stored.write_bytes(after)
        try:
            step(folder, "figures", "undo")
            assert stored.read_bytes() == before
        except MonitorError as error:
            refusals.append(("is damaged" in str(error), stored.read_bytes()))
    assert set(refusals) == {(True, after)}
    archive.write_bytes(b"")
    stored.write_bytes(after)
    with pytest.raises(MonitorError, match="damaged"):
        next_change(folder, "figures", "undo")


@pytest.mark.parametrize("refusals", [3, 1000])
def test_a_file_that_windows_holds_open_is_waited_for_or_named(folder, monkeypatch, refusals):
    left, replace = iter(range(refusals)), os.replace

    def held_open(draft, target):
        if Path(target).name == "vintages.csv" and next(left, None) is not None:
            raise PermissionError(errno.EACCES, "Access is denied")
        replace(draft, target)

    monkeypatch.setattr(os, "replace", held_open)
    monkeypatch.setattr(sharing, "_PAUSES", [0] * 8)
    if refusals == 3:
        apply_import(folder, table({"2010-02": 133.5}), description="next")
    else:
        with pytest.raises(MonitorError, match=r"vintages.csv cannot be replaced.*Excel"):
            apply_import(folder, table({"2010-02": 133.5}), description="next")
    assert (last_import(folder), "2010-02" in view(folder)) == (("next", True) if refusals == 3 else ("mine", False))
    assert not list(folder.rglob("*.draft"))
