"""What is done differently for a big monitor, tried on a small one with the sizes turned down."""

import gzip
import random
import zipfile

import pandas as pd
import pytest

from greenshoots.data.monitor import vintage_table
from greenshoots.data.monitor.dataset import read_dataset
from greenshoots.data.store import apply_import, journal, last_import, plan_import, planning
from greenshoots.data.store.matching import known_series
from greenshoots.data.store.undoing import step
from greenshoots.data.support import text
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.progress import listening

from .test_imports import LEVELS, pseudo_monitor, table, view


@pytest.fixture(autouse=True)
def everything_is_big(monkeypatch):
    monkeypatch.setattr(journal, "_BIG_BYTES", 0)
    monkeypatch.setattr(text, "_BLOCK_CHARACTERS", 300)
    monkeypatch.setattr(planning, "_QUICK_FIGURES", 0)
    monkeypatch.setattr(vintage_table, "_last_read", None)


def release(number):
    return table({str(pd.Period("2010-01") + number): 133 + number / 8})


def archives(folder):
    return sorted((folder / ".undo").rglob("*.zip"))


@pytest.mark.parametrize("packed", [False, True])
def test_undo_and_redo_give_back_the_very_bytes(tmp_path, packed):
    rng, path = random.Random(0), pseudo_monitor(tmp_path / "test") / "vintages.csv"
    if packed:
        path = path.rename(path.with_suffix(".csv.gz"))
        path.write_bytes(gzip.compress(path.read_bytes()))
    done, undone = [path.read_bytes()], []
    for number in range(40):
        action = rng.choice(["import", *["undo"] * (len(done) > 1), *["redo"] * 2 * bool(undone)])
        if action == "import":
            month = LEVELS.index[number]
            in_place_of_a_pseudo_row = table({month: LEVELS[month]}, f"{month}-28")
            apply_import(path.parent, rng.choice([release(number)] * 2 + [in_place_of_a_pseudo_row]))
            done, undone = [*done, path.read_bytes()], []
        else:
            step(path.parent, "figures", action)
            undone.append(done.pop()) if action == "undo" else done.append(undone.pop())
        assert path.read_bytes() == done[-1]
        assert view(path.parent)[:"2009-12"].to_dict() == LEVELS.to_dict()
    whole = {one: "vintages.csv" in zipfile.ZipFile(one).namelist() for one in archives(path.parent)}
    assert set(whole.values()) == {True, False}
    assert all(is_whole == ("keep" in one.name) for one, is_whole in whole.items())


def test_an_archive_that_would_rebuild_other_bytes_is_refused(tmp_path):
    folder = pseudo_monitor(tmp_path / "test")
    apply_import(folder, release(0))
    with zipfile.ZipFile(archives(folder)[0], "w") as archive:
        for name, content in {"description.txt": "", "shared-bytes.txt": "100", "rest": ""}.items():
            archive.writestr(name, content)
    with pytest.raises(MonitorError, match="damaged"):
        step(folder, "figures", "undo")
    assert view(folder)["2010-01"] == 133


def test_from_preview_to_reopening_the_file_is_parsed_once(tmp_path, monkeypatch):
    folder, parsed, whole = pseudo_monitor(tmp_path / "test"), [], vintage_table._whole
    monkeypatch.setattr(vintage_table, "_whole", lambda *arguments: parsed.append(1) or whole(*arguments))
    assert known_series(folder, {})[0].last_value == LEVELS.iloc[-1]
    plan_import(folder, release(0))
    apply_import(folder, release(0))
    read_dataset(folder)
    assert len(parsed) == 1


def test_an_import_reports_progress_and_can_be_cancelled_at_every_report(tmp_path, monkeypatch):
    shares = []
    with listening(lambda done, total: shares.append(done / total)):
        apply_import(pseudo_monitor(tmp_path / "whole"), table(LEVELS[-1:], "2010-01-05"))
    assert shares[0] < 0.1 < 0.8 < shares[-1] < 1
    assert shares == sorted(shares)
    for reports in range(len(shares)):
        folder, left = pseudo_monitor(tmp_path / str(reports)), [None] * reports
        before = (folder / "vintages.csv").read_bytes()
        monkeypatch.setattr(vintage_table, "_last_read", None)

        def cancel(done, total, left=left):
            if not left:
                raise InterruptedError
            left.pop()

        with listening(cancel), pytest.raises(InterruptedError):
            apply_import(folder, table(LEVELS[-1:], "2010-01-05"))
        assert ((folder / "vintages.csv").read_bytes(), last_import(folder)) == (before, None)


def test_too_many_figures_are_refused_but_only_the_monitors_own_series_count(tmp_path, monkeypatch):
    monkeypatch.setattr(planning, "MOST_FIGURES", 100)
    folder = pseudo_monitor(tmp_path / "test")
    with pytest.raises(MonitorError, match=r"120 figures to import, and the limit is 100 at a time\. Split"):
        apply_import(folder, table(LEVELS))
    assert not apply_import(folder, pd.concat([release(0), table(LEVELS, series="other")])).empty
