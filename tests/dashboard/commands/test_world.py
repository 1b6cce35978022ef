import shutil

import pytest
from distributed import LocalCluster

from greenshoots.model.real_time import cluster

from ...support.commands import run
from ...support.world import DAY, SINCE


@pytest.mark.parametrize(("day", "since"), [(DAY, SINCE), ("2009-01-01", "2008-12-01")])
def test_the_board_agrees_with_status_and_its_news_adds_up(world_folders, day, since):
    board = run("board", *world_folders, "--as-of", day, "--since", since, "--json").json()
    assert [one["name"] for one in board["economies"]] == ["Germany", "Spain, made up", "Euro area"]
    for folder, one in zip(world_folders, board["economies"], strict=True):
        status = run("status", folder, "--as-of", day, "--json").json()
        news = run("news", folder, "--from", since, "--to", day, "--json").json()
        assert {name: one[name] for name in status} == status
        assert one["impact"] == pytest.approx(one["weight"] * (news["after"] - news["before"]), abs=1e-12)
    assert board["weakness"] == pytest.approx(sum(one["weight"] * one["probability"] for one in board["economies"]))
    assert board["weakness"] - board["before"] == pytest.approx(sum(one["impact"] for one in board["economies"]))
    assert abs(board["weakness"] - board["before"]) > 1e-4


def test_broken_and_empty_monitors_have_their_rows(world_folders, economy, tmp_path):
    broken = economy.plus(("jobs", "2008-13", "2009-01-01", 1)).write(tmp_path / "broken")
    empty = economy.until("1900").write(tmp_path / "empty")
    outcome = run("board", broken, empty, world_folders[0], tmp_path, "--json")
    board, status = outcome.json(), run("status", world_folders[0], "--json").json()
    assert [one["weight"] for one in board["economies"]] == [0, 0, 1, 0]
    assert (board["as_of"], board["weakness"]) == (status["as_of"], status["probability"])
    assert all(one.keys() == board["economies"][2].keys() for one in board["economies"])
    assert "2008-13" in board["economies"][0]["error"]
    assert "holds no data yet" in outcome.err
    table = run("board", broken, *world_folders, "--as-of", DAY).out
    assert "The weakness index for July 2008 is" in table
    assert [line.split()[0] for line in table.splitlines()[-4:]] == ["Ruritania", "Germany", "Spain", "Euro"]


def test_a_serious_finding_holds_a_monitor_out_from_its_day_until_it_is_let_stand(world_folders, tmp_path):
    spain = shutil.copytree(world_folders[1], tmp_path / "spain")
    with (spain / "vintages.csv").open("a") as file:
        file.write("output,2009-06,2009-07-20,1\n")

    def seen(*options):
        return run("board", world_folders[0], spain, "--json", *options).json()["economies"][1]

    held = seen()
    assert (held["weight"], "mend FOLDER --accept" in held["left_out"]) == (0, True)
    assert (seen("--as-of", DAY)["left_out"], seen("--count-doubted")["left_out"]) == (None, None)
    assert run("mend", spain, "--accept", "output").code == 0
    assert seen()["weight"] > 0


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["nowhere"], "no monitor or folder 'nowhere'"),
        (["--as-of", "1990-01-01"], "before the first data"),
        (["--as-of", "soon"], "soon"),
        (["--as-of", SINCE, "--since", DAY], "News runs forward"),
        (["--model", "swiching"], "switching"),
        (["--refit", "daily"], "no refit policy"),
        (["--jobs", "0"], "1 or more"),
    ],
)
def test_mistakes_are_named(world_folders, arguments, cause):
    outcome = run("board", world_folders[0], *arguments)
    assert (outcome.code, outcome.out) == (2, "")
    assert cause in outcome.err


def test_a_model_without_regimes_gives_nowcasts_and_no_index(world_folders):
    board = run("board", world_folders[0], "--model", "linear", "--as-of", "2007-02-01", "--json").json()
    assert board["weakness"] is None
    assert board["economies"][0]["gdp"]


def test_a_cluster_makes_every_fit_and_changes_nothing(world_folders, new_home, tmp_path, monkeypatch):
    expected = run("board", *world_folders[:2], "--as-of", DAY, "--json").json()
    home, sent, send = new_home(), [], cluster.content_key
    monkeypatch.setattr(cluster, "content_key", lambda: sent.append(1) or send())
    options = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": str(tmp_path), "protocol": "tcp://"}
    with LocalCluster(n_workers=2, threads_per_worker=1, processes=False, **options) as workers:
        outcome = run("board", *world_folders[:2], "--as-of", DAY, "--json", "--scheduler", workers.scheduler_address)
    assert outcome.json() == expected
    assert len(sent) >= len(list((home / "cache" / "fits").iterdir())) >= 4
