import math

import pandas as pd
import pytest

from greenshoots.data.support.folders import locate
from greenshoots.model import Monitor

from ...support.commands import run

DAY = "2010-08-20"


def test_jobs_lost_match_the_same_fall_given_through_set():
    rows = pd.read_csv(locate("us") / "vintages.csv").query("series == 'payrolls' and period == '2008-04'")
    (april,) = rows["value"]
    fall = 100 * math.log((april - 275) / april)
    stated, modelled = (
        run("what-if", "us", "--as-of", "2008-05-16", *options, "--json").json()
        for options in (["--published", "payrolls=-275"], ["--set", f"payrolls={fall}"])
    )
    assert stated["probability"] == pytest.approx(modelled["probability"], abs=1e-12)
    assert stated["probability"] > stated["baseline"] + 0.05
    assert stated["set"] == {"payrolls": pytest.approx(fall)}
    assert modelled["figures"][0]["published"] == pytest.approx(-275)


def test_a_path_with_a_revision_says_when_the_phase_would_change(economy_folder):
    options = ["--set", "jobs=-0.3", "--set", "jobs@2010-09=-0.4", "--set", "jobs@2010-10=-0.4"]
    options += ["--published", "output@2010-06=-3", "--published", "output=-3", "--published", "output@2010-08=-3"]
    result = run("what-if", economy_folder, "--as-of", DAY, *options, "--json").json()
    day = Monitor.open(economy_folder).as_of(DAY)
    scenario = day.what_if(jobs=[-0.3, -0.4, -0.4], published={"output@2010-06": [-3] * 3})
    assert [row["probability"] for row in result["path"]] == pytest.approx(scenario.path["probability"].tolist())
    assert result["likelihood"]["chance"] == pytest.approx(day.likelihood(scenario).chance)
    assert result["phase_change"] == next(row for row in result["phases"] if row["latest_probability"] >= 0.8)
    text = run("what-if", economy_folder, "--as-of", DAY, *options).out
    assert "to double dip about" in text
    assert "−3.0% on the month" in text


def test_the_releases_that_would_signal_do_so_when_they_are_set(economy_folder):
    found = run("what-if", economy_folder, "--as-of", "2008-12-15", "--signal", "green-shoots", "--json").json()
    options = [part for key, value in found["set"].items() for part in ("--set", f"{key}={value}")]
    again = run("what-if", economy_folder, "--as-of", "2008-12-15", *options, "--phases", "--json").json()
    assert found["within_reach"]
    assert again["phase_change"]["phase"] == "green shoots"


def test_with_no_figures_it_ranks_the_releases(economy_folder):
    lines = run("what-if", economy_folder, "--as-of", DAY).out.splitlines()
    ranked = [line.split()[0] for line in lines if " the " in line and " at " in line]
    assert ranked == list(Monitor.open(economy_folder).as_of(DAY).ranking.index)


def test_a_briefing_states_its_scenario_as_published(economy_folder, tmp_path):
    options = ["--published", "output@2010-06=-3", "--path", "repeat:3", "--chart", "response"]
    assert run("export", economy_folder, "--as-of", DAY, *options, "--out", tmp_path / "b.html").code == 0
    text = (tmp_path / "b.html").read_text()
    assert "three more months like the last, but with output at −3.0% on the month in June 2010 (revised)" in text


@pytest.mark.parametrize("command", ["what-if", "export --out never.pdf"])
@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--published jobs=-275,000", "no unit or separator"),
        ("--published jobs=1 --set jobs=1", "twice"),
        ("--set jobs@2010Q3=1", "is monthly"),
        ("--published job=1", "Did you mean"),
        ("--path 2008", "not a path"),
    ],
)
def test_mistakes(economy_folder, command, options, message):
    result = run(*command.split(), economy_folder, "--as-of", DAY, *options.split())
    assert (result.code, message in result.err) == (2, True)
