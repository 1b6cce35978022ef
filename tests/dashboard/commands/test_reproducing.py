"""What was said comes back, whatever becomes of the monitor."""

import json
import re
import shutil

import pandas as pd
import pytest

from greenshoots.dashboard.context import on_record
from greenshoots.dashboard.context.workspace import Workspace
from greenshoots.dashboard.notebook import export
from greenshoots.dashboard.server.access import Access
from greenshoots.dashboard.server.app import create_app
from greenshoots.data.store import record, snapshots
from greenshoots.data.support.folders import BUNDLED
from greenshoots.model import Monitor, MonitorError

from ...support.briefings import pages_of
from ...support.commands import run

DAY = "2008-10-20"


@pytest.fixture
def exported(economy, tmp_path, new_home):
    new_home()
    folder, out = economy.until("2008-12-31").write(tmp_path / "monitor"), tmp_path / "first.xlsx"
    options = ["--as-of", DAY, "--set", "jobs=-1", "--text", "comment=Mine.", "--by", "Research", "--reason", "Board"]
    assert run("export", folder, "--out", out, *options).code == 0
    return folder, pages_of(out), re.search(r"greenshoots reproduce (\S+)", pages_of(out)[0])[1]


def test_a_briefing_comes_back_after_any_change(exported, tmp_path):
    folder, pages, printed = exported
    said = run("status", folder, "--as-of", DAY, "--json").json()
    (late := tmp_path / "late.csv").write_text("series,period,vintage,value\njobs,2008-08,2008-10-01,-3")
    changes = [("mend", "--drop", "mood"), ("import", late), ("undo",), ("rename", "Other")]
    assert [run(command, folder, *options).code for command, *options in changes] == [0] * 4
    assert run("status", folder, "--as-of", DAY, "--json").json()["probability"] != said["probability"]
    shutil.rmtree(record.record_file().parent / "cache")
    shutil.rmtree(folder)
    found = run("reproduce", printed, "--json", "--out", tmp_path / "again.xlsx").json()
    assert {key: found[key] for key in said} == said
    assert [found[key] for key in ("matches", "briefing_matches", "software_changed")] == [True, True, False]
    assert (found["recorded"]["by"], found["recorded"]["reason"]) == ("Research", "Board")
    assert pages_of(tmp_path / "again.xlsx") == pages


def test_a_difference_a_damaged_snapshot_and_an_old_line_are_each_told(exported, tmp_path, monkeypatch):
    folder, _, printed = exported
    log, line = record.record_file(), json.loads(record.record_file().read_text())
    log.write_text(json.dumps(line | {"probability": 0.5, "version": "0.0"}))
    outcome = run("reproduce", printed, "--out", tmp_path / "again.xlsx")
    assert re.search(r"do not match: probability\..*probability +0\.500000 +0\.\d+", outcome.out, re.DOTALL)
    assert f"from 0.0 to {on_record.version()}" in outcome.err
    assert printed not in pages_of(tmp_path / "again.xlsx")[0]
    next((log.parent / "snapshots").rglob("*.gz")).write_bytes(b"")
    assert "missing or damaged" in run("reproduce", printed).err
    log.write_text(json.dumps({key: one for key, one in line.items() if key not in ("id", "snapshot", "briefing")}))
    (old,) = run("record", folder, "--json").json()
    assert run("reproduce", old["id"], "--json").json()["matches"]
    run("mend", folder, "--drop", "mood")
    assert "have changed since" in run("reproduce", old["id"]).err
    assert "no line with the id" in run("reproduce", printed).err


def test_a_snapshot_costs_only_what_is_new(new_home):
    store, files = new_home() / "snapshots", snapshots.files_of(BUNDLED / "us")
    snapshots.keep_snapshot(files)
    first = set(store.rglob("*.gz"))
    files["vintages.csv"] = files["vintages.csv"].replace(b"\nip,1990-01,", b"\nip,1989-01,,1\r\nip,1990-01,")
    assert snapshots.read_snapshot(snapshots.keep_snapshot(files)) == files
    assert len(set(store.rglob("*.gz")) - first) == 2 < len(first) - 4


def test_a_readers_download_is_not_on_record(economy, tmp_path):
    workspace = Workspace([folder := economy.until(DAY).write(tmp_path / "monitor")])
    client = create_app(workspace, Access(names=("cycle.example.org",))).server.test_client()
    while (reply := client.get("/briefing.html")).status_code == 503:
        pass
    workspace.background.stop()
    assert ("not on record" in reply.text, run("record", folder, "--json").json()) == (True, [])


@pytest.mark.parametrize("by_dates", [False, True])
def test_a_frame_makes_the_monitor_that_a_file_would(economy_folder, tmp_path, by_dates):
    frame = 100 * (Monitor.open(economy_folder).as_of("2007-12-31").data[["gdp", "output", "jobs"]] / 100 + 1).cumprod()
    frame = frame.to_timestamp() if by_dates else frame
    frame.rename_axis("date").to_csv(tmp_path / "frame.csv")
    assert run("new", tmp_path / "filed", tmp_path / "frame.csv", "--name", "Mine").code == 0
    monitor, filed = Monitor.from_frame(frame, name="Mine"), Monitor.open(tmp_path / "filed")
    assert (monitor.definition, monitor.definition.target) == (filed.definition, "gdp")
    assert monitor.as_of().probability == filed.as_of().probability
    for wrong, fault in ((frame.reset_index(drop=True), "by dates"), (frame.assign(note="a"), "more than numbers")):
        with pytest.raises(MonitorError, match=fault):
            Monitor.from_frame(wrong)


def test_a_notebook_adds_a_release_saves_and_exports(economy, tmp_path):
    monitor = Monitor.open(folder := economy.until(DAY).write(tmp_path / "monitor"))
    period = monitor.as_of(DAY).upcoming["period"]["jobs"]
    release = pd.DataFrame({"jobs": [-0.5]}, pd.PeriodIndex([period], freq="M"))
    later = monitor.with_release(release, vintage="2008-10-31")
    assert later.as_of().probability == pytest.approx(monitor.as_of("2008-10-31").what_if(jobs=-0.5).probability)
    assert Monitor.open(later.save(tmp_path / "later")).as_of().probability == later.as_of().probability
    assert Monitor.open(folder).days == monitor.days
    assert (
        run("reproduce", export(later, tmp_path / "a.xlsx"), "--json").json()["probability"]
        == later.as_of().probability
    )
    with pytest.raises(MonitorError, match="already exists"):
        later.save(folder)
    with pytest.raises(MonitorError, match="no series"):
        monitor.with_release(release.assign(rain=1.0), vintage="2008-10-31")
