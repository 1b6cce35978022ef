import errno
import itertools
import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from greenshoots.data.dataset import read_dataset
from greenshoots.data.errors import MonitorError
from greenshoots.data.folders import known_monitors
from greenshoots.data.store import apply_import, last_import, undo_import

from .test_imports import LEVELS, pseudo_monitor, table, view

# One interpreter forks every importer, since starting one takes far longer than an import.
# An importer with a step kills itself just before that many operations on files.
IMPORTERS = """
import json, os, signal, sys
from pathlib import Path
import pandas as pd
from greenshoots.data.store import apply_import

children = []
for folder, home, rows, step in json.load(sys.stdin):
    if child := os.fork():
        children.append(child)
        continue
    os.environ["GREENSHOOTS_HOME"] = home
    def count(event, arguments):
        global step
        changes = event in ("fsync", "os.rename", "os.mkdir", "os.chmod", "os.remove", "fcntl.flock")
        if changes or (event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR)):
            step -= 1
            if step == 0:
                os.kill(os.getpid(), signal.SIGKILL)
    os.fsync = lambda descriptor: count("fsync", ())
    sys.addaudithook(count)
    apply_import(Path(folder), pd.DataFrame(rows), description="killed")
    os._exit(0)
print(json.dumps([os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) for child in children]))
"""
needs_fork = pytest.mark.skipif(not hasattr(os, "fork"), reason="the importers are forked")


def run_importers(jobs, scratch):
    jobs = [(str(folder), str(home), rows.to_dict("list"), step) for folder, home, rows, step in jobs]
    done = subprocess.run(
        [sys.executable, "-c", IMPORTERS],
        input=json.dumps(jobs),
        capture_output=True,
        text=True,
        check=True,
        env=os.environ | {"TMPDIR": str(scratch)},
    )
    return json.loads(done.stdout)


@needs_fork
def test_an_import_killed_at_any_step_loses_nothing(tmp_path):
    rows = table({"2009-12": 133, "2010-01": 133.5}, "2010-02-12")
    folders = [pseudo_monitor(tmp_path / str(step)) for step in range(30)]
    for folder in folders:
        apply_import(folder, table({"2009-11": 132.5}, "2010-01-20"), description="earlier")
    before = (folders[0] / "vintages.csv").read_bytes()
    codes = run_importers([(folder, tmp_path, rows, step) for step, folder in enumerate(folders, 1)], tmp_path)
    assert set(codes) == {-9, 0}
    after, outcomes = (folders[-1] / "vintages.csv").read_bytes(), set()
    for folder in itertools.compress(folders, codes):
        outcomes.add(((folder / "vintages.csv").read_bytes(), last_import(folder)))
        apply_import(folder, rows)
        assert (folder / "vintages.csv").read_bytes() == after
        undo_import(folder)
        assert (folder / "vintages.csv").read_bytes() == before
    assert outcomes == {(before, "earlier"), (after, "killed")}


@needs_fork
def test_a_killed_copy_of_a_bundled_monitor_is_whole_or_absent(tmp_path, monkeypatch):
    bundled, homes = known_monitors()["euro-area"], [tmp_path / str(step) for step in range(14)]
    run_importers([(bundled, home, table(LEVELS), step) for step, home in enumerate(homes, 1)], tmp_path)
    names = set(known_monitors())
    for home in homes:
        monkeypatch.setenv("GREENSHOOTS_HOME", str(home))
        assert set(known_monitors()) <= names
        assert read_dataset(apply_import(bundled, table(LEVELS)).folder).vintages.days


@pytest.mark.parametrize("workers", [pytest.param("processes", marks=needs_fork), "threads"])
def test_imports_at_once_lose_nothing(tmp_path, workers):
    folder = pseudo_monitor(tmp_path / "test")
    figures = {f"2010-0{month}": 133 + month / 10 for month in range(1, 7)}
    tables = [table({period: value}) for period, value in figures.items()] * 2
    if workers == "threads":
        with ThreadPoolExecutor(6) as pool:
            list(pool.map(lambda rows: apply_import(folder, rows), tables))
    else:
        assert not any(run_importers([(folder, tmp_path, rows, 0) for rows in tables], tmp_path))
    assert view(folder).to_dict() == LEVELS.to_dict() | figures
    assert len((folder / "vintages.csv").read_text().splitlines()) == 127


@pytest.mark.parametrize("code", [errno.ENOSPC, errno.EROFS])
def test_a_full_or_read_only_disk_is_explained(tmp_path, monkeypatch, code):
    def fail(_):
        raise OSError(code, os.strerror(code))

    folder = pseudo_monitor(tmp_path / "test")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(MonitorError, match=os.strerror(code)):
        apply_import(folder, table({"2010-01": 133}))
    assert view(folder).to_dict() == LEVELS.to_dict()
    assert not list(folder.rglob("*.draft"))
