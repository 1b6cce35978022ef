import threading
from datetime import date

import pandas as pd
import pytest

from greenshoots.dashboard.context import partial_board
from greenshoots.dashboard.context.background import Limits
from greenshoots.dashboard.context.workspace import Workspace
from greenshoots.data.support.progress import listener
from greenshoots.model import Monitor
from greenshoots.model.world.entry import Entry

from ...support.monitors import small_economy
from ...support.pages import eventually
from ...support.world import DAY, board_of

AS_OF = date.fromisoformat(DAY)


@pytest.mark.parametrize("part", ["identity", "summary", "detail"])
def test_slow_monitors_hold_up_no_other(world_folders, monkeypatch, part):
    released, usual = threading.Event(), getattr(Entry, part)

    def slow(entry, *arguments, **options):
        while entry.key != "euro" and not released.wait(0.01):
            listener()(0, 1)
        return usual(entry, *arguments, **options)

    monkeypatch.setattr(Entry, part, slow)
    monkeypatch.setattr(partial_board, "SLOW_SECONDS", 0.2)
    workspace = Workspace(limits=Limits(long_jobs=2, spare_workers=1, brief_seconds=60))
    try:
        assert eventually(lambda: board_of(world_folders, workspace, 0.1).rows[-1].detail)
        assert [getattr(row, part) for row in board_of(world_folders, workspace, 0).rows[:-1]] == [None, None]
    finally:
        released.set()
    whole = board_of(world_folders, workspace)
    assert [row.error for row in whole.rows] == [""] * 3
    assert whole.weakness == board_of(world_folders).weakness


def test_a_crash_stays_in_its_row(world_folders, monkeypatch):
    usual = Entry.summary
    monkeypatch.setattr(Entry, "summary", lambda one, *a, **k: 1 / 0 if one.key == "spain" else usual(one, *a, **k))
    board = board_of(world_folders, as_of=AS_OF)
    assert ["ZeroDivisionError" in row.error for row in board.rows] == [False, True, False]
    assert board.weights.sum() == pytest.approx(1)


def test_paths_are_the_monitors_own_and_never_look_ahead(world_folders, tmp_path):
    monitor, cut = Monitor.open(world_folders[0]), small_economy(3).until(DAY).write(tmp_path / "cut")
    smoothed, real_time = (board_of([world_folders[0], cut], as_of=AS_OF, real_time=flag) for flag in (False, True))
    history = monitor.as_of(DAY).history["smoothed"].to_numpy()
    assert smoothed.paths[0, : len(history)] == pytest.approx(history, abs=1e-12)
    days = [*pd.date_range("2007-01-01", DAY, freq="ME").date, AS_OF]
    assert real_time.paths[0] == pytest.approx([monitor.as_of(day).probability for day in days], abs=1e-12)
    for found in (smoothed, real_time):
        assert found.paths[0].tolist() == found.paths[1].tolist()


def test_new_figures_replace_the_cached_record(tmp_path):
    economy = small_economy(3)
    early, late = (board_of([economy.until(day).write(tmp_path)], as_of=AS_OF) for day in ("2008-03-31", DAY))
    assert early.weakness != late.weakness == Monitor.open(tmp_path).as_of(DAY).probability
