"""What was said stays on record, whatever becomes of the data."""

import pytest

from greenshoots.dashboard.charts.catalogue import CHARTS
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.context.view import View
from greenshoots.dashboard.context.workspace import Workspace
from greenshoots.dashboard.pages import on_record
from greenshoots.dashboard.server.app import create_app
from greenshoots.data.store import record

from ...support.commands import run
from ...support.publishers import publishers as publishers

DAY = "2008-12-15"


@pytest.fixture
def log(tmp_path, monkeypatch):
    """An empty log, while fits stay shared."""
    monkeypatch.setattr(record, "record_file", lambda: tmp_path / "record.jsonl")
    return tmp_path / "record.jsonl"


@pytest.fixture
def folder(economy, tmp_path):
    return economy.until("2008-12-31").write(tmp_path / "land")


def export(folder, *options):
    return run("export", folder, "--out", folder.parent / "board.xlsx", "--chart", "none", "--as-of", DAY, *options)


def drawn(folder, draw, **query):
    context = PageContext(Workspace([str(folder)]), View("real-time", tuple(({"zoom": "all"} | query).items())))
    try:
        return draw(context)
    finally:
        context.workspace.background.stop()


def overlaid(folder, **query):
    marks = drawn(folder, CHARTS["real-time"], **query).marks
    return [(str(x), y) for mark in marks if mark.name == "What we said" for x, y in zip(mark.x, mark.y, strict=True)]


def test_an_export_stays_on_record_when_the_data_are_corrected(folder, log):
    before, status = set(folder.iterdir()), run("status", folder, "--as-of", DAY, "--json").json()
    assert export(folder).code == 0
    (said,) = run("record", folder, "--json").json()
    fields = ("as_of", "month", "probability", "latest_month", "latest_probability", "phase", "basis")
    assert [said[name] for name in fields] == [status[name] for name in fields]
    assert said["gdp"] == {row["quarter"]: row["mean"] for row in status["gdp"]}
    assert (said["file"], f"--as-of {DAY}" in said["command"], set(folder.iterdir())) == ("board.xlsx", True, before)
    assert "'Nothing'" in str(drawn(folder, on_record.card, said="on"))

    with (folder / "vintages.csv").open("a") as file:
        file.write("jobs,2008-10,2008-12-14,3\n")
    assert run("status", folder, "--as-of", DAY, "--json").json()["latest_probability"] != said["latest_probability"]
    assert overlaid(folder, said="on") == [(DAY, said["latest_probability"])]
    assert "'Data or settings'" in str(drawn(folder, on_record.card, said="on"))
    assert overlaid(folder) == overlaid(folder, said="on", day="2008-12-14") == []


def test_a_download_is_recorded_after_a_torn_line_and_for_its_own_monitor(folder, log, economy_folder):
    log.write_bytes(b'{"written":"2026-')
    workspace = Workspace([str(folder)])
    try:
        client = create_app(workspace).server.test_client()
        while (status := client.get(f"/briefing.xlsx?day={DAY}").status_code) == 503:
            pass
    finally:
        workspace.background.stop()
    listed = run("record", folder)
    assert (status, listed.csv()[["occasion", "as_of", "quarter"]].values.tolist()) == (
        200,
        [["export", DAY, "2008Q4"]],
    )
    assert "1 of the lines" in listed.err
    assert run("record", economy_folder).csv().empty


def test_a_log_that_cannot_be_written_costs_no_briefing(folder, log):
    log.mkdir()
    outcome = export(folder)
    assert (outcome.code, "This export is not on record" in outcome.err) == (0, True)


def test_each_refresh_is_recorded(economy, tmp_path, log, publishers, monkeypatch):
    monkeypatch.setenv("FRED_API_KEY", "key")
    rows = economy.until("2008-12-31").rows.dropna().query("series == 'jobs'")
    publishers.fred["jobs"] = [(f"{row.period}-01", row.vintage, row.value) for row in rows.itertuples()]
    folder = economy.with_series("jobs", source="alfred:jobs").until("2008-10-31").write(tmp_path / "land")
    assert [run("refresh", folder).code for _ in range(2)] == [0, 0]
    status, said = run("status", folder, "--json").json(), run("record", folder, "--json").json()
    assert status["as_of"] > "2008-10-31"
    assert [(one["occasion"], one["as_of"], one["probability"]) for one in said] == [
        ("refresh", status["as_of"], status["probability"])
    ] * 2
