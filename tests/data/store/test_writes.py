import errno
import itertools
import os
from concurrent.futures import ThreadPoolExecutor

import pytest

from greenshoots.data.monitor.dataset import read_dataset
from greenshoots.data.store import apply_import, last_import, undo_import
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.folders import known_monitors

from ...support.writers import needs_fork, writers
from .test_imports import LEVELS, pseudo_monitor, table, view


def run_importers(jobs, scratch):
    common = {"action": "import", "description": "killed"}
    with writers(scratch) as run:
        return run(
            [
                common | {"folder": folder, "home": home, "rows": rows.to_dict("list"), "kill_at": step}
                for folder, home, rows, step in jobs
            ]
        )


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
