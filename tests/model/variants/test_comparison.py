"""Two monitors side by side, and one with parts left out."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from greenshoots.model import Monitor, MonitorError
from greenshoots.model.families.switching.bridge import _huber_ridge

from ...support.commands import run
from ...support.cycles import dataset_of
from ...support.reference import in_recession


@pytest.fixture(scope="module")
def whole(cycle, figures):
    return cycle.economy(figures, {"jobs": 5})


@pytest.fixture(scope="module")
def folders(whole, tmp_path_factory):
    root = tmp_path_factory.mktemp("compared")
    return whole.only("gdp", "weather").write(root / "poor"), whole.write(root / "whole")


@pytest.fixture(scope="module")
def found(folders):
    return Monitor.open(folders[0]).compare(Monitor.open(folders[1]))


def test_the_scores_are_those_of_what_each_showed_at_month_ends(cycle, folders):
    answer = run("compare", *folders, "--from", "2019-01-01", "--to", "2021-12-31", "--json").json()
    months = pd.period_range("2019-01", "2021-12", freq="M")
    published = pd.Series(cycle.gdp.round(4), cycle.months)[months.asfreq("Q").asfreq("M", "end")].to_numpy()
    assert in_recession(months, cycle.dates).any()
    for side, folder in zip("ab", folders, strict=True):
        days = list(map(Monitor.open(folder).as_of, months.end_time.date))
        errors = [day.probability for day in days] - in_recession(months, cycle.dates) * 1.0
        nowcasts = [day.gdp["mean"][day.month.asfreq("Q")] for day in days]
        assert answer["probability"][side] == pytest.approx(np.mean(errors**2))
        assert answer["gdp"][side] == pytest.approx(np.sqrt(np.mean((nowcasts - published) ** 2)))
        assert answer[side]["probability"] == days[-1].probability
    assert (answer["from"], answer["to"]) == ("2019-01-31", "2021-12-31")


def test_a_signal_is_better_than_none_and_the_episodes_add_up(found):
    assert found.gdp.verdict == "better"
    for name in ("probability", "gdp"):
        one = getattr(found, name)
        assert one.low < one.b - one.a < one.high
        assert found.episodes[name].sum() == pytest.approx(one.b - one.a)
    assert (found.episodes["kind"] == "recession").sum() == found.recessions > 1
    assert set(found.delays["side"]) == {"a", "b"}
    assert "Nowcast, RMSE" in found._repr_html_()


def test_changing_sides_mirrors_it_and_more_tries_widen_it(folders, found):
    a, b = map(Monitor.open, folders)
    back, wary = b.compare(a).gdp, a.compare(b, tried=10).gdp
    assert (back.low, back.high, back.verdict) == (-found.gdp.high, -found.gdp.low, "worse")
    assert wary.low < found.gdp.low < found.gdp.high < wary.high
    assert a.compare(a).probability[2:5] == (0, 0, "no evidence")


def test_without_a_recession_there_is_no_evidence_on_the_chance_of_one(cycle, folders):
    start, end = pd.Period(cycle.dates[-2][1]) + 1, pd.Period(cycle.dates[-1][0])
    answer = run("compare", *folders, "--from", f"{start}-01", "--to", f"{end}-28", "--json").json()
    assert (answer["recessions"], answer["probability"]["verdict"]) == (0, "no evidence")
    assert (answer["probability"]["low"], answer["probability"]["high"]) == (-1, 1)


def test_a_crash_does_not_decide_the_nowcasts_score(whole, found):
    rows = whole.rows.copy()
    rows.loc[rows["period"] == "2020Q2", "value"] = -12.0
    crashed = Monitor(dataset_of(replace(whole, rows=rows)))
    scores = crashed.compare(crashed)
    assert scores.crashes == ("2020Q2", "2020Q3")
    assert scores.gdp.a < 1.2 * found.gdp.b


def test_hindsight_and_other_truths_are_named(whole, tmp_path):
    real = whole.headed(simulated=None).only("gdp", "output")
    days = [str((pd.Period(period).end_time + pd.Timedelta(days=28)).date()) for period in real.rows["period"]]
    true = replace(real.headed(name="True"), rows=real.rows.assign(vintage=days))
    other = real.headed(name="Revised", chronology=[["2022-01", "2022-09"]])
    other = replace(other, rows=other.rows.assign(value=4 * other.rows["value"]))
    err = run("compare", true.write(tmp_path / "a"), other.write(tmp_path / "b"), "--from", "2021-01-01").err
    assert "Revised has hindsight" in err
    assert "True has hindsight" not in err
    assert "judged by the recession dates of True" in err
    assert "judged by the target of True" in err


@pytest.mark.parametrize(
    ("options", "cause"),
    [({"start": "2030-01-01"}, "no month end"), ({"tried": 0}, "1 or more"), ({"jobs": 0}, "jobs")],
)
def test_mistakes_are_named(folders, options, cause):
    with pytest.raises(MonitorError, match=cause):
        Monitor.open(folders[0]).compare(Monitor.open(folders[1]), **options)


def test_leaving_a_series_out_equals_a_monitor_without_it(whole, folders, tmp_path):
    rows = {row["series"]: row for row in run("worth", folders[1], "--by", "series", "--json").json()}
    without = whole.only("gdp", "output", "weather").write(tmp_path / "without")
    assert rows["jobs"]["gdp"] == run("compare", folders[1], without, "--tried", 3, "--json").json()["gdp"]
    assert rows.keys() == {"output", "jobs", "weather"}
    assert rows["jobs"]["gdp"]["b"] > rows["weather"]["gdp"]["b"]
    assert run("worth", folders[1]).out.split("Nowcast, RMSE")[1].split()[0] == "Labour"


def test_a_monitor_that_one_long_series_starts_early_is_judged_from_when_it_reads_the_others(whole, tmp_path):
    days = [str((pd.Period(period).end_time + pd.Timedelta(days=28)).date()) for period in whole.rows["period"]]
    rows = whole.rows.assign(
        vintage=np.where(whole.rows["series"] == "weather", days, np.maximum(pd.Series(days), "2022-08-31"))
    )
    longer = replace(whole, rows=rows)
    folders = longer.only("gdp", "jobs").write(tmp_path / "a"), longer.write(tmp_path / "b")
    assert run("compare", *folders, "--json").json()["from"] == "2023-01-31"


def test_useless_series_cost_the_nowcasts_regression_little():
    """A ridge with the same penalty on every slope does far worse."""
    random, errors = np.random.default_rng(0), []
    for _ in range(30):
        figures = random.normal(size=(1100, 33))
        target = figures[:, :3].sum(1) / 2 + random.normal(size=1100) / 2
        own, aim = figures[:100], target[:100]
        uniform = np.linalg.solve(own.T @ own + 10 * np.eye(33), own.T @ aim)
        slopes = _huber_ridge(own, aim, np.ones(100))[1], uniform
        errors.append([np.std(target[100:] - figures[100:] @ one) for one in slopes])
    ours, theirs = np.mean(errors, 0)
    assert ours < 0.96 * theirs
