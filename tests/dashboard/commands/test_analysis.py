import socket
import subprocess
import sys

import pytest

from ...support.commands import run

DAY = "2008-07-10"


def test_every_command_gives_the_same_probability_for_a_day(economy_folder):
    status = run("status", economy_folder, "--as-of", DAY, "--json").json()
    replay = run("replay", economy_folder, "--from", DAY, "--to", DAY, "--jobs", 1).csv()
    news = run("news", economy_folder, "--from", "2008-06-01", "--to", DAY, "--json").json()
    scenario = run("what-if", economy_folder, "--as-of", DAY, "--set", "jobs=0.5", "--set", "mood=60", "--json").json()
    history = run("history", economy_folder, "--as-of", DAY).csv()

    assert list(replay) == ["vintage", "month", "probability", "latest_month", "latest_probability", "phase", "basis"]
    assert replay.to_dict("records") == [pytest.approx({name: status.get(name, DAY) for name in replay}, abs=1e-12)]
    assert status["probability"] == news["after"] == scenario["baseline"] > scenario["probability"]
    assert list(history) == ["month", "filtered", "smoothed", "factor", "basis"]
    assert history.iloc[-1][["month", "filtered"]].tolist() == [
        "2008-06",
        pytest.approx(status["latest_probability"], abs=1e-12),
    ]
    assert [row["quarter"] for row in status["gdp"]] == ["2008Q2", "2008Q3", "2008Q4"]
    assert scenario["gdp"][1]["mean"] > status["gdp"][1]["mean"]
    assert sum(row["impact"] for row in news["contributions"]) == pytest.approx(
        news["after"] - news["before"], abs=1e-9
    )
    assert {row["kind"]: "actual" in row for row in news["contributions"]} == {"revision": False, "release": True}


def test_fit(economy_folder):
    fit = run("fit", economy_folder, "--plain", "--json").json()
    assert fit["converged"] is True
    assert fit["means"]["recession"] < -1 < 0 < fit["means"]["expansion"]
    assert 0.8 < fit["stay"]["recession"] < fit["stay"]["expansion"] < 1
    assert (
        set(fit["loadings"])
        == set(fit["standard_errors"]["loadings"])
        == {"gdp", "flash", "output", "jobs", "sales", "mood"}
    )
    assert (
        fit["log_likelihood"]
        != run("fit", economy_folder, "--plain", "--as-of", "2012-05-01", "--json").json()["log_likelihood"]
    )


@pytest.mark.parametrize(
    ("command", "expected"),
    [("status", "Phase"), ("fit", "stay in recession"), ("news", "release"), ("what-if", "nowcast")],
)
def test_tables_are_readable_and_say_the_data_are_simulated(economy_folder, command, expected):
    outcome = run(command, economy_folder)
    assert (outcome.code, expected in outcome.out, "SIMULATED" in outcome.err) == (0, True, True)


def test_the_linear_model_says_it_has_no_probability(economy_folder):
    outcome = run("status", economy_folder, "--model", "linear", "--json")
    assert (outcome.json()["probability"], outcome.json()["phase"]) == (None, None)
    assert len(outcome.json()["gdp"]) == 3
    assert "no recession probability" in outcome.err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("status --as-of 2009-02-30", "is not a day"),
        ("status --as-of 1990-01-01", "before the first data"),
        ("status --model swiching", "Did you mean 'switching'"),
        ("fit --refit daily", "no refit policy 'daily'"),
        ("what-if --set job=1", "Did you mean 'jobs'"),
        ("what-if --set jobs", "ID=VALUE"),
        ("what-if --set jobs=1,5", "ID=VALUE"),
        ("what-if --set jobs=nan", "not a possible figure"),
        ("what-if --set jobs=1 --set jobs=2", "twice"),
        ("what-if --plain --set shares=1", "does not read 'shares'"),
        ("news --from 2010-01-01 --to 2009-01-01", "Swap"),
        ("replay --from 2010-01-01 --to 2009-01-01", "no release day"),
        ("replay --jobs 0", "Give 1 or more"),
    ],
)
def test_a_mistake_exits_2_with_one_message(economy_folder, arguments, message):
    outcome = run(*arguments.split(), economy_folder)
    assert (outcome.code, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert message in outcome.err


def test_an_unknown_monitor():
    assert "Did you mean 'brazil'" in run("status", "brasil").err


def test_a_port_in_use_is_explained():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        outcome = run("serve", "--port", taken.getsockname()[1], "--no-browser")
    assert outcome.code == 2
    assert "Choose another --port" in outcome.err


def test_help_loads_nothing_heavy():
    script = "import sys, greenshoots.dashboard.commands; print({'numpy', 'dash', 'pydantic'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"


def test_reading_a_monitor_writes_nothing_into_it(economy, tmp_path):
    assert run("status", economy.write(tmp_path)).code == 0
    assert sorted(path.name for path in tmp_path.iterdir()) == ["monitor.toml", "vintages.csv"]


def test_score_takes_an_outside_probability_in_percent(economy, economy_folder, tmp_path):
    (90 * economy.recessions).rename("theirs").rename_axis("date").to_csv(tmp_path / "theirs.csv")
    outcome = run("score", economy_folder, "--from", "2008-01-01", "--compare", tmp_path / "theirs.csv", "--json")
    scores = {row["probability"]: row for row in outcome.json()["probabilities"]}
    assert scores["outside: theirs"]["qps"] == pytest.approx(0.01 * economy.recessions["2008-01":].mean())
    assert "read as percent" in outcome.err
    assert 0 < outcome.json()["qps"] < outcome.json()["probabilities"][0]["qps_constant"]
    assert "Chauvet-Piger" in run("score", economy_folder).out


def test_a_simulation_repeats_with_its_seed_and_gives_back_the_papers_estimates(tmp_path):
    for name, seed in (("a", 5), ("b", 5), ("c", 6)):
        assert run("simulate", tmp_path / name, "--seed", seed, "--months", 900).code == 0
    a, b, c = ((tmp_path / name / "vintages.csv").read_text() for name in "abc")
    assert a == b != c
    outcome = run("fit", tmp_path / "a", "--plain", "--json")
    fit = outcome.json()
    assert len(fit["loadings"]) == 13
    assert fit["means"]["expansion"] - fit["means"]["recession"] == pytest.approx(0.24 + 2.57, abs=0.35)
    assert fit["stay"] == pytest.approx({"expansion": 0.98, "recession": 0.91}, abs=0.05)
    assert "SIMULATED" in outcome.err
    assert "already exists" in run("simulate", tmp_path / "a").err


def test_a_weekly_simulation_adds_tolls_that_move_the_probability_and_changes_no_other_series(tmp_path):
    for name, options in (("plain", ()), ("weekly", ("--weekly",))):
        assert run("simulate", tmp_path / name, "--seed", 1, *options).code == 0
    plain, weekly = ((tmp_path / name / "vintages.csv").read_text().splitlines() for name in ("plain", "weekly"))
    assert [line for line in weekly if not line.startswith("tolls,")] == plain
    assert weekly[-1].startswith("tolls,2011-11-19,2011-11-24,")
    outcome = run("news", tmp_path / "weekly", "--from", "2011-11-16", "--to", "2011-11-17", "--json")
    assert "tolls" in outcome.out
    assert "SIMULATED" in outcome.err
    assert run("check", tmp_path / "weekly", "--json").json() == []


def test_the_empty_euro_area_says_what_to_do():
    outcome = run("status", "euro-area")
    assert outcome.code == 2
    assert "refresh" in outcome.err
