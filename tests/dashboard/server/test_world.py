import io
import shlex

import pandas as pd
import pytest

from greenshoots.dashboard.briefing.export.documents import KINDS
from greenshoots.dashboard.briefing.world import compose_world
from greenshoots.dashboard.charts.world import news_chart
from greenshoots.dashboard.context.view import View
from greenshoots.dashboard.context.workspace import Workspace
from greenshoots.dashboard.context.world import world_of
from greenshoots.dashboard.server import world as routes
from greenshoots.dashboard.server.app import create_app
from greenshoots.dashboard.wording.world import headline, labels
from greenshoots.data.support import folders
from greenshoots.data.support.errors import MonitorError

from ...model.world.test_board import board, row
from ...support.commands import run
from ...support.world import DAY, SINCE

QUERY = f"?day={DAY}&since={SINCE}"


@pytest.fixture
def workspace(world_folders, tmp_path, monkeypatch):
    monkeypatch.setattr(folders, "BUNDLED", tmp_path)
    monkeypatch.setattr(folders, "saved_folder", lambda: tmp_path)
    monkeypatch.setattr(routes, "_WAIT_SECONDS", 300)
    return Workspace(world_folders)


@pytest.fixture
def get(workspace):
    client = create_app(workspace).server.test_client()
    return lambda file, query=QUERY: client.get(f"/world/{file}{query}")


def test_the_downloads_hold_the_commands_numbers(get, world_folders):
    said = run("board", *world_folders, "--as-of", DAY, "--since", SINCE, "--json").json()
    index, parts, news, cells, table = (
        pd.read_csv(io.BytesIO(get(f"{name}.csv").data), index_col=0)
        for name in ("weakness", "contributions", "weakness-news", "economies", "table")
    )
    assert index["weakness"]["2008-07"] == pytest.approx(said["weakness"])
    assert index.drop(columns=["weakness", "source"]).sum(axis=1).to_numpy() == pytest.approx(index["weakness"])
    assert parts["contribution"].sum() == pytest.approx(said["weakness"])
    assert news["impact"].sum() == pytest.approx(said["weakness"] - said["before"])
    assert cells["Spain"]["2008-07"] == pytest.approx(said["economies"][1]["probability"])
    assert table["phase"]["Germany"].startswith(said["economies"][0]["phase"])
    assert get("economies.png").data.startswith(b"\x89PNG")


@pytest.mark.parametrize("extension", KINDS)
def test_the_briefing_comes_in_every_form(get, extension):
    reply = get(f"briefing.{extension}")
    assert (reply.status_code, reply.mimetype) == (200, KINDS[extension].media_type)
    assert reply.data.startswith({"pdf": b"%PDF", "html": b"<!"}.get(extension, b"PK"))


def test_the_briefings_command_writes_it_again(get, workspace, tmp_path, world_folders, monkeypatch):
    query = f"{QUERY}&span=3&order=chance&history=real-time"
    sheets, view = (
        pd.read_excel(io.BytesIO(get("briefing.xlsx", query).data), None, engine="calamine"),
        View.parse("world", query),
    )
    command = compose_world(world_of(workspace, view).board, view).command
    assert str(world_folders[0].parent) not in command
    monkeypatch.chdir(world_folders[0].parent)
    assert run(*shlex.split(command)[1:], "--out", tmp_path / "again.xlsx").code == 0
    for name, sheet in pd.read_excel(tmp_path / "again.xlsx", None, engine="calamine").items():
        pd.testing.assert_frame_equal(sheet, sheets.pop(name))
    assert not sheets


@pytest.mark.parametrize(
    ("file", "query", "status", "cause"),
    [
        ("table.pdf", "", 404, "table as csv"),
        ("weakness.csv", "?day=soon", 400, "soon"),
        ("weakness.csv", "?day=1990-01-01", 400, "Choose another day"),
        ("progress", "?model=none", 400, "none"),
    ],
)
def test_a_bad_link_says_why(get, file, query, status, cause):
    reply = get(file, query)
    assert reply.status_code == status
    assert cause in reply.text


def test_a_server_starts_unless_every_monitor_is_malformed(economy, world_folders, tmp_path):
    broken = economy.plus(("jobs", "2008-13", "", 1)).write(tmp_path / "broken")
    assert list(Workspace([broken, world_folders[0]]).named) == ["broken", "germany"]
    with pytest.raises(MonitorError, match="2008-13"):
        Workspace([broken])


def test_many_economies_bars_add_up_and_their_labels_differ():
    many = board(*(row("Japan", [k / 20]) for k in range(20)))
    chart = news_chart(many, View(""))
    assert sum(mark.size.sum() for mark in chart.marks) == pytest.approx(100 * (many.weakness - many.before))
    assert (len(chart.y.ticks), len(set(labels(many)))) == (9, 20)
    assert headline(many).endswith("in 9 of 20 monitors.")
